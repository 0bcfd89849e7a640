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

/** Eliminates column `pivot` from row `target` by Bareiss's rule, which keeps the entries minors. */
function eliminate(rows: bigint[][], target: number, pivot: number, previous: bigint): void {
  const factor = rows[target][pivot];
  const leading = rows[pivot];
  rows[target] = rows[target].map((entry, c) => (entry * leading[pivot] - factor * leading[c]) / previous);
}

/** The matrix in integers, beside the identity. */
function augmented(matrix: Matrix): { rows: bigint[][]; unit: Rational } {
  const size = matrix.length;
  const { integers, unit } = toIntegers(matrix.flat());
  const rows = matrix.map((_, i) => [
    ...integers.slice(i * size, (i + 1) * size),
    ...matrix.map((_, j) => (i === j ? 1n : 0n)),
  ]);
  return { rows, unit };
}

/** The inverse of a square matrix, or undefined if there is none. */
export function invert(matrix: Matrix): Matrix | undefined {
  const size = matrix.length;
  const { rows, unit } = augmented(matrix);
  let previous = 1n;
  for (let c = 0; c < size; c++) {
    const pivot = rows.findIndex((row, i) => i >= c && row[c] !== 0n);
    if (pivot < 0) return undefined;
    // eslint-disable-next-line no-restricted-syntax -- a true swap
    [rows[c], rows[pivot]] = [rows[pivot], rows[c]];
    for (let i = 0; i < size; i++) if (i !== c) eliminate(rows, i, c, previous);
    previous = rows[c][c];
  }
  const scale = Rational.ONE.divide(unit.multiply(previous));
  return rows.map((row) => row.slice(size).map((entry) => scale.multiply(entry)));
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
  const { rows, unit } = augmented(gram);
  let previous = 1n;
  return gram.map((_, j) => {
    const row = rows[j];
    const divisor = previous;
    if (row[j] !== 0n) {
      for (let i = j + 1; i < size; i++) eliminate(rows, i, j, previous);
      previous = row[j];
    }
    return {
      square: unit.multiply(row[j]).divide(divisor),
      multiples: () => row.slice(size, size + j).map((entry) => Rational.of(entry, divisor)),
    };
  });
}
