// The rival of the cells, for a short table: it decides one row after another, as in Agulló's branch and bound. Cells cost
// as much for a short table as for a long one, and far more if it has many predictors or rows on many scales.
import { internalError } from '../../errors.js';
import { ROUNDOFF } from '../../exact/float.js';
import { totalOf, type Regression } from '../../model/regression.js';
import type { Errand } from './descent.js';
import { isUnwanted } from './findings.js';
import type { Heap } from './heap.js';
import { rowTimes, type Products } from './least-squares.js';
import { OPEN, type Prefix } from './nodes.js';
import { shapeOf, type Shape, type Table } from './table.js';

/** A longer table has too many subsets. */
const MOST_ROWS = 64;
/** The two factors of a term err by 2 ROUNDOFF each. It is rounded twice, and then once for each row and once more. */
const PRODUCT_ERROR = (6 + MOST_ROWS) * ROUNDOFF;

const workPerNode = ({ width }: Shape): number => 600 + width ** 3;

/**
 * The least work that this search is likely to need, for subsets of `need` rows. For least trimmed squares, a prefix is
 * seldom discarded before it keeps more rows than the fit has coefficients. For the others it is seldom discarded at all.
 */
export function leastWorkByRows(regression: Regression, need: number): number {
  if (regression.counts.length > MOST_ROWS) return Infinity;
  const shape = shapeOf(regression);
  const leftOut = totalOf(regression.counts) - need;
  const kept = shape.shared === 0 ? shape.sides : need;
  let prefixes = 1;
  for (let i = 1; i <= Math.min(kept, MOST_ROWS); i++) prefixes *= (leftOut + i) / i;
  return prefixes * workPerNode(shape);
}

const plus = (first: Products, second: Products): Products =>
  first.map((row, a) => row.map((entry, b) => entry + second[a][b]));

const plusRow = (products: Products, row: readonly number[], count: number): Products =>
  count === 0 ? products : products.map((line, a) => line.map((entry, b) => entry + count * row[a] * row[b]));

/** The search of the whole table. */
export class SearchByRows {
  private readonly shape: Shape;
  /** The table's rows, longest first, since those spoil a fit soonest. */
  private readonly rows: { number: number; count: number; entries: number[] }[];
  /** For each place in that order, the products and the units of all the rows from there on. */
  private readonly rest: { products: Products; units: number }[];
  private taken: number[] = [];

  constructor(
    private readonly errand: Errand,
    private readonly table: Table,
    private readonly heap: Heap,
  ) {
    const { counts, columns } = table;
    if (counts.length > MOST_ROWS) throw internalError('the search by rows got more rows than its allowance covers');
    this.shape = shapeOf(errand.findings.regression);
    this.rows = Array.from(table.rows, (number, i) => ({
      number,
      count: counts[i],
      entries: columns.map((column) => column[i]),
    })).sort((a, b) => rowTimes(b.entries, b.entries) - rowTimes(a.entries, a.entries));
    this.rest = [{ products: columns.map(() => columns.map(() => 0)), units: 0 }];
    for (const { entries, count } of this.rows.toReversed()) {
      const [{ products, units }] = this.rest;
      this.rest.unshift({ products: plusRow(products, entries, count), units: units + count });
    }
  }

  /** Splits the prefix at least once, whatever the budget. */
  search({ taken }: Prefix): void {
    const none = this.rest.at(-1)!.products;
    const kept = taken.reduce((sum, count, place) => plusRow(sum, this.rows[place].entries, count), none);
    const units = taken.reduce((sum, count) => sum + count, 0);
    this.heap.work += taken.length * this.shape.width ** 2;
    this.taken = [...taken];
    this.extend(kept, units);
  }

  /** Tries each count of the next row that leaves a subset of the right size within reach. */
  private extend(kept: Products, units: number): void {
    const { errand, heap, shape, taken } = this;
    const { findings } = errand;
    const place = taken.length;
    if (place === this.rows.length) return this.offer(units);
    const { entries, count: most } = this.rows[place];
    const rest = this.rest[place + 1];
    for (let count = most; count >= 0 && !findings.isOver; count--) {
      const level = findings.levelIn(this.table);
      if (units + count + rest.units < level.need) return;
      if (shape.isSizeFixed && units + count > level.need) continue;
      const more = plusRow(kept, entries, count);
      const isFull = shape.isSizeFixed && units + count === level.need;
      const possible = shape.shared === 0 || isFull ? more : plus(more, rest.products);
      // A fit is exact on few rows. With no reference, leaving a row out changes nothing that the test reads.
      const isTested = units + count >= shape.sides && (count > 0 || shape.shared > 0);
      errand.cells++;
      heap.work += isTested ? workPerNode(shape) : 10 * shape.width;
      if (isTested && isUnwanted({ kept: more, possible, shape, productError: PRODUCT_ERROR }, level)) continue;
      taken.push(count);
      if (heap.work < errand.budget && findings.points.length < errand.capacity) this.extend(more, units + count);
      else errand.open.push({ bound: OPEN, taken: [...taken] });
      taken.pop();
    }
  }

  private offer(units: number): void {
    const { findings } = this.errand;
    if (units < findings.levelIn(this.table).need) return;
    const subset = new Int32Array(findings.regression.counts.length);
    this.taken.forEach((count, place) => (subset[this.rows[place].number] = count));
    findings.offer(subset);
  }
}
