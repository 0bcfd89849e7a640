// Least squares in floats, from a small matrix of inner products. Only `isPositiveDefinite` and `formAt` serve a proof.
import { ROUNDOFF } from '../../exact/float.js';
import { MOST_SQUARES } from './table.js';

/** A symmetric matrix, by rows. */
export type Products = number[][];

/** It keeps fits finite where columns are dependent, and is well above the rounding of a table's products. */
const RIDGE = 2 ** -42;

/** vᵀ P v, over as many columns as the vector has. */
export function formAt(products: Products, vector: readonly number[]): number {
  let sum = 0;
  for (let a = 0; a < vector.length; a++) sum += vector[a] * rowTimes(products[a], vector);
  return sum;
}

export function rowTimes(row: readonly number[], vector: readonly number[]): number {
  let sum = 0;
  for (let b = 0; b < vector.length; b++) sum += row[b] * vector[b];
  return sum;
}

/** Cholesky's factor of the first `order` rows and columns, with `shift` added to the diagonal. */
export class Factor {
  /** Each column's residual sum of squares after those before it. */
  readonly pivots: number[] = [];
  private readonly lower: number[][] = [];

  constructor(products: Products, order: number, shift = RIDGE) {
    for (let a = 0; a < order; a++) {
      const row = this.whitened(products[a], a);
      this.pivots.push(products[a][a] + shift - rowTimes(row, row));
      row.push(Math.sqrt(Math.max(this.pivots[a], shift)));
      this.lower.push(row);
    }
  }

  /** The coefficients on the first `order` columns of a column that has these products with them. */
  solve(products: readonly number[], order: number): number[] {
    return this.unwhitened(this.whitened(products, order));
  }

  /** The multiples of the columns up to this one that add up to its residual, scaled to a length of 1. */
  unitResidual(column: number): number[] {
    return this.unwhitened(this.lower[column].map((_, a) => Number(a === column)));
  }

  /** Solves the transposed triangle, in place. */
  private unwhitened(vector: number[]): number[] {
    for (let a = vector.length - 1; a >= 0; a--) {
      vector[a] /= this.lower[a][a];
      for (let b = 0; b < a; b++) vector[b] -= this.lower[a][b] * vector[a];
    }
    return vector;
  }

  private whitened(vector: readonly number[], order: number): number[] {
    const result: number[] = [];
    for (let a = 0; a < order; a++) result.push((vector[a] - rowTimes(this.lower[a], result)) / this.lower[a][a]);
    return result;
  }
}

/** The multiples of the columns that add up to the residual of one column, after its fit on the first `order`. */
export function residualOf(products: Products, factor: Factor, column: number, order: number): number[] {
  const coefficients = factor.solve(products[column], order);
  const multiples: number[] = [];
  for (let a = 0; a <= column; a++) multiples.push(a < order ? -coefficients[a] : Number(a === column));
  return multiples;
}

/**
 * True only if every matrix is positive definite whose entries are within `error` of these. The diagonal is at most
 * MOST_SQUARES. If Cholesky's method runs to its end, its result is the exact factor of a matrix whose entries differ by at
 * most order + 1 roundings of that size (Demmel, 1989). A matrix has a norm of at most `order` times its largest entry.
 */
export function isPositiveDefinite(products: Products, order: number, error: number): boolean {
  const shift = order * (error + (order + 3) * ROUNDOFF * MOST_SQUARES);
  return new Factor(products, order, -shift).pivots.every((pivot) => pivot > 0);
}
