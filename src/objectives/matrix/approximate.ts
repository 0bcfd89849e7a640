// Approximates a symmetric matrix by one of low rank, and proves bounds on the difference.
import { ROUNDOFF, UNDERFLOW } from '../../exact/float.js';
import { fromIntegers } from '../../exact/int-vector.js';
import { zeroRow } from '../../exact/rational-matrix.js';
import { Rational } from '../../exact/rational.js';
import type { LowRank } from './factor.js';
import { leadingEigenpairs } from './spectrum.js';

/** Proved bounds on the matrix less its approximation, off the diagonal. */
export interface Residual {
  /** The sum of the positive entries, and of the negative ones' sizes. */
  above: Rational;
  below: Rational;
  largest: Rational;
}

/** Each eigenvector is rounded to whole numbers of this many bits. The residual is measured after that rounding. */
const FACTOR_BITS = 46;

/** `floats` is the matrix times 2^exponent, with a relative error of at most 2 ROUNDOFF in each entry. */
export function approximate(
  floats: Float64Array,
  exponent: number,
  size: number,
  rank: number,
): LowRank & { residual: Residual } {
  const pairs = leadingEigenpairs(floats, size, rank, true);
  const factors = pairs.map(({ vector }) => vector.map((entry) => Math.round(entry * 2 ** FACTOR_BITS)));
  const weights = pairs.map(({ value }) => value / 2 ** FACTOR_BITS / 2 ** FACTOR_BITS);

  let above = 0;
  let below = 0;
  let largest = 0;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      let entry = floats[i * size + j];
      let magnitude = Math.abs(entry);
      for (let k = 0; k < rank; k++) {
        const term = weights[k] * factors[k][i] * factors[k][j];
        entry -= term;
        magnitude += Math.abs(term);
      }
      // In units of ROUNDOFF / 2: the given entry errs by 4 times its size, a term by 2 times its size for its two
      // products, and each of the `rank` subtractions by at most `magnitude`. That is at most (rank + 4) magnitudes,
      // and twice as much is allowed.
      const error = (rank + 4) * ROUNDOFF * magnitude + UNDERFLOW;
      // The matrix is symmetric, so each entry under the diagonal stands for two.
      above += 2 * Math.max(0, error + entry);
      below += 2 * Math.max(0, error - entry);
      largest = Math.max(largest, Math.abs(entry) + error);
    }
  }
  const exactly = (value: number): Rational => Rational.ofFloat(value).shift(-exponent);
  // Each sum has under size² / 2 terms, none negative. Forming a term, adding it and the product below each err by a
  // share of at most ROUNDOFF / 2, which is under half of this allowance.
  const roundedUp = (sum: number): Rational => exactly(sum * (1 + (size * size + 4) * ROUNDOFF));
  return {
    vectors: factors.map(fromIntegers),
    form: weights.map((weight, k) => zeroRow(rank).with(k, exactly(weight))),
    residual: { above: roundedUp(above), below: roundedUp(below), largest: roundedUp(largest) },
  };
}
