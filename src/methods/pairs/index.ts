// Quadratics of any rank, searched by their pairs: proved where that is cheap, and otherwise bounded.
import { breatheIfDue } from '../../backends/stop.js';
import { min } from '../../exact/bigint.js';
import { LIMITS } from '../../limits.js';
import { meetsRanges, type Domain } from '../../model/domain.js';
import type { Point } from '../../model/model.js';
import type { PairGraph } from '../../model/pairs.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import { blocksAreCheap, solveBlocks } from './blocks.js';
import { countSelections, trySelections } from './few.js';
import { rowBound, spectralBound, spinBound } from './spectral.js';
import { TabuSearch } from './tabu.js';

export { denseForm, searchDense } from './dolls.js';

const MOST_SELECTIONS = 2e9;
/** Without a time limit: the work of the tabu search, and of one factorisation for the bound. */
const TABU_WORK = 1e9;
const TABU_WORK_PER_PAIR = 8e3;
const BOUND_WORK = 2.7e9;
const BOUND_WORK_PER_SECOND = 4e8;
const MOST_BOUND_WORK = 4e10;
const POLISH_WORK = 4e8;

/** For each group, a price at which its quota would hardly bind at x; and what those prices add to a bound. */
function pricesAt(
  graph: PairGraph,
  { groupOf, quotas }: Domain,
  x: Int32Array,
): { prices: Float64Array; worth: number } {
  const gains = graph.own.slice();
  x.forEach((taken, item) => taken && graph.spread(item, 1, gains));
  const lowest = quotas.map(() => Infinity);
  const highest = quotas.map(() => -Infinity);
  groupOf.forEach((g, item) => {
    if (x[item]) lowest[g] = Math.min(lowest[g], gains[item]);
    else highest[g] = Math.max(highest[g], gains[item]);
  });
  const own = quotas.map(({ least, most }, g) => {
    const price = Math.round((lowest[g] + highest[g]) / 2);
    // A price that is too large for exact sums is not used.
    return Math.abs(price) * graph.size < 2 ** 48 && (least > 0 || most < graph.size) ? price : 0;
  });
  const worth = quotas.reduce((sum, { least, most }, g) => sum + own[g] * (own[g] > 0 ? most : least), 0);
  return { prices: Float64Array.from(groupOf, (g) => own[g]), worth };
}

function hasFewSelections(domain: Domain): boolean {
  return countSelections(domain) <= MOST_SELECTIONS;
}

/** `start` is feasible, and `upperBound` a bound that is already known. `onHopeless` is told if no proof will be tried. */
export async function searchPairs(
  graph: PairGraph,
  domain: Domain,
  search: SearchRequest,
  { start, upperBound, onHopeless }: { start: Int32Array; upperBound?: bigint; onHopeless(): void },
): Promise<SearchResult> {
  const { session, isStopped } = search;
  const rough = graph.largestUnder(Math.min(await rowBound(graph, domain, search.overdue), spinBound(graph)));
  let bound = min(rough, upperBound ?? rough);
  if (search.aim !== 'best')
    return hasFewSelections(domain)
      ? trySelections(graph, domain, search, undefined, bound)
      : { open: bound, points: [] };

  const blocks = graph.blocks();
  const order = Int32Array.from(blocks.flat());
  const tabu = new TabuSearch(graph, domain, order, start, search.overdue);
  let best: Point = graph.pointAt(start);
  let judged = -Infinity;
  /** Returns whether to go on. */
  const judge = (): boolean => {
    const point = tabu.sum > judged && meetsRanges(domain, tabu.x) ? graph.pointAt(tabu.x, tabu.sum) : best;
    best = point.value > best.value ? point : best;
    judged = tabu.sum;
    return !search.update(best.value, bound) && best.value < bound && !isStopped();
  };
  const polish = async (): Promise<boolean> => {
    await tabu.polish(domain.swaps, POLISH_WORK);
    return judge();
  };
  const walk = async (work: number): Promise<boolean> => {
    for (const limit = tabu.work + work; tabu.work < limit; await breatheIfDue()) {
      await tabu.episode();
      if (!judge()) break;
    }
    return polish();
  };
  const result = (): SearchResult => ({ best, open: best.value < bound ? bound : undefined, points: [] });

  if (!(await polish())) return result();
  if (blocksAreCheap(blocks, domain, LIMITS.fullRankSize)) {
    const solved = await solveBlocks(graph, blocks, domain, search);
    return solved ? { best: solved, points: [] } : result();
  }
  if (hasFewSelections(domain))
    return (await walk(countSelections(domain) / 50)) ? trySelections(graph, domain, search, best, bound) : result();

  onHopeless();
  const { timeLimit, k } = session.options;
  // Each of many sizes gets a share.
  const share = k === 'all' ? Math.min(1, 4 / graph.size) : 1;
  const work = share * Math.min(TABU_WORK, TABU_WORK_PER_PAIR * graph.size ** 2);
  const budget = timeLimit === undefined ? BOUND_WORK : Math.min(MOST_BOUND_WORK, BOUND_WORK_PER_SECOND * timeLimit);
  if (!(await walk(Math.min(work, budget) / 20))) return result();
  const { prices, worth } = pricesAt(graph, domain, best.counts);
  const spectral = await spectralBound(graph, order, prices, Math.max(1e7, share * budget), search);
  if (spectral !== undefined) bound = min(bound, graph.largestUnder(worth + spectral));
  if (judge()) await walk(Number.isFinite(timeLimit) && k !== 'all' ? Infinity : work);
  return result();
}
