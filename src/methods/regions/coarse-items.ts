// A short list of made-up items that can reach every feature sum that a model's many items can, up to a small stated error.
//
// An item's entries are first rounded to whole numbers. Its weight is the largest of their sizes, so the item is its
// weight times a point on the surface of a cube. That point is an average of the grid points around it, and the item
// hands its weight to them in the proportions of that average. Whatever amounts of the rounded items are taken, the same
// feature sums are reached by taking the matching weights of the grid points. So for any multipliers, the grid points'
// positive scores add up to at least as much as the items' do. They add up to more only where an item's grid points have
// scores of both signs, and that excess shrinks with the square of the grid's step.
//
// The linear part is not on the grid, and is always given its best possible sum. Where it outweighs the features, the bounds
// are therefore loose, and the grid is not used.
import { ROUNDOFF, UNDERFLOW } from '../../exact/float.js';
import { groupTotals, type Model } from '../../model/model.js';
import type { ScaledModel } from '../../model/scaled.js';
import { SCHEDULE } from '../schedule.js';

/** Entries are rounded to whole numbers up to this. With fewer than 2^31 items, every sum of weights is then exact. */
const LARGEST_WEIGHT = 2 ** 20;
/** The allowance for rounding, below, needs this to be far under 2^31. */
const MOST_POINTS = 2 ** 16;
const MOST_STEPS = 512;

export interface CoarseItems {
  /** For each feature, the entries of the items. Any part of an item may be taken, from none of it to all. */
  entries: Float64Array[];
  /** The sums of the features, and then of the linear part, with no item taken. */
  fixed: Float64Array;
  /** For each feature, about the sum of the entries' sizes. */
  masses: Float64Array;
  /** For each feature, a bound on how far any sum of the model's items is from the matching sum of these. */
  errors: Float64Array;
}

/**
 * How many steps the grid has from the cube's centre to each face, or 0 if the model gets no grid. The grid ignores quotas,
 * so its bounds would be of no use under one.
 */
export function gridSteps(model: Model): number {
  const { features, counts, groups } = model;
  const rank = features.length;
  if (rank < 2) return 0;
  const points = Math.min(MOST_POINTS, counts.length / SCHEDULE.itemsPerGridPoint);
  // Opposite faces are folded together, which leaves one face for each feature.
  const steps = Math.min(MOST_STEPS, Math.floor((points / rank) ** (1 / (rank - 1)) / 2));
  if (steps < SCHEDULE.leastGridSteps) return 0;
  const isFree = groupTotals(model, counts).every((total, g) => groups[g].least === 0 && groups[g].most >= total);
  return isFree ? steps : 0;
}

/** `entries` has the model's scaled entries, for each feature and then for the linear part. */
export function coarseItems(
  { counts }: Model,
  { columns, rank, linearSlope }: ScaledModel,
  entries: Float64Array[],
  steps: number,
): CoarseItems {
  const features = columns.slice(0, rank);
  const extents = entries.map((column) => extentOf(column, counts));
  const masses = Float64Array.from(features, (_, j) => extents[j].positive - extents[j].negative);
  // Each feature is measured in a unit that is in proportion to its mass, which gives the cube the shape of the items' cloud.
  const largestShare = Math.max(...masses.map((mass, j) => (mass > 0 ? extents[j].largest / mass : 0)));
  const units = masses.map((mass) => (mass * largestShare) / LARGEST_WEIGHT + UNDERFLOW);
  const weights = spread(entries.slice(0, rank), counts, units, steps);

  const across = 2 * steps + 1;
  const entryOf = (point: number, j: number): number => {
    const coordinate = (Math.floor(point / across ** j) % across) - steps;
    return (weights[point] * coordinate * units[j]) / steps;
  };
  // Taking a part of a point is the same as taking all of it, and then the remaining part of its opposite. So the points
  // before the centre are taken whole, and pass their weights to their opposites, which the loop has yet to reach.
  const folded = new Float64Array(rank + 1);
  const kept: number[] = [];
  const centre = (weights.length - 1) / 2;
  for (let point = 0; point < weights.length; point++) {
    if (weights[point] === 0) continue;
    if (point > centre) kept.push(point);
    if (point >= centre) continue;
    for (let j = 0; j < rank; j++) folded[j] += entryOf(point, j);
    weights[2 * centre - point] += weights[point];
  }
  folded[rank] = linearSlope > 0 ? extents[rank].positive : extents[rank].negative;

  // Rounding moved each entry by at most half a unit, and a whole one is allowed. A unit is at least 2^-20 of the largest
  // entry, so the spare halves add up to at least 2^-21 of the mass. No item's grid points have entries of both signs, so the
  // new entries have the mass of the rounded ones. Floats lose about ROUNDOFF of it for each point, in the entries, their
  // scores and their sums, which is far less. Adding the offset may lose more, and the last term covers that.
  const itemCount = counts.reduce((total, count) => total + count, 0);
  return {
    entries: features.map((_, j) => Float64Array.from(kept, (point) => entryOf(point, j))),
    fixed: folded.map((sum, j) => columns[j].offset + sum),
    masses,
    errors: units.map((unit, j) => unit * itemCount + 2 * ROUNDOFF * features[j].magnitude),
  };
}

/** The weight of every grid point. Once the entries are rounded to whole `units`, this is exact integer arithmetic. */
function spread(columns: Float64Array[], counts: Int32Array, units: Float64Array, steps: number): Float64Array {
  const rank = columns.length;
  const across = 2 * steps + 1;
  const weights = new Float64Array(across ** rank);
  const strides = Int32Array.from(columns, (_, j) => across ** j);
  const rounded = new Int32Array(rank);
  const remainders = new Int32Array(rank);
  for (let i = 0; i < counts.length; i++) {
    let weight = 1;
    for (let j = 0; j < rank; j++) {
      rounded[j] = Math.floor(columns[j][i] / units[j] + 0.5);
      weight = Math.max(weight, Math.abs(rounded[j]));
    }
    let point = 0;
    for (let j = 0; j < rank; j++) {
      const below = Math.floor((steps * rounded[j]) / weight);
      remainders[j] = steps * rounded[j] - below * weight;
      point += (below + steps) * strides[j];
    }
    // The walk starts at the grid point below the item, and steps up along each axis in order of falling remainder. The
    // weight that goes on past a step is that axis's remainder, so the weighted sum of the points is the item. An axis on
    // which the item is on the cube's surface has no remainder, so the walk stays on that face. An item that rounds to
    // zero lands on the centre, which is left out.
    for (let left = weight; left > 0;) {
      let axis = 0;
      for (let j = 1; j < rank; j++) if (remainders[j] > remainders[axis]) axis = j;
      weights[point] += (left - remainders[axis]) * counts[i];
      left = remainders[axis];
      remainders[axis] = 0;
      point += strides[axis];
    }
  }
  return weights;
}

/** The sums of a column's positive and of its negative entries, and the largest size of one. */
function extentOf(entries: Float64Array, counts: Int32Array): { positive: number; negative: number; largest: number } {
  let positive = 0;
  let negative = 0;
  let largest = 0;
  for (let i = 0; i < entries.length; i++) {
    const size = Math.abs(entries[i]);
    positive += ((entries[i] + size) / 2) * counts[i];
    negative += ((entries[i] - size) / 2) * counts[i];
    if (size > largest) largest = size;
  }
  return { positive, negative, largest };
}
