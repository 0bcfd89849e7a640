// Flats. If enough rows share the value of a dummy, or a huge outlier presses the others together, those rows have almost
// no residual in some direction, and no cell near it can be discarded. So the rows near such a flat become a table of their
// own, which is whitened afresh and searched once.
//
// A cell can be dropped if all its possible rows lie in a smaller table that is searched too. Floats only choose the rows,
// and that test is exact. It cannot go round in a circle, because each step is to a table of fewer rows.
import { SCHEDULE } from '../schedule.js';
import { exactWork, type Findings } from './findings.js';
import { Factor } from './least-squares.js';
import type { RowList } from './row-list.js';
import { tableOf } from './table.js';

/** One bit for each row of the regression. */
export type RowSet = Int32Array;

/** A row is near a flat if it has at most this leverage among the rows that span it. Those have at most 1. */
const NEAR_LEVERAGE = 2;
/** The new table's own rows must be almost as thin as the list's, or it would be the same search again. */
const THIN_TABLE = 16;

export function rowsIn(set: RowSet): Int32Array {
  const rows: number[] = [];
  for (let row = 0; row < 32 * set.length; row++) if ((set[row >> 5] >> (row & 31)) & 1) rows.push(row);
  return Int32Array.from(rows);
}

function setOf(subset: Int32Array): RowSet {
  const set = new Int32Array(Math.ceil(subset.length / 32));
  for (let row = 0; row < subset.length; row++) if (subset[row] > 0) set[row >> 5] |= 1 << (row & 31);
  return set;
}

function isWithin(inner: RowSet, outer: RowSet): boolean {
  return inner.every((word, w) => (word & ~outer[w]) === 0);
}

/** Under 1 if some column is nearly determined by those before it. */
function thinness({ pivots }: Factor): number {
  return Math.min(...pivots) / pivots[0] / SCHEDULE.thinRows;
}

/** The subtables that one task knows of. The host adds the roots of those that it proposes to the search. */
export class Subtables {
  readonly proposed: RowSet[] = [];
  private readonly known: { set: RowSet; size: number }[];

  constructor(
    private readonly findings: Findings,
    known: readonly { set: RowSet; size: number }[],
  ) {
    this.known = [...known];
  }

  /** Whether the subsets of a list are taken care of elsewhere. `whole` is the list of all its table's rows. */
  covers(list: RowList, whole: RowList): boolean {
    const thin = thinness(list.factor);
    if (!(thin < 1)) return false;
    const possible = list.subsetWith(list.countsAt, this.findings.regression.counts.length);
    const own = setOf(possible);
    if (this.known.some(({ set, size }) => size < whole.length && isWithin(own, set))) return true;
    // A try costs a pass over the table, so after one has failed the rows must grow thinner before the next.
    const step = (factor: Factor): number => Math.clz32(Math.min(1, thinness(factor)) * 2 ** 31);
    const parent = list.origin!.list;
    if (parent !== whole && step(list.factor) === step(parent.factor)) return false;
    const set = nearFlat(list, whole, possible);
    return set !== undefined && this.add(set, whole);
  }

  private add(set: RowSet, whole: RowList): boolean {
    const { findings } = this;
    const rows = rowsIn(set);
    if (rows.length === whole.length) return false;
    if (this.known.length < SCHEDULE.mostSubtables) {
      this.known.push({ set, size: rows.length });
      this.proposed.push(set);
      return true;
    }
    // With no room for another search, rows that lie exactly on a flat can still be settled on the spot.
    whole.heap.work += 3 * exactWork(findings.regression);
    if (tableOf(findings.regression, rows)) return false;
    findings.settle(rows);
    return true;
  }
}

/** The possible rows of the list, and all others of its table that are near their flat. Undefined if those are not thin. */
function nearFlat(list: RowList, whole: RowList, possible: Int32Array): RowSet | undefined {
  const { heap, shape, size } = whole;
  const near = possible.slice();
  const weightsAt = whole.zeros();
  const leveragesAt = whole.leverages(list.factor, shape.spanning);
  whole.numbers.forEach((row, i) => {
    if (near[row] === 0 && !(heap.entries[leveragesAt + i] <= NEAR_LEVERAGE)) return;
    near[row] = 1;
    heap.entries[weightsAt + i] = heap.entries[whole.countsAt + i];
  });
  const factor = new Factor(whole.productsWith(weightsAt), shape.spanning);
  heap.top = weightsAt;
  heap.work += 10 * size;
  return thinness(factor) < THIN_TABLE ? setOf(near) : undefined;
}
