// The script of the page's worker, which runs one job at a time and reports back.
import type { InputError } from 'topes';
import { jobs, type Context, type Jobs, type Update } from './jobs.js';

export type Order = { job: keyof Jobs; input: unknown } | 'cancel';
export type Report = { update: Update } | { output: unknown } | { error: string; option?: string; reason?: string };

let controller = new AbortController();
const report = (message: Report): void => self.postMessage(message);

self.onmessage = async ({ data }: MessageEvent<Order>) => {
  if (data === 'cancel') return controller.abort(new Error('Cancelled.'));
  controller = new AbortController();
  const job = jobs[data.job] as (input: unknown, context: Context) => Promise<unknown>;
  try {
    report({ output: await job(data.input, { signal: controller.signal, send: (update) => report({ update }) }) });
  } catch (error) {
    const { message, option, reason } = error as InputError;
    report({ error: message, option, reason });
  }
};
