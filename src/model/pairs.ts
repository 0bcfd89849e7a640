// A quadratic of any rank, by its pairs of items.
import { bitLength } from '../exact/bigint.js';
import { scaledFloat, scaledFloor } from '../exact/float.js';
import { at, bitBound, fromIntegers, signsOf, toFloats, weightedSum, type IntVector } from '../exact/int-vector.js';
import { toIntegers } from '../exact/rational.js';
import type { Point, Scale } from './model.js';
import type { Objective } from './objective.js';

/** F(x) = own · x + Σ values[e] · x[rows[e]] · x[columns[e]], where no row is its column. Repeats add up. */
export interface Pairs {
  own: bigint[];
  rows: Int32Array;
  columns: Int32Array;
  values: IntVector;
}

export type PairForm = Pairs & Scale;

export function valueOfPairs({ own, rows, columns, values }: Pairs, x: Int32Array): bigint {
  const taken = new Int32Array(rows.length);
  for (let e = 0; e < rows.length; e++) taken[e] = x[rows[e]] & x[columns[e]];
  return own.reduce((total, entry, i) => (x[i] ? total + entry : total), weightedSum(values, taken));
}

/** The items that some vector of the objective has an entry for. */
export function itemsInUse({ vectors }: Objective, size: number): number[] {
  const isUsed = new Uint8Array(size);
  for (const vector of vectors) signsOf(vector).forEach((sign, item) => (isUsed[item] |= sign & 1));
  const items: number[] = [];
  isUsed.forEach((used, item) => used && items.push(item));
  return items;
}

/** Multiplies out an objective that has no powers. */
export function pairsOf(objective: Objective, size: number): PairForm {
  const { vectors, form, linear, constant } = objective;
  const rank = vectors.length;
  const { integers, unit } = toIntegers([...form.flat(), ...linear]);
  const items = itemsInUse(objective, size);
  // The vectors of a matrix of full rank have one entry each, and a form is often diagonal, so zeros are passed over.
  const nonzero = (list: bigint[]): [number, bigint][] => [...list.entries()].filter(([, entry]) => entry !== 0n);
  const formRows = vectors.map((_, a) => nonzero(integers.slice(a * rank, (a + 1) * rank)));
  const entriesOf = items.map((item) => nonzero(vectors.map((vector) => at(vector, item))));
  const times = (entries: [number, bigint][], list: bigint[]): bigint =>
    entries.reduce((sum, [a, entry]) => sum + entry * list[a], 0n);

  const slopes = integers.slice(rank * rank);
  const own = new Array<bigint>(size).fill(0n);
  const pairs: { row: number; column: number; value: bigint }[] = [];
  entriesOf.forEach((entries, i) => {
    const image = new Array<bigint>(rank).fill(0n);
    for (const [a, entry] of entries) for (const [b, weight] of formRows[a]) image[b] += entry * weight;
    own[items[i]] = times(entries, image) + times(entries, slopes);
    for (let j = 0; j < i; j++) {
      const value = 2n * times(entriesOf[j], image);
      if (value !== 0n) pairs.push({ row: items[j], column: items[i], value });
    }
  });
  return {
    own,
    rows: Int32Array.from(pairs, ({ row }) => row),
    columns: Int32Array.from(pairs, ({ column }) => column),
    values: fromIntegers(pairs.map(({ value }) => value)),
    unit,
    constant,
  };
}

/** The weights' sizes add up to at most 2 to this power, so the bounds' sums of up to 8 times that are exact in f64. */
const TOTAL_BITS = 48;

/** A form's weights in floats, times 2^exponent. Item i's neighbours and their weights are from starts[i] up to starts[i + 1]. */
export interface Adjacency {
  exponent: number;
  own: Float64Array;
  starts: Int32Array;
  neighbours: Int32Array;
  weights: Float64Array;
}

