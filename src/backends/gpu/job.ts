// Runs one job's batches on a GPU, and checks that each ran to its end.
import { GpuError } from '../../errors.js';
import { platform } from '../platform.js';
import type { Session } from '../session.js';
import { COUNTER, COUNTERS, MOST_BINDING_WORDS, STRIPES } from './protocol.js';
import type { Batch, BatchResult, Gpu, Program } from './protocol.js';

/** The time that a batch should take. It is long enough to hide a round trip, and far under any watchdog's limit. */
export const BATCH_SECONDS = 0.06;
/** Compiling may take this many times as long as the driver is otherwise given to answer. */
const COMPILER_PATIENCE = 4;

let lastProgramId = 0;

/** The batch size that would have taken `target` seconds, but at most 8 times what was `covered`. */
export function adaptedSize(covered: number, seconds: number, target: number): number {
  return Math.max(1, Math.ceil(covered * Math.min(8, target / Math.max(seconds, 1e-6))));
}

/** One of the counters that kernels add to with `tally`. */
export function readTally(tallies: Uint32Array, counter: number): number {
  let sum = 0;
  for (let stripe = 0; stripe < STRIPES; stripe++) sum += tallies[stripe * COUNTERS + counter];
  return sum;
}

/** One job's batches. No result leaves here unless every invocation reported that it finished, and in time. */
export class GpuJob {
  private readonly program: Program;
  private loaded?: Promise<void>;
  private compiled = false;
  private readonly timers = new Set<ReturnType<typeof setTimeout>>();

  constructor(
    private readonly session: Session,
    private readonly gpu: Gpu,
    program: Omit<Program, 'id'>,
  ) {
    this.program = { ...program, id: ++lastProgramId };
    if (Object.values(program.tables).some((table) => table.length > MOST_BINDING_WORDS)) {
      throw new GpuError('the input does not fit a 128 MiB GPU buffer', true);
    }
  }

  async run(batch: Batch): Promise<BatchResult> {
    const { gpu, program, session } = this;
    this.loaded ??= this.inTime(gpu.load(program));
    await this.loaded;
    const tallied = batch.dispatches.length > 0;
    const outputs = tallied ? { ...batch.outputs, tallies: STRIPES * COUNTERS } : batch.outputs;
    const result = await this.inTime(gpu.run(program.id, { ...batch, outputs }));
    // Some drivers compile at the first dispatch, so its time says nothing of the next.
    const seconds = this.compiled ? result.seconds : Math.min(result.seconds, BATCH_SECONDS);
    this.compiled = true;
    const expected = batch.dispatches.reduce((sum, { threads, chunks }) => sum + threads * chunks, 0);
    const finished = tallied ? readTally(result.outputs.tallies, COUNTER.FINISHED) : 0;
    if (finished !== expected) throw new GpuError(`the GPU finished ${finished} of a batch's ${expected} work items`);
    session.usedGpu(gpu);
    session.count({
      batches: 1,
      kernelSeconds: result.kernelSeconds,
      readbackSeconds: result.readbackSeconds,
      hostSeconds: result.encodeSeconds,
      allocationSeconds: result.allocationSeconds,
      bytesRead: Object.values(result.outputs).reduce((sum, words) => sum + words.byteLength, 0),
    });
    return { ...result, seconds };
  }

  close(): void {
    for (const timer of this.timers) clearTimeout(timer);
    if (this.loaded) this.gpu.unload(this.program.id);
  }

  /** Fails if the driver takes too long over the call, and then treats the device as lost. */
  private inTime<T>(call: Promise<T>): Promise<T> {
    const seconds = platform.driverSeconds * (this.compiled ? 1 : COMPILER_PATIENCE);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        reject(new GpuError(`the GPU's driver did not answer in ${seconds} s`));
        this.gpu.abandon();
      }, 1000 * seconds);
      this.timers.add(timer);
      call.then(resolve, reject).finally(() => {
        clearTimeout(timer);
        this.timers.delete(timer);
      });
    });
  }
}
