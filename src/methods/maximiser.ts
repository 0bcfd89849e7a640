import { fingerprint, type Checkpoint } from '../backends/checkpoint.js';
import { breatheIfDue, type Session } from '../backends/session.js';
import { InputError } from '../errors.js';
import { max } from '../exact/bigint.js';
import { scaledFloor } from '../exact/float.js';
import type { Rational } from '../exact/rational.js';
import { LIMITS } from '../limits.js';
import { toDomain, type Constraints, type Domain } from '../model/domain.js';
import type { Halfspaces } from '../model/halfspaces.js';
import { allSharings, leastReaching, objectiveValue, toItems, type NormalForm, type Scale } from '../model/model.js';
import { normalise } from '../model/normalise.js';
import type { Objective } from '../model/objective.js';
import { packOutcome, unpackOutcome, type Outcome, type PackedOutcome } from '../model/outcome.js';
import type { PairGraph } from '../model/pairs.js';
import type { Aim, SearchRequest, SearchResult } from '../model/search-request.js';
import type { Progress, SolveResult } from '../types.js';
import { findDeepest } from './halfspaces/index.js';
import { denseForm, searchDense, searchPairs } from './pairs/index.js';
import { prune } from './regions/index.js';
import { byVertices, enumerationFault, vertexArrangement } from './vertices/index.js';

export interface Request {
  aim?: Aim;
  /** Only points with at least this value are wanted; with `strictly`, only those above it. */
  floor?: Rational;
  strictly?: boolean;
  /** The most points to list. */
  limit?: number;
  /** Give up after this much work, in units of very roughly a nanosecond. */
  workLimit?: number;
  /** Points that beat the best by less than this share of its value need not be found. */
  gap?: number;
  /** A search that only tightens a reported bound. A checkpoint leaves it out. */
  aside?: boolean;
  /** Told of each advance. Returns whether that is good enough. */
  enough?(best: Rational | undefined, bound: Rational, progress?: Partial<Progress>): boolean;
}

/** A checkpoint's state: the outcomes of the searches that ended, in order, and the state of the next one. */
export interface Journal {
  done: (PackedOutcome & { question: string; method?: SolveResult['method'] })[];
  current?: unknown;
}

/** Above this rank, a problem of few items is faster as a dense matrix. */
const MOST_RANK_OF_FEW_ITEMS = 8;
const MOST_RANK_OF_SOME_ITEMS = 16;

/** Maximises objectives, one after another, for one call of `solve`. They share its time limit and its checkpoint. */
export class Maximiser {
  method?: SolveResult['method'];
  private readonly stopper = new AbortController();
  private readonly timer?: ReturnType<typeof setTimeout>;
  private readonly journal: Journal;
  private searches = 0;

  constructor(
    private readonly session: Session,
    private readonly checkpoint?: Checkpoint<Journal>,
  ) {
    const { signal, timeLimit = Infinity } = session.options;
    this.journal = checkpoint?.saved ?? { done: [] };
    signal?.addEventListener('abort', this.stop);
    const milliseconds = 1000 * (timeLimit - session.seconds);
    if (milliseconds < 2 ** 31) this.timer = setTimeout(this.stop, Math.max(0, milliseconds));
  }

  get stopped(): boolean {
    const { signal, timeLimit = Infinity } = this.session.options;
    if (signal?.aborted || this.session.seconds >= timeLimit) this.stop();
    return this.stopper.signal.aborted;
  }

  get seconds(): number {
    return this.session.seconds;
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    this.session.options.signal?.removeEventListener('abort', this.stop);
    if (this.checkpoint) await saveJournal(this.checkpoint, this.journal);
  }

  maximise(objective: Objective, constraints: Constraints, request: Request = {}): Promise<Outcome> {
    const run = async (recorded: boolean): Promise<Outcome> => {
      const domain = toDomain(constraints);
      return domain ? this.search(objective, domain, request, recorded) : { finished: true, points: [] };
    };
    return request.aside ? run(false) : this.journalled(questionOf(objective, constraints, request), run);
  }

  /** A quadratic of any rank, from a feasible point, and under a bound if one is known. */
  async pairs(
    graph: PairGraph,
    constraints: Constraints,
    request: Request,
    start: Int32Array,
    known?: Rational,
  ): Promise<Outcome> {
    const { form } = graph;
    const search = this.describe(form, request, false);
    const onHopeless = (): void => {
      if (this.method !== 'tabu')
        this.session.warn(
          `the matrix is not of low rank, so with ${graph.size} items expect a good point and a bound, but no proof`,
        );
      this.method = 'tabu';
    };
    if (!known && this.method !== 'tabu') this.method = 'dense';
    const ceiling = known && leastReaching(form, known, true) - 1n;
    const result = await searchPairs(graph, toDomain(constraints)!, search, { start, ceiling, onHopeless });
    return toOutcome(form, result, search, (counts) => [counts], request.limit ?? Infinity);
  }

  /** The most weight of rows that are positive together. The point marks those rows. */
  deepest(model: Halfspaces, scale: Scale, request: Request): Promise<Outcome> {
    return this.journalled(model, async (recorded) => {
      const enumerating = this.session.options.method === 'enumerate';
      const search = this.describe(scale, request, recorded);
      this.method ??= enumerating ? 'enumerate' : 'prune';
      this.session.count({ searches: 1 });
      return toOutcome(scale, await findDeepest(model, search, enumerating), search, (counts) => [counts], 0);
    });
  }

