// Rank, kernels and inverses of integer matrices. Each keeps a basis, and makes it orthogonal to one row after another.
import { abs, dot, primitive } from './bigint.js';
import { eliminate, identity } from './elimination.js';

export interface IndependentSet {
  rows: number[];
  /** Coordinates on which those rows are already independent, in rising order. */
  columns: number[];
}

/** A basis of the vectors that are orthogonal to all the rows given so far. */
class Kernel {
  readonly vectors: bigint[][];
  minor = 1n;

  constructor(width: number) {
    this.vectors = identity(width);
  }

  /** Returns the place of the vector that this row removes, or −1 if the row depends on earlier ones. */
  cutBy(row: readonly bigint[]): number {
    const products = this.vectors.map((vector) => dot(vector, row));
    const pivot = products.findIndex((product) => product !== 0n);
    if (pivot < 0) return pivot;
    this.minor = eliminate(this.vectors, products, pivot, this.minor);
    this.vectors.splice(pivot, 1);
    return pivot;
  }
}

/** The first rows that span all of them. */
export function firstIndependent(count: number, width: number, rowAt: (index: number) => bigint[]): IndependentSet {
  const kernel = new Kernel(width);
  const unused = [...kernel.vectors.keys()];
  const found: IndependentSet = { rows: [], columns: [] };
  for (let index = 0; index < count && unused.length > 0; index++) {
    const pivot = kernel.cutBy(rowAt(index));
    if (pivot < 0) continue;
    found.rows.push(index);
    found.columns.push(...unused.splice(pivot, 1));
  }
  found.columns.sort((a, b) => a - b);
  return found;
}

/**
 * A basis of the vectors orthogonal to independent rows; undefined if they are dependent. Its products with further
 * rows have the determinant of all the rows, times a power of ±`minor`.
 */
export function orthogonalTo(
  rows: readonly bigint[][],
  width: number,
): { vectors: bigint[][]; minor: bigint } | undefined {
  const kernel = new Kernel(width);
  for (const row of rows) if (kernel.cutBy(row) < 0) return undefined;
  return { vectors: kernel.vectors, minor: abs(kernel.minor) };
}

/** The inverse of a square matrix is these columns over `divisor`. Undefined if there is none. */
export function integerInverse(rows: readonly bigint[][]): { columns: bigint[][]; divisor: bigint } | undefined {
  const vectors = identity(rows.length);
  const pivots: number[] = [];
  let minor = 1n;
  for (const row of rows) {
    const products = vectors.map((vector) => dot(vector, row));
    const pivot = products.findIndex((product, v) => product !== 0n && !pivots.includes(v));
    if (pivot < 0) return undefined;
    minor = eliminate(vectors, products, pivot, minor);
    pivots.push(pivot);
  }
  return { columns: pivots.map((pivot) => vectors[pivot]), divisor: minor };
}

/** For a regular square matrix: vector k is positive on row k and zero on the others, with no common factor. */
export function dualBasis(rows: readonly bigint[][]): bigint[][] {
  const { columns, divisor } = integerInverse(rows)!;
  return columns.map((column) => primitive(divisor < 0n ? column.map((entry) => -entry) : column));
}
