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
import { pricesAt, rowBound, spectralBound, spinBound } from './spectral.js';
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
  const selections = countSelections(domain);
  if (search.aim !== 'best')
    return selections <= MOST_SELECTIONS
      ? trySelections(graph, domain, search, undefined, bound)
      : { open: bound, points: [] };

  const blocks = graph.blocks();
  const order = Int32Array.from(blocks.flat());
  const tabu = new TabuSearch(graph, domain, order, start, search.overdue);
  let best: Point = graph.pointAt(start);
  let judged = -Infinity;
  /** Values the tabu search's point exactly, reports it, and returns whether to go on. */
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
  if (selections <= MOST_SELECTIONS)
    return (await walk(selections / 50)) ? trySelections(graph, domain, search, best, bound) : result();

  onHopeless();
  const { timeLimit, k } = session.options;
  // When every k is asked for, each gets only a share of the work.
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
