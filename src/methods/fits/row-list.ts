// The rows of a table that are still undecided in some cell, and the products of those that its subsets must keep.
import { ROUNDOFF } from '../../exact/float.js';
import type { Heap } from './heap.js';
import { Factor, type Products } from './least-squares.js';
import type { Shape, Table } from './table.js';

/** Two columns: the least and the most of each row's undecided units that a subset has. */
export interface Ranges {
  leastAt: number;
  mostAt: number;
}

/** Equal rows are merged, so a list holds each with a count. One copy of a row is called a unit. */
export class RowList {
  /** The length of every column: the number of rows, padded with rows of zeros to a multiple of 4. */
  readonly size: number;
  readonly at: number;
  /** How many units of each row are undecided, how many are kept already, and the regression's number for the row. */
  readonly countsAt: number;
  readonly takenAt: number;
  readonly numbersAt: number;
  /** The number of lists above this one. */
  readonly nesting: number;
  /** `kept` and then `possible`, on the heap. */
  readonly matricesAt: number;
  units = 0;
  keptUnits = 0;
  /** The products of the kept units, and of all units that a subset may have. */
  kept: Products = [];
  possible: Products = [];
  /**
   * No direction's sum of squares over the table is more than this many times its own squared length. It errs as a row of
   * `possible` does. Times Σ ρ², that is within the share `productError` of MOST_SQUARES · (Σ ρ)², twice over, since a
   * cell's radii are within a factor of 2 of each other. `fineError` has room for that.
   */
  stretch = Infinity;
  readonly #singlesAt: number;
  #hasSingles = false;
  #factor?: Factor;

  /** `origin` is the list above, with the column of its units that this one keeps. That column must outlive this list. */
  private constructor(
    readonly heap: Heap,
    readonly shape: Shape,
    readonly length: number,
    readonly origin?: { list: RowList; leastAt: number },
  ) {
    const { width } = shape;
    this.size = 4 * Math.ceil(length / 4);
    this.at = heap.take((width + 3) * this.size);
    this.countsAt = this.columnAt(width);
    this.takenAt = this.columnAt(width + 1);
    this.numbersAt = this.columnAt(width + 2);
    this.matricesAt = heap.take(2 * width * width);
    heap.entries.fill(0, this.at, heap.top);
    this.#singlesAt = heap.take(((width + 1) * this.size) / 2);
    this.nesting = origin ? origin.list.nesting + 1 : 0;
    heap.work += 1000 + 2 * (width + 3) * this.size;
  }

  static of(heap: Heap, shape: Shape, { rows, counts, columns }: Table): RowList {
    const list = new RowList(heap, shape, rows.length);
    [...columns, counts].forEach((column, j) => heap.entries.set(column, list.columnAt(j)));
    heap.entries.set(rows, list.numbersAt);
    list.complete();
    // This is Gershgorin's bound on the largest eigenvalue.
    const fitted = list.possible.slice(0, shape.sides).map((row) => row.slice(0, shape.sides));
    const sums = fitted.map((row) => row.reduce((sum, product) => sum + Math.abs(product), 0));
    list.stretch = Math.max(...sums);
    return list;
  }

