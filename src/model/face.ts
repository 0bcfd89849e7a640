// Faces of a model: the points that are left when all but a few items are decided.
import { gather, weightedSum } from '../exact/int-vector.js';
import { integerValueAt } from '../exact/polynomial.js';
import { Rational } from '../exact/rational.js';
import type { Domain } from './domain.js';
import { featureValues, groupIndices, groupTotals, type Feature, type Model, type NormalForm } from './model.js';
import { normalise } from './normalise.js';
import { objectiveOf, substituted } from './objective.js';

/** The points that add up to capacity[i] of each of `items` to `base`. */
export interface Face {
  base: Int32Array;
  items: Int32Array;
  capacity: Int32Array;
}

/**
 * A face as a problem of its own, whose objective is the model's F; undefined if it breaks a quota.
 * What the fixed items add is now an exact constant, so floats can see differences that were below their rounding.
 */
export function restrict(model: Model, { base, items, capacity }: Face): NormalForm | undefined {
  const { features, groups } = model;
  const modelGroups = groupIndices(model);
  const groupOf = items.map((item) => modelGroups[item]);
  const available = new Int32Array(groups.length);
  groupOf.forEach((group, i) => (available[group] += capacity[i]));
  const quotas = groupTotals(model, base).map((taken, g) => ({
    least: Math.max(0, groups[g].least - taken),
    most: Math.min(available[g], groups[g].most - taken),
  }));
  if (quotas.some(({ least, most }) => least > most)) return undefined;

  const starts = [...featureValues(model, base), weightedSum(model.linear, base)];
  const vectors = [...features.map(({ vector }) => vector), model.linear].map((vector) => gather(vector, items));
  const objective = objectiveOf(vectors, {});
  objective.linear[features.length] = Rational.of(model.linearWeight);
  const ranges: Domain['ranges'] = [];
  features.forEach(({ coefficients, range }, j) => {
    const polynomial = coefficients.map((coefficient) => Rational.of(coefficient));
    if (range) ranges.push({ vector: vectors[j], low: range[0] - starts[j], high: range[1] - starts[j] });
    else if (polynomial.length > 3) objective.powers[j] = polynomial;
    else [, objective.linear[j], objective.form[j][j]] = polynomial;
  });
  const shifted = substituted(
    objective,
    starts.map(() => Rational.ONE),
    starts.map((start) => Rational.of(start)),
  );
  return normalise(shifted, { counts: capacity, groupOf, quotas, ranges, moves: model.moves, swaps: model.swaps });
}

/** The model with equalities in place of the terms whose features have the given values, and what those terms add. */
export function pinned(model: Model, values: readonly (bigint | undefined)[]): { model: Model; worth: bigint } {
  let worth = 0n;
  const features = model.features.map((feature, j): Feature => {
    const value = values[j];
    if (value === undefined || feature.range) return feature;
    worth += integerValueAt(feature.coefficients, value);
    return { ...feature, coefficients: [], range: [value, value] };
  });
  const same = features.every((feature, j) => feature === model.features[j]);
  return { model: same ? model : { ...model, features, moves: 'none' }, worth };
}

/** The model's point for the amounts `added` to a face's items. */
export function pointOf({ base, items }: Face, added: Int32Array): Int32Array {
  const counts = base.slice();
  items.forEach((item, i) => (counts[item] += added[i]));
  return counts;
}
