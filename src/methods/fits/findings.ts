// The subsets that one task has found. Only exact values enter here.
import type { Point } from '../../model/model.js';
import { keyOf } from '../../model/packing.js';
import { ceilingOf, plainSubset, totalOf, valueOfSubset, type Regression } from '../../model/regression.js';
import type { Heap } from './heap.js';
import { Factor, formAt, isPositiveDefinite, residualOf } from './least-squares.js';
import type { RowList } from './row-list.js';
import { levelOf, MOST_SQUARES, type Level, type Table } from './table.js';

/** The work of exact least squares on all rows. */
export function exactWork({ columns: { length }, counts }: Regression): number {
  return 1e4 + 150 * length ** 3 + counts.length * length * (20 + 2 * length);
}

export class Findings {
  best?: Point;
  readonly points: Int32Array[] = [];
  private readonly seen = new Set<string>();
  private readonly ceiling: bigint;
  private known?: { table: Table; level: Level };

  /** With `isListing`, every subset that reaches the cutoff is collected. Otherwise each one raises it. */
  constructor(
    readonly regression: Regression,
    private readonly heap: Heap,
    private cutoff: bigint | undefined,
    private readonly isListing: boolean,
  ) {
    this.ceiling = ceilingOf(regression);
  }

  /** Whether no subset at all can be wanted any more. */
  get isOver(): boolean {
    return this.cutoff !== undefined && this.cutoff > this.ceiling;
  }

  levelIn(table: Table): Level {
    if (this.known?.table !== table) this.known = { table, level: levelOf(this.regression, table, this.cutoff) };
    return this.known.level;
  }

  /** Returns whether the subset was new and wanted. */
  offer(counts: Int32Array): boolean {
    const key = keyOf(counts);
    if (this.seen.has(key)) return false;
    this.seen.add(key);
    this.heap.work += exactWork(this.regression);
    const value = valueOfSubset(this.regression, counts);
    if (value === undefined || (this.cutoff !== undefined && value < this.cutoff)) return false;
    if (this.isListing) this.points.push(counts);
    else {
      this.best = { value, counts };
      this.cutoff = value + 1n;
      this.known = undefined;
    }
    return true;
  }

  /** Offers the subset of a list that has no undecided row, unless floats prove that it is not wanted. */
  offerKept(list: RowList, table: Table): void {
    this.heap.work += 500 + list.shape.width ** 3;
    if (!isUnwanted(list, this.levelIn(table)))
      this.offer(list.subsetWith(list.countsAt, this.regression.counts.length));
  }

  /**
   * Settles some rows that `tableOf` refuses. If the fitted columns are dependent on them, they can be ignored, since some
   * best subset has independent ones (see docs/fits.md). Otherwise all of them have one exact fit, or they flip the sign
   * together or never, and no subset of them does better than the one that is offered.
   *
   * A listing gets all the rows of an exact fit, even if they are more than k. Dependent rows with no exact fit never get in:
   * they do no better than some k of them, and those do strictly worse than the best, which is a listing's cutoff.
   */
  settle(rows: Int32Array): void {
    const { regression } = this;
    const whole = new Int32Array(regression.counts.length);
    for (const row of rows) whole[row] = regression.counts[row];
    if (totalOf(whole) < regression.k) return;
    this.offer(this.isListing || regression.kind === 'fragility' ? whole : plainSubset(regression, whole));
  }
}

/**
 * Whether no subset is wanted that has the kept units, and only possible ones. More rows never lower a residual sum of
 * squares. So its RSS(u | X) is at least that of the kept units, and its RSS(w | W) is at most the sum of squares of any fit
 * on the possible ones. RSS(u | X) is above a number if the products stay positive definite when that number is
 * taken from the product of u with u.
 */
export function isUnwanted(
  { kept, possible, shape, productError }: Pick<RowList, 'kept' | 'possible' | 'shape' | 'productError'>,
  { squares, ratio }: Level,
): boolean {
  const { sides, shared, width } = shape;
  // Each product errs by `productError` times at most MOST_SQUARES. Twice as much again is left for the roundings of the level
  // and of `formAt`, whose columns are at most a constant, 31 predictors, u and w.
  const error = 3 * productError * MOST_SQUARES;
  let allowed = squares;
  if (shared > 0) {
    const multiples = residualOf(possible, new Factor(possible, shared), width - 1, shared);
    const size = multiples.reduce((sum, multiple) => sum + Math.abs(multiple), 0);
    allowed += ratio * (formAt(possible, multiples) + error * size * size);
  }
  const t = sides - 1;
  return isPositiveDefinite(kept.with(t, kept[t].with(t, kept[t][t] - allowed)), sides, error);
}
