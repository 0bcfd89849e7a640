// The normal form of the search for the deepest chamber, and how a problem's rows are brought into it.
import { abs, dot } from '../exact/bigint.js';
import { powerOfTwo, scaledFloat, scaledFloor } from '../exact/float.js';
import {
  allOnes,
  at,
  bitBound,
  combine,
  gather,
  signsOf,
  timesSigns,
  toFloats,
  toUnitFloats,
  groupSums,
  fromIntegers,
  weightedSum,
  type IntVector,
} from '../exact/int-vector.js';
import { firstIndependent } from '../exact/integer-matrix.js';
import type { Point } from './model.js';

/** Maximise the weight of the rows that are positive at a point. The rows span their space, and the weights are positive. */
export interface Halfspaces {
  columns: IntVector[];
  weights: IntVector;
}

/** A model, and the way back from it: the given weight at a generic point is `constant` plus the model's. */
export interface ReducedHalfspaces {
  model: Halfspaces;
  constant: bigint;
  /** For each of the model's rows: a given row on its hyperplane, and whether their positive sides agree (1) or not (−1). */
  members: Int32Array;
  facing: Int8Array;
  /** Each of the model's columns, as a combination of the given ones. */
  axes: bigint[][];
}

const MOST_SAMPLED = 256;
const MOST_ROUNDS = 8;
/** A change of coordinates is rounded to integers, of which the smallest on the diagonal has this many bits. */
const SPARE_BITS = 10;

export const rowAt = (columns: readonly IntVector[], i: number): bigint[] => columns.map((column) => at(column, i));

/** The best point of a model whose rows are independent, and so can all be positive. Undefined for any other model. */
export function bestIfIndependent({ columns, weights }: Halfspaces): Point | undefined {
  if (weights.length > columns.length) return undefined;
  const counts = allOnes(weights.length);
  return { counts, value: weightedSum(weights, counts) };
}

/** Row by row in floats, each divided by a power of two that brings its largest entry close under 1. */
export function unitRows(columns: readonly IntVector[]): Float64Array {
  const width = columns.length;
  const size = columns[0].length;
  const bits = Math.max(...columns.map(bitBound));
  const rows = new Float64Array(size * width);
  columns.forEach((column, j) => toFloats(column, -bits).forEach((entry, i) => (rows[i * width + j] = entry)));
  for (let i = 0; i < size; i++) {
    let largest = 0;
    for (let j = 0; j < width; j++) largest = Math.max(largest, Math.abs(rows[i * width + j]));
    if (largest > 1e-200) {
      // `Math.log2` need not be exact. The small term keeps it from falling just short at a power of two.
      const scale = powerOfTwo(-1 - Math.floor(Math.log2(largest) + 1e-9));
      for (let j = 0; j < width; j++) rows[i * width + j] *= scale;
    } else {
      // Far below the largest row, underflow has taken digits.
      const row = rowAt(columns, i);
      const own = Math.max(...row.map((entry) => abs(entry).toString(2).length));
      row.forEach((entry, j) => (rows[i * width + j] = scaledFloat(entry, -own)));
    }
  }
  return rows;
}

/** Columns of a triangular change of coordinates that makes the rows' directions about isotropic; undefined if they are. */
function whiteningStep(rows: Float64Array, width: number): bigint[][] | undefined {
  const gram = Array.from({ length: width }, () => new Float64Array(width));
  for (let start = 0; start < rows.length; start += width) {
    let square = 1e-300;
    for (let a = 0; a < width; a++) square += rows[start + a] ** 2;
    for (let a = 0; a < width; a++)
      for (let b = 0; b < width; b++) gram[a][b] += (rows[start + a] * rows[start + b]) / square;
  }
  const product = (u: number[], v: number[]): number =>
    u.reduce((sum, entry, a) => sum + entry * gram[a].reduce((inner, g, b) => inner + g * v[b], 0), 0);
  const axes: number[][] = [];
  let isWhite = true;
  for (let j = 0; j < width; j++) {
    let axis = gram.map((_, a) => Number(a === j));
    for (const earlier of axes) {
      const share = product(axis, earlier);
      axis = axis.map((entry, a) => entry - share * earlier[a]);
    }
    const square = Math.max(product(axis, axis), 1e-12 * gram[j][j], 1e-24);
    isWhite &&= square > 0.7 * gram[j][j] && square > (0.6 * rows.length) / width / width;
    axes.push(axis.map((entry) => entry / Math.sqrt(square)));
  }
  if (isWhite) return undefined;
  const diagonal = axes.map((axis, j) => axis[j]);
  const bits = SPARE_BITS + Math.ceil(-Math.log2(Math.min(...diagonal)));
  return axes.map((axis) => axis.map((entry) => scaledFloor(entry, bits)));
}

