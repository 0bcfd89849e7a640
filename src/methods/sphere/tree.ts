// The tree of a sum of squares, as the kernel and its twin read it.
//
// A level fixes four more spins, and so four more rows of Rs. A node holds its spins, a bit for each, and the sum of its
// rows' squares. What any four spins add to any four rows is looked up in a table, in fixed point.
//
// A row's lookups are added modulo 2³², and only the whole sum is read, as a signed number. That is never larger in size
// than the true sum, so wrapping is safe. It lets the unit follow the radius alone, so a penalty of 10⁹ beside entries of 1
// costs the other rows no precision.
import { powerOfTwo, ROUNDOFF } from '../../exact/float.js';
import type { Squares } from './factor.js';
import { sumOfMagnitudes } from './costs.js';

const MOST_SPINS = 256;
export const MOST_LEVELS = MOST_SPINS / 4;
/** A node is the bits of its spins, and then its sum as an f32. */
export const SPIN_WORDS = MOST_SPINS / 32;
export const NODE_WORDS = SPIN_WORDS + 1;
/** The table has a block for each pair of a level and a level up to it: four rows for each of 16 choices of spins. */
export const BLOCK_WORDS = 64;

/** The radius is about 2 to this power, in units. A row must be far outside it to wrap back in. */
const RADIUS_BITS = 21;
/** The radius counts as at least this share of the longest row. With a finer unit, the table's error would fill 32 bits. */
const LEAST_RADIUS = 2 ** -40;
/** An entry that puts a choice outside the radius. A choice that got through all the same would only repeat a point. */
const OUTSIDE = 2 ** 30;
/** The most by which any operation in f32 errs, however a device rounds. */
const F32_ROUNDOFF = 2 ** -23;

export interface Tree {
  levels: number;
  table: Int32Array;
  order: number[];
  floor: number;
  /** A row of Rs times this is in units. */
  unitsPerRoot: number;
  /** Bounds the length of the vector by which the table's rows differ from the true ones, in units. */
  tableError: number;
}

export function blockOf(level: number, earlier: number): number {
  return (level * (level + 1)) / 2 + earlier;
}

/** The first level begins with spins that stand for nothing, so that the last one is full. */
function paddingOf(spinCount: number): number {
  return -spinCount & 3;
}

/** The tree serves this target and any lower one. The target must be at least the floor. */
export function treeOf({ floor, order, rows }: Squares, target: number): Tree {
  const padding = paddingOf(order.length);
  const levels = (padding + order.length) / 4;
  const longestRow = Math.max(...rows.map(sumOfMagnitudes));
  const radiusBits = Math.ceil(Math.log2(Math.max(Math.sqrt(target - floor), LEAST_RADIUS * longestRow)));
  const unitsPerRoot = powerOfTwo(RADIUS_BITS - radiusBits);
  const table = new Int32Array(blockOf(levels, 0) * BLOCK_WORDS);
  const padded = new Float64Array(4 * levels);
  let squaredError = 0;
  rows.forEach((row, k) => {
    const level = (padding + k) >> 2;
    row.forEach((entry, j) => (padded[padding + j] = entry * unitsPerRoot));
    for (let earlier = 0; earlier <= level; earlier++)
      writeChoices(table, blockOf(level, earlier) * BLOCK_WORDS + ((padding + k) & 3), padded, 4 * earlier);
    // Each of the row's lookups was added up in f64, and then rounded to a whole number.
    const rowError = 2 * ROUNDOFF * unitsPerRoot * sumOfMagnitudes(row) + (level + 1) / 2;
    squaredError += rowError * rowError;
  });
  // The padding stays at +1. So does the first true spin, since s and −s are the same point. Any other choice is
  // ruled out in the level's last row, the only one that may depend on all four spins.
  const fixedBits = (2 << padding) - 1;
  for (let choice = 0; choice < 16; choice++) if (choice & fixedBits) table[4 * choice + 3] = OUTSIDE;
  return { levels, table, order, floor, unitsPerRoot, tableError: Math.sqrt(squaredError) };
}

/** Writes what four spins add to one row, for each choice of them. A bit that is set stands for −1. */
function writeChoices(table: Int32Array, at: number, row: Float64Array, first: number): void {
  for (let choice = 0; choice < 8; choice++) {
    const low = (choice & 1 ? -row[first] : row[first]) + (choice & 2 ? -row[first + 1] : row[first + 1]);
    const high = (choice & 4 ? -row[first + 2] : row[first + 2]) + row[first + 3];
    const sum = Math.round(low + high);
    table[at + 4 * choice] = sum;
    table[at + 4 * (15 - choice)] = -sum;
  }
}

/** No node on the way to a feasible point that costs at most `target` has a sum above this. It is exact in f32. */
export function limitOf({ levels, floor, unitsPerRoot, tableError }: Tree, target: number): number {
  if (target < floor) return -1;
  const radius = Math.sqrt(target - floor) * unitsPerRoot + tableError;
  // There are 4 · levels rows. Each is rounded as it becomes a float, which counts twice, then as it is squared, and then in
  // at most 4 · levels − 1 sums. That makes 4 · levels + 2. Three more cover this function's own, and products of errors.
  return Math.fround(radius * radius * (1 + (4 * levels + 5) * F32_ROUNDOFF));
}

/** The spins of a leaf, in the order of the form. `at` is where its words start. */
export function spinsAt({ order }: Pick<Tree, 'order'>, nodes: Uint32Array, at: number): Int8Array {
  const padding = paddingOf(order.length);
  const spins = new Int8Array(order.length);
  for (let k = 0, bit = padding; k < order.length; k++, bit++)
    spins[order[k]] = (nodes[at + (bit >> 5)] >>> (bit & 31)) & 1 ? -1 : 1;
  return spins;
}
