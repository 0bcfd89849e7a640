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

const FACTOR_BITS = 46;

/** `floats` is the matrix times 2^exponent, each entry within 2 ROUNDOFF. */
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
      const error = (rank + 4) * ROUNDOFF * magnitude + UNDERFLOW;
      above += 2 * Math.max(0, error + entry);
      below += 2 * Math.max(0, error - entry);
      largest = Math.max(largest, Math.abs(entry) + error);
    }
  }
  const exactly = (value: number): Rational => Rational.ofFloat(value).shift(-exponent);
  const roundedUp = (sum: number): Rational => exactly(sum * (1 + (size * size + 4) * ROUNDOFF));
  return {
    vectors: factors.map(fromIntegers),
    form: weights.map((weight, k) => zeroRow(rank).with(k, exactly(weight))),
    residual: { above: roundedUp(above), below: roundedUp(below), largest: roundedUp(largest) },
  };
}
