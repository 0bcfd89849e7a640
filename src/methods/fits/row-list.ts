// The rows of a table that are still undecided in some cell, and the products of those that its subsets must keep.
import { ROUNDOFF } from '../../exact/float.js';
import type { Heap } from './heap.js';
import { Factor, type Products } from './least-squares.js';
import type { Shape, Table } from './table.js';

/** Equal rows are merged, so a list holds each with a count. One copy of a row is called a unit. */
export class RowList {
  /** The number of rows, padded with rows of zeros to a multiple of 4. Every column of the list has this length. */
  readonly size: number;
  readonly at: number;
  /** How many units of each row are undecided. */
  readonly countsAt: number;
  /** How many units of each row are kept already. */
  readonly takenAt: number;
  units = 0;
  keptUnits = 0;
  kept: Products;
  /** The rows that this list keeps beyond its parent's, as pairs of a row and a count. */
  private readonly newlyKept: number[] = [];
  /** The number of lists above this one. */
  readonly nesting: number;
  #possible?: Products;
  #factor?: Factor;

  private constructor(
    readonly heap: Heap,
    readonly shape: Shape,
    /** The regression's number for each row. */
    readonly rows: Int32Array,
    readonly parent?: RowList,
  ) {
    this.size = 4 * Math.ceil(rows.length / 4);
    this.at = heap.take((shape.width + 2) * this.size);
    this.countsAt = this.columnAt(shape.width);
    this.takenAt = this.columnAt(shape.width + 1);
    heap.entries.fill(0, this.at, heap.top);
    heap.work += 200 + 2 * (shape.width + 2) * this.size;
    this.nesting = parent ? parent.nesting + 1 : 0;
    this.kept = parent?.kept ?? Array.from({ length: shape.width }, () => new Array<number>(shape.width).fill(0));
  }

  static of(heap: Heap, shape: Shape, { rows, counts, columns }: Table): RowList {
    const list = new RowList(heap, shape, rows);
    [...columns, counts].forEach((column, j) => heap.entries.set(column, list.columnAt(j)));
    list.units = counts.reduce((units, count) => units + count, 0);
    return list;
  }

