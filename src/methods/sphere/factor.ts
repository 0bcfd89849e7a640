// Writes the cost as a floor plus a sum of squares. Every bound of the search comes from here.
//
// Take any shift dᵢ for each spin, and any multiplier γ ≥ 0 for each band |v · s| ≤ w, and let
//
//     Z = C + diag(d) + Σ γ v vᵀ.
//
// A spin's square is 1, so at a feasible point sᵀCs ≥ sᵀZs − Σ d − Σ γ w². If Z has a Cholesky factor R, then sᵀZs is
// |Rs|². It does not matter how d and γ were chosen, as long as no γ is negative.
import { internalError } from '../../errors.js';
import { ROUNDOFF } from '../../exact/float.js';
import type { Algebra } from './algebra.js';
import { sumOfMagnitudes, type SpinForm } from './costs.js';

/** The shift of each spin, and then the multiplier of each band. */
export type Shifts = Float64Array;

/** The true cost of a feasible point is at least floor + |Rs|². */
export interface Squares {
  floor: number;
  /** The spins in the order in which they are to be fixed. */
  order: number[];
  /** R in that order. It is lower triangular, so row k holds only the first k + 1 spins. */
  rows: Float64Array[];
}

/** Writes the upper triangle of Z into `algebra.matrix`, with the spins in this order. */
export function writeShifted(algebra: Algebra, form: SpinForm, shifts: Shifts, order: readonly number[]): void {
  const { matrix, stride } = algebra;
  const { size, costs, bands } = form;
  matrix.fill(0, 0, size * stride);
  for (let i = 0; i < size; i++) {
    const from = order[i] * size;
    for (let j = i; j < size; j++) matrix[i * stride + j] = costs[from + order[j]];
    matrix[i * stride + i] += shifts[order[i]];
  }
  bands.forEach(({ vector }, b) => {
    for (let i = 0; i < size; i++) {
      const weight = shifts[size + b] * vector[order[i]];
      if (weight !== 0) for (let j = i; j < size; j++) matrix[i * stride + j] += weight * vector[order[j]];
    }
  });
}

/** −Σ d − Σ γ w², and a bound on its rounding and on that of `writeShifted`. */
export function offsetOf({ size, costs, bands }: SpinForm, shifts: Shifts): { offset: number; error: number } {
  let offset = 0;
  let partialSums = 0;
  let magnitude = sumOfMagnitudes(costs);
  shifts.forEach((shift, t) => {
    const band = t < size ? undefined : bands[t - size];
    offset -= band ? shift * band.width * band.width : shift;
    partialSums += Math.abs(offset);
    const reach = band ? sumOfMagnitudes(band.vector) + band.width : 1;
    magnitude += Math.abs(shift) * reach * reach;
  });
  // One rounding errs by ROUNDOFF / 2 of its result. A term of Z is rounded twice as it is formed, and then in one sum for
  // each band and one for the shift. Those are bands + 3 roundings, and one more covers products of errors. Each
  // subtraction from the offset is one rounding of a partial sum, so half of the second term is to spare.
  return { offset, error: ROUNDOFF * ((bands.length / 2 + 2) * magnitude + partialSums) };
}

/** Undefined if Z has no factor. */
export function squaresOf(algebra: Algebra, form: SpinForm, shifts: Shifts, order: number[]): Squares | undefined {
  const { matrix, stride } = algebra;
  const { size } = form;
  if (!shifts.subarray(size).every((multiplier) => multiplier >= 0)) throw internalError('a multiplier is negative');
  // The spin that is fixed first is eliminated last.
  writeShifted(algebra, form, shifts, order.toReversed());
  if (!algebra.factor(size)) return undefined;

  // The floats give Z = Σ r rᵀ exactly, once each entry of each term is changed a little. For the row r that was
  // eliminated k-th, from 0, the change is at most k + 2 roundings (Higham, Accuracy and Stability of Numerical
  // Algorithms, Lemma 8.2). Large penalties are mostly in the first rows, so this is far under the usual bound.
  const rows: Float64Array[] = [];
  let factorError = 0;
  for (let k = 0; k < size; k++) {
    const row = matrix.slice(k * stride + k, k * stride + size).reverse();
    const magnitude = sumOfMagnitudes(row);
    factorError += (k + 2) * ROUNDOFF * magnitude * magnitude;
    rows.push(row);
  }
  const { offset, error } = offsetOf(form, shifts);
  // The last subtraction errs by less than the spare half of `error`, whose partial sums end with the offset.
  const floor = offset - (form.error + error + factorError);
  return Number.isFinite(floor) ? { floor, order, rows: rows.reverse() } : undefined;
}
