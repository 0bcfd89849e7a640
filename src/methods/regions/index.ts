// Pruning: searches boxes of feature space, each with its list of undecided items, and discards them by proved bounds.
// It takes any model, and is the exact finish that the other methods fall back on.
import { max } from '../../exact/bigint.js';
import type { Model, Point } from '../../model/model.js';
import { annealStep } from './annealing.js';
import { pruneWork } from './node-search.js';
import { rootRegion } from './region.js';
import { RegionSearch } from './region-search.js';
import { peakStep } from './turn-to-cells.js';

export { bestOfFace } from './face-search.js';
export { prune } from './prune.js';

/** What pruning asks of worker threads. */
export const PRUNE_WORKS = [pruneWork, annealStep, peakStep];

/** A good point of a model that has no constraints but quotas, and the bound of one box around everything. */
export function firstLook(model: Model): { best: Point; bound: bigint } {
  const search = new RegionSearch({ model, aim: 'best' });
  const { best, open } = search.run({ nodes: [rootRegion(search.scaled)], budget: 1, capacity: 1, seed: true });
  const bound = open.reduce((top, region) => max(top, search.scaled.largestUnder(region.bound)), best!.value);
  return { best: best!, bound };
}
