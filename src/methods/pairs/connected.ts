// Chooses the search for a quadratic that does not fall into parts.
import { InputError } from '../../errors.js';
import { min } from '../../exact/bigint.js';
import { LIMITS } from '../../limits.js';
import type { Domain } from '../../model/domain.js';
import type { Point } from '../../model/model.js';
import type { PairGraph } from '../../model/pairs.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import { SCHEDULE } from '../schedule.js';
import { searchSphere } from '../sphere/index.js';
import { blocksAreCheap, solveBlocks } from './blocks.js';
import { countSelections, trySelections } from './few.js';
import { Heuristic, pointAndBound } from './heuristic.js';
import type { Patience } from './patience.js';
import { roughBound } from './spectral.js';

/** The sphere decoder first gets this share of the work of trying every selection. */
const DECODER_SHARE = 1 / 2;
/** The work of the tabu search before a proof begins. */
const FIRST_WORK_PER_PAIR = 400;

export interface Known {
  /** A feasible point, and a bound on all points. */
  start?: Int32Array;
  upperBound?: bigint;
}

/** The search with nothing that belongs to the whole job: no shard, no checkpoint, no gap and no reports. */
export function aside(search: SearchRequest): SearchRequest {
  return {
    ...search,
    shard: undefined,
    saved: undefined,
    save: async () => undefined,
    tolerated: (value) => value,
    update: () => false,
  };
}

export async function searchConnected(
  graph: PairGraph,
  domain: Domain,
  given: SearchRequest,
  patience: Patience,
  { start, upperBound }: Known = {},
): Promise<SearchResult> {
  const { size } = graph;
  const isSmall = size <= SCHEDULE.smallQuadratic;
  const isListing = given.aim !== 'best';
  const search = isSmall ? { ...given, shard: undefined } : given;
  const rough = await roughBound(graph, domain, search.overdue);
  const bound = min(rough, upperBound ?? rough);
  const wanted = (point: Point | undefined): Point | undefined =>
    point && !isListing && point.value >= (search.cutoff ?? point.value) ? point : undefined;
  const selections = countSelections(domain);
  if (selections <= SCHEDULE.fewSelections)
    return trySelections(graph, domain, search, wanted(start && graph.pointAt(start)), bound);

  const blocks = graph.blocks();
  const order = Int32Array.from(blocks.flat());
  const heuristic = start && !isListing ? new Heuristic(graph, domain, order, start, search.overdue) : undefined;
  await heuristic?.polish();
  if (!isSmall && !isListing && blocksAreCheap(blocks, domain)) {
    const solveBlock = (block: PairGraph, own: Domain): Promise<SearchResult> =>
      searchConnected(block, own, { ...aside(search), cutoff: undefined }, patience);
    const solved = await solveBlocks(graph, blocks, domain, solveBlock, search.isStopped);
    return solved ? { best: wanted(solved), points: [] } : unproved(wanted(heuristic?.best), bound);
  }

  // Where floats cannot tell the selections apart, each is valued in integers.
  const exactWork = size * size * graph.form.values.limbs.length;
  const workOfAll = selections * (size <= LIMITS.fullRankSize && graph.isCoarse ? exactWork : 1);
  const canTryAll = workOfAll <= Math.min(SCHEDULE.mostSelections, search.workLimit) && !patience.isBrief;
  if (size > LIMITS.fullRankSize) {
    if (canTryAll) return trySelections(graph, domain, search, wanted(heuristic?.best), bound);
    if (search.shard)
      throw new InputError(`${size} items of this matrix interact, and over ${LIMITS.fullRankSize} cannot be sharded`);
    return heuristic ? pointAndBound(heuristic, bound, search, patience) : unproved(undefined, bound);
  }

  await heuristic?.walk(FIRST_WORK_PER_PAIR * size * size, () => !search.isStopped());
  const willTryAll = canTryAll && !search.shard;
  const shouldGiveUp = (work: number, workLeft: number): boolean =>
    willTryAll ? work > DECODER_SHARE * workOfAll : !isSmall && patience.isSpent(work, workLeft);
  const result = await searchSphere({ pairs: graph.form, domain, isListing }, search, {
    start: wanted(heuristic?.best),
    upperBound: bound,
    // A first look must end alike on every machine, since shards and checkpoints rest on which parts it proves.
    usesDevice: !patience.isBrief,
    async improve({ counts }, work, seed) {
      const own = new Heuristic(graph, domain, order, counts, search.signal, seed);
      await own.walk(work);
      return own.best;
    },
    shouldGiveUp,
  });
  if (!isSmall) patience.spend(result.work);
  if (!result.hasGivenUp || !willTryAll) return result;
  return trySelections(graph, domain, search, result.best, result.open!);
}

function unproved(best: Point | undefined, bound: bigint): SearchResult {
  return { best, open: best && best.value >= bound ? undefined : bound, points: [] };
}
