// The normal form that every method solves. This folder builds it from an objective and its constraints, scales it to
// floats, values points exactly, and says what a search is asked and what it returns.
import { weightedSum, type IntVector } from '../exact/int-vector.js';
import { integerValueAt } from '../exact/polynomial.js';
import type { Rational } from '../exact/rational.js';
import type { Moves, Quota } from './domain.js';

/** y = vector · x + offset. It adds Σ coefficients[d] y^d to the objective, or must lie in `range`. */
export interface Feature {
  vector: IntVector;
  offset: bigint;
  coefficients: bigint[];
  range?: [bigint, bigint];
}

/** The items from the previous group's end up to `end`. */
export interface Group extends Quota {
  end: number;
}

/** The normal form, in integers: maximise F(x) = Σ h_j(y_j) + linearWeight · (linear · x), for 0 ≤ x ≤ counts. */
export interface Model {
  features: Feature[];
  linear: IntVector;
  linearWeight: bigint;
  counts: Int32Array;
  groups: Group[];
  moves: Moves;
  swaps: boolean;
}

/** The objective is constant + unit · F. */
export interface Scale {
  constant: Rational;
  unit: Rational;
}

/** A model, and the way back from it. A model's item is a class of duplicates. */
export interface NormalForm extends Scale {
  model: Model;
  classOf: Int32Array;
  itemCounts: Int32Array;
}

/** What it takes to share the counts of classes out to their items. */
export type Sharing = Pick<NormalForm, 'classOf' | 'itemCounts'> & { model: Pick<Model, 'counts'> };

export interface Point {
  value: bigint;
  counts: Int32Array;
  /** For the rows of a chamber: a point at which they are all positive, if the search had one. */
  direction?: bigint[];
}

/** The better point; between equals, the one that takes earlier items. */
export function better(a: Point | undefined, b: Point | undefined): Point | undefined {
  if (!a || !b) return a ?? b;
  if (a.value !== b.value) return a.value > b.value ? a : b;
  const first = a.counts.findIndex((count, i) => count !== b.counts[i]);
  return first < 0 || a.counts[first] > b.counts[first] ? a : b;
}

export function groupStart(groups: readonly Group[], group: number): number {
  return group > 0 ? groups[group - 1].end : 0;
}

export function groupTotals({ groups }: Model, counts: Int32Array): number[] {
  return groups.map(({ end }, g) => {
    let total = 0;
    for (let i = groupStart(groups, g); i < end; i++) total += counts[i];
    return total;
  });
}

export function meetsQuotas({ groups }: Model, totals: readonly number[]): boolean {
  return totals.every((total, g) => total >= groups[g].least && total <= groups[g].most);
}

export function groupIndices({ groups, counts }: Model): Int32Array {
  const groupOf = new Int32Array(counts.length);
  groups.forEach(({ end }, g) => groupOf.fill(g, groupStart(groups, g), end));
  return groupOf;
}

export function featureValues({ features }: Model, counts: Int32Array): bigint[] {
  return features.map(({ vector, offset }) => weightedSum(vector, counts) + offset);
}

/** Σ h_j(y_j), or undefined if some y_j is out of its range. */
export function featuresWorth({ features }: Model, values: readonly bigint[]): bigint | undefined {
  if (features.some(({ range }, j) => range && (values[j] < range[0] || values[j] > range[1]))) return undefined;
  return features.reduce((sum, { coefficients }, j) => sum + integerValueAt(coefficients, values[j]), 0n);
}

/** F exactly, or undefined at a point that is not feasible. */
export function evaluate(model: Model, counts: Int32Array): bigint | undefined {
  if (!meetsQuotas(model, groupTotals(model, counts))) return undefined;
  const worth = featuresWorth(model, featureValues(model, counts));
  return worth === undefined ? undefined : worth + model.linearWeight * weightedSum(model.linear, counts);
}

export function objectiveValue({ constant, unit }: Scale, value: bigint): Rational {
  return constant.add(unit.multiply(value));
}

/** The least F whose objective value is at least, or with `strictly` above, the given one. */
export function leastReaching({ constant, unit }: Scale, value: Rational, strictly = false): bigint {
  const exact = value.subtract(constant).divide(unit);
  return strictly ? exact.floor() + 1n : exact.ceil();
}

/** Shares each class's count out to its first items. */
export function toItems({ classOf, itemCounts }: Sharing, counts: Int32Array): Int32Array {
  const left = counts.slice();
  const taken = new Int32Array(classOf.length);
  for (let i = 0; i < taken.length; i++) {
    taken[i] = Math.min(itemCounts[i], left[classOf[i]]);
    left[classOf[i]] -= taken[i];
  }
  return taken;
}

/** Every way to share the classes' counts out to their items. The array that it yields is reused. */
export function* allSharings(form: Sharing, counts: Int32Array): Generator<Int32Array> {
  const { classOf, itemCounts, model } = form;
  const taken = toItems(form, counts);
  const partial = new Map<number, number[]>();
  classOf.forEach((c, i) => {
    if (counts[c] === 0 || counts[c] === model.counts[c]) return;
    if (!partial.has(c)) partial.set(c, []);
    partial.get(c)!.push(i);
  });
  // Each partly taken class is a wheel of an odometer. A turn moves one unit to the first item that has capacity after
  // some taken ones, and packs the rest of those to the front. It returns false when the wheel is back at its start.
  const advance = (items: number[]): boolean => {
    let held = 0;
    let place = 0;
    for (; place < items.length && (held === 0 || taken[items[place]] === itemCounts[items[place]]); place++) {
      held += taken[items[place]];
    }
    const moved = place < items.length;
    if (moved) taken[items[place]]++;
    held -= Number(moved);
    for (let i = 0; i < place; i++) {
      taken[items[i]] = Math.min(held, itemCounts[items[i]]);
      held -= taken[items[i]];
    }
    return moved;
  };
  const wheels = [...partial.values()];
  do yield taken;
  while (wheels.some(advance));
}
