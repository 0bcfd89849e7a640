// Decides rows in a cell that cannot be discarded: narrows the range of each row's units that a wanted subset can have.
import { ROUNDOFF, UNDERFLOW } from '../../exact/float.js';
import type { CellBound, Place } from './bound.js';
import type { Priced } from './prices.js';
import type { Ranges, RowList } from './row-list.js';

/** A new list pays once this share of the rows is decided, or any in a list this short. */
const DECIDED_SHARE = 1 / 8;
const SHORT_LIST = 32;

/**
 * A subset's scores exceed their least sum by score − τ for each unit above the threshold that it takes, and by τ − score
 * for each one under it that it leaves. Together those cannot be more than the slack.
 */
export function decideByCost(list: RowList, { leastAt, mostAt }: Ranges, { scoresAt, threshold, slack }: Priced): void {
  const { entries } = list.heap;
  for (let i = 0; i < list.rows.length; i++) {
    const cost = entries[scoresAt + i] - threshold;
    const count = entries[list.countsAt + i];
    if (!(Math.abs(cost) * count > slack)) continue;
    const affordable = Math.floor(slack / Math.abs(cost));
    if (cost > 0) entries[mostAt + i] = Math.min(entries[mostAt + i], affordable);
    else entries[leastAt + i] = Math.max(entries[leastAt + i], count - affordable);
  }
  list.heap.work += 3 * list.size;
}

/**
 * For least trimmed squares only. A best subset has the smallest residuals from its own fit, since an exchange would
 * otherwise improve it. So a row is out if `need` units are nearer everywhere in the cell, and in if fewer than `need`
 * others can be as near anywhere. `need` is at least 1, and less than the number of units.
 */
export function decideByOrder(
  bound: CellBound,
  ranges: Ranges,
  { depth }: Place,
  residualsAt: number,
  need: number,
): void {
  const { list } = bound;
  const { heap, size } = list;
  // No coordinate of the centre is above 1, so a residual errs by under sides / 2 + 2 ROUNDOFFs of Σ |z|. The reach errs
  // by as much, and the sum and the difference of the two round once more.
  const error = (list.shape.sides + 8) * ROUNDOFF;
  const radiiAt = heap.copy(bound.tree.radii[depth].map((radius) => radius + error));
  const lowAt = heap.take(size);
  const highAt = heap.take(size);
  heap.loops.reach(highAt, list.at, size, list.shape.sides, radiiAt);
  for (let i = 0, { entries } = heap; i < size; i++) {
    const middle = Math.abs(entries[residualsAt + i]);
    const reach = entries[highAt + i] + UNDERFLOW;
    entries[lowAt + i] = middle - reach;
    entries[highAt + i] = middle + reach;
  }
  const outAbove = list.valueAtPlace(highAt, need);
  const inUnder = list.valueAtPlace(lowAt, need + 1);
  for (let i = 0, { entries } = heap; i < size; i++) {
    if (entries[lowAt + i] > outAbove) entries[ranges.mostAt + i] = 0;
    if (entries[highAt + i] < inUnder) entries[ranges.leastAt + i] = entries[list.countsAt + i];
  }
  heap.work += (6 + list.shape.sides / 2) * size;
}

/** Returns false if no subset within the ranges has the right size. If only one has, it narrows the ranges to that. */
export function decideBySize({ heap, size, shape }: RowList, { leastAt, mostAt }: Ranges, need: number): boolean {
  const { entries } = heap;
  let least = 0;
  let most = 0;
  for (let i = 0; i < size; i++) {
    if (entries[leastAt + i] > entries[mostAt + i]) return false;
    least += entries[leastAt + i];
    most += entries[mostAt + i];
  }
  if (most < need || (shape.isSizeFixed && least > need)) return false;
  if (most === need) entries.copyWithin(leastAt, mostAt, mostAt + size);
  else if (shape.isSizeFixed && least === need) entries.copyWithin(mostAt, leastAt, leastAt + size);
  return true;
}

/** A few rows that are out also pay for a new list if they carry some column, since the rest then lie near a flat. */
export function isWorthNarrowing(list: RowList, { leastAt, mostAt }: Ranges): boolean {
  const { heap, rows, countsAt } = list;
  const { entries } = heap;
  let decided = 0;
  for (let i = 0; i < rows.length; i++) decided += Number(entries[leastAt + i] === entries[mostAt + i]);
  if (decided === 0) return false;
  if (decided >= DECIDED_SHARE * rows.length || rows.length <= SHORT_LIST) return true;
  let leverage = 0;
  for (let i = 0; i < rows.length && leverage < 0.5; i++) {
    if (entries[mostAt + i] > 0) continue;
    leverage += entries[countsAt + i] * list.factor.leverage(list.rowAt(i));
    heap.work += 50 + list.shape.width ** 2;
  }
  return leverage >= 0.5;
}

/** The place in the list of the row that is least decided: the one whose score is nearest to the threshold. */
export function mostDoubtful({ heap, rows }: RowList, { scoresAt, threshold }: Priced): number {
  const distance = (i: number): number => Math.abs(heap.entries[scoresAt + i] - threshold);
  let nearest = 0;
  for (let i = 1; i < rows.length; i++) if (distance(i) < distance(nearest)) nearest = i;
  return nearest;
}
