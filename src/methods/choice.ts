// Chooses between the two ways to search a quadratic. The time of one grows exponentially with the rank, and that of the
// other with the items. But both depend far more on the numbers, so where it is not clear, each gets a short trial.
import { LIMITS } from '../limits.js';
import type { Domain } from '../model/domain.js';
import { rankOf, type Objective } from '../model/objective.js';
import type { Outcome } from '../model/outcome.js';
import { itemsInUse } from '../model/pairs.js';
import type { Aim } from '../model/search-request.js';
import { SCHEDULE } from './schedule.js';

export type SearchKind = 'features' | 'pairs';

/**
 * - `features`: the rank is low, or the items are many.
 * - `few items`, `only pairs`: the items are few, or the features too many for their search.
 * - `maybe pairs`: the search by pairs is often far quicker, but that by features does end in time.
 * - `either`: the search by features ends only if the numbers are kind.
 * - `likely pairs`: the same, with so few items that the search by pairs usually ends before the other is set up.
 */
export type Shape = 'features' | 'few items' | 'only pairs' | Doubt;
const DOUBTS = ['maybe pairs', 'either', 'likely pairs'] as const;
type Doubt = (typeof DOUBTS)[number];

export function needsTrials(shape: Shape): shape is Doubt {
  return DOUBTS.includes(shape as Doubt);
}

/** Above this rank, a problem of up to `LIMITS.fewItems` items is searched by its pairs. */
const MOST_RANK_OF_FEW_ITEMS = 8;
const MOST_RANK = 16;
/** From this rank on, with up to this many items for each factor, pairs are usually the quicker on random factors. */
const LEAST_RANK_FOR_PAIRS = 10;
const ITEMS_PER_FACTOR = 9;
const FEW_ITEMS_PER_FACTOR = 3;
/** A range is a feature too, but this many cost that search little. */
const CHEAP_RANGES = 8;
/** The first trial is for features that fall off fast in size. It gets this share of a trial's work. */
const FIRST_TRIAL_SHARE = 1 / 32;

export function shapeOf(objective: Objective, { counts, ranges }: Domain, aim: Aim): Shape {
  if (aim === 'stable' || objective.powers.some((power) => power.length > 0)) return 'features';
  const size = counts.length;
  const rank = rankOf(objective);
  if (size <= LIMITS.someItems && rank > (size <= LIMITS.fewItems ? MOST_RANK_OF_FEW_ITEMS : MOST_RANK))
    return 'few items';
  const features = rank + Math.max(0, ranges.length - CHEAP_RANGES);
  if (features < LEAST_RANK_FOR_PAIRS) return 'features';
  // Items that no vector uses are dropped, unless a range may hold them, or a listing must.
  const used = ranges.length > 0 || aim === 'above' ? size : itemsInUse(objective, size).length;
  if (used > LIMITS.fullRankSize) return 'features';
  if (rank > LIMITS.rank || ranges.length > 2 * LIMITS.equalities + 1) return 'only pairs';
  if (features > MOST_RANK) return used <= FEW_ITEMS_PER_FACTOR * features ? 'likely pairs' : 'either';
  return used <= ITEMS_PER_FACTOR * features ? 'maybe pairs' : 'features';
}

/** The end of a trial. `isFinal` says that nothing more is wanted of the search, or possible. */
export interface Tried {
  outcome?: Outcome;
  isFinal: boolean;
}

/** Runs a search with this much work. */
export type Trial = (kind: SearchKind, work: number) => Promise<Tried>;

/** The kind of search to go on with; or that of a trial which settled the matter, with its outcome. */
export async function tryBoth(shape: Doubt, trial: Trial): Promise<Tried & { kind: SearchKind }> {
  const { trialWork } = SCHEDULE;
  const first = shape === 'likely pairs' ? undefined : await trial('features', FIRST_TRIAL_SHARE * trialWork);
  if (first?.isFinal) return { ...first, kind: 'features' };
  const pairs = await trial('pairs', trialWork);
  if (pairs.isFinal) return { ...pairs, kind: 'pairs' };
  if (shape === 'maybe pairs') return { kind: 'features', isFinal: false };
  const features = await trial('features', trialWork);
  if (features.isFinal) return { ...features, kind: 'features' };
  const isTighter = features.outcome!.bound!.compare(pairs.outcome!.bound!) < 0;
  return { kind: isTighter ? 'features' : 'pairs', isFinal: false };
}