  get factor(): Factor {
    return (this.#factor ??= new Factor(this.possible, this.shape.spanning));
  }

  /** The list in f32, as sweep.as.ts reads it. */
  get singlesAt(): number {
    if (!this.#hasSingles) this.heap.loops.writeSingles(this.#singlesAt, this.at, this.size, this.shape.width);
    this.#hasSingles = true;
    return this.#singlesAt;
  }

  /**
   * An entry of `kept` or `possible` errs by at most this share of the sum of its terms' sizes. The two factors of a term
   * err by 2 ROUNDOFF each, a dot product rounds 48 times, and each list above adds once. A rounding is half a ROUNDOFF.
   */
  get productError(): number {
    return (30 + this.nesting) * ROUNDOFF;
  }

  /** The regression's number for each row. */
  get numbers(): Float64Array {
    return this.heap.entries.subarray(this.numbersAt, this.numbersAt + this.length);
  }

  columnAt(column: number): number {
    return this.at + column * this.size;
  }

  /** The products of the kept units together with this many more of each row. */
  productsWith(weightsAt: number): Products {
    const { heap } = this;
    const at = heap.take(this.shape.width ** 2);
    this.writeProducts(at, weightsAt);
    heap.top = at;
    return this.matrixAt(at);
  }

  /**
   * Returns a function that does as `productsWith` does, but roughly, and in time that grows only with the rows whose weights
   * differ from those of its last call. It keeps memory on the heap.
   */
  runningProducts(): (weightsAt: number) => Products {
    const { heap, size, matricesAt } = this;
    const { width } = this.shape;
    const lastAt = this.zeros();
    const at = heap.take(width * width + 1);
    const spareAt = heap.take(width + 1);
    heap.entries.copyWithin(at, matricesAt, matricesAt + width * width);
    return (weightsAt) => {
      const changed = heap.loops.updateProducts(at, this.at, size, width, lastAt, weightsAt, spareAt);
      heap.entries.copyWithin(lastAt, weightsAt, weightsAt + size);
      heap.work += size + width * width * (4 + changed / 4) + 2 * width * changed;
      return this.matrixAt(at);
    };
  }

  /** A new column of zeros. */
  zeros(): number {
    const at = this.heap.take(this.size);
    this.heap.entries.fill(0, at, at + this.size);
    return at;
  }

  /** A new column: the sum of these multiples of the first columns. */
  combination(multiples: readonly number[]): number {
    const { heap, size } = this;
    const at = heap.take(size);
    const factorsAt = heap.copy(multiples);
    heap.loops.combine(at, this.at, size, size, multiples.length, factorsAt);
    heap.top = factorsAt;
    heap.work += 100 + (multiples.length * size) / 4;
    return at;
  }

  /** A new column: residual² − factor · reference². */
  scores(residualsAt: number, referenceAt: number, factor: number): number {
    const at = this.heap.take(this.size);
    this.heap.loops.score(at, residualsAt, referenceAt, this.size, factor);
    this.heap.work += this.size / 2;
    return at;
  }

  /** A new column: each row's leverage in a fit on the first `order` columns, to the units that have this factor. */
  leverages(factor: Factor, order: number): number {
    const { heap } = this;
    const at = this.zeros();
    for (let column = 0; column < order; column++) {
      const residualsAt = this.combination(factor.unitResidual(column));
      heap.loops.addSquares(at, residualsAt, this.size);
      heap.top = residualsAt;
    }
    return at;
  }

  /** The value of the unit at this place, from 1, when the units are sorted by a column. */
  valueAtPlace(valuesAt: number, place: number): number {
    const { heap, size } = this;
    const spareAt = heap.take(2 * size + 32);
    heap.top = spareAt;
    heap.work += 300 + 3 * size;
    return heap.loops.valueAtPlace(valuesAt, this.countsAt, size, this.units, place, spareAt);
  }

  /** A new column: the counts of all units that score under the threshold, and of as many at it as make up `need`. */
  lowest(scoresAt: number, threshold: number, need: number): number {
    const { heap, size } = this;
    const at = heap.take(size);
    heap.loops.takeLowest(at, scoresAt, this.countsAt, size, threshold, need);
    heap.work += size;
    return at;
  }

  /** The ranges that some limits allow. Each is a triple of an undecided row, and the least and the most of all its units. */
  rangesWithin(limits: readonly number[] = []): Ranges {
    const { heap, size, countsAt } = this;
    const leastAt = this.zeros();
    const mostAt = heap.take(size);
    const { entries } = heap;
    entries.copyWithin(mostAt, countsAt, countsAt + size);
    for (let triple = 0; triple < limits.length; triple += 3) {
      const i = this.numbers.indexOf(limits[triple]);
      const taken = entries[this.takenAt + i];
      entries[leastAt + i] = Math.max(entries[leastAt + i], limits[triple + 1] - taken);
      entries[mostAt + i] = Math.min(entries[mostAt + i], limits[triple + 2] - taken);
    }
    return { leastAt, mostAt };
  }

  /** The list for the subsets within these ranges, none of which may be empty. */
  narrowed({ leastAt, mostAt }: Ranges): RowList {
    const { heap, size, shape } = this;
    const { loops } = heap;
    const list = new RowList(heap, shape, loops.countLess(leastAt, mostAt, size), { list: this, leastAt });
    loops.copyUndecided(list.at, list.size, this.at, size, shape.width, leastAt, mostAt);
    list.keptUnits = this.keptUnits + loops.sumOf(leastAt, size);
    list.stretch = this.stretch;
    this.writeProducts(list.matricesAt, leastAt);
    list.complete();
    heap.work += 6 * size;
    return list;
  }

  /** The kept units and this many more of each row, as counts of the regression's `rowCount` rows. */
  subsetWith(weightsAt: number, rowCount: number): Int32Array {
    const { heap, origin, numbersAt } = this;
    const subset = origin ? origin.list.subsetWith(origin.leastAt, rowCount) : new Int32Array(rowCount);
    for (let i = 0; i < this.length; i++) subset[heap.entries[numbersAt + i]] += heap.entries[weightsAt + i];
    heap.work += 100 + 3 * this.size;
    return subset;
  }

  /** Works out the rest, once the rows and the kept units' products are in place. */
  private complete(): void {
    const possibleAt = this.matricesAt + this.shape.width ** 2;
    this.units = this.heap.loops.sumOf(this.countsAt, this.size);
    this.writeProducts(possibleAt, this.countsAt);
    this.kept = this.matrixAt(this.matricesAt);
    this.possible = this.matrixAt(possibleAt);
  }

  private writeProducts(at: number, weightsAt: number): void {
    const { heap, size, matricesAt } = this;
    const { width } = this.shape;
    heap.entries.copyWithin(at, matricesAt, matricesAt + width * width);
    heap.loops.addProducts(at, this.at, size, width, weightsAt);
    heap.work += width * width * (15 + size / 6);
  }

  private matrixAt(at: number): Products {
    const { width } = this.shape;
    const rows: Products = [];
    for (let a = 0; a < width; a++) rows.push(this.heap.read(at + a * width, width));
    return rows;
  }
}
