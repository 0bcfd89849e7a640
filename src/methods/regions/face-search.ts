// The exact search of one face of a model, which is restated as a problem of its own. A region search calls this where its
// floats can see no more, and this starts a new region search, so the two files import each other.
import { at, weightedSum } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import { pointOf, restrict, type Face } from '../../model/face.js';
import {
  allSharings,
  featuresWorth,
  featureValues,
  groupIndices,
  groupTotals,
  leastReaching,
  meetsQuotas,
  toItems,
  type Model,
} from '../../model/model.js';
import { keyOf } from '../../model/packing.js';
import { rootRegion, type RegionJob, type RegionTask } from './region.js';
import { RegionSearch } from './region-search.js';

/** Up to this many points, trying them all is quicker than putting a face into normal form. */
const FEW_POINTS = 1024;
const WORK_PER_RESTATEMENT = 100_000;

/** A best point of a face, if it reaches the cutoff. */
export function bestOfFace(model: Model, face: Face, cutoff: bigint): Int32Array | undefined {
  const points = face.capacity.reduce((product, amount) => product * (amount + 1), 1);
  if (points <= FEW_POINTS) return tryEveryPoint(model, face, cutoff);
  return searchFace({ model, aim: 'best' }, face, { cutoff, budget: Infinity, capacity: Infinity }).points[0];
}

/** Searches one face of a model in its own coordinates, and returns the points that it found in the model's. */
export function searchFace(
  { model, aim }: RegionJob,
  face: Face,
  { cutoff, budget, capacity, ties }: Pick<RegionTask, 'cutoff' | 'budget' | 'capacity' | 'ties'>,
  nesting = 0,
): { points: Int32Array[]; work: number; finished: boolean } {
  const form = restrict(model, face);
  const points = new Map<string, Int32Array>();
  let work = WORK_PER_RESTATEMENT + 20 * model.counts.length;
  if (!form) return { points: [], work, finished: true };
  const search = new RegionSearch({ model: form.model, aim }, nesting);
  let innerCutoff = cutoff === undefined ? undefined : leastReaching(form, Rational.of(cutoff));
  let regions = [rootRegion(search.scaled)];
  for (let spent = 0; regions.length > 0 && spent < budget && (aim === 'best' || points.size < capacity);) {
    const result = search.run({ nodes: regions, cutoff: innerCutoff, budget: budget - spent, capacity, ties });
    if (result.best) {
      points.set('best', pointOf(face, toItems(form, result.best.counts)));
      innerCutoff = result.best.value + 1n;
    }
    for (const counts of result.points) {
      for (const sharing of allSharings(form, counts)) {
        points.set(keyOf(sharing), pointOf(face, sharing));
        if (points.size >= capacity) break;
      }
    }
    regions = result.open;
    spent += result.work;
    work += result.work;
  }
  return {
    points: [...points.values()],
    work,
    finished: regions.length === 0 && (aim === 'best' || points.size < capacity),
  };
}

function tryEveryPoint(model: Model, face: Face, cutoff: bigint): Int32Array | undefined {
  const { base, items, capacity } = face;
  const vectors = [...model.features.map(({ vector }) => vector), model.linear];
  const rows = Array.from(items, (item) => vectors.map((vector) => at(vector, item)));
  const groupOf = groupIndices(model);
  const totals = groupTotals(model, base);
  const added = new Int32Array(items.length);
  let best: Int32Array | undefined;
  const visit = (place: number, sums: bigint[]): void => {
    if (place === items.length) {
      const worth = meetsQuotas(model, totals) ? featuresWorth(model, sums) : undefined;
      const value = worth === undefined ? undefined : worth + model.linearWeight * sums[sums.length - 1];
      if (value !== undefined && value >= cutoff) {
        best = added.slice();
        cutoff = value + 1n;
      }
      return;
    }
    for (added[place] = 0; added[place] <= capacity[place]; added[place]++, totals[groupOf[items[place]]]++) {
      visit(place + 1, sums);
      sums = sums.map((sum, j) => sum + rows[place][j]);
    }
    totals[groupOf[items[place]]] -= capacity[place] + 1;
  };
  visit(0, [...featureValues(model, base), weightedSum(model.linear, base)]);
  return best && pointOf(face, best);
}
