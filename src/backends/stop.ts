// How a job stops. Timers, signals and Ctrl-C are seen only while the calling thread is free, so there is one rule:
// that thread runs nothing longer than the few passes over the input that any answer needs. Loops of short steps call
// `breatheIfDue` between them. All else goes through `CpuJob`, which moves it to a worker, and a worker can be ended
// wherever it is.
import type { SolveOptions } from '../types.js';

const BREATH_INTERVAL_MS = 40;
/** After a stop, the work that makes an answer good, such as the first point and the witness, gets this much longer. */
export const GRACE_MS = 600;

/** The signal of every job that nothing can stop. Making signals and listening to them would slow a tiny job. */
const NEVER = new AbortController().signal;

let lastBreath = 0;

function nextTurn(): Promise<unknown> {
  return new Promise((resume) => (typeof setImmediate === 'function' ? setImmediate(resume) : setTimeout(resume)));
}

/** Lets timers, signals and messages in between stretches of work on the calling thread. */
export async function breatheIfDue(): Promise<void> {
  if (performance.now() - lastBreath < BREATH_INTERVAL_MS) return;
  // The first turn may only finish the event loop's current pass. The second is sure to pass its timers and signals.
  await nextTurn();
  await nextTurn();
  lastBreath = performance.now();
}

/** Has the listener called when the signal fires. Returns the call that undoes that. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (!signal || signal === NEVER) return () => undefined;
  signal.addEventListener('abort', listener);
  return () => signal.removeEventListener('abort', listener);
}

/** The work's result, or undefined as soon as the signal fires. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T | undefined> {
  if (!signal || signal === NEVER) return work;
  return new Promise((resolve, reject) => {
    const stop = (): void => resolve(undefined);
    work.then(resolve, reject).finally(onAbort(signal, stop));
    if (signal.aborted) stop();
  });
}

/** Calls `visit` on each item in turn, until the signal fires. Returns whether it reached them all. */
export async function visitUntil<T>(
  signal: AbortSignal,
  items: Iterable<T>,
  visit: (item: T) => void,
): Promise<boolean> {
  for (const item of items) {
    await breatheIfDue();
    if (signal.aborted) return false;
    visit(item);
  }
  return true;
}

/** The end of one call of `solve`, in two stages. */
export class Stop {
  private readonly first = new AbortController();
  private readonly second = new AbortController();
  private timer?: ReturnType<typeof setTimeout>;
  private readonly stopListening: () => void;
  /** Fires at the time limit, or when the caller aborts. Searching ends. */
  readonly signal: AbortSignal;
  /** Fires a moment later. Whatever still runs is abandoned, and the answer is made from what is known. */
  readonly overdue: AbortSignal;

  constructor(private readonly session: { options: SolveOptions; seconds: number; canBeStopped: boolean }) {
    this.signal = session.canBeStopped ? this.first.signal : NEVER;
    this.overdue = session.canBeStopped ? this.second.signal : NEVER;
    const { signal, timeLimit = Infinity } = session.options;
    const milliseconds = 1000 * (timeLimit - session.seconds);
    if (milliseconds < 2 ** 31) this.timer = setTimeout(this.begin, Math.max(0, milliseconds));
    this.stopListening = onAbort(signal, this.begin);
    if (signal?.aborted) this.begin();
  }

  /** This looks at the clock too, since a timer cannot fire while this thread works. */
  get hasBegun(): boolean {
    if (this.session.seconds >= (this.session.options.timeLimit ?? Infinity)) this.begin();
    return this.signal.aborted;
  }

  close(): void {
    clearTimeout(this.timer);
    this.stopListening();
  }

  private readonly begin = (): void => {
    if (this.signal.aborted) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.second.abort(), GRACE_MS);
    this.first.abort();
  };
}
