import { gather, weightedSum } from '../exact/int-vector.js';
import { Rational } from '../exact/rational.js';
import type { Domain } from './domain.js';
import { featureValues, groupIndices, groupTotals, type Model, type NormalForm } from './model.js';
import { normalise } from './normalise.js';
import { objectiveOf, substituted } from './objective.js';

/** The points that add up to room[i] of each of `items` to `base`. */
export interface Face {
  base: Int32Array;
  items: Int32Array;
  room: Int32Array;
}

/**
 * A face as a problem of its own, whose objective is the model's F; undefined if it breaks a quota.
 * What the fixed items add is now an exact constant, so floats can see differences that were below their rounding.
 */
export function restrict(model: Model, { base, items, room }: Face): NormalForm | undefined {
  const { features, groups } = model;
  const modelGroups = groupIndices(model);
  const groupOf = items.map((item) => modelGroups[item]);
  const available = new Int32Array(groups.length);
  groupOf.forEach((group, i) => (available[group] += room[i]));
  const quotas = groupTotals(model, base).map((taken, g) => ({
    least: Math.max(0, groups[g].least - taken),
    most: Math.min(available[g], groups[g].most - taken),
  }));
  if (quotas.some(({ least, most }) => least > most)) return undefined;

  const starts = [...featureValues(model, base), weightedSum(model.linear, base)];
  const vectors = [...features.map(({ vector }) => vector), model.linear].map((vector) => gather(vector, items));
  const objective = objectiveOf(vectors, {});
  objective.linear[features.length] = Rational.of(model.linearWeight);
  const sides: Domain['sides'] = [];
  features.forEach(({ coefficients, range }, j) => {
    const polynomial = coefficients.map((coefficient) => Rational.of(coefficient));
    if (range) sides.push({ vector: vectors[j], low: range[0] - starts[j], high: range[1] - starts[j] });
    else if (polynomial.length > 3) objective.powers[j] = polynomial;
    else [, objective.linear[j], objective.form[j][j]] = polynomial;
  });
  const shifted = substituted(
    objective,
    starts.map(() => Rational.ONE),
    starts.map((start) => Rational.of(start)),
  );
  return normalise(shifted, { counts: room, groupOf, quotas, sides, moves: model.moves, swaps: model.swaps });
}

/** The model's point for the amounts `added` to a face's items. */
export function pointOf({ base, items }: Face, added: Int32Array): Int32Array {
  const counts = base.slice();
  items.forEach((item, i) => (counts[item] += added[i]));
  return counts;
}
