// What a search has proved so far. Take any feasible point that the request wants. At every moment, that point or one that
// is at least as good
//
//   1. is no better than the incumbent, which is the best point found; or
//   2. is within the allowed gap of the incumbent, and so has a value of at most `waived`; or
//   3. lies in an open node of `frontier`, and so has a value of at most that node's bound.
//
// This holds at the start, when the roots cover everything. Tasks keep it true, since they drop only points that are under
// the cutoff or that a move improves, and the cutoff never passes `waived` + 1. So the larger of `waived` and the
// frontier's bound is an upper bound, and so is `provedBound` by itself. If either is no more than the incumbent's value,
// the incumbent is optimal, and only then is `upperBound` undefined. With no incumbent, an undefined bound means that no
// point is both feasible and wanted.
//
// Three things are taken on trust, and each caller says why it may do them: `frontier.replace`, `boundRestBy` and
// `boundAllBy`. A shard replaces its frontier by its own share, so from then on all this is true of that share only. It
// reports the bound from before the division, and only `merge` calls its result optimal.
//
// A search that lists points never has an incumbent, so its cutoff stays the request's. Each wanted point is then either
// collected or in an open node, until the list is full.
import { max, min } from '../../exact/bigint.js';
import { better, type Point } from '../../model/model.js';
import { requireWithinBound } from '../../model/outcome.js';
import { keyOf, packCounts, packPoint, unpackCounts, unpackPoint } from '../../model/packing.js';
import type { SearchRequest } from '../../model/search-request.js';
import { Frontier, type Cutoff, type Node } from './frontier.js';
import type { SearchSpace, TaskResult } from './space.js';
import { hasUsedGap, type StoredSearch } from './stored.js';

type Terms = Pick<SearchRequest, 'cutoff' | 'capacity' | 'tolerated'>;
type Space<N extends Node> = Pick<SearchSpace<N>, 'scale' | 'numbersPerNode' | 'store' | 'restore'>;
type StoredProof = Pick<StoredSearch, 'regions' | 'work' | 'best' | 'points' | 'ceiling' | 'tied' | 'usesGap'>;

export class Proof<N extends Node> {
  readonly frontier: Frontier<N>;
  #incumbent?: Point;
  /** A bound on every point of every shard, from another search than the frontier's. */
  #provedBound?: bigint;
  #usesGap = false;
  /** Whether points that equal the incumbent are still wanted, so that the first of them in a fixed order is returned. */
  #wantsTies = false;
  #representative?: (point: Point) => Point;
  readonly #collected = new Map<string, Int32Array>();

  constructor(
    private readonly terms: Terms,
    private readonly space: Space<N>,
    roots: N[],
    stored?: StoredProof,
  ) {
    const nodes = stored?.regions.map(space.restore) ?? roots;
    this.frontier = new Frontier(nodes, () => this.cutoff, space.numbersPerNode);
    if (!stored) return;
    this.#incumbent = unpackPoint(stored.best);
    this.#provedBound = stored.ceiling === undefined ? undefined : BigInt(stored.ceiling);
    this.#wantsTies = stored.tied ?? false;
    this.#usesGap = hasUsedGap(stored);
    this.#collect(stored.points.map(unpackCounts));
  }

  get incumbent(): Point | undefined {
    return this.#incumbent;
  }

  /** The points of a search that lists them. */
  get collected(): Int32Array[] {
    return [...this.#collected.values()];
  }

  /** Whether there is nothing left to search, or no room to collect more. */
  get hasEnded(): boolean {
    return this.frontier.isEmpty || this.#collected.size >= this.terms.capacity;
  }

  get hasProvedBound(): boolean {
    return this.#provedBound !== undefined;
  }

  get wantsTies(): boolean {
    return this.#wantsTies;
  }

  get comparesOptima(): boolean {
    return this.#representative !== undefined;
  }

  /** Points up to this value are no longer looked for. It never falls, and is undefined until there is an incumbent. */
  get waived(): bigint | undefined {
    const value = this.#incumbent?.value;
    return value !== undefined && this.#usesGap ? this.terms.tolerated(value) : value;
  }

  /** The least value that is still wanted. */
  get cutoff(): Cutoff {
    const { waived } = this;
    const keepsTies = this.#wantsTies && waived === this.#incumbent?.value;
    const value = waived === undefined ? this.terms.cutoff : waived + (keepsTies ? 0n : 1n);
    return { value, scaled: this.space.scale.below(value) };
  }

  /** Bounds the points that were not searched or were waived. Undefined if none of them can beat the incumbent. */
  get upperBound(): bigint | undefined {
    const { frontier, waived } = this;
    const open = frontier.isEmpty ? undefined : this.space.scale.largestUnder(frontier.bound);
    const own = open === undefined ? waived : max(open, waived ?? open);
    if (own === undefined) return undefined;
    const bound = min(own, this.#provedBound ?? own);
    return this.#incumbent && bound <= this.#incumbent.value ? undefined : bound;
  }

  /** From now on, points within the request's gap of the incumbent are waived. */
  useGap(): void {
    this.#usesGap = true;
  }

  /** From the next better point on, the points that equal the incumbent are compared with it. */
  compareOptima(representative: (point: Point) => Point): void {
    this.#representative = representative;
  }

  /** Takes a feasible point as the incumbent, if it is better. */
  offer(point: Point): void {
    requireWithinBound(point.value, this.#provedBound);
    const least = this.#incumbent ? this.#incumbent.value + 1n : this.terms.cutoff;
    if (least === undefined || point.value >= least) {
      this.#incumbent = point;
      this.#wantsTies = this.comparesOptima;
    }
    if (this.#wantsTies) this.#incumbent = better(this.#incumbent, this.#representative?.(point) ?? point);
  }

  /** Takes what tasks found in nodes that they borrowed from this frontier, or from another. */
  settle(frontier: Frontier<N>, lent: N[], results: TaskResult<N>[]): void {
    for (const { best, points } of results) {
      if (best) this.offer(best);
      this.#collect(points);
    }
    const open = results.flatMap((result) => result.open);
    frontier.settle(lent, open);
    this.#closeIfBounded();
  }

  /**
   * Takes the proof of another search, which began with all the points that were then wanted and has left none above
   * this value. There must be an incumbent, so that the points which it never covered, or reported, are at most `waived`.
   */
  boundRestBy(value: bigint): void {
    this.boundAllBy(max(value, this.waived ?? value));
  }

  /** Takes a bound that was proved on every point. */
  boundAllBy(bound: bigint): void {
    requireWithinBound(this.#incumbent?.value, bound);
    this.#provedBound = min(bound, this.#provedBound ?? bound);
  }

  store(): Omit<StoredProof, 'work'> {
    return {
      regions: this.frontier.nodes.map(this.space.store),
      best: packPoint(this.#incumbent),
      points: this.collected.map(packCounts),
      ceiling: this.#provedBound?.toString(),
      tied: this.#wantsTies,
      usesGap: this.#usesGap,
    };
  }

  #collect(points: Int32Array[]): void {
    for (const point of points)
      if (this.#collected.size < this.terms.capacity) this.#collected.set(keyOf(point), point);
  }

  /**
   * Once no point can reach the cutoff, the open nodes hold nothing that is wanted, whatever their own bounds. A search that
   * wants ties must go on even then, since its nodes may hold points that equal the incumbent.
   */
  #closeIfBounded(): void {
    if (this.#wantsTies) return;
    const bound = this.upperBound;
    const { value } = this.cutoff;
    if (bound === undefined || (value !== undefined && bound < value)) this.frontier.replace([]);
  }
}
