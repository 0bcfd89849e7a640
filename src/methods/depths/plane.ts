// Brings rows that lie in a plane or on a line into the form that the sweep by angle takes.
import {
  allOnes,
  at,
  combine,
  compareEntries,
  fromIntegers,
  gather,
  rowAt,
  type IntVector,
} from '../../exact/int-vector.js';
import { firstIndependent } from '../../exact/integer-matrix.js';
import { whiten } from '../../model/whitening.js';

/** The distinct rows, in lexicographic order. An affine map changes no depth, so their coordinates need not be the given ones. */
export interface Plane {
  /** Two columns; or fewer if the points lie on a line. */
  columns: IntVector[];
  /** The same points before they were whitened. */
  given: IntVector[];
  /** How many rows each point stands for. */
  counts: Int32Array;
  pointOfRow: Int32Array;
}

/** Undefined if the rows span more than a plane. */
export function toPlane(columns: readonly IntVector[], size: number): Plane | undefined {
  const first = rowAt(columns, 0);
  const fromFirst = (row: number): bigint[] => rowAt(columns, row).map((entry, c) => entry - first[c]);
  const spanning = firstIndependent(size, columns.length, fromFirst).columns.map((c) => columns[c]);
  if (spanning.length > 2) return undefined;

  const compare = (i: number, j: number): number =>
    spanning.reduce((order, column) => order || compareEntries(column, i, j), 0);
  const distinct: number[] = [];
  const pointOfRow = new Int32Array(size);
  for (const row of Array.from(pointOfRow.keys()).sort(compare)) {
    if (distinct.length === 0 || compare(distinct.at(-1)!, row) !== 0) distinct.push(row);
    pointOfRow[row] = distinct.length - 1;
  }
  const counts = new Int32Array(distinct.length);
  for (const point of pointOfRow) counts[point]++;

  const ones = fromIntegers(allOnes(distinct.length));
  const middle = distinct[distinct.length >> 1];
  const centred = spanning.map((column) =>
    combine(distinct.length, [1n, -at(column, middle)], [gather(column, distinct), ones]),
  );
  // Whitening spreads the angles evenly. It is triangular with a positive diagonal, so it keeps the lexicographic order.
  return { columns: centred.length === 2 ? whiten(centred).columns : centred, given: centred, counts, pointOfRow };
}

/** The depth of each point, if they lie on a line: the rows up to it, or those from it on. */
export function depthsOnLine({ counts, pointOfRow }: Plane): Int32Array {
  let upTo = 0;
  return counts.map((count) => {
    upTo += count;
    return Math.min(upTo, pointOfRow.length - upTo + count);
  });
}