  /** Runs a search, unless the checkpoint has its outcome. */
  private async journalled(identity: unknown, search: (recorded: boolean) => Promise<Outcome>): Promise<Outcome> {
    const { journal, checkpoint } = this;
    const index = this.searches++;
    const question = checkpoint ? await fingerprint(identity) : '';
    const known = journal.done[index];
    if (known?.question === question) {
      this.method ??= known.method;
      return unpackOutcome(known);
    }
    await breatheIfDue();
    // After a stop, a loop may ask what a full run would not, so that is neither recorded nor resumed.
    const recorded = checkpoint !== undefined && index === journal.done.length && (index === 0 || !this.stopped);
    const outcome = await search(recorded);
    if (recorded && (outcome.finished || !this.stopper.signal.aborted)) {
      journal.done.push({ ...packOutcome(outcome), question, method: this.method });
      journal.current = undefined;
      if (checkpoint.due) await saveJournal(checkpoint, journal);
    }
    return outcome;
  }

  private readonly stop = (): void => this.stopper.abort();

  private async search(objective: Objective, domain: Domain, request: Request, recorded: boolean): Promise<Outcome> {
    const { session } = this;
    const { aim = 'best', limit = Infinity } = request;
    const enumerating = session.options.method === 'enumerate' && aim === 'best';
    session.count({ searches: 1 });
    if (!enumerating && aim !== 'stable' && isDense(objective, domain)) {
      const form = denseForm(objective, domain.counts.length);
      const search = this.describe(form, request, false);
      this.method ??= 'dense';
      return toOutcome(form, await searchDense(form, domain, search), search, (counts) => [counts], limit);
    }

    const form = normalise(objective, domain);
    const search = this.describe(form, request, recorded);
    const searched = enumerating ? await this.enumerate(form, search) : await prune(form.model, search);
    this.method ??= 'prune';
    const items = (counts: Int32Array): Iterable<Int32Array> =>
      aim === 'best' ? [toItems(form, counts)] : allSharings(form, counts);
    return toOutcome(form, searched, search, items, limit);
  }

  private enumerate({ model }: NormalForm, search: SearchRequest): Promise<SearchResult> {
    const fault = enumerationFault(model);
    if (fault) throw new InputError(`the method "enumerate" cannot solve this problem: ${fault}. Use "prune"`);
    this.method ??= 'enumerate';
    const arrangement = vertexArrangement(model);
    // Items on one line through the origin have no vertex to visit but that line itself.
    if ((arrangement.rows[0]?.length ?? 0) < 2) return prune(model, search);
    return byVertices(model, arrangement, search);
  }

  private describe(scale: Scale, request: Request, recorded: boolean): SearchRequest {
    const { session, journal, checkpoint } = this;
    const { aim = 'best', floor, strictly, limit = Infinity, workLimit = Infinity, gap, enough } = request;
    return {
      session,
      aim,
      floor: floor && leastReaching(scale, floor, strictly),
      room: limit + 1,
      workLimit,
      shard: session.options.shard,
      signal: this.stopper.signal,
      tolerated(value) {
        if (!gap) return value;
        const worth = objectiveValue(scale, value);
        const margin = worth
          .abs()
          .multiply(scaledFloor(Math.min(1, gap), 52))
          .shift(-52);
        return max(value, leastReaching(scale, worth.add(margin)) - 1n);
      },
      isStopped: () => this.stopped,
      update: (best, bound, progress) =>
        enough?.(
          best === undefined ? undefined : objectiveValue(scale, best),
          objectiveValue(scale, max(bound, best ?? bound)),
          progress,
        ) ?? false,
      saved: recorded ? journal.current : undefined,
      async save(state, last) {
        if (!recorded || !(last || checkpoint!.due)) return;
        journal.current = state();
        if (!last) await saveJournal(checkpoint!, journal);
      },
    };
  }
}

function saveJournal(checkpoint: Checkpoint<Journal>, journal: Journal): Promise<void> {
  return checkpoint.save(journal, (journal.current as { version?: number } | undefined)?.version);
}

/** Tells apart the searches of one problem, which all share their vectors and equalities. */
function questionOf(
  { form, powers, linear, constant }: Objective,
  { k, groups }: Constraints,
  { aim, floor, strictly }: Request,
): unknown {
  return [form, powers, linear, constant, k, groups, aim, floor, strictly];
}

function isDense({ vectors, form, powers }: Objective, { counts }: Domain): boolean {
  const rank = vectors.filter((_, a) => form[a].some((entry) => entry.sign !== 0)).length;
  const most = counts.length <= LIMITS.fewItems ? MOST_RANK_OF_FEW_ITEMS : MOST_RANK_OF_SOME_ITEMS;
  return counts.length <= LIMITS.fullRankSize && rank > most && powers.every((power) => power.length === 0);
}

function toOutcome(
  scale: Scale,
  { best, open, points, division }: SearchResult,
  { floor }: SearchRequest,
  items: (counts: Int32Array) => Iterable<Int32Array>,
  limit: number,
): Outcome {
  const highest = (...values: (bigint | undefined)[]): Rational | undefined => {
    const known = values.filter((value) => value !== undefined);
    return known.length > 0 ? objectiveValue(scale, known.reduce(max)) : undefined;
  };
  const settled = best?.value ?? (floor === undefined ? undefined : floor - 1n);
  const listed: Int32Array[] = [];
  for (const counts of points) {
    if (listed.length > limit) break;
    for (const x of items(counts)) if (listed.push(x.slice()) > limit) break;
  }
  return {
    best: best && { value: objectiveValue(scale, best.value), x: [...items(best.counts)][0] },
    bound: highest(settled, open),
    finished: open === undefined && listed.length <= limit,
    points: listed.slice(0, limit),
    division: division && { basis: division.basis, bound: highest(settled, division.bound) },
  };
}
