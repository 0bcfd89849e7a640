// A step is one call of a pure function, such as the set-up of a search, that is usually quick but need not be. Running
// it as a step lets it be abandoned at any moment, so the function needs no check of its own for a stop.
import { Rational } from '../../exact/rational.js';
import type { Session } from '../session.js';
import { unlessAborted } from '../stop.js';
import { CpuJob } from './pool.js';
import type { Work } from './work.js';

/** A step's input or output. One that is no longer of this class has crossed between threads. */
class Parcel<T> {
  constructor(readonly contents: T) {}
}

export type Step<Input extends unknown[], Output> = Work<null, Parcel<Input>, Parcel<Output>>;

/** Messages between threads lose the classes of objects. This gives fractions theirs back, in place. */
function withRationals<T>(value: T): T {
  if (typeof value !== 'object' || value === null || value instanceof Rational || ArrayBuffer.isView(value))
    return value;
  if ('numerator' in value && typeof value.numerator === 'bigint')
    return Object.setPrototypeOf(value, Rational.prototype);
  for (const part of Array.isArray(value) ? value : Object.values(value)) withRationals(part);
  return value;
}

function unpack<T>(parcel: Parcel<T>): T {
  const { contents } = parcel;
  return parcel instanceof Parcel ? contents : withRationals(contents);
}

/** The function takes and returns plain data and fractions. The step must be listed in jobs/works.ts. */
export function defineStep<Input extends unknown[], Output>(
  name: string,
  run: (...input: Input) => Output,
  isBrief?: (...input: Input) => boolean,
  isHuge?: (...input: Input) => boolean,
): Step<Input, Output> {
  return {
    name,
    prepare: () => (input) => new Parcel(run(...unpack(input))),
    isBrief: (_, input) => isBrief?.(...input.contents) ?? false,
    isHuge: (_, input) => isHuge?.(...input.contents) ?? false,
  };
}

/** The step's output, or undefined if the signal fires first. */
export async function runStep<Input extends unknown[], Output>(
  session: Session,
  signal: AbortSignal | undefined,
  step: Step<Input, Output>,
  ...input: NoInfer<Input>
): Promise<Output | undefined> {
  if (signal?.aborted) return undefined;
  const job = new CpuJob(step, null, session);
  const task = new Parcel(input);
  try {
    const results = await unlessAborted(job.runLight([task]), signal);
    return results && unpack(results[0]);
  } finally {
    // Ending the thread of a huge step frees its garbage before the search needs the memory.
    job.close(step.isHuge?.(null, task));
  }
}

/** The step's output, for a job that has no partial answer. A stop throws the reason of the caller's signal. */
export async function finishStep<Input extends unknown[], Output>(
  session: Session,
  step: Step<Input, Output>,
  ...input: NoInfer<Input>
): Promise<Output> {
  const { signal } = session.options;
  const output = await runStep(session, signal, step, ...input);
  signal?.throwIfAborted();
  return output!;
}
