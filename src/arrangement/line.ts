// Sorts the hyperplanes along one line of an arrangement, and gives the exact signs of determinants on that line.
import { sign as bigSign } from '../exact/bigint.js';
import { ROUNDOFF, UNDERFLOW } from '../exact/float.js';
import type { Level, Tableau } from './tableau.js';

/** Insertion sort gives way to the general sort after this many moves an entry. */
const MOVES_PER_ENTRY = 24;

/**
 * The hyperplanes that cross one line of the arrangement, in their exact order along it.
 *
 * On the line each row is a vector (x, y) in a plane. Turned into the upper half-plane, the rows sort by angle, and
 * rows of one angle meet in one vertex. At a vertex, the turned rows after it are positive and those before negative.
 */
export class Line {
  /** Whether the next five fields describe the current line. Whoever moves to another line clears it. */
  isSorted = false;
  /** Rows by position. */
  readonly order: Int32Array;
  /** Vertex v holds positions starts[v] up to starts[v + 1]. */
  readonly starts: Int32Array;
  vertices = 0;
  /** For each row, +1, or −1 if it was turned round. */
  readonly turn: Int8Array;
  readonly vertexOf: Int32Array;
  private readonly level: Level;
  private readonly depth: number;
  private readonly keys: Float64Array;
  private readonly sortedKeys: Float64Array;
  private readonly crossing: Int32Array;
  private readonly buckets: Int32Array;
  private readonly negatives: Int32Array;

  constructor(private readonly tableau: Tableau) {
    const rows = tableau.rows.length;
    this.depth = tableau.dimension - 2;
    this.level = tableau.levels[this.depth];
    this.order = new Int32Array(rows);
    this.starts = new Int32Array(rows + 1);
    this.turn = new Int8Array(rows);
    this.vertexOf = new Int32Array(rows);
    this.keys = new Float64Array(rows);
    this.sortedKeys = new Float64Array(rows);
    this.crossing = new Int32Array(rows);
    this.negatives = new Int32Array(rows);
    this.buckets = new Int32Array(2 * rows + 2);
  }

  /** Orders the rows that the tableau keeps along its current line, unless that is done. */
  sort(): void {
    if (this.isSorted) return;
    this.isSorted = true;
    const { tableau, depth, keys, crossing, turn } = this;
    const { dimension, vanishedAt } = tableau;
    const { values, error, limit } = this.level;
    const yError = error[1];
    let count = 0;
    let shortest = Infinity;
    for (let j = 0; j < limit; j++) {
      if (vanishedAt[j] <= depth) continue;
      const x = values[j * dimension];
      const y = values[j * dimension + 1];
      const side = Math.abs(y) > yError ? 2 * +(y > 0) - 1 : tableau.sign(depth, j, 1) || tableau.sign(depth, j, 0);
      const length = Math.abs(x) + Math.abs(y) + UNDERFLOW;
      if (length < shortest) shortest = length;
      turn[j] = side;
      // This key rises with the turned row's angle, from −1 to 1.
      keys[count] = (-side * x) / length;
      crossing[count++] = j;
    }
    this.sortByKey(count);
    // A key is wrong by at most the row's error over its true length, and by two roundings. Keys that are more than
    // twice that apart are in the right order. In exact mode a key is a correctly rounded quotient of integers below
    // 2^26. Two such quotients are equal or over 2^-52 apart, so keys are equal exactly when angles are.
    const spread = error[0] + error[1];
    const keyError = shortest > 2 * spread ? spread / (shortest - spread) + 2 * ROUNDOFF : Infinity;
    this.findVertices(count, tableau.exact ? 0 : 2 * keyError);
  }

  /** The sign of the determinant of two crossing rows. It sorts the line if floats cannot tell. */
  determinant(a: number, b: number): number {
    if (!this.isSorted) {
      const sign = this.floatDeterminant(a, b);
      if (sign !== 0) return sign;
      this.sort();
    }
    return Math.sign(this.vertexOf[b] - this.vertexOf[a]) * this.turn[a] * this.turn[b];
  }

