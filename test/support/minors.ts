// Exact linear algebra by cofactors, which shares nothing with the library, and rows that floats find hard.
import { times } from './generate.js';

export const signOf = (value) => (value > 0 ? 1 : value < 0 ? -1 : 0);
export const sizeOf = (value) => (value < 0 ? -value : value);
export const total = (values) => values.reduce((sum, value) => sum + value, 0n);
export const dot = (a, b) => total(a.map((entry, c) => entry * b[c]));

/** For d − 1 rows, the vector whose product with a row h is the determinant of h followed by them. */
export function cofactors(rows) {
  return times(rows.length + 1, (c) => (c % 2 ? -1n : 1n) * determinant(rows.map((row) => row.toSpliced(c, 1))));
}

export function determinant(rows) {
  return rows.length === 0 ? 1n : dot(rows[0], cofactors(rows.slice(1)));
}

/** The subsets of `size` numbers under `count`, each rising, in colexicographic order. */
export function subsets(count, size) {
  if (size === 0) return [[]];
  return times(count, (last) => subsets(last, size - 1).map((rest) => [...rest, last])).flat();
}

export function areDependent(rows) {
  return determinant(rows.map((a) => rows.map((b) => dot(a, b)))) === 0n;
}

/** Every f32, and every f64 that these tests meet, is a whole number of units of 1 / ONE. */
export const ONE = 2n ** 400n;
export const inUnits = (float) => BigInt(float * Number(ONE));

/** A random integer of either sign, with at most this many bits. */
export function integer(roll, bits) {
  const digits = times(bits, () => roll(0, 1)).join('');
  return BigInt(`0b0${digits}`) * roll.pick([1n, -1n]);
}

export const integers = (roll, length, bits) => times(length, () => integer(roll, bits));

/**
 * Rows that span their space. Each after the first d is a combination of one to d earlier ones, or misses that by 1.
 */
export function entangled(roll, count, dimension, bits) {
  let rows;
  do rows = times(dimension, () => integers(roll, dimension, bits));
  while (determinant(rows) === 0n);
  const first = [...rows];
  while (rows.length < count) {
    const parts = times(roll(1, dimension), () => roll.pick(first));
    const weights = parts.map(() => roll.pick([-3n, -1n, 1n, 1n, 3n, 5n]));
    const miss = roll.pick([0n, 0n, 1n]);
    const row = times(dimension, (c) => total(parts.map((part, p) => weights[p] * part[c])) + miss * integer(roll, 1));
    if (row.some((entry) => entry !== 0n)) rows.splice(roll(0, rows.length), 0, row);
  }
  return rows;
}

/** Rows of tiny entries, and then a long one. Minors stay small, but choosing the last row makes every entry long. */
export function withLongRow(roll, count, dimension) {
  const units = times(dimension, (j) => times(dimension, (c) => BigInt(j === c)));
  const short = times(count - dimension - 1, () => integers(roll, dimension, 2).with(roll(0, dimension - 1), 1n));
  return [...units, ...short, integers(roll, dimension, 19)];
}
