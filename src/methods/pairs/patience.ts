// How long the search of a large quadratic goes on when nothing else ends it. A proof may be out of reach by any margin,
// so with no time limit it ends by itself. The work is counted, so it ends at the same place on every run.
import type { SolveOptions } from '../../types.js';
import { SCHEDULE } from '../schedule.js';

/** When every k is asked for, they share the patience of this many searches. */
const SEARCHES_FOR_ALL_SIZES = 4;
const WORK_PER_THREAD_SECOND = 1e9;
/** A search is hopeless if it seems to need this many times the work that is left. */
const HOPELESS = 3;

export class Patience {
  /** Whether the search only takes a first look, for a point and a bound. */
  readonly isBrief: boolean;
  private left: number;

  /** `share` is the part of a job's usual work that this search gets. `onHopeless` is told if no proof will be tried. */
  private constructor(
    work: number,
    readonly share: number,
    readonly onHopeless: (size: number) => void,
  ) {
    this.left = work;
    this.isBrief = work === 0;
  }

  static of(
    { timeLimit = Infinity, k, shard }: SolveOptions,
    { size, threads, mustEnd }: { size: number; threads: number; mustEnd: boolean },
    onHopeless: (size: number) => void,
  ): Patience {
    const share = k === 'all' ? Math.min(1, SEARCHES_FOR_ALL_SIZES / size) : 1;
    if (!mustEnd || shard) return new Patience(Infinity, share, onHopeless);
    if (timeLimit === Infinity) return new Patience(share * SCHEDULE.patience, share, onHopeless);
    const work = k === 'all' ? share * timeLimit * threads * WORK_PER_THREAD_SECOND : Infinity;
    return new Patience(Math.max(1, work), share, onHopeless);
  }

  get isEndless(): boolean {
    return this.left === Infinity;
  }

  brief(): Patience {
    return new Patience(0, this.share, this.onHopeless);
  }

  spend(work: number): void {
    this.left -= work;
  }

  /** Whether a search that has done this much work, and seems to need that much more, is to end. */
  isSpent(work: number, workLeft: number): boolean {
    // Every search gets to bound its root.
    if (work === 0) return false;
    return work >= this.left || (work >= this.share * SCHEDULE.leastPatience && workLeft > HOPELESS * this.left);
  }
}
