import { dot, primitive } from './bigint.js';

export interface IndependentSet {
  rows: number[];
  /** Coordinates on which those rows are already independent, in rising order. */
  columns: number[];
}

function identity(size: number): bigint[][] {
  return Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => (i === j ? 1n : 0n)));
}

/** Makes every vector but `pivot` orthogonal to a row, given their products with it. No vector is reversed. */
function eliminate(vectors: bigint[][], products: bigint[], pivot: number): void {
  const orientation = products[pivot] < 0n ? -1n : 1n;
  vectors.forEach((vector, v) => {
    if (v === pivot || products[v] === 0n) return;
    const keep = orientation * products[pivot];
    const remove = orientation * products[v];
    vectors[v] = primitive(vector.map((entry, c) => keep * entry - remove * vectors[pivot][c]));
  });
}

/** The first rows that span all of them. */
export function firstIndependent(count: number, width: number, rowAt: (index: number) => bigint[]): IndependentSet {
  const kernel = identity(width);
  const unused = kernel.map((_, c) => c);
  const found: IndependentSet = { rows: [], columns: [] };
  for (let index = 0; index < count && kernel.length > 0; index++) {
    const row = rowAt(index);
    const products = kernel.map((vector) => dot(vector, row));
    const pivot = products.findIndex((product) => product !== 0n);
    if (pivot < 0) continue;
    eliminate(kernel, products, pivot);
    kernel.splice(pivot, 1);
    found.rows.push(index);
    found.columns.push(...unused.splice(pivot, 1));
  }
  found.columns.sort((a, b) => a - b);
  return found;
}

/** For a regular square matrix: vector k is positive on row k and zero on the others. */
export function dualBasis(rows: readonly bigint[][]): bigint[][] {
  const vectors = identity(rows.length);
  rows.forEach((row, k) => {
    const products = vectors.map((vector) => dot(vector, row));
    const pivot = products.findIndex((product, v) => v >= k && product !== 0n);
    eliminate(vectors, products, pivot);
    const dual = products[pivot] < 0n ? vectors[pivot].map((entry) => -entry) : vectors[pivot];
    vectors[pivot] = vectors[k];
    vectors[k] = dual;
  });
  return vectors;
}

/**
 * A basis of the vectors orthogonal to independent rows, by Bareiss's elimination; undefined if they are dependent.
 * Its products with further rows have the determinant of all the rows, times a power of ±`minor`.
 */
export function orthogonalTo(
  rows: readonly bigint[][],
  width: number,
): { vectors: bigint[][]; minor: bigint } | undefined {
  let vectors = identity(width);
  let minor = 1n;
  for (const row of rows) {
    const products = vectors.map((vector) => dot(vector, row));
    const pivot = products.findIndex((product) => product !== 0n);
    if (pivot < 0) return undefined;
    const [lead] = vectors.splice(pivot, 1);
    const [product] = products.splice(pivot, 1);
    vectors = vectors.map((vector, v) => vector.map((entry, c) => (product * entry - products[v] * lead[c]) / minor));
    minor = product;
  }
  return { vectors, minor: minor < 0n ? -minor : minor };
}
