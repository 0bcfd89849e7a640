// Decides exactly whether a point is a local optimum.
import { at, toBigInts } from '../exact/int-vector.js';
import { featuresWorth, featureValues, groupIndices, groupTotals, type Model } from './model.js';

interface Exact {
  rows: bigint[][];
  gains: bigint[];
  groupOf: Int32Array;
}

const exactForms = new WeakMap<Model, Exact>();

function exactForm(model: Model): Exact {
  const known = exactForms.get(model) ?? {
    rows: Array.from(model.counts, (_, i) => model.features.map(({ vector }) => at(vector, i))),
    gains: toBigInts(model.linear).map((entry) => entry * model.linearWeight),
    groupOf: groupIndices(model),
  };
  exactForms.set(model, known);
  return known;
}

/** Whether no feasible flip, and under constraints no feasible swap, strictly improves a feasible point. */
export function isStable(model: Model, counts: Int32Array): boolean {
  const { rows, gains, groupOf } = exactForm(model);
  const values = featureValues(model, counts);
  const worth = featuresWorth(model, values)!;
  const totals = groupTotals(model, counts);
  const canGrow = (i: number): boolean => totals[groupOf[i]] < model.groups[groupOf[i]].most;
  const canShrink = (i: number): boolean => totals[groupOf[i]] > model.groups[groupOf[i]].least;
  const improves = (added: number, dropped: number): boolean => {
    const moved = featuresWorth(
      model,
      values.map((value, j) => value + (rows[added]?.[j] ?? 0n) - (rows[dropped]?.[j] ?? 0n)),
    );
    return moved !== undefined && moved + (gains[added] ?? 0n) - (gains[dropped] ?? 0n) > worth;
  };

  const items = [...counts.keys()];
  const addable = items.filter((i) => counts[i] < model.counts[i]);
  const droppable = items.filter((i) => counts[i] > 0);
  if (addable.some((i) => canGrow(i) && improves(i, -1))) return false;
  if (droppable.some((i) => canShrink(i) && improves(-1, i))) return false;
  if (!model.swaps) return true;
  return !addable.some((i) =>
    droppable.some((l) => (groupOf[i] === groupOf[l] || (canGrow(i) && canShrink(l))) && improves(i, l)),
  );
}