  /** The sign of the determinant of three rows, over the line's two columns and one more. */
  volume(a: number, b: number, c: number, column: number): number {
    const { values, size, error } = this.level;
    const { dimension, exact } = this.tableau;
    const i = a * dimension;
    const j = b * dimension;
    const k = c * dimension;
    const first = values[i + column] * (values[j] * values[k + 1] - values[j + 1] * values[k]);
    const second = values[j + column] * (values[k] * values[i + 1] - values[k + 1] * values[i]);
    const third = values[k + column] * (values[i] * values[j + 1] - values[i + 1] * values[j]);
    const volume = first + second + third;
    let bound: number;
    if (exact) {
      // The 2 × 2 minors are exact. If the three terms are small, so is all the rest. Otherwise each term is rounded as
      // a product and in two sums.
      const total = Math.abs(first) + Math.abs(second) + Math.abs(third);
      if (total < Number.MAX_SAFE_INTEGER) return Math.sign(volume);
      bound = 3 * ROUNDOFF * total;
    } else {
      // The determinant is six products of three entries. Each is wrong by each factor's error times the other two
      // factors, and is rounded five times: in two multiplications, a subtraction and two additions.
      const x = size[0] + error[0];
      const y = size[1] + error[1];
      const z = size[column] + error[column];
      bound = 6 * (error[0] * y * z + x * error[1] * z + x * y * error[column] + 5 * ROUNDOFF * x * y * z);
    }
    if (Math.abs(volume) > bound) return Math.sign(volume);
    this.tableau.exactTests++;
    const [p, q, r] = [a, b, c].map((row) => this.tableau.integerRow(this.depth, row));
    const minor = (u: readonly bigint[], v: readonly bigint[]): bigint => u[0] * v[1] - u[1] * v[0];
    return bigSign(p[column] * minor(q, r) + q[column] * minor(r, p) + r[column] * minor(p, q));
  }

  /**
   * For each row b from `low` to `high`, bit k is set if `volume(a, b, c, k)` is negative, for all columns k from 2 on. The
   * entry is −1 if floats cannot tell them all. The next call overwrites the result.
   */
  negativeVolumes(a: number, c: number, low: number, high: number): Int32Array {
    const { values, size, error, limit } = this.level;
    const { dimension, exact } = this.tableau;
    const { negatives } = this;
    const i = a * dimension;
    const k = c * dimension;
    let largest = 0;
    for (let at = 0; exact && at < limit * dimension; at++) largest = Math.max(largest, Math.abs(values[at]));
    for (let b = low; b <= high; b++) negatives[b] = 0;
    for (let column = 2; column < dimension; column++) {
      // The volume is linear in row b, with these cofactors.
      const first = values[i + column] * values[k + 1] - values[k + column] * values[i + 1];
      const second = values[k + column] * values[i] - values[i + column] * values[k];
      const third = values[k] * values[i + 1] - values[k + 1] * values[i];
      const x = exact ? largest : size[0] + error[0];
      const y = exact ? largest : size[1] + error[1];
      const z = exact ? largest : size[column] + error[column];
      // This is the float bound of `volume`. Exact mode keeps no sizes, so the largest entry stands in for them.
      const doubt = 6 * (error[0] * y * z + x * error[1] * z + x * y * error[column] + 5 * ROUNDOFF * x * y * z);
      for (let b = low, j = low * dimension; b <= high; b++, j += dimension) {
        const volume = first * values[j] + second * values[j + 1] + third * values[j + column];
        negatives[b] |= Math.abs(volume) > doubt ? +(volume < 0) << column : -1;
      }
    }
    return negatives;
  }

