// A GPU that runs in a child process. This is the calling side of gpu-process.ts.
import { fork, type ChildProcess } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Batch, BatchResult, Gpu, Program } from '../backends/gpu/protocol.js';
import { platform } from '../backends/platform.js';
import { GpuError } from '../errors.js';
import type { AdapterInfo } from '../types.js';
import { besideBundle } from './paths.js';

export interface Calls {
  list(flags: string[]): Promise<{ backend: string; name: string }[]>;
  open(flags: string[]): Promise<AdapterInfo & Pick<Gpu, 'details'>>;
  load(program: Program): Promise<void>;
  run(programId: number, batch: Batch): Promise<BatchResult>;
  unload(programId: number): Promise<void>;
}

export interface Call {
  id: number;
  method: keyof Calls;
  args: unknown[];
}

export interface Return {
  id: number;
  value?: unknown;
  error?: string;
  lost?: boolean;
}

/** It keeps this process alive only while a job waits for one of its calls. */
export class RemoteGpu implements Gpu {
  name = '';
  software = false;
  lost = false;
  private readonly child: ChildProcess;
  private readonly pending = new Map<number, { programId?: number; settle(reply: Return): void }>();
  private lastId = 0;

  constructor(environment: NodeJS.ProcessEnv) {
    this.child = fork(fileURLToPath(besideBundle('gpu-process.js')), {
      env: { ...process.env, ...environment },
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', process.env.TOPES_DRIVER_LOG ? 'inherit' : 'ignore', 'ipc'],
    });
    this.child.on('message', (reply: Return) => {
      this.pending.get(reply.id)?.settle(reply);
      if (reply.lost) this.close();
    });
    for (const event of ['exit', 'error']) this.child.on(event, this.close);
    // A child that is busy in a driver would not notice that its parent has gone.
    process.on('exit', this.close);
  }

  call<M extends keyof Calls>(method: M, ...args: Parameters<Calls[M]>): ReturnType<Calls[M]> {
    const id = ++this.lastId;
    const programId = method === 'load' ? (args[0] as Program).id : method === 'run' ? (args[0] as number) : undefined;
    return new Promise<unknown>((resolve, reject) => {
      if (this.lost) return reject(new GpuError('the device was lost'));
      // Only calls that belong to no program are timed here. A job has a timer of its own for `load` and `run`.
      const giveUp = (): void => {
        settle({ id, error: `the driver did not answer in ${platform.driverSeconds} s` });
        this.close();
      };
      const timer = programId === undefined ? setTimeout(giveUp, 1000 * platform.driverSeconds).unref() : undefined;
      const settle = ({ value, error }: Return): void => {
        clearTimeout(timer);
        this.pending.delete(id);
        this.holdProcess();
        if (error === undefined) resolve(value);
        else reject(new GpuError(error));
      };
      this.pending.set(id, { programId, settle });
      this.holdProcess();
      this.child.send({ id, method, args } satisfies Call);
    }) as ReturnType<Calls[M]>;
  }

  load(program: Program): Promise<void> {
    return this.call('load', program);
  }

  run(programId: number, batch: Batch): Promise<BatchResult> {
    return this.call('run', programId, batch);
  }

  /** Waits for nothing: the driver may be minutes into compiling a kernel that a stopped job no longer needs. */
  unload(programId: number): void {
    if (!this.lost) this.child.send({ id: 0, method: 'unload', args: [programId] } satisfies Call);
    for (const [id, call] of this.pending)
      if (call.programId === programId) call.settle({ id, error: 'the job was closed' });
  }

  abandon(): void {
    this.close();
  }

  readonly close = (): void => {
    this.lost = true;
    process.off('exit', this.close);
    this.child.kill('SIGKILL');
    for (const [id, { settle }] of this.pending) settle({ id, error: 'the device was lost' });
  };

  private holdProcess(): void {
    const action = [...this.pending.values()].some(({ programId }) => programId !== undefined) ? 'ref' : 'unref';
    this.child[action]();
    this.child.channel?.[action]();
  }
}
