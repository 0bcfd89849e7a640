// Runs the page's jobs in a worker, so that the page stays responsive and a job can be cancelled.
import type { Jobs, Update } from './jobs.js';
import type { Order, Report } from './worker.js';

type Output<J extends keyof Jobs> = Awaited<ReturnType<Jobs[J]>>;

/** An `InputError`, as it crosses from the worker. */
export type Failure = Error & { option?: string; reason?: string };

/** A job that has not answered a cancel by then is busy reading or compiling, and its worker is ended. */
const PATIENCE_MS = 1000;

/** One view's worker. It runs one job at a time. */
export class Engine {
  private worker?: Worker;
  private receive?: (report: Report) => void;

  run<J extends keyof Jobs>(
    job: J,
    input: Parameters<Jobs[J]>[0],
    onUpdate?: (update: Update) => void,
  ): Promise<Output<J>> {
    if (!this.worker) {
      this.worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
      this.worker.onmessage = ({ data }) => this.receive?.(data);
      this.worker.onerror = () => this.end('The worker failed. Please try again.');
    }
    this.worker.postMessage({ job, input } satisfies Order);
    return new Promise((resolve, reject) => {
      this.receive = (report) => {
        if ('update' in report) return onUpdate?.(report.update);
        this.receive = undefined;
        if ('error' in report)
          reject(Object.assign(new Error(report.error), { option: report.option, reason: report.reason }));
        else resolve(report.output as Output<J>);
      };
    });
  }

  cancel(): void {
    const { receive } = this;
    if (!receive) return;
    this.worker!.postMessage('cancel' satisfies Order);
    setTimeout(() => this.receive === receive && this.end('Cancelled.'), PATIENCE_MS);
  }

  private end(error: string): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.receive?.({ error });
  }
}

/**
 * Runs `task` for the newest request only. Requests that come while it runs set `isStale`, and lead to one more run.
 */
export function latestOnly(task: (isStale: () => boolean) => Promise<void>): () => Promise<void> {
  let running = false;
  let stale = false;
  return async () => {
    stale = true;
    if (running) return;
    running = true;
    while (stale) {
      stale = false;
      await task(() => stale);
    }
    running = false;
  };
}
