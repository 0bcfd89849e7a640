// Good points of a quadratic, by the tabu search; and for one that is too large to prove, a bound to go with them.
import { breatheIfDue } from '../../backends/stop.js';
import { min } from '../../exact/bigint.js';
import { meetsRanges, type Domain } from '../../model/domain.js';
import type { Point } from '../../model/model.js';
import type { PairGraph } from '../../model/pairs.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import type { Patience } from './patience.js';
import { pricesAt, spectralBound } from './spectral.js';
import { TabuSearch } from './tabu.js';

/** Without a time limit: the work of the tabu search, and of one factorisation for the bound. */
const TABU_WORK = 1e9;
const TABU_WORK_PER_PAIR = 8e3;
const BOUND_WORK = 2.7e9;
const BOUND_WORK_PER_SECOND = 4e8;
const MOST_BOUND_WORK = 4e10;
const POLISH_WORK = 4e8;

/** A tabu search, whose points are checked and valued exactly. */
export class Heuristic {
  best: Point;
  private readonly tabu: TabuSearch;
  private judged = -Infinity;

  /** `start` is feasible, and `order` lists the items so that neighbours lie close. */
  constructor(
    readonly graph: PairGraph,
    readonly domain: Domain,
    readonly order: Int32Array,
    start: Int32Array,
    private readonly signal: AbortSignal,
    seed?: number,
  ) {
    this.tabu = new TabuSearch(graph, domain, order, start, signal, seed);
    this.best = graph.pointAt(start);
  }

  async polish(): Promise<void> {
    await this.tabu.polish(this.domain.swaps, POLISH_WORK);
    this.judge();
  }

  /** Searches for this much work, or until `goesOn` says no. */
  async walk(work: number, goesOn = (): boolean => true): Promise<void> {
    const { tabu } = this;
    for (const limit = tabu.work + work; tabu.work < limit && !this.signal.aborted; await breatheIfDue()) {
      await tabu.episode();
      this.judge();
      if (!goesOn()) break;
    }
    await this.polish();
  }

  private judge(): void {
    const { x, sum } = this.tabu;
    const point = sum > this.judged && meetsRanges(this.domain, x) ? this.graph.pointAt(x, sum) : this.best;
    if (point.value > this.best.value) this.best = point;
    this.judged = sum;
  }
}

/** Looks for a good point, bounds the rest by the spectrum, and then looks on for as long as it may. */
export async function pointAndBound(
  heuristic: Heuristic,
  roughBound: bigint,
  search: SearchRequest,
  patience: Patience,
): Promise<SearchResult> {
  const { graph, domain, order } = heuristic;
  let bound = roughBound;
  const goesOn = (): boolean =>
    !search.update(heuristic.best.value, bound) && heuristic.best.value < bound && !search.isStopped();
  const result = (hasGivenUp = false): SearchResult => {
    const { best } = heuristic;
    return best.value < bound ? { best, open: bound, points: [], hasGivenUp } : { best, points: [] };
  };
  if (!goesOn()) return result();

  patience.onHopeless(graph.size);
  const { timeLimit } = search.session.options;
  const { share } = patience;
  const work = share * Math.min(TABU_WORK, TABU_WORK_PER_PAIR * graph.size ** 2);
  const budget = timeLimit === undefined ? BOUND_WORK : Math.min(MOST_BOUND_WORK, BOUND_WORK_PER_SECOND * timeLimit);
  await heuristic.walk(Math.min(work, budget) / 20, goesOn);
  if (!goesOn()) return result();
  const { prices, worth } = pricesAt(graph, domain, heuristic.best.counts);
  const spectral = await spectralBound(
    graph,
    order,
    prices,
    heuristic.best.counts,
    Math.max(1e7, share * budget),
    search,
  );
  if (spectral !== undefined) bound = min(bound, graph.largestUnder(worth + spectral));
  if (goesOn()) await heuristic.walk(patience.isEndless ? Infinity : work, goesOn);
  return result(goesOn());
}
