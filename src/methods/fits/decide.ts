// Decides rows in a cell that cannot be discarded: narrows the range of each row's units that a wanted subset can have. The
// loops are in decide.as.ts.
import { ROUNDOFF, UNDERFLOW } from '../../exact/float.js';
import type { CellBound } from './bound.js';
import type { Priced } from './prices.js';
import type { Ranges, RowList } from './row-list.js';

/** A new list pays once this share of the rows is decided, or any in a list this short. */
const DECIDED_SHARE = 1 / 8;
const SHORT_LIST = 32;

/**
 * A subset's scores exceed their least sum by score − τ for each unit above the threshold that it takes, and by τ − score
 * for each one under it that it leaves. Together those cannot be more than the slack, whose allowance also covers the
 * rounding of these costs.
 */
export function decideByCost(
  { heap, countsAt, size }: RowList,
  ranges: Ranges,
  { scores, threshold, slack }: Priced,
): void {
  heap.loops.limitByCost(ranges.leastAt, ranges.mostAt, countsAt, size, scores.at, threshold, slack);
  heap.work += size;
}

/**
 * For least trimmed squares only. A best subset has the smallest residuals from its own fit, since an exchange would
 * otherwise improve it. So a row is out if `need` units are nearer everywhere in the cell, and in if fewer than `need`
 * others can be as near anywhere. The list must need some of its units, and not all.
 */
export function decideByOrder({ list, level, radii, residualsAt }: CellBound, { leastAt, mostAt }: Ranges): void {
  const { heap, size } = list;
  const { sides } = list.shape;
  const need = level.need - list.keptUnits;
  // No coordinate of the centre is above 1, so a residual errs by under sides / 2 + 2 ROUNDOFFs of Σ |z|. The reach errs
  // by as much, and the sum and the difference of the two round once more.
  const error = (sides + 8) * ROUNDOFF;
  const radiiAt = heap.copy(radii.map((radius) => radius + error));
  const lowAt = heap.take(size);
  const highAt = heap.take(size);
  heap.loops.widen(lowAt, highAt, residualsAt, list.at, size, sides, radiiAt, UNDERFLOW);
  const inUnder = list.valueAtPlace(lowAt, need + 1);
  const outAbove = list.valueAtPlace(highAt, need);
  heap.loops.limitByOrder(leastAt, mostAt, list.countsAt, size, lowAt, highAt, inUnder, outAbove);
  heap.work += (1 + sides / 3) * size;
}

/** Returns false if no subset within the ranges has the right size. If only one has, it narrows the ranges to that. */
export function decideBySize({ heap, size, shape }: RowList, { leastAt, mostAt }: Ranges, need: number): boolean {
  const { entries, loops } = heap;
  if (loops.countLess(mostAt, leastAt, size) > 0) return false;
  const least = loops.sumOf(leastAt, size);
  const most = loops.sumOf(mostAt, size);
  if (most < need || (shape.isSizeFixed && least > need)) return false;
  if (most === need) entries.copyWithin(leastAt, mostAt, mostAt + size);
  else if (shape.isSizeFixed && least === need) entries.copyWithin(mostAt, leastAt, leastAt + size);
  return true;
}

/** A few rows that are out also pay for a new list if they carry some column, since the rest then lie near a flat. */
export function isWorthNarrowing(list: RowList, { leastAt, mostAt }: Ranges): boolean {
  const { heap, length, size } = list;
  const decided = length - heap.loops.countLess(leastAt, mostAt, size);
  if (decided === 0) return false;
  if (decided >= DECIDED_SHARE * length || length <= SHORT_LIST) return true;
  const excludedAt = heap.take(size);
  heap.loops.takeExcluded(excludedAt, mostAt, list.countsAt, size);
  const leverage = heap.loops.rowTimes(list.leverages(list.factor, list.shape.spanning), excludedAt, size);
  heap.top = excludedAt;
  return leverage >= 0.5;
}
