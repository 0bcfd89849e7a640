// Which problems are so small that their set-up, or a task with a budget, is over in a moment whatever their numbers.
// This decides only whether that work runs under a watchdog. Loops of small searches would spend most of their time on one.
// At the other end, the work on a huge problem goes straight to a worker thread.
import { bitLength } from '../exact/bigint.js';
import type { IntVector } from '../exact/int-vector.js';
import type { Domain } from './domain.js';
import type { Model } from './model.js';
import type { Objective } from './objective.js';

const MOST_VECTORS = 7;
const MOST_LIMBS = 32;
const MOST_LIMB_ENTRIES = 50_000;
const MOST_COEFFICIENT_BITS = 4000;
const MOST_DEGREE = 4;
const HUGE_ENTRIES = 2e6;

export function areSmall(vectors: readonly IntVector[]): boolean {
  const limbs = vectors.reduce((sum, vector) => sum + vector.limbs.length, 0);
  const entries = limbs * (vectors[0]?.length ?? 0);
  return vectors.length <= MOST_VECTORS && limbs <= MOST_LIMBS && entries <= MOST_LIMB_ENTRIES;
}

function areShort(coefficients: bigint[]): boolean {
  return coefficients.reduce((bits, coefficient) => bits + bitLength(coefficient), 0) <= MOST_COEFFICIENT_BITS;
}

export function isSmallObjective({ vectors, form, powers, linear }: Objective, { ranges }: Domain): boolean {
  if (!areSmall([...vectors, ...ranges.map(({ vector }) => vector)])) return false;
  const coefficients = [...form, ...powers, linear].flat();
  const integers = coefficients.flatMap(({ numerator, denominator }) => [numerator, denominator]);
  return powers.every(({ length }) => length <= MOST_DEGREE + 1) && areShort(integers);
}

export function isSmallModel({ features, linear }: Model): boolean {
  return (
    areSmall([linear, ...features.map(({ vector }) => vector)]) &&
    features.every(({ coefficients }) => coefficients.length <= MOST_DEGREE + 1 && areShort(coefficients))
  );
}

export function isHugeObjective({ vectors }: Objective, { counts }: Domain): boolean {
  return counts.length * (vectors.length + 1) > HUGE_ENTRIES;
}

export function isHugeMatrix({ length }: IntVector): boolean {
  return length > HUGE_ENTRIES;
}

export function isHugeModel({ features, counts }: Model): boolean {
  return counts.length * (features.length + 2) > HUGE_ENTRIES;
}
