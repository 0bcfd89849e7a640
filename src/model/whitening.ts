// Finds coordinates in which the directions of some rows spread evenly, so that boxes suit them. Floats propose each
// change of coordinates, and integers carry it out. It is triangular with a positive diagonal, so it is invertible
// however poor the floats were.
import { abs, bitLength, dot } from '../exact/bigint.js';
import { columnOf } from '../exact/elimination.js';
import { powerOfTwo, scaledFloat, scaledFloor } from '../exact/float.js';
import { bitBound, combine, gather, rowAt, toBigInts, toFloats, type IntVector } from '../exact/int-vector.js';
import { firstIndependent } from '../exact/integer-matrix.js';

const MOST_SAMPLED = 256;
const MOST_ROUNDS = 8;
const FEW_ROUNDS = 2;
/** A change of coordinates is rounded to integers, of which the smallest on the diagonal has this many bits. */
const SPARE_BITS = 10;
/** `whitenQuickly` takes this many steps in floats for each one in integers. */
const FLOAT_STEPS = 2;
/** After stretching one direction this much more than another, floats no longer show how the rows lie. */
const MOST_STRETCH = 2 ** 16;

/** New column j is Σ change[j][c] · old column c. */
export interface Whitened {
  columns: IntVector[];
  change: bigint[][];
}

/** The rows' values at each of these vectors, as columns. */
export function inBasis(columns: readonly IntVector[], basis: readonly bigint[][]): IntVector[] {
  return basis.map((vector) => combine(columns[0].length, vector, columns));
}

