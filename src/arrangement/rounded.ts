// Notices hyperplanes that would meet but for the rounding of their entries, as those of a regular polygon do in floats.
// The count is then exact for the digits as written, and not for the arrangement that was meant. Nothing here changes a
// result: it only decides whether the user is told.
import { abs, bitLength, dot, max } from '../exact/bigint.js';
import { scaledFloat } from '../exact/float.js';
import { firstIndependent, orthogonalTo } from '../exact/integer-matrix.js';
import { seededRandom } from '../exact/random.js';
import type { Hyperplanes } from './reduce.js';

/** Fewer digits than this are taken for measurements, and a float has no more than the second number that are sure. */
const DIGITS = { least: 6, most: 15 };
/** Rounding errors grow as they pass through a computation, by up to about this many digits. */
const LOST_DIGITS = 2;
const MOST_ROWS = 256;
/** In products of long integers. It keeps the check to a few milliseconds. */
const BUDGET = 20_000;
const MOST_TRIES = 32;
const MOST_BITS = 512;
/** Near meetings must be this many times more frequent than in general position, or ten times and this many more. */
const SIGNIFICANCE = 1000;
const SURE_COUNT = 8;
const WIDE_GAP = 1e-2;
/** They must also outnumber the gaps that are up to this many times wider, as they do not where all gaps are small. */
const CLEARANCE = 30;

/** The significant digits of a decimal. Whole numbers and fractions were not rounded, and count as having none. */
function digitsOf(entry: unknown): number {
  const [, whole = '', places = ''] = /^[+-]?(\d*)\.(\d+)/.exec(`${entry}`) ?? [];
  const isWhole = Number.isInteger(Number(entry)) && Math.abs(Number(entry)) > 1e9;
  return isWhole ? 0 : (whole + places).replace(/^0+|0+$/g, '').length;
}

/** The most significant digits of any decimal among the first rows. */
export function decimalDigits(lists: ArrayLike<ArrayLike<unknown>>): number {
  let most = 0;
  for (let i = 0; i < Math.min(lists.length, MOST_ROWS); i++)
    for (let j = 0; j < Math.min(lists[i].length, MOST_ROWS); j++) most = Math.max(most, digitsOf(lists[i][j]));
  return most;
}

function unitFloats(vector: bigint[]): { floats: number[]; exponent: number } {
  const exponent = -bitLength(vector.map(abs).reduce(max));
  return { floats: vector.map((entry) => scaledFloat(entry, exponent)), exponent };
}

/**
 * The angles between neighbours, when the rows are seen along the flat of some others and so become lines in a plane. Rows
 * that meet exactly there have no angle in the list.
 */
function gapsAround(flat: bigint[][], rows: bigint[][]): number[] {
  const basis = orthogonalTo(flat, rows[0].length)?.vectors;
  if (!basis) return [];
  // The two vectors are made orthogonal, and about as long as each other, so that the angles are near the true ones.
  const [first, skew] = basis;
  const second = skew.map((entry, c) => entry * dot(first, first) - first[c] * dot(first, skew));
  const surplus = BigInt(unitFloats(first).exponent - unitFloats(second).exponent);
  const lines = rows
    .map((row) => [dot(row, first) << max(surplus, 0n), dot(row, second) << max(-surplus, 0n)])
    .filter(([x, y]) => x !== 0n || y !== 0n)
    .map((exact) => {
      const [x, y] = unitFloats(exact).floats;
      return { exact, angle: (Math.atan2(y, x) + Math.PI) % Math.PI };
    })
    .sort((a, b) => a.angle - b.angle);
  return lines.flatMap(({ exact: [x, y], angle }, place) => {
    const next = lines[(place + 1) % lines.length];
    const turn = Math.abs(next.angle - angle);
    return x * next.exact[1] === y * next.exact[0] ? [] : Math.min(turn, Math.PI - turn);
  });
}

/** Scales each column by its upper quartile, so that different units do not make all rows seem parallel. */
function balanced(rows: bigint[][], width: number): bigint[][] {
  const exponents = rows.map((row) => unitFloats(row).exponent);
  const shifts = Array.from({ length: width }, (_, c) => {
    const sizes = rows.flatMap((row, i) => (row[c] === 0n ? [] : bitLength(row[c]) + exponents[i]));
    return BigInt(-(sizes.sort((a, b) => b - a)[sizes.length >> 2] ?? 0));
  });
  return rows.map((row) => row.map((entry, c) => entry << shifts[c]));
}

/** Whether some of the first hyperplanes meet to within the last digits of their entries, but not exactly. */
export function nearlyMeet({ rows: given, dimension, affine, digits = 0 }: Hyperplanes): boolean {
  const width = dimension + Number(affine);
  if (digits < DIGITS.least || width ** 3 > BUDGET / 4) return false;
  const isShort = (row: bigint[]): boolean => row.every((entry) => bitLength(entry) <= MOST_BITS);
  const sample = balanced(given.slice(0, MOST_ROWS).filter(isShort), width);
  // Hyperplanes that are nearly parallel nearly meet at infinity.
  if (affine) sample.push(Array.from({ length: width }, (_, c) => BigInt(c === dimension)));
  const { columns } = firstIndependent(sample.length, width, (i) => sample[i]);
  const rank = columns.length;
  if (rank < 2) return false;
  const rows = sample.map((row) => columns.map((c) => row[c]));
  const random = seededRandom(1);
  const tries = rank === 2 ? 1 : Math.min(MOST_TRIES, Math.ceil(BUDGET / (rank * (2 * rows.length + rank ** 2))));
  const flats = new Map<string, bigint[][]>();
  for (let attempt = 0; attempt < tries; attempt++) {
    const chosen = Array.from({ length: rank - 2 }, () => Math.floor(random() * rows.length)).sort();
    flats.set(
      chosen.join(),
      chosen.map((i) => rows[i]),
    );
  }
  const gaps = [...flats.values()].flatMap((flat) => gapsAround(flat, rows));
  const countUnder = (limit: number): number => gaps.filter((gap) => gap < limit).length;

  // In general position small gaps are spread evenly, so the wider ones say how many should be under the tolerance.
  const tolerance = 10 ** (LOST_DIGITS - Math.min(digits, DIGITS.most));
  const near = countUnder(tolerance);
  const wide = Math.min(WIDE_GAP, tolerance * SIGNIFICANCE ** 2);
  const expected = (1 + countUnder(wide) - near) * (tolerance / wide);
  const standsClear = near > countUnder(CLEARANCE * tolerance) - near;
  return standsClear && near >= Math.min(SIGNIFICANCE * expected, SURE_COUNT + 10 * expected);
}
