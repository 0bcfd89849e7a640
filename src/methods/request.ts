// Converts between a request in the objective's own values and a search in a method's integers, and back.
import type { Session } from '../backends/session.js';
import type { Stop } from '../backends/stop.js';
import { max } from '../exact/bigint.js';
import { scaledFloor } from '../exact/float.js';
import type { Rational } from '../exact/rational.js';
import { leastReaching, objectiveValue, type Scale } from '../model/model.js';
import { requireWithinBound, type Outcome } from '../model/outcome.js';
import type { Aim, SearchRequest, SearchResult } from '../model/search-request.js';
import type { Progress } from '../types.js';
import type { Journal } from './journal.js';

export interface Request {
  aim?: Aim;
  /** Only points with at least this value are wanted; with `strictly`, only those above it. */
  cutoff?: Rational;
  strictly?: boolean;
  /** The most points to list. */
  limit?: number;
  /** Give up after this much work, in units of very roughly a nanosecond. */
  workLimit?: number;
  /** Points that beat the best by less than this share of its value need not be found. */
  gap?: number;
  /** A search that only tightens a reported bound, or is quick to repeat. A checkpoint leaves it out. */
  aside?: boolean;
  /** Is called with the best value and the bound so far. It returns true if the search may end with those. */
  enough?(best: Rational | undefined, bound: Rational, progress?: Partial<Progress>): boolean;
}

/** With a `journal`, the search resumes from it and saves to it. */
export function toSearchRequest(
  scale: Scale,
  request: Request,
  session: Session,
  stop: Stop,
  journal?: Journal,
): SearchRequest {
  const { aim = 'best', cutoff, strictly, limit = Infinity, workLimit = Infinity, gap, enough } = request;
  return {
    session,
    aim,
    cutoff: cutoff && leastReaching(scale, cutoff, strictly),
    capacity: limit + 1,
    workLimit,
    shard: session.options.shard,
    signal: stop.signal,
    overdue: stop.overdue,
    tolerated(value) {
      if (!gap) return value;
      const worth = objectiveValue(scale, value);
      const margin = worth
        .abs()
        .multiply(scaledFloor(Math.min(1, gap), 52))
        .shift(-52);
      return max(value, leastReaching(scale, worth.add(margin)) - 1n);
    },
    isStopped: () => stop.hasBegun,
    update(best, bound, progress) {
      requireWithinBound(best, bound);
      const value = best === undefined ? undefined : objectiveValue(scale, best);
      return enough?.(value, objectiveValue(scale, bound), progress) ?? false;
    },
    saved: journal?.unfinished(gap),
    async save(state, last) {
      if (!journal || !(last || journal.isDue)) return;
      journal.setUnfinished(state());
      if (!last) await journal.save();
    },
  };
}

export function toOutcome(
  scale: Scale,
  { best, open, points, division }: SearchResult,
  { cutoff }: SearchRequest,
  items: (counts: Int32Array) => Iterable<Int32Array>,
  limit: number,
): Outcome {
  const highest = (...values: (bigint | undefined)[]): Rational | undefined => {
    const known = values.filter((value) => value !== undefined);
    return known.length > 0 ? objectiveValue(scale, known.reduce(max)) : undefined;
  };
  requireWithinBound(best?.value, open);
  requireWithinBound(best?.value, division?.bound);
  const settled = best?.value ?? (cutoff === undefined ? undefined : cutoff - 1n);
  const listed: Int32Array[] = [];
  for (const counts of points) {
    if (listed.length > limit) break;
    for (const x of items(counts)) {
      listed.push(x.slice());
      if (listed.length > limit) break;
    }
  }
  return {
    best: best && {
      value: objectiveValue(scale, best.value),
      x: [...items(best.counts)][0],
      direction: best.direction,
    },
    bound: highest(settled, open),
    finished: open === undefined && listed.length <= limit,
    points: listed.slice(0, limit),
    division: division && { basis: division.basis, bound: highest(settled, division.bound) },
  };
}
