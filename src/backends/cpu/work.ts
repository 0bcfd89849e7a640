// What a kind of CPU work consists of, and the messages by which a worker thread is given it.
import { InternalError, messageOf } from '../../errors.js';

/**
 * A kind of CPU work: `prepare` runs once a thread for each job, and returns what runs its tasks. A task may be broken
 * off at any statement and done again elsewhere, so it must leave whatever it shares with other jobs usable at all
 * times.
 */
export interface Work<Job, Task, Result> {
  name: string;
  prepare(job: Job): (task: Task) => Result;
  /** Whether the task is too small ever to take long. It then needs no watchdog, which would cost more than it does. */
  isBrief?(job: Job, task: Task): boolean;
  /** Whether the task is too large ever to be quick. Trying it on the calling thread would only waste time and memory. */
  isHuge?(job: Job, task: Task): boolean;
}

export type Request = { id: number; open?: { name: string; job: unknown }; task: unknown } | { close: number };
export type Reply = { result: unknown } | { error: string; internal?: boolean };

/** A worker thread's message handler. A result's `signs` are transferred, not copied. */
export function serve(
  works: readonly Work<never, never, unknown>[],
  reply: (message: Reply, transfer: ArrayBuffer[]) => void,
): (request: Request) => void {
  const jobs = new Map<number, (task: never) => unknown>();
  return (request) => {
    if ('close' in request) return void jobs.delete(request.close);
    try {
      const { id, open, task } = request;
      if (open) jobs.set(id, works.find(({ name }) => name === open.name)!.prepare(open.job as never));
      const result = jobs.get(id)!(task as never) as { signs?: Uint32Array<ArrayBuffer> };
      reply({ result }, result.signs ? [result.signs.buffer] : []);
    } catch (error) {
      reply({ error: messageOf(error), internal: error instanceof InternalError }, []);
    }
  };
}