  /** The products of all units that a subset may have. */
  get possible(): Products {
    return (this.#possible ??= this.productsWith(this.countsAt));
  }

  get factor(): Factor {
    return (this.#factor ??= new Factor(this.possible, this.shape.spanning));
  }

  /**
   * An entry of `kept` or `possible` errs by at most this share of the sum of its terms' sizes. The two factors of a term
   * err by 2 ROUNDOFF each, a dot product rounds 48 times, and each list above adds once. A rounding is half a ROUNDOFF.
   */
  get productError(): number {
    return (30 + this.nesting) * ROUNDOFF;
  }

  columnAt(column: number): number {
    return this.at + column * this.size;
  }

  rowAt(row: number): number[] {
    const entries: number[] = [];
    for (let j = 0; j < this.shape.width; j++) entries.push(this.heap.entries[this.columnAt(j) + row]);
    return entries;
  }

  /** The products of the kept units together with this many more of each row. */
  productsWith(weightsAt: number): Products {
    const { heap, size, kept } = this;
    const products = kept.map((row) => row.slice());
    for (let a = 0; a < kept.length; a++) {
      for (let b = 0; b <= a; b++) {
        products[a][b] += heap.loops.dot(this.columnAt(a), this.columnAt(b), weightsAt, size);
        products[b][a] = products[a][b];
      }
    }
    heap.work += kept.length * kept.length * (8 + size / 4);
    return products;
  }

  /** A new column: the sum of these multiples of the first columns. */
  combination(multiples: readonly number[]): number {
    const { heap, size } = this;
    const at = heap.take(size);
    const factorsAt = heap.copy(multiples);
    heap.loops.combine(at, this.at, size, multiples.length, factorsAt);
    heap.top = factorsAt;
    heap.work += 20 + (multiples.length * size) / 4;
    return at;
  }

  /** A new column: residual² − factor · reference². */
  scores(residualsAt: number, referenceAt: number, factor: number): number {
    const at = this.heap.take(this.size);
    this.heap.loops.score(at, residualsAt, referenceAt, this.size, factor);
    this.heap.work += this.size;
    return at;
  }

  /** The value of the unit at this place, from 1, when the units are sorted by a column. */
  valueAtPlace(valuesAt: number, place: number): number {
    const { heap, size } = this;
    const spareAt = heap.take(2 * size + 4);
    heap.top = spareAt;
    heap.work += 50 + 5 * size;
    return heap.loops.valueAtPlace(valuesAt, this.countsAt, size, place, spareAt);
  }

  /** A new column: the counts of all units that score under the threshold, and of as many at it as make up `need`. */
  lowest(scoresAt: number, threshold: number, need: number): number {
    const { heap, size, countsAt } = this;
    const at = heap.take(size);
    const { entries } = heap;
    heap.loops.takeUnder(at, scoresAt, countsAt, size, threshold);
    let missing = need;
    for (let i = 0; i < size; i++) missing -= entries[at + i];
    for (let i = 0; i < size && missing > 0; i++) {
      if (entries[scoresAt + i] !== threshold) continue;
      entries[at + i] = Math.min(missing, entries[countsAt + i]);
      missing -= entries[at + i];
    }
    heap.work += 2 * size;
    return at;
  }

  /** Two new columns that decide nothing yet: the least and the most of each row's undecided units that a subset has. */
  openRanges(): Ranges {
    const { heap, size, countsAt } = this;
    const leastAt = heap.take(size);
    const mostAt = heap.take(size);
    heap.entries.fill(0, leastAt, mostAt);
    heap.entries.copyWithin(mostAt, countsAt, countsAt + size);
    return { leastAt, mostAt };
  }

  /** The ranges that some limits allow. Each is a triple of an undecided row, and the least and the most of all its units. */
  rangesWithin(limits: readonly number[]): Ranges {
    const { leastAt, mostAt } = this.openRanges();
    const { entries } = this.heap;
    for (let triple = 0; triple < limits.length; triple += 3) {
      const i = this.rows.indexOf(limits[triple]);
      const taken = entries[this.takenAt + i];
      entries[leastAt + i] = Math.max(entries[leastAt + i], limits[triple + 1] - taken);
      entries[mostAt + i] = Math.min(entries[mostAt + i], limits[triple + 2] - taken);
    }
    return { leastAt, mostAt };
  }

  /** The list for the subsets within these ranges, none of which may be empty. */
  narrowed({ leastAt, mostAt }: Ranges): RowList {
    const { heap, rows, shape } = this;
    const places: number[] = [];
    for (let i = 0; i < rows.length; i++) if (heap.entries[leastAt + i] < heap.entries[mostAt + i]) places.push(i);
    const remaining = new Int32Array(places.length);
    for (let i = 0; i < places.length; i++) remaining[i] = rows[places[i]];
    const list = new RowList(heap, shape, remaining, this);
    const { entries } = heap;
    for (let j = 0; j < shape.width; j++) {
      const from = this.columnAt(j);
      const to = list.columnAt(j);
      for (let i = 0; i < places.length; i++) entries[to + i] = entries[from + places[i]];
    }
    for (let i = 0; i < places.length; i++) {
      const least = entries[leastAt + places[i]];
      entries[list.countsAt + i] = entries[mostAt + places[i]] - least;
      entries[list.takenAt + i] = entries[this.takenAt + places[i]] + least;
      list.units += entries[list.countsAt + i];
    }
    list.keptUnits = this.keptUnits;
    for (let i = 0; i < rows.length; i++) {
      if (entries[leastAt + i] === 0) continue;
      list.newlyKept.push(rows[i], entries[leastAt + i]);
      list.keptUnits += entries[leastAt + i];
    }
    if (list.keptUnits > this.keptUnits) list.kept = this.productsWith(leastAt);
    heap.work += 6 * this.size;
    return list;
  }

  /** The kept units and this many more of each row, as counts of the regression's `length` rows. */
  subsetWith(weightsAt: number, length: number): Int32Array {
    const subset = new Int32Array(length);
    this.rows.forEach((row, i) => (subset[row] = this.heap.entries[weightsAt + i]));
    this.addKept(subset);
    this.heap.work += 100 + 3 * length;
    return subset;
  }

  private addKept(subset: Int32Array): void {
    const { newlyKept } = this;
    for (let pair = 0; pair < newlyKept.length; pair += 2) subset[newlyKept[pair]] += newlyKept[pair + 1];
    this.parent?.addKept(subset);
  }
}

export interface Ranges {
  leastAt: number;
  mostAt: number;
}
