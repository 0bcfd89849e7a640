// Small dense matrices of fractions.
import { columnOf, eliminate, identity } from './elimination.js';
import { integerInverse } from './integer-matrix.js';
import { Rational, toIntegers } from './rational.js';

export type Row = Rational[];
export type Matrix = Row[];

export function zeroRow(length: number): Row {
  return new Array<Rational>(length).fill(Rational.ZERO);
}

export function unitRow(length: number, index: number): Row {
  return zeroRow(length).with(index, Rational.ONE);
}

export function isZeroRow(row: Row): boolean {
  return row.every((entry) => entry.sign === 0);
}

export function scaleRow(row: Row, factor: Rational | bigint): Row {
  return row.map((entry) => entry.multiply(factor));
}

/** row + factor · other */
export function addRow(row: Row, factor: Rational, other: Row): Row {
  return factor.sign === 0 ? row : row.map((entry, i) => entry.add(other[i].multiply(factor)));
}

export function rowDot(a: Row, b: Row): Rational {
  return a.reduce((sum, entry, i) => (entry.sign && b[i].sign ? sum.add(entry.multiply(b[i])) : sum), Rational.ZERO);
}

export function apply(matrix: Matrix, row: Row): Row {
  return matrix.map((line) => rowDot(line, row));
}

export function transpose(matrix: Matrix): Matrix {
  return (matrix[0] ?? []).map((_, c) => matrix.map((line) => line[c]));
}

function inIntegers(matrix: Matrix): { rows: bigint[][]; unit: Rational } {
  const size = matrix.length;
  const entries: Rational[] = [];
  for (const row of matrix) entries.push(...row);
  const { integers, unit } = toIntegers(entries);
  return { rows: matrix.map((_, i) => integers.slice(i * size, (i + 1) * size)), unit };
}

/** The inverse of a square matrix, or undefined if there is none. */
export function invert(matrix: Matrix): Matrix | undefined {
  const { rows, unit } = inIntegers(matrix);
  const inverse = integerInverse(rows);
  if (!inverse) return undefined;
  const scale = Rational.ONE.divide(unit.multiply(inverse.divisor));
  return transpose(inverse.columns.map((column) => column.map((entry) => scale.multiply(entry))));
}

export interface Residual {
  /** Its squared length. */
  square: Rational;
  /** The multiples of the earlier vectors that, added to this one, leave it. */
  multiples(): Row;
}

/** Gram–Schmidt on vectors known by their inner products: what is left of each, orthogonal to the earlier ones. */
export function residuals(gram: Matrix): Residual[] {
  const size = gram.length;
  const { rows: products, unit } = inIntegers(gram);
  // The identity beside the matrix records which multiples of the earlier rows each row is given.
  const rows = identity(size).map((multiples, i) => [...products[i], ...multiples]);
  let previous = 1n;
  return gram.map((_, j) => {
    const row = rows[j];
    const divisor = previous;
    if (row[j] !== 0n) previous = eliminate(rows, columnOf(rows, j), j, previous, j + 1);
    return {
      square: unit.multiply(row[j]).divide(divisor),
      multiples: () => row.slice(size, size + j).map((entry) => Rational.of(entry, divisor)),
    };
  });
}
