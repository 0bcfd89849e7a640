// Ties spins together, and turns what is left of the objective into a cost in floats, which is to be minimised.
//
// The tying is done in integers, and the constant that it leaves is set aside. So once the spins of a huge entry are
// tied, that entry no longer takes precision from the others.
import { abs, bitLength, ceilDivide, floorDivide } from '../../exact/bigint.js';
import { ROUNDOFF, scaledFloat, scaledFloor, UNDERFLOW } from '../../exact/float.js';
import type { Band } from './bands.js';
import type { SpinModel } from './spins.js';

export interface SpinForm {
  size: number;
  /** The symmetric matrix C, row by row. */
  costs: Float64Array;
  /** No point's true cost is lower than sᵀCs by more than this. */
  error: number;
  bands: Band[];
}

/**
 * The true cost of a point is (constant − sᵀWs) · 2^exponent, where the exponent brings Σ|C| under 1. Since 8F ≤ sᵀWs,
 * a floor on the cost is a bound on F, and a least F is a ceiling on the cost. The search uses nothing else.
 */
export interface CostScale {
  constant: bigint;
  exponent: number;
  /** F is a multiple of this at every point. */
  step: bigint;
}

/** For each spin of the model: the free spin that it follows, and 1 if they are equal or −1 if they are opposite. */
export interface Following {
  leaders: Int32Array;
  signs: Int8Array;
}

/** A form over the spins that are still free. */
export interface TiedForm extends SpinForm, Following {
  /** The number that each of its spins has in the model. */
  spins: number[];
  scale: CostScale;
  /** How many entries of C are not 0 in truth, though they may be as floats. */
  entryCount: number;
}

/** Above the cost of every point, and its opposite is below. */
export const HIGHEST_COST = 2;

export function sumOfMagnitudes(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += Math.abs(values[i]);
  return sum;
}

function followTies(size: number, ties: readonly number[]): Following & { spins: number[] } {
  const leaders = new Int32Array(size).map((_, spin) => spin);
  const signs = new Int8Array(size).fill(1);
  for (let t = 0; t < ties.length; t += 3) {
    const [follower, leader, sign] = ties.slice(t, t + 3);
    for (let spin = 0; spin < size; spin++) {
      if (leaders[spin] !== follower) continue;
      leaders[spin] = leader;
      signs[spin] *= sign;
    }
  }
  const spins = [...leaders.keys()].filter((spin) => leaders[spin] === spin);
  return { spins, leaders: leaders.map((leader) => spins.indexOf(leader)), signs };
}

/** sᵀWs as a constant and a form over the free spins. Only the part of that form below its diagonal is filled in. */
function fold({ size, weights }: SpinModel, { leaders, signs }: Following, count: number): [bigint, bigint[]] {
  const folded = new Array<bigint>(count * count).fill(0n);
  let constant = 0n;
  for (let i = 0; i < size; i++) {
    constant += weights[i * size + i];
    for (let j = 0; j < i; j++) {
      const weight = weights[i * size + j];
      if (weight === 0n) continue;
      const signed = signs[i] === signs[j] ? weight : -weight;
      if (leaders[i] === leaders[j]) constant += 2n * signed;
      else folded[Math.max(leaders[i], leaders[j]) * count + Math.min(leaders[i], leaders[j])] += signed;
    }
  }
  return [constant, folded];
}

/** `ties` is a list of triples: a spin, the spin that it follows, and the sign between them. Both are free until then. */
export function withTies(model: SpinModel, ties: readonly number[]): TiedForm {
  const following = followTies(model.size, ties);
  const size = following.spins.length;
  const [constant, folded] = fold(model, following, size);
  const entries = folded.filter((weight) => weight !== 0n);
  const exponent = -bitLength(2n * entries.reduce((sum, weight) => sum + abs(weight), model.step));

  const costs = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      costs[i * size + j] = -scaledFloat(folded[i * size + j], exponent);
      costs[j * size + i] = costs[i * size + j];
    }
  }
  const conversionError = ROUNDOFF * sumOfMagnitudes(costs) + UNDERFLOW;

  const bands = model.bands.map((band) => {
    const vector = new Float64Array(size);
    band.vector.forEach((entry, spin) => (vector[following.leaders[spin]] += following.signs[spin] * entry));
    return { ...band, vector };
  });
  const scale = { constant, exponent, step: model.step };
  return { ...following, size, costs, error: conversionError, bands, scale, entryCount: 2 * entries.length };
}

/**
 * (constant − 8 · value) · 2^exponent, rounded up or down, and cut to ±2. The cut is safe. True costs lie within ±1, so a
 * ceiling of 2 admits every point, and one of −2 none. And cutting two numbers never reverses their order.
 */
function roundedCost({ constant, exponent }: CostScale, value: bigint, direction: 1 | -1): number {
  const cost = scaledFloat(constant - 8n * value, exponent);
  if (Math.abs(cost) > HIGHEST_COST) return Math.sign(cost) * HIGHEST_COST;
  return cost + direction * (2 * ROUNDOFF * Math.abs(cost) + UNDERFLOW);
}

/** No point whose F is at least `value` costs more than this. */
export function costAt(scale: CostScale, value: bigint | undefined): number {
  return value === undefined ? HIGHEST_COST : roundedCost(scale, scale.step * ceilDivide(value, scale.step), 1);
}

/** The highest F of a point that costs at least this much. */
export function valueAt({ constant, exponent, step }: CostScale, cost: number): bigint {
  return step * floorDivide(constant + scaledFloor(-cost, -exponent), 8n * step);
}

/** Takes a floor on the cost in one scale to the bound on F that it proves, and states that bound in another scale. */
export function rescaledFloor(floor: number, from: CostScale, to: CostScale): number {
  return roundedCost(to, valueAt(from, floor), -1);
}

/** The items that are taken at these spins of a tied form. */
export function itemsAt({ leaders, signs }: Following, spins: Int8Array): Int32Array {
  const anchor = leaders.length - 1;
  const anchorSpin = signs[anchor] * spins[leaders[anchor]];
  const x = new Int32Array(anchor);
  for (let item = 0; item < anchor; item++) x[item] = Number(signs[item] * spins[leaders[item]] === anchorSpin);
  return x;
}
