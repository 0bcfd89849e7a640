// Reduces an arrangement to the form that is enumerated, and says how its packed sign vectors are laid out.
import { defineStep } from '../backends/cpu/step.js';
import { primitive } from '../exact/bigint.js';
import { firstIndependent } from '../exact/integer-matrix.js';

/** Hyperplanes as integer rows. In an affine arrangement each row ends with its offset. */
export interface Hyperplanes {
  rows: bigint[][];
  dimension: number;
  affine: boolean;
  /** The most digits with which a decimal among the first rows was written. */
  digits?: number;
}

/** A zonotope's generators and centre, as integers over one denominator. */
export interface Generators extends Hyperplanes {
  denominator: bigint;
  /** Absent if it is the origin. */
  centre?: bigint[];
}

/**
 * An arrangement in the form that the enumerators need: central, with distinct hyperplanes, and the first `rank` of
 * them independent. Only chambers on the positive side of row 0 are searched. For an affine arrangement that row is
 * the hyperplane at infinity; for a central one the other chambers are their opposites.
 */
export interface Reduced {
  rows: bigint[][];
  rank: number;
  /** The input's coordinates that the rows keep. */
  columns: number[];
  dimension: number;
  affine: boolean;
  /** For each input hyperplane, its row, or −1 if it is zero everywhere. */
  rowOf: Int32Array;
  /** For each input hyperplane, 1 if its positive side is its row's negative one. */
  reversed: Uint8Array;
}

export function reduce({ rows: input, dimension, affine }: Hyperplanes): Reduced {
  const distinct: bigint[][] = [];
  const known = new Map<string, number>();
  const place = (row: bigint[]): number => {
    const key = row.join();
    if (!known.has(key)) {
      known.set(key, distinct.length);
      distinct.push(row);
    }
    return known.get(key)!;
  };
  if (affine) place([...new Array<bigint>(dimension).fill(0n), 1n]);

  const reversed = new Uint8Array(input.length);
  const places = input.map((row, i) => {
    const leading = row.find((entry) => entry !== 0n);
    if (leading === undefined) return -1;
    reversed[i] = leading < 0n ? 1 : 0;
    return place(primitive(leading < 0n ? row.map((entry) => -entry) : row));
  });

  const width = dimension + (affine ? 1 : 0);
  const { rows: leaders, columns } = firstIndependent(distinct.length, width, (j) => distinct[j]);
  const order = [...leaders, ...[...distinct.keys()].filter((j) => !leaders.includes(j))];
  const positionOf = new Int32Array(order.length);
  order.forEach((j, position) => (positionOf[j] = position));
  return {
    rows: order.map((j) => (columns.length === width ? distinct[j] : columns.map((c) => distinct[j][c]))),
    rank: leaders.length,
    columns,
    dimension,
    affine,
    rowOf: Int32Array.from(places, (j) => (j < 0 ? -1 : positionOf[j])),
    reversed,
  };
}

export const reduceStep = defineStep('reduce an arrangement', reduce);

/** How many chambers each found one stands for: itself, and in a central arrangement its opposite. */
export function copies({ affine, rank }: Reduced): 1 | 2 {
  return !affine && rank > 0 ? 2 : 1;
}

export function wordCount(hyperplanes: number): number {
  return (hyperplanes + 31) >>> 5;
}

/** The bits of a packed sign vector that belong to hyperplanes with a side. */
export function signMask({ rowOf }: Reduced): Uint32Array {
  const mask = new Uint32Array(wordCount(rowOf.length));
  rowOf.forEach((row, i) => (mask[i >>> 5] |= row < 0 ? 0 : 1 << i));
  return mask;
}

/** Writes a sign vector's opposite after it. */
export function appendOpposite(signs: Uint32Array, offset: number, mask: Uint32Array): void {
  for (let w = 0, words = mask.length; w < words; w++) signs[offset + words + w] = signs[offset + w] ^ mask[w];
}
