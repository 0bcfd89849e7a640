// Restates a quadratic as a cost over spins, and ties spins together.
//
// There is a spin sᵢ = ±1 for each item, and a last one, the anchor. An item is taken where its spin equals the anchor,
// so s and −s are the same point. The cost sᵀCs is −8F, times a power of two that brings Σ|C| under 1.
import { abs, bitLength, ceilDivide, floorDivide, gcd, max, min } from '../../exact/bigint.js';
import { ROUNDOFF, scaledFloat, scaledFloor, UNDERFLOW } from '../../exact/float.js';
import { toBigInts } from '../../exact/int-vector.js';
import type { Domain } from '../../model/domain.js';
import type { Pairs } from '../../model/pairs.js';

/** Every feasible point has |vector · s| ≤ width. The entries are whole numbers, and so small that their sums are exact. */
export interface Band {
  vector: Float64Array;
  width: number;
  /** Whether the constraint holds at 1 − x wherever it holds at x. */
  isSymmetric: boolean;
}

export interface SpinForm {
  size: number;
  /** The symmetric matrix C, row by row. */
  costs: Float64Array;
  /** No point's true cost is lower than sᵀCs by more than this. */
  error: number;
  bands: Band[];
}

/** F is a multiple of `step` at every point, and the cost is −F · 2^exponent. */
export interface SpinScale {
  step: bigint;
  exponent: number;
}

/** A form in which some spins follow others. */
export interface TiedForm extends SpinForm {
  /** The number that each of its spins has in the whole form. */
  spins: number[];
  /** For each spin of the whole form: the spin here that it follows, and 1 if they are equal or −1 if opposite. */
  leaders: Int32Array;
  signs: Int8Array;
}

/** Above the cost of every point. */
export const HIGHEST_COST = 2;
/** The entries of a band add up to at most 2 to this power, give or take their rounding. */
const BAND_BITS = 40;

export function sumOfMagnitudes(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += Math.abs(values[i]);
  return sum;
}

/** The band of low ≤ entries · x ≤ high, or undefined if every point meets that. */
export function bandOf(entries: bigint[], low: bigint, high: bigint): Band | undefined {
  const divisor = entries.reduce(gcd, 0n) || 1n;
  const row = entries.map((entry) => entry / divisor);
  const lowest = row.reduce((sum, entry) => sum + min(0n, entry), 0n);
  const highest = row.reduce((sum, entry) => sum + max(0n, entry), 0n);
  const least = max(lowest, ceilDivide(low, divisor));
  const most = min(highest, floorDivide(high, divisor));
  if (least === lowest && most === highest) return undefined;

  // With the anchor at 1, vector · s is 2 row · x − least − most. If no sum is in the range, any band is true.
  const vector = [...row, lowest + highest - least - most];
  const width = max(0n, most - least);
  const excess = BigInt(Math.max(0, bitLength(vector.reduce((sum, entry) => sum + abs(entry), width)) - BAND_BITS));
  // Dropping low bits changes each entry, and the width, by less than 1.
  const dropped = excess > 0n ? vector.length + 1 : 0;
  return {
    vector: Float64Array.from(vector, (entry) => Number(entry >> excess)),
    width: Number(width >> excess) + dropped,
    isSymmetric: vector.at(-1) === 0n,
  };
}

function bandsOf({ groupOf, quotas, ranges }: Domain): Band[] {
  const ofQuotas = quotas.map(({ least, most }, g) => {
    const members = Array.from(groupOf, (group) => BigInt(group === g));
    return bandOf(members, BigInt(least), BigInt(most));
  });
  const ofRanges = ranges.map(({ vector, low, high }) => bandOf(toBigInts(vector), low, high));
  return [...ofQuotas, ...ofRanges].filter((band) => band !== undefined);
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
 * are valued.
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

/** With `isSymmetric`, the points x and 1 − x have the same value and are feasible together, as for a cut. */
export function spinFormOf(pairs: Pairs, domain: Domain): { form: SpinForm; scale: SpinScale; isSymmetric: boolean } {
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
  const bits = bitLength(weights.reduce((sum, weight) => sum + abs(weight), step));
  const costs = Float64Array.from(weights, (weight) => scaledFloat(-weight, -bits));
  const conversionError = ROUNDOFF * sumOfMagnitudes(costs) + UNDERFLOW;
  return { form: { size, costs, error: conversionError, bands }, scale: { step, exponent: 3 - bits }, isSymmetric };
}

/** No point whose F is at least `value` costs more than this. */
export function costAt({ step, exponent }: SpinScale, value: bigint | undefined): number {
  if (value === undefined) return HIGHEST_COST;
  const cost = scaledFloat(-step * ceilDivide(value, step), exponent);
  if (Math.abs(cost) > HIGHEST_COST) return Math.sign(cost) * HIGHEST_COST;
  return cost + 2 * ROUNDOFF * Math.abs(cost) + UNDERFLOW;
}

/** The highest F of a point that costs at least this much. */
export function valueAt({ step, exponent }: SpinScale, cost: number): bigint {
  return step * floorDivide(scaledFloor(-cost, -exponent), step);
}

/** Adds `sign` times one line of a matrix to another, and clears the first. Returns a bound on the rounding. */
function foldLine(costs: Float64Array, size: number, from: number, to: number, stride: number, sign: number): number {
  let magnitude = 0;
  for (let k = 0; k < size * stride; k += stride) {
    costs[to + k] += sign * costs[from + k];
    costs[from + k] = 0;
    magnitude += Math.abs(costs[to + k]);
  }
  return ROUNDOFF * magnitude;
}

/** `ties` is a list of triples: a spin, the spin that it follows, and the sign between them. Both are free until then. */
export function withTies(whole: SpinForm, ties: readonly number[]): TiedForm {
  const { size } = whole;
  const folded = whole.costs.slice();
  const vectors = whole.bands.map(({ vector }) => vector.slice());
  const leaders = new Int32Array(size).map((_, spin) => spin);
  const signs = new Int8Array(size).fill(1);
  let { error } = whole;
  for (let t = 0; t < ties.length; t += 3) {
    const [follower, leader, sign] = ties.slice(t, t + 3);
    error += foldLine(folded, size, follower * size, leader * size, 1, sign);
    error += foldLine(folded, size, follower, leader, size, sign);
    for (const vector of vectors) vector[leader] += sign * vector[follower];
    for (let spin = 0; spin < size; spin++) {
      if (leaders[spin] !== follower) continue;
      leaders[spin] = leader;
      signs[spin] *= sign;
    }
  }

  const spins = [...leaders.keys()].filter((spin) => leaders[spin] === spin);
  const count = spins.length;
  const costs = new Float64Array(count * count);
  for (let i = 0; i < count; i++)
    for (let j = 0; j < count; j++) costs[i * count + j] = folded[spins[i] * size + spins[j]];
  const bands = whole.bands.map((band, b) => ({
    ...band,
    vector: Float64Array.from(spins, (spin) => vectors[b][spin]),
  }));
  return { size: count, costs, error, bands, spins, leaders: leaders.map((leader) => spins.indexOf(leader)), signs };
}

/** The items that are taken at these spins of a tied form. */
export function itemsAt({ leaders, signs }: Pick<TiedForm, 'leaders' | 'signs'>, spins: Int8Array): Int32Array {
  const anchor = leaders.length - 1;
  const anchorSpin = signs[anchor] * spins[leaders[anchor]];
  const x = new Int32Array(anchor);
  for (let item = 0; item < anchor; item++) x[item] = Number(signs[item] * spins[leaders[item]] === anchorSpin);
  return x;
}