  /** A bucket sort that an insertion sort finishes. It takes linear time unless the keys crowd together. */
  private sortByKey(count: number): void {
    const { keys, crossing, buckets, order, sortedKeys } = this;
    if (count > 8) {
      const scale = count - 0.5;
      const used = 2 * count;
      for (let b = 0; b <= used; b++) buckets[b] = 0;
      for (let i = 0; i < count; i++) buckets[(((keys[i] + 1) * scale) | 0) + 1]++;
      for (let b = 1; b < used; b++) buckets[b] += buckets[b - 1];
    }
    for (let i = 0; i < count; i++) {
      const position = count > 8 ? buckets[((keys[i] + 1) * (count - 0.5)) | 0]++ : i;
      sortedKeys[position] = keys[i];
      order[position] = crossing[i];
    }
    let moves = MOVES_PER_ENTRY * count;
    for (let i = 1; i < count && moves >= 0; i++) {
      const key = sortedKeys[i];
      if (sortedKeys[i - 1] <= key) continue;
      const row = order[i];
      let position = i;
      for (; position > 0 && sortedKeys[position - 1] > key; position--) {
        sortedKeys[position] = sortedKeys[position - 1];
        order[position] = order[position - 1];
      }
      sortedKeys[position] = key;
      order[position] = row;
      moves -= i - position;
    }
    if (moves < 0) this.sortCrowded(count);
  }

  private sortCrowded(count: number): void {
    const { keys, crossing } = this;
    const ranking = Array.from({ length: count }, (_, i) => i).sort((a, b) => keys[a] - keys[b]);
    ranking.forEach((i, position) => {
      this.sortedKeys[position] = keys[i];
      this.order[position] = crossing[i];
    });
  }

  /** Groups the sorted rows into vertices. Runs of keys within `resolution` of each other are sorted again exactly. */
  private findVertices(count: number, resolution: number): void {
    const { sortedKeys, order, starts, vertexOf } = this;
    let vertices = 0;
    for (let start = 0, end = 1; start < count; start = end++) {
      while (end < count && sortedKeys[end] - sortedKeys[end - 1] <= resolution) end++;
      const unsure = end - start > 1 && resolution > 0;
      if (unsure) order.subarray(start, end).sort(this.compare);
      starts[vertices++] = start;
      vertexOf[order[start]] = vertices - 1;
      for (let position = start + 1; position < end; position++) {
        if (unsure && this.compare(order[position - 1], order[position]) !== 0) starts[vertices++] = position;
        vertexOf[order[position]] = vertices - 1;
      }
    }
    starts[vertices] = count;
    this.vertices = vertices;
  }

  /** The sign of the determinant of two rows, or 0 if floats cannot tell it. */
  private floatDeterminant(a: number, b: number): number {
    const { tableau } = this;
    const { values, error } = this.level;
    const i = a * tableau.dimension;
    const j = b * tableau.dimension;
    const left = values[i] * values[j + 1];
    const right = values[i + 1] * values[j];
    // Each of the two products is wrong by each factor's error times the other factor, by the product of the errors,
    // and by two roundings. The test below allows for the rounding of this bound, and for underflow.
    const bound =
      error[0] * (Math.abs(values[i + 1]) + Math.abs(values[j + 1]) + 2 * error[1]) +
      error[1] * (Math.abs(values[i]) + Math.abs(values[j])) +
      2 * ROUNDOFF * (Math.abs(left) + Math.abs(right));
    const determinant = left - right;
    return Math.abs(determinant) > bound * (1 + 8 * ROUNDOFF) + UNDERFLOW ? 2 * +(determinant > 0) - 1 : 0;
  }

  /** Orders two rows by their exact angles. */
  private readonly compare = (a: number, b: number): number => {
    const { tableau, depth } = this;
    let determinant = this.floatDeterminant(a, b);
    if (determinant === 0) {
      tableau.exactTests++;
      const p = tableau.integerRow(depth, a);
      const q = tableau.integerRow(depth, b);
      determinant = bigSign(p[0] * q[1] - p[1] * q[0]);
    }
    return -determinant * this.turn[a] * this.turn[b];
  };
}