/** Σ coordinates[j] · basis[j]. */
export function fromBasis(coordinates: readonly bigint[], basis: readonly bigint[][]): bigint[] {
  return basis[0].map((_, c) => dot(coordinates, columnOf(basis, c)));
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

/** The sum of u uᵀ over the rows' directions u, row by row. */
function gramOf(rows: Float64Array, width: number): Float64Array {
  const gram = new Float64Array(width * width);
  for (let start = 0; start < rows.length; start += width) {
    let square = 1e-300;
    for (let a = 0; a < width; a++) square += rows[start + a] ** 2;
    for (let a = 0; a < width; a++)
      for (let b = 0; b <= a; b++) gram[a * width + b] += (rows[start + a] * rows[start + b]) / square;
  }
  for (let a = 0; a < width; a++) for (let b = 0; b < a; b++) gram[b * width + a] = gram[a * width + b];
  return gram;
}

/** A triangular basis in which the rows' directions are about isotropic; undefined if they already are. */
function whiteningStep(rows: Float64Array, width: number): number[][] | undefined {
  const gram = gramOf(rows, width);
  const product = (u: number[], v: number[]): number => {
    let sum = 0;
    for (let a = 0; a < width; a++) {
      let inner = 0;
      for (let b = 0; b < width; b++) inner += gram[a * width + b] * v[b];
      sum += u[a] * inner;
    }
    return sum;
  };
  const axes: number[][] = [];
  let isWhite = true;
  for (let j = 0; j < width; j++) {
    const axis = new Array<number>(width).fill(0);
    axis[j] = 1;
    for (const earlier of axes) {
      const share = product(axis, earlier);
      for (let a = 0; a < width; a++) axis[a] -= share * earlier[a];
    }
    const own = gram[j * width + j];
    const square = Math.max(product(axis, axis), 1e-12 * own, 1e-24);
    isWhite &&= square > 0.7 * own && square > (0.6 * rows.length) / width / width;
    axes.push(axis.map((entry) => entry / Math.sqrt(square)));
  }
  return isWhite ? undefined : axes;
}

const diagonalOf = (axes: number[][]): number[] => axes.map((axis, j) => axis[j]);

function toIntegerAxes(axes: number[][]): bigint[][] {
  const bits = SPARE_BITS + Math.ceil(-Math.log2(Math.min(...diagonalOf(axes))));
  return axes.map((axis) => axis.map((entry) => scaledFloor(entry, bits)));
}

/** Some of the rows, among which are rows that span the space, however few those are. */
function sampleOf(columns: readonly IntVector[]): IntVector[] {
  const size = columns[0].length;
  const length = Math.min(size, MOST_SAMPLED);
  const picks = Array.from({ length }, (_, i) => Math.floor((i * size) / length));
  const spanning = firstIndependent(size, columns.length, (i) => rowAt(columns, i)).rows;
  return columns.map((column) => gather(column, [...picks, ...spanning]));
}

/** Scales columns that have these numbers of bits alike, and takes steps from there. */
function stepsFrom(sample: IntVector[], bits: number[], rounds: number): { change: bigint[][]; isWhite: boolean } {
  let change = bits.map((own, j) => bits.map((_, c) => (c === j ? 1n << BigInt(Math.max(...bits) - own) : 0n)));
  for (let round = 0; round < rounds; round++) {
    const step = whiteningStep(unitRows(inBasis(sample, change)), bits.length);
    if (!step) return { change, isWhite: true };
    change = toIntegerAxes(step).map((axis) => fromBasis(axis, change));
  }
  return { change, isWhite: false };
}

/** The median length of a column's nonzero entries. */
function typicalBits(column: IntVector): number {
  const lengths = toBigInts(column)
    .map(bitLength)
    .filter((length) => length > 0);
  return lengths.sort((a, b) => a - b)[(lengths.length - 1) >> 1];
}

/**
 * Whitens independent columns of any scales. Stored cells are boxes in these coordinates, so every bit of the result is
 * part of the stored format. `isLegacy` gives the result of the releases before checkpoints of version 3.
 */
export function whiten(columns: readonly IntVector[], isLegacy = false): Whitened & { isSecondTry: boolean } {
  const sample = sampleOf(columns);
  const first = stepsFrom(sample, sample.map(bitBound), MOST_ROUNDS);
  // Steps fail to settle for two reasons. An outlier has set a column's scale, so the second try scales by medians. Or most
  // rows lie in one subspace, and each further step only squeezes the others together, so the second try takes few.
  const isSecondTry = !first.isWhite && !isLegacy;
  const { change } = isSecondTry ? stepsFrom(sample, sample.map(typicalBits), FEW_ROUNDS) : first;
  return { columns: inBasis(columns, change), change, isSecondTry };
}

/** Replaces each row by its values at a triangular basis. */
function changeInPlace(rows: Float64Array, axes: number[][]): void {
  for (let start = 0; start < rows.length; start += axes.length) {
    for (let j = axes.length - 1; j >= 0; j--) {
      let value = 0;
      for (let c = 0; c <= j; c++) value += rows[start + c] * axes[j][c];
      rows[start + j] = value;
    }
  }
}

/** Several steps as one, and whether they were cut short by the precision of floats. */
function stepsInFloats(rows: Float64Array, width: number): { axes: number[][]; isCutShort: boolean } {
  const total = new Float64Array(width * width);
  for (let j = 0; j < width; j++) total[j * width + j] = 1;
  let isCutShort = false;
  for (let taken = 0; taken < FLOAT_STEPS && !isCutShort; taken++) {
    const step = whiteningStep(rows, width);
    if (!step) break;
    changeInPlace(rows, step);
    changeInPlace(total, step);
    isCutShort = Math.max(...diagonalOf(step)) > MOST_STRETCH * Math.min(...diagonalOf(step));
  }
  const axes: number[][] = [];
  for (let j = 0; j < width; j++) {
    axes.push([]);
    for (let c = 0; c < width; c++) axes[j].push(total[c * width + j]);
  }
  return { axes, isCutShort };
}

/** Whitens independent columns less evenly than `whiten`, in a fraction of its time, and to shorter numbers. */
export function whitenQuickly(given: readonly IntVector[]): Whitened {
  let columns = [...given];
  let change: bigint[][] | undefined;
  for (let round = 1; ; round++) {
    const { axes, isCutShort } = stepsInFloats(unitRows(columns), columns.length);
    const step = toIntegerAxes(axes);
    const earlier = change;
    columns = inBasis(columns, step);
    change = earlier ? step.map((axis) => fromBasis(axis, earlier)) : step;
    if (!isCutShort || round === MOST_ROUNDS) return { columns, change };
  }
}
