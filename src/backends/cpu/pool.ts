// The pool of worker threads, and the choice between running a task there and on the calling thread.
import { InternalError } from '../../errors.js';
import { platform, type Thread } from '../platform.js';
import type { Session } from '../session.js';
import { breatheIfDue } from '../stop.js';
import { runUnwatched } from './brief.js';
import type { Reply, Request, Work } from './work.js';

interface Worker {
  thread: Thread;
  /** The jobs that it has prepared. */
  jobs: Set<number>;
  /** Takes the reply to its current task. Undefined while it is idle. */
  settle?: (reply: Reply) => void;
}

/** The longest that a task may hold the calling thread of a job that can be stopped. */
const SLICE_MS = 250;

/** Workers outlive their jobs, so that many small calls share them. Idle ones do not keep a process alive. */
const workers = new Set<Worker>();
const waiting: (() => void)[] = [];
let lastJobId = 0;
let someWorkerHasReplied = false;

function spawn(): Worker {
  const worker: Worker = {
    jobs: new Set(),
    thread: platform.startThread(
      (reply: Reply) => {
        someWorkerHasReplied = true;
        worker.settle?.(reply);
      },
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

/** One job's tasks, on the calling thread or on the session's worker threads. */
export class CpuJob<Job, Task, Result> {
  private readonly id = ++lastJobId;
  private readonly busy = new Set<Worker>();
  /**
   * The job as prepared on the calling thread. It is dropped when a task is broken off, which may leave it in any
   * state.
   */
  private local?: (task: Task) => Result;
  private mayBeBrief = true;
  private hasOverrun = false;
  private closed = false;

  constructor(
    private readonly work: Work<Job, Task, Result>,
    private readonly job: Job,
    private readonly session: Pick<Session, 'threads' | 'canBeStopped'>,
  ) {}

  /**
   * Runs tasks that should take less time than a message to a worker, on the calling thread. If they turn out to be
   * long, they are broken off and done again on workers, and so are all later tasks of this job.
   */
  async runLight(tasks: Task[]): Promise<Result[]> {
    if (this.session.canBeStopped) await breatheIfDue();
    if (this.closed) throw new Error('the job was closed');
    if (tasks.some((task) => this.work.isHuge?.(this.job, task))) return this.runOnWorkers(tasks);
    if (!this.session.canBeStopped) return this.runHere(tasks);
    if (this.mayBeBrief && tasks.every((task) => this.work.isBrief?.(this.job, task))) {
      const brief = runUnwatched(() => this.runHere(tasks));
      if (brief) return brief;
      this.mayBeBrief = false;
      this.local = undefined;
    }
    const results = this.hasOverrun ? undefined : platform.runWithin?.(SLICE_MS, () => this.runHere(tasks));
    if (results) return results;
    this.hasOverrun = true;
    this.mayBeBrief = false;
    this.local = undefined;
    return this.runOnWorkers(tasks);
  }

  async run(task: Task): Promise<Result> {
    let worker: Worker | undefined;
    while (!this.closed) {
      worker = this.freeWorker();
      if (worker) break;
      await new Promise<void>((wake) => waiting.push(wake));
    }
    if (!worker) throw new Error('the job was closed');
    const reply = await this.send(worker, task);
    if ('error' in reply) throw reply.internal ? new InternalError(reply.error) : new Error(reply.error);
    return reply.result as Result;
  }

  /**
   * Ends the tasks that are still running, and lets every thread drop the job. An idle thread collects no garbage, so after a
   * job that took much memory, `endsThreads` also ends the idle ones that held it.
   */
  close(endsThreads = false): void {
    this.closed = true;
    const idle = [...workers].filter(({ jobs, settle }) => endsThreads && jobs.has(this.id) && !settle);
    for (const worker of [...this.busy, ...idle]) retire(worker, 'the job was closed');
    for (const { jobs, thread } of workers) if (jobs.delete(this.id)) thread.post({ close: this.id } satisfies Request);
  }

  private async runOnWorkers(tasks: Task[]): Promise<Result[]> {
    try {
      return await Promise.all(tasks.map((task) => this.run(task)));
    } catch (error) {
      // A page that forbids workers can still do its small jobs.
      if (platform.runWithin || someWorkerHasReplied || this.closed) throw error;
      return this.runHere(tasks);
    }
  }

  private runHere(tasks: Task[]): Result[] {
    this.local ??= this.work.prepare(this.job);
    const run = this.local;
    return tasks.map((task) => run(task));
  }

  private freeWorker(): Worker | undefined {
    const { threads } = this.session;
    if (this.busy.size >= threads) return undefined;
    const idle = [...workers].filter(({ settle }) => !settle);
    const found = idle.find(({ jobs }) => jobs.has(this.id)) ?? idle[0];
    return found ?? (workers.size < Math.max(threads, platform.cores) ? spawn() : undefined);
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
