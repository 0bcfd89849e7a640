// Dense linear algebra in WebAssembly SIMD. Rows are `stride` apart, and padded with zeros to a multiple of 8 entries.
import { get, getVector, put, putVector } from '../../backends/cpu/heap.as';

/**
 * From 8 entries, subtracts each of `count` rows times its factor. The factors stand in a column. The rows are taken in
 * their order, on which the error bound in factor.ts depends.
 */
function subtractRows(outAt: i32, rowsAt: i32, factorsAt: i32, count: i32, stride: i32): void {
  let a = getVector(outAt);
  let b = getVector(outAt + 2);
  let c = getVector(outAt + 4);
  let d = getVector(outAt + 6);
  let row = (<usize>rowsAt) << 3;
  let factorAt = (<usize>factorsAt) << 3;
  const step = (<usize>stride) << 3;
  for (let l = 0; l < count; l++, row += step, factorAt += step) {
    const factor = v128.load64_splat(factorAt);
    a = f64x2.sub(a, f64x2.mul(factor, v128.load(row)));
    b = f64x2.sub(b, f64x2.mul(factor, v128.load(row, 16)));
    c = f64x2.sub(c, f64x2.mul(factor, v128.load(row, 32)));
    d = f64x2.sub(d, f64x2.mul(factor, v128.load(row, 48)));
  }
  putVector(outAt, a);
  putVector(outAt + 2, b);
  putVector(outAt + 4, c);
  putVector(outAt + 6, d);
}

function divideRow(rowAt: i32, from: i32, to: i32, divisor: f64): void {
  for (let c = from; c < to; c += 2) putVector(rowAt + c, f64x2.div(getVector(rowAt + c), f64x2.splat(divisor)));
}

/**
 * Cholesky's method. It replaces the upper triangle of a symmetric matrix by R, where the matrix is RᵀR, and leaves
 * nothing of use under the diagonal. Returns false if a pivot is not positive.
 */
export function factor(at: i32, size: i32, stride: i32): bool {
  for (let k = 0; k < size; k++) {
    const rowAt = at + k * stride;
    for (let c = k & ~7; c < size; c += 8) subtractRows(rowAt + c, at + c, at + k, k, stride);
    const pivot = get(rowAt + k);
    if (!(pivot > 0)) return false;
    const root = Math.sqrt(pivot);
    for (let c = k & ~7; c < k; c++) put(rowAt + c, 0);
    divideRow(rowAt, k & ~1, size, root);
    put(rowAt + k, root);
  }
  return true;
}

/** Writes the inverse of RᵀR. The two other matrices must be all zeros. */
export function invert(factorAt: i32, scratchAt: i32, outAt: i32, size: i32, stride: i32): void {
  // The scratch matrix becomes W, the inverse of Rᵀ, which is lower triangular. The answer is WᵀW.
  for (let k = 0; k < size; k++) {
    const rowAt = scratchAt + k * stride;
    put(rowAt + k, 1);
    for (let c = 0; c < k; c += 8)
      subtractRows(rowAt + c, scratchAt + c * stride + c, factorAt + c * stride + k, k - c, stride);
    divideRow(rowAt, 0, k + 1, get(factorAt + k * stride + k));
  }
  for (let i = 0; i < size; i++) {
    const rowAt = outAt + i * stride;
    const firstAt = scratchAt + i * stride;
    for (let c = 0; c <= i; c += 8) subtractRows(rowAt + c, firstAt + c, firstAt + i, size - i, stride);
    for (let c = 0; c <= i; c++) {
      const entry = -get(rowAt + c);
      put(rowAt + c, entry);
      put(outAt + c * stride + i, entry);
    }
  }
}

/** Subtracts the product of a symmetric matrix and another from a third. */
export function subtractProduct(outAt: i32, symmetricAt: i32, otherAt: i32, size: i32, stride: i32): void {
  for (let c = 0; c < size; c += 8)
    for (let i = 0; i < size; i++) subtractRows(outAt + i * stride + c, otherAt + c, symmetricAt + i, size, stride);
}

/** Replaces a vector b by the solution x of RᵀR x = b. */
export function solve(factorAt: i32, vectorAt: i32, size: i32, stride: i32): void {
  for (let k = 0; k < size; k++) {
    const rowAt = factorAt + k * stride;
    const entry = get(vectorAt + k) / get(rowAt + k);
    put(vectorAt + k, entry);
    for (let c = k + 1; c < size; c++) put(vectorAt + c, get(vectorAt + c) - entry * get(rowAt + c));
  }
  for (let k = size - 1; k >= 0; k--) {
    const rowAt = factorAt + k * stride;
    let entry = get(vectorAt + k);
    for (let c = k + 1; c < size; c++) entry -= get(rowAt + c) * get(vectorAt + c);
    put(vectorAt + k, entry / get(rowAt + k));
  }
}

/** A step of Cholesky's method in any order of pivots: writes row k of the factor, for this row of the matrix. */
export function eliminate(matrixAt: i32, factorAt: i32, k: i32, pivot: i32, size: i32, stride: i32): void {
  const rowAt = factorAt + k * stride;
  memory.copy((<usize>rowAt) << 3, (<usize>(matrixAt + pivot * stride)) << 3, (<usize>stride) << 3);
  for (let c = 0; c < size; c += 8) subtractRows(rowAt + c, factorAt + c, factorAt + pivot, k, stride);
  const square = get(rowAt + pivot);
  divideRow(rowAt, 0, size, square > 0 ? Math.sqrt(square) : Infinity);
}
