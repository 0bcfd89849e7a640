// The choice of rows for a least-squares fit with several predictors, and the exact value of any choice.
import { bitLength, ceilDivide } from '../exact/bigint.js';
import { Gram } from '../exact/gram.js';
import { compareEntries, type IntVector } from '../exact/int-vector.js';

/** Equal rows are merged, so a subset is a count for each row. */
export interface Regression {
  kind: 'lts' | 'r2' | 'fragility';
  /**
   * The constant, the predictors and last the response. All but the response are linearly independent. For fragility
   * the last predictor is the treatment, and its coefficient on all rows is positive.
   */
  columns: IntVector[];
  counts: Int32Array;
  /**
   * How many rows a subset has, which is more than the number of coefficients. For fragility it is that number, and the
   * least size that is searched: a smaller subset that flips the sign can be enlarged, so it is never the best.
   */
  k: number;
  /** The search's value of a subset is its merit times 2^bits, rounded up. For fragility it is 0. */
  bits: number;
}

/** A fraction that is not in lowest terms. Its denominator is positive. */
export type Fraction = [numerator: bigint, denominator: bigint];

/** With more predictors than this, a proof is unlikely. */
export const PROVABLE_PREDICTORS = 10;
/** Rounding then moves a merit by a share of itself that no float shows. */
const SPARE_BITS = 64;

export function totalOf(counts: Int32Array): number {
  return counts.reduce((total, count) => total + count, 0);
}

/**
 * Enough bits that different merits get different values. By Hadamard's inequality no denominator of `meritOf` exceeds
 * D, the product of the columns' sums of squares, so two merits that differ do so by at least 1 / D².
 */
export function bitsToTellApart(squares: bigint[]): number {
  return SPARE_BITS + 2 * squares.reduce((bits, sum) => bits + bitLength(sum), 0);
}

/**
 * What is maximised: minus the residual sum of squares, or R² − 1, or minus the number of rows left out. Undefined if the
 * subset is not feasible: for R² if the response is constant on it, and for fragility if it does not flip the sign.
 */
export function meritOf({ kind, columns, counts }: Regression, subset: Int32Array): Fraction | undefined {
  const gram = Gram.of(columns, subset);
  const response = columns.length - 1;
  if (kind === 'fragility') {
    // If the controls determine the treatment, its residual is 0 and so is this product.
    gram.regressOutAll(0, response - 1);
    const flips = gram.product(response - 1, response) < 0n;
    return flips ? [BigInt(totalOf(subset) - totalOf(counts)), 1n] : undefined;
  }
  gram.regressOut(0);
  const variation = gram.product(response, response);
  const size = gram.divisor;
  gram.regressOutAll(1, response);
  const squares = gram.product(response, response);
  if (kind === 'lts') return [-squares, gram.divisor];
  return variation > 0n ? [-squares * size, gram.divisor * variation] : undefined;
}

export function valueOfSubset(regression: Regression, subset: Int32Array): bigint | undefined {
  const merit = meritOf(regression, subset);
  return merit && ceilDivide(merit[0] << BigInt(regression.bits), merit[1]);
}

/** No subset has a higher value. With no predictor but the constant, R² is always 0. */
export function ceilingOf({ kind, columns, bits }: Regression): bigint {
  const isOneShort = kind === 'fragility' || (kind === 'r2' && columns.length === 2);
  return isOneShort ? -1n << BigInt(bits) : 0n;
}

/** Any k of the given rows, on which the response and the first predictor vary if they can. There must be k. */
export function plainSubset({ columns, k }: Regression, given: Int32Array): Int32Array {
  const subset = new Int32Array(given.length);
  const first = given.findIndex((count) => count > 0);
  for (const column of [columns.at(-1)!, columns[1]]) {
    const other = given.findIndex((count, row) => count > 0 && compareEntries(column, row, first) !== 0);
    if (other >= 0) subset[other] = 1;
  }
  let missing = k - totalOf(subset);
  for (let row = first; missing > 0; row++) {
    const taken = Math.min(missing, given[row] - subset[row]);
    subset[row] += taken;
    missing -= taken;
  }
  return subset;
}
