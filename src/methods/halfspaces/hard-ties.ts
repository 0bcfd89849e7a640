// The host's side of the recursion for ties. It passes on what tasks have found out. And a smaller problem that was too much
// for one task becomes a search of its own, on all threads, which takes turns with the search that waits for it.
import { fingerprint } from '../../backends/checkpoint.js';
import { unlessAborted } from '../../backends/stop.js';
import { max } from '../../exact/bigint.js';
import type { Halfspaces } from '../../model/halfspaces.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import { fromBasis } from '../../model/whitening.js';
import type { Cell, Search, StoredSearch, Strategy } from '../boxes/index.js';
import { SCHEDULE } from '../schedule.js';
import { Memory, type SmallerProblem } from './memory.js';
import type { FaceResult } from './task.js';

/** The latest this many searches are kept, ended or not. */
const MOST_PAUSED = 64;

/** A search of a hard problem, as it stood at the end of its last turn. It says nothing of the points under its cutoff. */
interface Paused {
  cutoff: string;
  state: StoredSearch;
}

/** What a checkpoint holds of this, by the hash of each problem's model, since its cells are boxes in those coordinates. */
interface StoredTies {
  paused?: Record<string, Paused>;
}

/** What a search knows of its ties. It outlasts the search's turns, but no checkpoint holds it, since it can be found again. */
export class Ledger {
  readonly memory = new Memory(SCHEDULE.sharedMemory);
  readonly asked = new Map<string, SmallerProblem>();
  /** The key of the problem that had the last turn. It goes first, so that few searches are open at a time. */
  latest?: string;
  /** Those of the searches that have not ended, by the same hashes. */
  readonly inner = new Map<string, Ledger>();

  absorb({ learnt = [], hard = [] }: FaceResult): void {
    for (const [key, finding] of learnt) this.memory.add(key, finding);
    for (const problem of hard) {
      const other = this.asked.get(problem.key);
      if (!other || problem.needed < other.needed) this.asked.set(problem.key, problem);
    }
  }
}

export class HardTies implements Strategy {
  private readonly paused: Map<string, Paused>;

  constructor(
    private readonly search: Search<Cell>,
    private readonly ledger: Ledger,
    private readonly prune: (model: Halfspaces, request: SearchRequest, ledger: Ledger) => Promise<SearchResult>,
  ) {
    this.paused = new Map(Object.entries((search.stored as StoredTies | undefined)?.paused ?? {}));
  }

  isDue(): boolean {
    return this.ledger.asked.size > 0;
  }

  /** Problems that this turn does not reach are dropped. A cell that still waits for one will ask again. */
  async takeTurn(): Promise<void> {
    const { search, ledger } = this;
    const isLatest = ({ key }: SmallerProblem): number => Number(key === ledger.latest);
    const problems = [...ledger.asked.values()].sort((a, b) => isLatest(b) - isLatest(a));
    ledger.asked.clear();
    const end = search.work + SCHEDULE.hardTurnWork * search.request.session.threads;
    for (const problem of problems) {
      if (search.work >= end || search.request.isStopped()) return;
      await this.advance(problem, end - search.work);
    }
  }

  store(): StoredTies {
    return { paused: this.paused.size > 0 ? Object.fromEntries(this.paused) : undefined };
  }

  private async advance({ key, model, axes, needed }: SmallerProblem, budget: number): Promise<void> {
    const { search, ledger } = this;
    const name = await fingerprint(model);
    const stored = this.paused.get(name);
    // Once a search has a point, it looks only for better ones, whatever its cutoff was.
    const earlier = stored && (BigInt(stored.cutoff) <= needed || stored.state.best) ? stored : undefined;
    const cutoff = earlier ? BigInt(earlier.cutoff) : needed;
    const before = earlier?.state.work ?? 0;
    const inner = ledger.inner.get(name) ?? new Ledger();
    const turn = await this.runTurn(model, { cutoff, workLimit: before + budget, saved: earlier?.state }, inner);
    if (!turn) return;

    const { best, open, state } = turn;
    this.keep(name, { cutoff: `${cutoff}`, state }, open === undefined ? undefined : inner);
    const settled = best?.value ?? cutoff - 1n;
    const most = max(settled, open ?? settled);
    const point = best && { value: best.value, direction: fromBasis(best.direction!, axes) };
    ledger.memory.add(key, { most, best: point, rank: axes.length, cost: state.work, isHard: true });
    ledger.latest = key;
    search.addWork(state.work - before);
  }

  /** The search is exact and whole, whatever gap or shard the outer one has. Undefined if a stop cuts the turn off. */
  private async runTurn(
    model: Halfspaces,
    terms: Pick<SearchRequest, 'cutoff' | 'workLimit' | 'saved'>,
    inner: Ledger,
  ): Promise<(SearchResult & { state: StoredSearch }) | undefined> {
    const outer = this.search.request;
    // Each search has a signal of its own, since one signal may have only a few listeners.
    const ended = new AbortController();
    let state!: StoredSearch;
    const request: SearchRequest = {
      ...outer,
      ...terms,
      shard: undefined,
      signal: ended.signal,
      overdue: ended.signal,
      tolerated: (value) => value,
      update: () => false,
      async save(store, last) {
        if (last) state = store() as StoredSearch;
      },
    };
    const result = await unlessAborted(this.prune(model, request, inner), outer.signal).finally(() => ended.abort());
    return result && { ...result, state };
  }

  private keep(name: string, search: Paused, inner: Ledger | undefined): void {
    const { paused, ledger } = this;
    const forget = (forgotten: string): void => {
      paused.delete(forgotten);
      ledger.inner.delete(forgotten);
    };
    forget(name);
    paused.set(name, search);
    if (inner) ledger.inner.set(name, inner);
    if (paused.size > MOST_PAUSED) forget(paused.keys().next().value!);
  }
}
