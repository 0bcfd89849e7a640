// Converts a parsed matrix, whether it was given by rows or by entries, to all its cells or to its nonzero pairs.
import {
  allOnes,
  combine,
  fromIntegers,
  gather,
  groupSums,
  signsOf,
  timesSigns,
  toBigInts,
  weightedSum,
} from '../../exact/int-vector.js';
import { Rational, toIntegers } from '../../exact/rational.js';
import type { Vector } from '../../input/numbers.js';
import { LIMITS } from '../../limits.js';
import type { Objective } from '../../model/objective.js';
import type { PairForm } from '../../model/pairs.js';
import type { ParsedMatrix } from './read.js';
import { plusTranspose } from './reduce.js';

/**
 * A quick test that spares a large sparse matrix from being written out in full. It looks for entries off the diagonal
 * that share no item and that no other entry joins. Each of those adds 2 to the rank.
 */
export function isPlainlyOfHighRank({ integers, places }: Required<ParsedMatrix>, size: number): boolean {
  const { rows, columns } = places;
  const signs = signsOf(integers);
  const near = new Uint8Array(size);
  for (let found = 0; found <= LIMITS.rank; found++) {
    const e = rows.findIndex(
      (row, own) => signs[own] !== 0 && row !== columns[own] && !near[row] && !near[columns[own]],
    );
    if (e < 0) return false;
    const isEnd = (item: number): boolean => item === rows[e] || item === columns[e];
    rows.forEach((row, own) => {
      if (!isEnd(row) && !isEnd(columns[own])) return;
      near[row] = 1;
      near[columns[own]] = 1;
    });
  }
  return true;
}

/**
 * The matrix on the items that occur in its entries, or undefined unless that is less than half of them. Some unused items
 * stay, so that every rank that is looked for in the whole matrix can be found in this one.
 */
export function coreOf(matrix: ParsedMatrix, size: number): { matrix: ParsedMatrix; size: number } | undefined {
  if (!matrix.places) return undefined;
  const placeOf = new Map<number, number>();
  const renumbered = (item: number): number => {
    if (!placeOf.has(item)) placeOf.set(item, placeOf.size);
    return placeOf.get(item)!;
  };
  const places = { rows: matrix.places.rows.map(renumbered), columns: matrix.places.columns.map(renumbered) };
  const coreSize = placeOf.size + 2 * LIMITS.rank + 2;
  return 2 * coreSize < size ? { matrix: { ...matrix, places }, size: coreSize } : undefined;
}

/** All cells of the matrix, row by row. */
export function inFull({ integers, denominator, places }: ParsedMatrix, size: number): Vector {
  if (!places) return { integers, denominator };
  // Entries of the same cell get the same index, and are added up. Index 0 is for the cells that have no entry.
  const indices = new Int32Array(size * size);
  let count = 1;
  const merged = places.rows.map((row, e) => {
    const cell = row * size + places.columns[e];
    indices[cell] ||= count++;
    return indices[cell];
  });
  return { integers: gather(fromIntegers(groupSums(integers, merged, count)), indices), denominator };
}

/**
 * The nonzero entries off the diagonal, and the diagonal as `own`. For a full matrix, qᵢⱼ and qⱼᵢ are added into one.
 */
function pairsAndDiagonal({ integers, places }: ParsedMatrix, size: number): Omit<PairForm, 'constant' | 'unit'> {
  const source = places ? integers : plusTranspose(integers, size);
  const signs = signsOf(source);
  const rowOf = (e: number): number => (places ? places.rows[e] : Math.floor(e / size));
  const columnOf = (e: number): number => (places ? places.columns[e] : e % size);
  const all = new Int32Array(places ? source.length : source.length >> 1);
  let count = 0;
  for (let e = 0; e < source.length; e++)
    if (signs[e] && (places ? rowOf(e) !== columnOf(e) : rowOf(e) < columnOf(e))) all[count++] = e;
  const kept = all.subarray(0, count);
  const own = places
    ? groupSums(
        timesSigns(
          integers,
          signs.map((_, e) => Number(rowOf(e) === columnOf(e))),
        ),
        places.rows,
        size,
      )
    : toBigInts(
        gather(
          integers,
          Array.from({ length: size }, (_, i) => i * size + i),
        ),
      );
  return { own, rows: kept.map(rowOf), columns: kept.map(columnOf), values: gather(source, kept) };
}

/** `orientation` times zᵀ q z plus `rest`, which is linear in z, as a function of x. */
export function pairForm(
  matrix: ParsedMatrix,
  rest: Objective,
  size: number,
  spin: boolean,
  orientation: bigint,
): PairForm {
  const { own: diagonal, rows, columns, values } = pairsAndDiagonal(matrix, size);
  const { integers, unit } = toIntegers(
    [Rational.of(1n, matrix.denominator), ...rest.linear].map((entry) => entry.multiply(orientation)),
  );
  const [factor, ...others] = integers;
  const linear = toBigInts(combine(size, others, rest.vectors));
  const constant = rest.constant.multiply(orientation);
  const scaled = combine(values.length, [spin ? 4n * factor : factor], [values]);
  if (!spin)
    return {
      own: linear.map((entry, i) => entry + factor * diagonal[i]),
      rows,
      columns,
      values: scaled,
      unit,
      constant,
    };
  // For spins z = 2x − 1, so zᵢ zⱼ = 4 xᵢ xⱼ − 2 xᵢ − 2 xⱼ + 1 and zᵢ² = 1.
  const [byRow, byColumn] = [rows, columns].map((ends) => groupSums(values, ends, size));
  const pairs = weightedSum(values, allOnes(values.length));
  const atZero = linear.reduce((sum, entry, i) => sum + factor * diagonal[i] - entry, factor * pairs);
  const own = linear.map((entry, i) => 2n * (entry - factor * (byRow[i] + byColumn[i])));
  return { own, rows, columns, values: scaled, unit, constant: constant.add(unit.multiply(atZero)) };
}
