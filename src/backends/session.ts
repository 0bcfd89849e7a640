// The state of one call of the public API, which all of its searches share.
import { GpuError, messageOf } from '../errors.js';
import type { Backend, Progress, SolveOptions, Stats } from '../types.js';
import type { Gpu } from './gpu/protocol.js';
import { platform, type GpuRequest } from './platform.js';
import { unlessAborted } from './stop.js';

const PROGRESS_INTERVAL_MS = 100;
/** Under `backend: 'gpu'`, the job fails at this many faults of the GPU. */
const ATTEMPTS = 3;
/** The count of faults starts again after this many good batches. */
const FORGIVEN_AFTER = 1000;
/** A job with less counted work than this is not worth a kernel. */
const TRIVIAL_WORK = 1e5;

const callersDevices = new WeakMap<object, Gpu>();

async function adopt(device: GPUDevice): Promise<Gpu> {
  const { DeviceGpu } = await import('./gpu/device.js');
  if (!callersDevices.has(device)) callersDevices.set(device, new DeviceGpu(device));
  return callersDevices.get(device)!;
}

/** One call of the public API: its choice of hardware, its clock, and what it reports. */
export class Session {
  readonly backend: Backend | 'auto';
  readonly threads: number;
  /** The GPU that the caller asked for, until it fails. */
  gpu?: Gpu;
  /** Scales the size of batches. It falls after each fault, since a watchdog may have been the cause. */
  caution = 1;
  private readonly stats: Stats = {};
  private readonly began = performance.now();
  private readonly warnings = new Set<string>();
  private lastProgress = -Infinity;
  private gaveUp = false;
  private failures = 0;
  private successes = 0;
  /** The GPU that did the work. */
  private worker?: Gpu;
  private offer?: Promise<Gpu | undefined>;

  private constructor(readonly options: SolveOptions) {
    this.backend = options.backend ?? 'auto';
    this.threads = options.threads ?? platform.cores;
  }

  static async open(options: SolveOptions): Promise<Session> {
    const session = new Session(options);
    const { device, adapter } = options;
    if (session.backend === 'cpu') return session;
    try {
      if (device) session.gpu = await adopt(device as GPUDevice);
      else if (session.backend === 'gpu' || adapter !== undefined) {
        session.gpu = await session.awaitGpu({ adapter, hardwareOnly: false });
      }
    } catch (error) {
      session.fallBack(error);
    }
    return session;
  }

  get seconds(): number {
    return (performance.now() - this.began) / 1000;
  }

  /** The counted work of all its searches. */
  get work(): number {
    return this.stats.work ?? 0;
  }

  get canBeStopped(): boolean {
    return this.options.signal !== undefined || Number.isFinite(this.options.timeLimit);
  }

  /** Under `auto`, a hardware GPU if there is one. Looking takes time, so ask only once a job has proved long. */
  offeredGpu(wait = false): Promise<Gpu | undefined> {
    if (this.backend !== 'auto' || this.gpu || this.gaveUp) return Promise.resolve(undefined);
    const explain = (error: unknown): undefined => {
      if (platform.seemsToHaveGpu?.()) this.warn(`there seems to be a GPU, but it is not in use: ${messageOf(error)}`);
      return undefined;
    };
    const request = { hardwareOnly: true };
    this.offer ??= (wait ? this.awaitGpu(request) : platform.openGpu(request)).catch(explain);
    return this.offer;
  }

  /** Undefined if the job is stopped first. The timer is all that keeps a process alive while a driver starts. */
  private async awaitGpu(request: GpuRequest): Promise<Gpu | undefined> {
    const { signal, timeLimit = Infinity } = this.options;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const late = new Promise<undefined>((resolve) => {
      timer = setTimeout(() => resolve(undefined), Math.min(2 ** 30, 1000 * (timeLimit - this.seconds)));
    });
    return unlessAborted(Promise.race([platform.openGpu(request), late]), signal).finally(() => clearTimeout(timer));
  }

  /** After a fault: the GPU to redo the work on, with smaller batches, or undefined if the threads are to do it. */
  async recover(error: unknown, failed: Gpu): Promise<Gpu | undefined> {
    const mayRetry = error instanceof GpuError && !error.lasting && this.backend === 'gpu';
    if (mayRetry) this.failures++;
    if (!mayRetry || this.failures >= ATTEMPTS) {
      this.fallBack(error);
      return undefined;
    }
    this.warn(`${error.message}; redoing the work on the GPU`);
    this.caution /= 4;
    if (failed.lost) this.gpu = await this.awaitGpu({ adapter: this.options.adapter, hardwareOnly: false });
    return this.gpu;
  }

  /** Gives up on the GPU after its failure, or rethrows the error if the caller allowed nothing else. */
  fallBack(error: unknown): void {
    if (!(error instanceof GpuError) || this.backend === 'gpu') throw error;
    if (!this.gaveUp) this.warn(`${error.message}; the work is done on the CPU instead`);
    this.gaveUp = true;
    this.gpu = undefined;
    this.worker = undefined;
  }

  usedGpu(gpu: Gpu): void {
    this.successes++;
    if (this.successes % FORGIVEN_AFTER === 0) this.failures = 0;
    if (!this.gaveUp) this.worker = gpu;
  }

  warn(message: string): void {
    if (this.warnings.has(message)) return;
    this.warnings.add(message);
    (this.options.onWarning ?? ((text) => console.warn(`topes: ${text}`)))(message);
  }

  count(amounts: Stats): void {
    for (const [name, amount] of Object.entries(amounts)) this.stats[name] = (this.stats[name] ?? 0) + amount;
  }

  peak(amounts: Stats): void {
    for (const [name, amount] of Object.entries(amounts)) this.stats[name] = Math.max(this.stats[name] ?? 0, amount);
  }

  /** Runs work that the host does for the GPU, and counts its time. */
  onHost<T>(work: () => T): T {
    const began = performance.now();
    const result = work();
    this.count({ hostSeconds: (performance.now() - began) / 1000 });
    return result;
  }

  report(progress: () => Omit<Progress, 'seconds'>, last = false): void {
    const { onProgress } = this.options;
    // Most changes come early, so reports start close together.
    const interval = Math.min(PROGRESS_INTERVAL_MS, (performance.now() - this.began) / 8);
    if (!onProgress || (!last && performance.now() - this.lastProgress < interval)) return;
    this.lastProgress = performance.now();
    onProgress({ seconds: this.seconds, ...progress() });
  }

  /** Where the job ran. One that `finished` with too little work for a kernel counts as run on its given GPU. */
  provenance(finished = false): { backend: Backend; adapter?: string; stats: Stats } {
    const stats = { ...this.stats, seconds: this.seconds };
    const gpu = this.worker ?? (finished && this.work < TRIVIAL_WORK ? this.gpu : undefined);
    return gpu ? { backend: 'gpu', adapter: gpu.name, stats } : { backend: 'cpu', stats };
  }
}
