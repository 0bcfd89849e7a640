// The first subset for fragility: leaves out the row that lowers the coefficient most, refits, and repeats.
import type { Findings } from './findings.js';
import { Factor, formAt, residualOf } from './least-squares.js';
import type { RowList } from './row-list.js';
import type { Table } from './table.js';

/** Rows go one at a time until this much work is done. After that they go in batches that grow with the work. */
const SINGLE_WORK = 2e8;

/** The coefficient on the chosen units, and a new column with minus the coefficient that each row's removal would leave. */
function influences(whole: RowList, chosenAt: number, ratio: number): { coefficient: number; scoresAt: number } {
  const { heap, size } = whole;
  const { shared } = whole.shape;
  const products = whole.productsWith(chosenAt);
  const factor = new Factor(products, shared);
  // Up to positive factors, the treatment is u + w and the outcome is u − w.
  const u = residualOf(products, factor, shared, shared);
  const w = residualOf(products, factor, shared + 1, shared).map((multiple) => multiple * Math.sqrt(ratio));
  const [x, y] = [1, -1].map((sign) => w.map((multiple, a) => (u[a] ?? 0) + sign * multiple));
  const variation = formAt(products, x);
  const product = formAt(products, u) - formAt(products, w);

  const scoresAt = whole.leverages(factor, shared);
  heap.loops.scoreRemovals(scoresAt, whole.combination(x), whole.combination(y), chosenAt, size, variation, product);
  heap.work += 4 * size;
  return { coefficient: product / variation, scoresAt };
}

export function removeGreedily(findings: Findings, table: Table, whole: RowList): void {
  const { heap, size, countsAt } = whole;
  const { need, ratio } = findings.levelIn(table);
  const began = heap.work;
  const chosenAt = heap.take(size);
  heap.entries.copyWithin(chosenAt, countsAt, countsAt + size);
  const { top } = heap;
  for (let kept = whole.units; kept >= need; heap.top = top) {
    const { coefficient, scoresAt } = influences(whole, chosenAt, ratio);
    if (coefficient < 0 && findings.offer(whole.subsetWith(chosenAt, findings.regression.counts.length))) break;
    // A batch goes at most half of the way that is left, if each of its rows did as much as the first.
    const effect = coefficient + whole.valueAtPlace(scoresAt, kept);
    const patience = (heap.work - began) / SINGLE_WORK;
    const most = patience < 1 ? 1 : Math.min(patience * (whole.units - kept), kept / 4);
    kept -= Math.max(1, Math.floor(coefficient > 0 && effect > 0 ? Math.min(most, coefficient / effect / 2) : most));
    if (kept < need) break;
    const nextAt = whole.lowest(scoresAt, whole.valueAtPlace(scoresAt, kept), kept);
    heap.entries.copyWithin(chosenAt, nextAt, nextAt + size);
  }
  heap.top = chosenAt;
}
