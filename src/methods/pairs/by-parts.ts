// The best point of a quadratic that falls into parts is the best point of each. All parts first get a brief search, so
// that a stop finds a point and a bound for each. Those that are left unproved are then searched in turn.
import { breatheIfDue } from '../../backends/stop.js';
import { LIMITS } from '../../limits.js';
import type { Point } from '../../model/model.js';
import { packPoint, unpackPoint, type PackedPoint } from '../../model/packing.js';
import type { PairGraph } from '../../model/pairs.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import { SPHERE_VERSION } from '../journal.js';
import { SCHEDULE } from '../schedule.js';
import { aside, searchConnected } from './connected.js';
import { joined, type Part, type Split } from './parts.js';
import type { Patience } from './patience.js';

/** The brief search of a part takes about this much work, times the cube of its size. */
const BRIEF_WORK = 100;

interface StoredParts {
  version: number;
  /** The best point of each part whose long search has ended, by the part's place. */
  proved: Record<number, PackedPoint>;
  /** The place of the next one, and the state of its search. */
  part: number;
  search: unknown;
}

/** The parts, with all that are too large or too many to prove joined into one last part. */
export function partsToSearch({ parts }: Split): Part[] {
  let work = 0;
  const count = parts.findIndex(({ items: { length } }) => {
    if (length > SCHEDULE.smallQuadratic) work += BRIEF_WORK * length ** 3;
    return length > LIMITS.fullRankSize || work > SCHEDULE.patience;
  });
  const rest = count < 0 ? [] : parts.slice(count);
  return rest.length > 1 ? [...parts.slice(0, count), joined(rest)] : parts;
}

export class PartsSearch {
  private readonly parts: Part[];
  /** For each part, its best point so far, and a bound on it. The bound is undefined until the part has been searched. */
  private readonly points: (Point | undefined)[];
  private readonly bounds: (bigint | undefined)[];
  /** What the items in no part add. */
  private readonly fixed: bigint;
  private readonly stored?: StoredParts;
  private readonly proved: StoredParts['proved'];

  /** `start` is feasible, and `upperBound` bounds all points. */
  constructor(
    private readonly graph: PairGraph,
    private readonly split: Split,
    private readonly search: SearchRequest,
    private readonly patience: Patience,
    private readonly start: Int32Array | undefined,
    private readonly upperBound: bigint,
  ) {
    this.parts = partsToSearch(split);
    this.points = this.parts.map(() => undefined);
    this.bounds = this.parts.map(() => undefined);
    this.fixed = split.taken.reduce((sum, item) => sum + graph.form.own[item], 0n);
    this.stored = search.saved as StoredParts | undefined;
    this.proved = { ...this.stored?.proved };
  }

  async run(): Promise<SearchResult> {
    const { parts, search } = this;
    for (let p = 0; p < parts.length; p++) {
      await breatheIfDue();
      // The last part needs no first look if no other is waiting for a long search.
      if (p === parts.length - 1 && parts.every((_, other) => other === p || this.isProved(other))) break;
      if (search.overdue.aborted) return this.result();
      if (this.isNothing(await this.lookAt(p))) return { points: [] };
    }
    for (let p = 0; p < parts.length; p++) {
      if (this.isProved(p)) continue;
      if (this.bounds[p] !== undefined && search.isStopped()) break;
      const result = await this.searchLong(p);
      if (this.isNothing(result)) return { points: [] };
      if (!this.isProved(p) || result.division) return this.result(p, result);
      this.proved[p] = packPoint(result.best)!;
    }
    return this.result();
  }

  private isNothing({ best, open, division }: SearchResult): boolean {
    return !best && open === undefined && !division;
  }

  private isProved(p: number): boolean {
    return this.points[p] !== undefined && this.points[p].value === this.bounds[p];
  }

  private async lookAt(p: number): Promise<SearchResult> {
    const best = unpackPoint(this.proved[p]);
    if (best) return this.record(p, { best, points: [] });
    const isSmall = this.parts[p].items.length <= SCHEDULE.smallQuadratic;
    return this.searchPart(
      p,
      { ...aside(this.search), cutoff: undefined },
      isSmall ? this.patience : this.patience.brief(),
    );
  }

