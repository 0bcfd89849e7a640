import { platform, type Thread } from '../platform.js';
import type { Reply, Request, Work } from './work.js';

interface Worker {
  thread: Thread;
  /** The jobs that it has prepared. */
  jobs: Set<number>;
  settle?: (reply: Reply) => void;
}

/** Workers outlive their jobs, so that many small calls share them. Idle ones do not keep a process alive. */
const workers = new Set<Worker>();
const waiting: (() => void)[] = [];
let lastJobId = 0;

function spawn(): Worker {
  const worker: Worker = {
    jobs: new Set(),
    thread: platform.startThread(
      (reply: Reply) => worker.settle?.(reply),
      (error) => retire(worker, error.message),
    ),
  };
  worker.thread.setBusy(false);
  workers.add(worker);
  return worker;
}

function retire(worker: Worker, reason: string): void {
  workers.delete(worker);
  worker.thread.terminate();
  worker.settle?.({ error: reason });
}

/** Starts threads ahead of need, so that they load while the caller prepares its job. */
export function warmUp(threads: number): void {
  while (workers.size < threads) spawn();
}

/** One job's tasks, on the calling thread or on up to `threads` others. */
export class CpuJob<Job, Task, Result> {
  private readonly id = ++lastJobId;
  private readonly busy = new Set<Worker>();
  private local?: (task: Task) => Result;
  private closed = false;

  constructor(
    private readonly work: Work<Job, Task, Result>,
    private readonly job: Job,
    private readonly threads: number,
  ) {}

  runHere(task: Task): Result {
    return (this.local ??= this.work.prepare(this.job))(task);
  }

  async run(task: Task): Promise<Result> {
    let worker: Worker | undefined;
    while (!this.closed && !(worker = this.freeWorker())) await new Promise<void>((wake) => waiting.push(wake));
    if (!worker) throw new Error('the job was closed');
    const reply = await this.send(worker, task);
    if ('error' in reply) throw new Error(reply.error);
    return reply.result as Result;
  }

  /** Ends the tasks that are still running, and frees the job's memory on every thread. */
  close(): void {
    this.closed = true;
    for (const worker of [...this.busy]) retire(worker, 'the job was closed');
    for (const { jobs, thread } of workers) if (jobs.delete(this.id)) thread.post({ close: this.id } satisfies Request);
  }

  private freeWorker(): Worker | undefined {
    if (this.busy.size >= this.threads) return undefined;
    const idle = [...workers].filter(({ settle }) => !settle);
    const found = idle.find(({ jobs }) => jobs.has(this.id)) ?? idle[0];
    return found ?? (workers.size < Math.max(this.threads, platform.cores) ? spawn() : undefined);
  }

  private send(worker: Worker, task: Task): Promise<Reply> {
    return new Promise((resolve) => {
      worker.settle = (reply) => {
        worker.settle = undefined;
        worker.thread.setBusy(false);
        this.busy.delete(worker);
        resolve(reply);
        for (const wake of waiting.splice(0)) wake();
      };
      this.busy.add(worker);
      worker.thread.setBusy(true);
      const open = worker.jobs.has(this.id) ? undefined : { name: this.work.name, job: this.job };
      worker.jobs.add(this.id);
      worker.thread.post({ id: this.id, open, task } satisfies Request);
    });
  }
}