export function adjacencyOf(form: Pairs): Adjacency {
  const { own, rows, columns, values } = form;
  const size = own.length;
  const bits = Math.max(bitBound(values), bitBound(fromIntegers(own))) + bitLength(BigInt(size + rows.length));
  const exponent = Math.min(0, TOTAL_BITS - bits);
  // Converting a long integer may round it down, by far less than the 1 that is added.
  const whole = (float: number): number => (exponent === 0 ? float : Math.ceil(float) + 1);
  const floatOwn = Float64Array.from(own, (entry) => whole(scaledFloat(entry, exponent)));
  const floats = toFloats(values, exponent);

  const starts = new Int32Array(size + 1);
  for (const ends of [rows, columns]) for (let e = 0; e < ends.length; e++) starts[ends[e] + 1]++;
  for (let i = 0; i < size; i++) starts[i + 1] += starts[i];
  const neighbours = new Int32Array(2 * rows.length);
  const weights = new Float64Array(2 * rows.length);
  const next = starts.slice();
  for (let e = 0; e < rows.length; e++) {
    weights[next[rows[e]]] = weights[next[columns[e]]] = whole(floats[e]);
    neighbours[next[rows[e]]++] = columns[e];
    neighbours[next[columns[e]]++] = rows[e];
  }
  // Repeated pairs are merged in place.
  const placeOf = new Int32Array(size).fill(-1);
  let end = 0;
  for (let i = 0; i < size; i++) {
    const first = starts[i];
    starts[i] = end;
    for (let e = first; e < next[i]; e++) {
      const j = neighbours[e];
      if (placeOf[j] >= starts[i]) weights[placeOf[j]] += weights[e];
      else {
        neighbours[end] = j;
        weights[end] = weights[e];
        placeOf[j] = end;
        end++;
      }
    }
  }
  starts[size] = end;
  return {
    exponent,
    own: floatOwn,
    starts,
    neighbours: neighbours.subarray(0, end),
    weights: weights.subarray(0, end),
  };
}

/**
 * A form's weights as a graph, in floats that are whole numbers, so that all their sums are exact. Where the form needs
 * more bits each is rounded up, and a sum is then an upper bound on the scaled F.
 */
export class PairGraph {
  readonly size: number;
  readonly own: Float64Array;
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
  readonly weights: Float64Array;
  private readonly exponent: number;

  constructor(
    readonly form: Pairs,
    adjacency = adjacencyOf(form),
  ) {
    this.size = form.own.length;
    this.own = adjacency.own;
    this.starts = adjacency.starts;
    this.neighbours = adjacency.neighbours;
    this.weights = adjacency.weights;
    this.exponent = adjacency.exponent;
  }

  /** Whether over one weight in 16 is smaller than the rounding of a sum, so that floats cannot tell many points apart. */
  get isCoarse(): boolean {
    if (this.exponent === 0) return false;
    const { length } = this.weights;
    return 16 * this.weights.filter((weight) => Math.abs(weight) < length).length > length;
  }

  /** Adds an item's weights, times `sign`, to what each of its neighbours would gain. */
  spread(item: number, sign: number, gains: Float64Array, from = this.starts[item]): void {
    const { neighbours, weights } = this;
    for (let e = from, end = this.starts[item + 1]; e < end; e++) gains[neighbours[e]] += sign * weights[e];
  }

  /** A point with its exact F. `sum`, that of the graph's weights, saves the work where it is exact. */
  pointAt(x: Int32Array, sum?: number): Point {
    const isExact = sum !== undefined && this.exponent === 0;
    return { counts: x.slice(), value: isExact ? BigInt(sum) : valueOfPairs(this.form, x) };
  }

  /** At most the sum of the weights of any point with this F. */
  below(value: bigint | undefined): number {
    return value === undefined ? -Infinity : Number(value >> BigInt(-this.exponent));
  }

  largestUnder(bound: number): bigint {
    return scaledFloor(bound, -this.exponent);
  }

  /** The connected blocks, each in breadth-first order, so that neighbours lie close. */
  blocks(): number[][] {
    const seen = new Uint8Array(this.size);
    const blocks: number[][] = [];
    for (let root = 0; root < this.size; root++) {
      if (seen[root]) continue;
      const block = [root];
      seen[root] = 1;
      for (const i of block) {
        for (let e = this.starts[i]; e < this.starts[i + 1]; e++) {
          const j = this.neighbours[e];
          if (seen[j]) continue;
          seen[j] = 1;
          block.push(j);
        }
      }
      blocks.push(block);
    }
    return blocks;
  }
}
