// Estimates how long a job will take, so that one of days is not started unawares.
import { defineStep, runStep } from '../backends/cpu/step.js';
import type { Session } from '../backends/session.js';
import { InputError } from '../errors.js';
import { seededRandom } from '../exact/random.js';
import type { Normals } from './normals.js';
import { binomial } from './subsets.js';
import { Tableau } from './tableau.js';

/** Roughly what one thread spends on a vertex. */
const SECONDS_PER_VERTEX = 4e-8;
const DAY = 86_400;
const PROBES = 8;
/** With more rows, probing would be slow itself. */
const MOST_PROBED_ROWS = 400;

/** Knuth's estimate of a tree's size from one random descent, which favours rows with many subsets under them. */
function probeVertices(tableau: Tableau, random: () => number): number {
  let weight = 1;
  let above = tableau.rows.length;
  for (let level = 0; level < tableau.dimension - 2; level++) {
    let total = 0;
    let picked = -1;
    let share = 0;
    for (let row = 0; row < above; row++) {
      const subsets = Number(binomial(row, tableau.dimension - 2 - level));
      if (subsets === 0 || !tableau.choose(level, row)) continue;
      total += subsets;
      if (random() * total < subsets) {
        picked = row;
        share = subsets;
      }
    }
    if (picked < 0) return 0;
    tableau.choose(level, picked);
    weight *= total / share;
    above = picked;
  }
  return weight * above;
}

/** Small integers often have far fewer vertices than subsets. Undefined for other numbers. */
function estimateVertices(rows: Normals): number | undefined {
  const tableau = new Tableau(rows, 0);
  if (!tableau.exact) return undefined;
  const random = seededRandom(1);
  const probes = Array.from({ length: PROBES }, () => probeVertices(tableau, random));
  return probes.reduce((sum, probe) => sum + probe) / PROBES;
}

export const estimateStep = defineStep('estimate vertices', estimateVertices);

export function formatDuration(seconds: number): string {
  const units = [
    ['years', 365 * DAY],
    ['days', DAY],
    ['h', 3600],
    ['min', 60],
  ] as const;
  const [name, length] = units.find(([, size]) => seconds >= 2 * size) ?? ['s', 1];
  return `${Number((seconds / length).toPrecision(2)).toLocaleString('en-US')} ${name}`;
}

/** One thread's time for an enumeration, if no rows are dependent that need not be. */
export function enumerationSeconds(rows: Normals): number {
  return Number(binomial(rows.length, rows[0].length - 1)) * SECONDS_PER_VERTEX;
}

/** How long this process would take for its share of one thread's seconds, if that is past the limit. */
function excessiveSeconds(session: Session, threadSeconds: number): number | undefined {
  const { maxEstimatedSeconds = DAY, shard } = session.options;
  const seconds = threadSeconds / (session.threads * (shard?.count ?? 1));
  return seconds > maxEstimatedSeconds ? seconds : undefined;
}

/**
 * Refuses a job of days or warns, as the options say, and returns whether it warned. `size` is a clause that says how
 * large the job is.
 */
export function checkEstimate(session: Session, size: string, threadSeconds: number): boolean {
  const seconds = excessiveSeconds(session, threadSeconds);
  if (seconds === undefined) return false;
  const estimate = `${size}, an estimated ${formatDuration(seconds)} on ${session.threads} CPU threads`;
  if (session.options.maxEstimatedSeconds !== undefined)
    throw new InputError(`${estimate}. Pass --force to go ahead, or spread it out with --shard`);
  session.warn(estimate);
  return true;
}

/** Checks the estimate of an enumeration before it starts. */
export async function checkDuration(session: Session, rows: Normals): Promise<void> {
  if (excessiveSeconds(session, enumerationSeconds(rows)) === undefined) return;
  const { signal } = session.options;
  const probed = rows.length <= MOST_PROBED_ROWS ? await runStep(session, signal, estimateStep, rows) : undefined;
  if (signal?.aborted) return;
  const vertices = probed ?? Number(binomial(rows.length, rows[0].length - 1));
  checkEstimate(
    session,
    `this enumeration has about ${vertices.toPrecision(2)} vertices`,
    vertices * SECONDS_PER_VERTEX,
  );
}
