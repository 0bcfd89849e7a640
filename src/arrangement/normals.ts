// Prepares the rows of an arrangement for floats: bounds their minors, scales them, and seeks smaller coordinates.
import { defineStep } from '../backends/cpu/step.js';
import { bitLength, dot, primitive } from '../exact/bigint.js';
import { powerOfTwo, scaledFloat } from '../exact/float.js';
import { dualBasis } from '../exact/integer-matrix.js';

/** The normals of a central arrangement: nonzero integer rows that span their space. */
export type Normals = readonly (readonly bigint[])[];

/**
 * Hadamard's bound on every minor of at most `order` rows: the product of the longest rows' lengths. Each row costs two
 * roundings of 2^-53 and the root one more, so the last factor keeps it an upper bound for thousands of rows.
 */
export function minorBound(rows: Normals, order: number): number {
  const squares = new Float64Array(rows.map((row) => Number(dot(row, row)))).sort();
  const product = squares.subarray(Math.max(0, squares.length - order)).reduce((a, b) => a * b, 1);
  return Math.sqrt(product) * (1 + 2 ** -40);
}

/** For each column, the power of two that brings a typical entry near 1. */
export function columnExponents(rows: Normals): number[] {
  const step = Math.ceil(rows.length / 256);
  return rows[0].map((_, c) => {
    const sizes: number[] = [];
    for (let j = 0; j < rows.length; j += step) if (rows[j][c] !== 0n) sizes.push(bitLength(rows[j][c]));
    return -(new Int32Array(sizes).sort()[sizes.length >> 1] ?? 0);
  });
}

/**
 * Writes a row as floats, its columns scaled by `exponents` and the whole by a power of two that brings the largest
 * entry close under 1. Neither scaling changes the sign of any determinant.
 */
export function writeScaledRow(
  row: readonly bigint[],
  exponents: readonly number[],
  target: Float64Array | Float32Array,
  offset: number,
): void {
  let top = -Infinity;
  row.forEach((entry, c) => {
    if (entry !== 0n) top = Math.max(top, bitLength(entry) + exponents[c]);
  });
  row.forEach((entry, c) => (target[offset + c] = scaledFloat(entry, exponents[c] - top)));
}

/** Rows in f32 with every entry under 1. With `uniform`, all by the same scale, which keeps the ratios of minors. */
export function toFloat32(rows: Normals, exponents: readonly number[], uniform: boolean): Float32Array {
  const width = exponents.length;
  const table = new Float32Array(rows.length * width);
  rows.forEach((row, j) => {
    if (uniform) table.set(row.map(Number), j * width);
    else writeScaledRow(row, exponents, table, j * width);
  });
  if (!uniform) return table;
  const largest = table.reduce((top, entry) => Math.max(top, Math.abs(entry)), 0);
  const scale = powerOfTwo(-bitLength(BigInt(largest)));
  return table.map((entry) => entry * scale);
}

/** Other coordinates are first tried on about this many rows, since restating all of them is costly. */
const SAMPLE = 64;

/**
 * The same arrangement in the coordinates of its first rows, which are independent, if its minors are smaller there.
 * No sign of a row at a vertex changes, and small integers keep ties out of BigInt and on the device.
 */
export function inSmallCoordinates(rows: Normals): Normals {
  const dimension = rows[0]?.length ?? 0;
  const sample = rows.filter((_, j) => j % Math.ceil(rows.length / SAMPLE) === 0);
  if (dimension < 2 || minorBound(sample, dimension) < 2 ** 20) return rows;
  const duals = dualBasis(rows.slice(0, dimension) as bigint[][]);
  const restated = (some: Normals): Normals => {
    const columns = duals.map((dual) => primitive(some.map((row) => dot(row, dual))));
    return some.map((_, j) => primitive(columns.map((column) => column[j])));
  };
  const isSmaller = (changed: Normals, given: Normals): boolean =>
    minorBound(changed, dimension) < minorBound(given, dimension) / 16;
  if (!isSmaller(restated(sample), sample)) return rows;
  const changed = restated(rows);
  return isSmaller(changed, rows) ? changed : rows;
}

export const smallCoordinatesStep = defineStep('small coordinates', inSmallCoordinates);