/** The same rows in coordinates where boxes suit them: new column j is Σ change[j][c] · column c. */
export function whiten(columns: readonly IntVector[]): { columns: IntVector[]; change: bigint[][] } {
  const width = columns.length;
  const size = columns[0].length;
  const picks = Array.from({ length: Math.min(size, MOST_SAMPLED) }, (_, i) =>
    Math.floor((i * size) / Math.min(size, MOST_SAMPLED)),
  );
  // The rows that span the space must be seen, however few they are.
  const sampled = [...picks, ...firstIndependent(size, width, (i) => rowAt(columns, i)).rows];
  const sample = columns.map((column) => gather(column, sampled));
  const bits = sample.map(bitBound);
  let change = bits.map((own, j) => bits.map((_, c) => (c === j ? 1n << BigInt(Math.max(...bits) - own) : 0n)));
  const changed = (vectors: readonly IntVector[]): IntVector[] =>
    change.map((factors) => combine(vectors[0].length, factors, vectors));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const step = whiteningStep(unitRows(changed(sample)), width);
    if (!step) break;
    change = step.map((factors) =>
      change.map((_, c) =>
        dot(
          factors,
          change.map((row) => row[c]),
        ),
      ),
    );
  }
  return { columns: changed(columns), change };
}

/** For each row, the first one on the same hyperplane, or −1 for a zero row; and the sign of its first nonzero entry. */
function findHyperplanes(columns: readonly IntVector[], size: number): { firsts: Int32Array; facing: Int8Array } {
  const floats = columns.map((column) => toUnitFloats(column).floats);
  const signs = columns.map(signsOf);
  const firsts = new Int32Array(size).fill(-1);
  const facing = new Int8Array(size);
  const known = new Map<number, number>();
  for (let i = 0; i < size; i++) {
    let lead = 0;
    while (lead < columns.length && signs[lead][i] === 0) lead++;
    if (lead === columns.length) continue;
    facing[i] = signs[lead][i];
    // Parallel rows of ordinary numbers have equal quotients. Any that this misses are merely left apart.
    let key = lead;
    for (let j = lead + 1; j < columns.length; j++) key = key * Math.PI + floats[j][i] / floats[lead][i];
    const other = known.get(key);
    const [a, b] = other === undefined ? [] : [rowAt(columns, i), rowAt(columns, other)];
    const isParallel =
      a !== undefined && b !== undefined && b[lead] !== 0n && a.every((entry, j) => entry * b[lead] === b[j] * a[lead]);
    firsts[i] = isParallel ? other! : i;
    if (other === undefined) known.set(key, i);
  }
  return { firsts, facing };
}

/** Merges the rows of each hyperplane, cancels opposite ones, and drops dependent columns. Weights may have any sign. */
export function reduceHalfspaces(columns: readonly IntVector[], weights: IntVector): ReducedHalfspaces {
  const size = weights.length;
  const { firsts, facing } = findHyperplanes(columns, size);
  // A row of weight w that faces the other way is worth a constant w, plus −w on the positive side of its hyperplane.
  let constant = weightedSum(
    weights,
    Int32Array.from(facing, (side) => Number(side < 0)),
  );
  const oriented = timesSigns(weights, facing);
  const merged = firsts.every((first, i) => first === i || first < 0)
    ? oriented
    : fromIntegers(
        groupSums(
          oriented,
          firsts.map((first) => Math.max(0, first)),
          size,
        ),
      );
  const signs = signsOf(merged);
  constant += weightedSum(
    merged,
    Int32Array.from(signs, (sign) => Number(sign < 0)),
  );

  const members = firsts.filter((first, i) => first === i && signs[i] !== 0);
  const turns = Int8Array.from(members, (i) => facing[i] * signs[i]);
  const kept = columns.map((column) => timesSigns(gather(column, members), turns));
  const spanning = firstIndependent(members.length, columns.length, (i) => rowAt(kept, i)).columns;
  const independent = spanning.map((c) => kept[c]);
  const white = spanning.length > 1 ? whiten(independent) : { columns: independent, change: spanning.map(() => [1n]) };
  const positive = timesSigns(
    gather(merged, members),
    Int8Array.from(members, (i) => signs[i]),
  );
  return {
    model: { columns: white.columns, weights: positive },
    constant,
    members,
    facing: turns,
    axes: white.change.map((factors) => columns.map((_, c) => factors[spanning.indexOf(c)] ?? 0n)),
  };
}
