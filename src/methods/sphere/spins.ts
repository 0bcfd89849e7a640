// Restates a quadratic over spins, in integers.
//
// There is a spin sᵢ = ±1 for each item, and a last one, the anchor. An item is taken where its spin equals the anchor,
// so s and −s are the same point.
import { gcd, max, min } from '../../exact/bigint.js';
import { toBigInts } from '../../exact/int-vector.js';
import type { Domain } from '../../model/domain.js';
import type { Pairs } from '../../model/pairs.js';
import { bandsOf, type Band } from './bands.js';

/** The objective F is a multiple of `step` at every point, and 8F is at most sᵀWs. */
export interface SpinModel {
  size: number;
  /** The symmetric matrix W, row by row. */
  weights: bigint[];
  step: bigint;
  bands: Band[];
  /** Whether the points x and 1 − x have the same value and are feasible together, as for a cut. */
  isSymmetric: boolean;
}

/** The weight of each pair, in both triangles of a square that has room for the anchor. */
function weightsOf({ own, rows, columns, values }: Pairs): bigint[] {
  const size = own.length + 1;
  const weights = new Array<bigint>(size * size).fill(0n);
  toBigInts(values).forEach((value, e) => {
    weights[rows[e] * size + columns[e]] += value;
    weights[columns[e] * size + rows[e]] += value;
  });
  return weights;
}

/**
 * A penalty on a pair that is far more than either item could gain forbids no more than a modest one, but ruins a convex
 * bound. This shrinks such penalties. That can only raise F, so every bound holds for the true F too, by which all points
 * are valued. So the factors here affect only the speed: twice the gain is still a clear loss, and a penalty that is
 * within four times that is left alone.
 */
function softenPenalties(weights: bigint[], own: readonly bigint[], step: bigint): void {
  const size = own.length + 1;
  const gains = own.map((gain, i) =>
    weights.slice(i * size, (i + 1) * size).reduce((sum, weight) => sum + max(0n, weight), gain),
  );
  gains.forEach((gain, i) =>
    gains.forEach((other, j) => {
      const enough = 2n * max(step, min(gain, other));
      if (weights[i * size + j] < -4n * enough) weights[i * size + j] = -enough;
    }),
  );
}

export function spinModelOf(pairs: Pairs, domain: Domain): SpinModel {
  const { own } = pairs;
  const anchor = own.length;
  const size = anchor + 1;
  const bands = bandsOf(domain);
  const weights = weightsOf(pairs);
  const step = weights.reduce(gcd, own.reduce(gcd, 0n)) || 1n;
  const pairedWith = (i: number): bigint =>
    weights.slice(i * size, i * size + anchor).reduce((sum, weight) => sum + weight, 0n);
  const isSymmetric =
    bands.every((band) => band.isSymmetric) && own.every((gain, i) => 2n * gain + pairedWith(i) === 0n);
  // Under a constraint an item may be taken at a loss, so no penalty is known to be too large.
  if (bands.length === 0) softenPenalties(weights, own, step);

  // With xᵢ = (1 + sᵢ · anchor) / 2, these are the entries of 8F as a symmetric form.
  own.forEach((gain, i) => {
    const paired = pairedWith(i);
    weights[i * size + anchor] = 2n * gain + paired;
    weights[anchor * size + i] = 2n * gain + paired;
    weights[anchor * size + anchor] += 4n * gain + paired;
  });
  return { size, weights, step, bands, isSymmetric };
}