  /** The part's values are those of the whole, less what the other parts add. */
  private searchLong(p: number): Promise<SearchResult> {
    const { search, proved, stored } = this;
    const others = this.totals(p);
    const isLast = others.value === others.bound;
    const isAlone = this.parts.length === 1;
    const request: SearchRequest = {
      ...search,
      cutoff: isAlone && search.cutoff !== undefined ? search.cutoff - this.fixed : undefined,
      // Only the last search can be divided, or cut short by the gap, since all the others' values must be final.
      shard: isLast ? search.shard : undefined,
      tolerated: (value) => (isLast ? search.tolerated(value + others.value!) - others.value! : value),
      update: (best, bound) => search.update(this.wanted(plus(best, others.value)), this.capped(bound + others.bound!)),
      saved: stored?.part === p ? stored.search : undefined,
      save: (state, last) =>
        search.save((): StoredParts => ({ version: SPHERE_VERSION, proved, part: p, search: state() }), last),
    };
    return this.searchPart(p, request, this.patience);
  }

  private async searchPart(p: number, request: SearchRequest, patience: Patience): Promise<SearchResult> {
    const { graph, domain } = this.split.problemOf(this.parts[p]);
    const start = this.points[p]?.counts ?? this.startOf(p);
    const isWhole = graph === this.graph;
    const upperBound = isWhole ? this.upperBound : this.bounds[p];
    return this.record(p, await searchConnected(graph, domain, request, patience, { start, upperBound }));
  }

  private record(p: number, result: SearchResult): SearchResult {
    this.points[p] = result.best;
    this.bounds[p] = result.open ?? result.best?.value;
    return result;
  }

  private startOf(p: number): Int32Array | undefined {
    const { start } = this;
    return start && Int32Array.from(this.parts[p].items, (item) => start[item]);
  }

  /** What all the items add but those of one part. Each is undefined if some part lacks it. */
  private totals(except?: number): { value?: bigint; bound?: bigint } {
    const others = [...this.parts.keys()].filter((p) => p !== except);
    return {
      value: others.reduce<bigint | undefined>((sum, p) => plus(sum, this.points[p]?.value), this.fixed),
      bound: others.reduce<bigint | undefined>((sum, p) => plus(sum, this.bounds[p]), this.fixed),
    };
  }

  private wanted(value: bigint | undefined): bigint | undefined {
    return value !== undefined && value >= (this.search.cutoff ?? value) ? value : undefined;
  }

  private capped(bound: bigint | undefined): bigint {
    return bound !== undefined && bound < this.upperBound ? bound : this.upperBound;
  }

  /** The parts' best points together. One that has none keeps its items of the start. */
  private wholePoint(): Point | undefined {
    const x = new Int32Array(this.graph.size);
    for (const [p, { items }] of this.parts.entries()) {
      const counts = this.points[p]?.counts ?? this.startOf(p);
      if (!counts) return undefined;
      items.forEach((item, place) => (x[item] = counts[place]));
    }
    return this.graph.pointAt(this.split.complete(x));
  }

  /** `last` is the result of the long search of part p, if that is where the search ended. */
  private result(p?: number, last?: SearchResult): SearchResult {
    const point = this.wholePoint();
    const best = this.wanted(point?.value) === undefined ? undefined : point;
    const above = (bound: bigint): bigint | undefined => (point && bound <= point.value ? undefined : bound);
    const open = above(this.capped(this.totals().bound));
    if (!last?.division) return { best, open, points: [], hasGivenUp: last?.hasGivenUp };
    // A shard's own bounds cover only its share of the last part, and it may have proved that share empty.
    const others = this.totals(p).bound;
    const bound = plus(last.division.bound, others);
    return {
      best,
      open: last.open === undefined ? undefined : open,
      points: [],
      division: { ...last.division, bound },
    };
  }
}

function plus(a: bigint | undefined, b: bigint | undefined): bigint | undefined {
  return a === undefined || b === undefined ? undefined : a + b;
}
