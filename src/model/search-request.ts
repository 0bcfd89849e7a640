// What every method is asked, and what it returns.
import type { Session } from '../backends/session.js';
import type { Point } from './model.js';

/**
 * What a search is for: the best point; every point at its cutoff, which is known to be the optimum; every point at or
 * above its cutoff; or every point that no move improves.
 */
export type Aim = 'best' | 'optima' | 'above' | 'stable';

/** One search of a model, as all methods see it. Values are the model's F. */
export interface SearchRequest {
  session: Session;
  aim: Aim;
  /** Points below this are not wanted. */
  cutoff?: bigint;
  /** Stop collecting after this many points. */
  capacity: number;
  workLimit: number;
  shard?: { index: number; count: number };
  /** Fires at the time limit, or when the caller aborts. */
  signal: AbortSignal;
  /** Fires a moment after `signal`. Until then a search may go on with its set-up and its first point. */
  overdue: AbortSignal;
  /** The highest value that is within the allowed gap of this one. It never falls as its argument rises. */
  tolerated(value: bigint): bigint;
  /** Looks at the clock too, since a timer cannot fire while this thread works. */
  isStopped(): boolean;
  /** The method calls this with its best value and its bound. It returns true if the search may end with those. */
  update(best: bigint | undefined, bound: bigint, progress?: { fraction: number; etaSeconds?: number }): boolean;
  /** What the method last gave to `save`, in an earlier run. */
  saved?: unknown;
  /** Offers the state for a checkpoint, which takes it if one is due or this is the last offer. */
  save(state: () => unknown, last: boolean): Promise<void>;
}

export interface SearchResult {
  best?: Point;
  /** Bounds the points that were not searched. Undefined if there are none. */
  open?: bigint;
  points: Int32Array[];
  /** For a shard: what the division depended on, and a bound on the whole job. */
  division?: { basis: string; bound?: bigint };
  /** Set if it ended by itself without a proof, where a time limit would have kept it going. */
  hasGivenUp?: boolean;
}
