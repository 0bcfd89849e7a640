// Chooses a method for each maximisation, and converts between the objective's values and the method's integers.
import { fingerprint } from '../backends/checkpoint.js';
import { defineStep, runStep, type Step } from '../backends/cpu/step.js';
import type { Session } from '../backends/session.js';
import { breatheIfDue, visitUntil, type Stop } from '../backends/stop.js';
import { InputError } from '../errors.js';
import { max } from '../exact/bigint.js';
import { scaledFloor } from '../exact/float.js';
import type { IntVector } from '../exact/int-vector.js';
import type { Rational } from '../exact/rational.js';
import { LIMITS } from '../limits.js';
import { toDomain, type Constraints, type Domain } from '../model/domain.js';
import type { Halfspaces } from '../model/halfspaces.js';
import { allSharings, leastReaching, objectiveValue, toItems, type Model, type Scale } from '../model/model.js';
import { normalise } from '../model/normalise.js';
import { valueOf, type Objective } from '../model/objective.js';
import { requireWithinBound, wholeBound, type Outcome } from '../model/outcome.js';
import type { PairGraph } from '../model/pairs.js';
import { magnitudeOf, plainPoint } from '../model/plain.js';
import type { Regression } from '../model/regression.js';
import type { Aim, SearchRequest, SearchResult } from '../model/search-request.js';
import { isSmallObjective } from '../model/smallness.js';
import type { Progress, SolveResult } from '../types.js';
import { planeStep, sweepDepths, type Plane } from './depths/index.js';
import { searchFits } from './fits/index.js';
import { findDeepest } from './halfspaces/index.js';
import type { Journal } from './journal.js';
import { denseForm, searchDense, searchPairs } from './pairs/index.js';
import { prune } from './regions/index.js';
import { byVertices, enumerationFault } from './vertices/index.js';

export interface Request {
  aim?: Aim;
  /** Only points with at least this value are wanted; with `strictly`, only those above it. */
  cutoff?: Rational;
  strictly?: boolean;
  /** The most points to list. */
  limit?: number;
  /** Give up after this much work, in units of very roughly a nanosecond. */
  workLimit?: number;
  /** Points that beat the best by less than this share of its value need not be found. */
  gap?: number;
  /** A search that only tightens a reported bound, or is quick to repeat. A checkpoint leaves it out. */
  aside?: boolean;
  /** Is called with the best value and the bound so far. It returns true if the search may end with those. */
  enough?(best: Rational | undefined, bound: Rational, progress?: Partial<Progress>): boolean;
}

/** Above this rank, a problem of few items is faster as a dense matrix. */
const MOST_RANK_OF_FEW_ITEMS = 8;
const MOST_RANK_OF_SOME_ITEMS = 16;

const normaliseStep = defineStep('normalise', normalise, isSmallObjective);
const denseFormStep = defineStep('dense form', denseForm);

export const FORM_STEPS = [normaliseStep, denseFormStep];

/** Maximises objectives, one after another, for one call of `solve`. They share its time limit and its checkpoint. */
export class Maximiser {
  method?: SolveResult['method'];
  private searches = 0;

  constructor(
    private readonly session: Session,
    private readonly stop: Stop,
    private readonly journal?: Journal,
  ) {}

  get stopped(): boolean {
    return this.stop.hasBegun;
  }

  get seconds(): number {
    return this.session.seconds;
  }

  /** The step's output, or undefined if a stop cuts it off. */
  step<Input extends unknown[], Output>(
    step: Step<Input, Output>,
    ...input: NoInfer<Input>
  ): Promise<Output | undefined> {
    return runStep(this.session, this.stop.overdue, step, ...input);
  }

  /** Calls `visit` on each item. Returns false if a stop cuts that off. */
  forEach<T>(items: Iterable<T>, visit: (item: T) => void): Promise<boolean> {
    return visitUntil(this.stop.overdue, items, visit);
  }

  maximise(objective: Objective, constraints: Constraints, request: Request = {}): Promise<Outcome> {
    const run = async (recorded: boolean): Promise<Outcome> => {
      const domain = toDomain(constraints);
      if (!domain) return { finished: true, points: [] };
      const searched = await this.search(objective, domain, request, recorded);
      const outcome = searched ?? { bound: magnitudeOf(objective), finished: false, points: [] };
      const wantsAnyPoint = !request.cutoff && (request.aim ?? 'best') === 'best';
      return wantsAnyPoint && this.stopped ? withSomePoint(outcome, objective, domain) : outcome;
    };
    return request.aside ? run(false) : this.journalled(questionOf(objective, constraints, request), request, run);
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
    const upperBound = known && leastReaching(form, known, true) - 1n;
    const result = await searchPairs(graph, toDomain(constraints)!, search, { start, upperBound, onHopeless });
    return toOutcome(form, result, search, (counts) => [counts], request.limit ?? Infinity);
  }

  /** Whether the checkpoint's searches of halfspaces or fits were begun by a release that built their models differently. */
  needsLegacyModels(): boolean {
    return this.journal?.needsLegacyModels() ?? false;
  }

  /** The most weight of rows that are positive together. The point marks those rows. */
  deepest(model: Halfspaces, scale: Scale, request: Request): Promise<Outcome> {
    const run = async (recorded: boolean): Promise<Outcome> => {
      const enumerating = this.session.options.method === 'enumerate';
      const search = this.describe(scale, request, recorded);
      this.method ??= enumerating ? 'enumerate' : 'prune';
      this.session.count({ searches: 1 });
      return toOutcome(scale, await findDeepest(model, search, enumerating), search, (counts) => [counts], 0);
    };
    return request.aside ? run(false) : this.journalled(model, request, run);
  }

  /** The best subset of rows for a fit. Points are counts of the regression's rows. */
  fits(regression: Regression, scale: Scale, request: Request): Promise<Outcome> {
    return this.journalled([regression, request.aim], request, async (recorded) => {
      const search = this.describe(scale, request, recorded);
      this.method ??= 'prune';
      this.session.count({ searches: 1 });
      return toOutcome(scale, await searchFits(regression, search), search, (counts) => [counts], request.limit ?? 0);
    });
  }

  warn(message: string): void {
    this.session.warn(message);
  }

  /** The rows as points of a plane. Undefined if they span more, or their chambers are to be enumerated, or after a stop. */
  async plane(columns: IntVector[], size: number): Promise<Plane | undefined> {
    return this.session.options.method === 'enumerate' ? undefined : this.step(planeStep, columns, size);
  }

  /** Yields the depth of every row again and again, with 0 for those that are not yet known. */
  async *depths(plane: Plane): AsyncGenerator<Int32Array> {
    const { journal, session, stop } = this;
    this.method ??= 'prune';
    for await (const depths of sweepDepths(plane, journal?.depths ?? [], session, stop.signal)) {
      journal?.setDepths(depths);
      if (journal?.isDue) await journal.save();
      yield depths;
    }
  }

  /** Runs a search, unless the checkpoint has its outcome. */
  private async journalled(
    identity: unknown,
    request: Request,
    search: (recorded: boolean) => Promise<Outcome>,
  ): Promise<Outcome> {
    const { journal } = this;
    const index = this.searches++;
    const question = journal ? await fingerprint(identity) : '';
    const known = journal?.recall(index, question, request.gap);
    if (known) {
      this.method ??= known.method;
      return aboveCutoff(known.outcome, request);
    }
    await breatheIfDue();
    // After a stop, a loop may ask what a full run would not, so that is neither recorded nor resumed.
    const recorded = index === journal?.length && (index === 0 || !this.stopped);
    const outcome = await search(recorded);
    if (recorded && (outcome.finished || !this.stop.signal.aborted)) {
      journal.record(question, outcome, this.method);
      if (journal.isDue) await journal.save();
    }
    return outcome;
  }

  /** Undefined if a stop cuts off its set-up. */
  private async search(
    objective: Objective,
    domain: Domain,
    request: Request,
    recorded: boolean,
  ): Promise<Outcome | undefined> {
    const { session } = this;
    const { aim = 'best', limit = Infinity } = request;
    const enumerating = session.options.method === 'enumerate' && aim === 'best';
    session.count({ searches: 1 });
    if (!enumerating && aim !== 'stable' && isDense(objective, domain)) {
      this.method ??= 'dense';
      const form = await this.step(denseFormStep, objective, domain.counts.length);
      if (!form) return undefined;
      const search = this.describe(form, request, false);
      return toOutcome(form, await searchDense(form, domain, search), search, (counts) => [counts], limit);
    }

    this.method ??= enumerating ? 'enumerate' : 'prune';
    const form = await this.step(normaliseStep, objective, domain);
    if (!form) return undefined;
    const search = this.describe(form, request, recorded);
    const searched = enumerating ? await enumerate(form.model, search) : await prune(form.model, search);
    const items = (counts: Int32Array): Iterable<Int32Array> =>
      aim === 'best' ? [toItems(form, counts)] : allSharings(form, counts);
    return searched && toOutcome(form, searched, search, items, limit);
  }

  private describe(scale: Scale, request: Request, recorded: boolean): SearchRequest {
    const { session, stop } = this;
    const journal = recorded ? this.journal : undefined;
    const { aim = 'best', cutoff, strictly, limit = Infinity, workLimit = Infinity, gap, enough } = request;
    return {
      session,
      aim,
      cutoff: cutoff && leastReaching(scale, cutoff, strictly),
      capacity: limit + 1,
      workLimit,
      shard: session.options.shard,
      signal: stop.signal,
      overdue: stop.overdue,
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
      update(best, bound, progress) {
        requireWithinBound(best, bound);
        const value = best === undefined ? undefined : objectiveValue(scale, best);
        return enough?.(value, objectiveValue(scale, bound), progress) ?? false;
      },
      saved: journal?.unfinished(gap),
      async save(state, last) {
        if (!journal || !(last || journal.isDue)) return;
        journal.setUnfinished(state());
        if (!last) await journal.save();
      },
    };
  }
}

function enumerate(model: Model, search: SearchRequest): Promise<SearchResult | undefined> {
  const fault = enumerationFault(model);
  if (fault) throw new InputError(`the method "enumerate" cannot solve this problem: ${fault}. Use "prune"`);
  return byVertices(model, search);
}

/** Gives a point to a search that was stopped before it found one. */
function withSomePoint(outcome: Outcome, objective: Objective, domain: Domain): Outcome {
  const x = outcome.best || outcome.finished ? undefined : plainPoint(domain);
  if (!x) return outcome;
  const value = valueOf(objective, x);
  requireWithinBound(value, wholeBound(outcome));
  // The point need not lie in a shard's own part.
  return { ...outcome, best: { x, value }, bound: outcome.bound?.max(value) };
}

/** A stored outcome of an enumeration may hold a point under the cutoff, which no loop of searches expects. */
function aboveCutoff(outcome: Outcome, { cutoff, strictly }: Request): Outcome {
  const order = cutoff && outcome.best?.value.compare(cutoff);
  return order === -1 || (order === 0 && strictly) ? { ...outcome, best: undefined } : outcome;
}

/** Tells apart the searches of one problem, which all share their vectors and equalities. */
function questionOf(
  { form, powers, linear, constant }: Objective,
  { k, groups }: Constraints,
  { aim, cutoff, strictly }: Request,
): unknown {
  return [form, powers, linear, constant, k, groups, aim, cutoff, strictly];
}

function isDense({ vectors, form, powers }: Objective, { counts }: Domain): boolean {
  const rank = vectors.filter((_, a) => form[a].some((entry) => entry.sign !== 0)).length;
  const most = counts.length <= LIMITS.fewItems ? MOST_RANK_OF_FEW_ITEMS : MOST_RANK_OF_SOME_ITEMS;
  return counts.length <= LIMITS.fullRankSize && rank > most && powers.every((power) => power.length === 0);
}

function toOutcome(
  scale: Scale,
  { best, open, points, division }: SearchResult,
  { cutoff }: SearchRequest,
  items: (counts: Int32Array) => Iterable<Int32Array>,
  limit: number,
): Outcome {
  const highest = (...values: (bigint | undefined)[]): Rational | undefined => {
    const known = values.filter((value) => value !== undefined);
    return known.length > 0 ? objectiveValue(scale, known.reduce(max)) : undefined;
  };
  requireWithinBound(best?.value, open);
  requireWithinBound(best?.value, division?.bound);
  const settled = best?.value ?? (cutoff === undefined ? undefined : cutoff - 1n);
  const listed: Int32Array[] = [];
  for (const counts of points) {
    if (listed.length > limit) break;
    for (const x of items(counts)) {
      listed.push(x.slice());
      if (listed.length > limit) break;
    }
  }
  return {
    best: best && {
      value: objectiveValue(scale, best.value),
      x: [...items(best.counts)][0],
      direction: best.direction,
    },
    bound: highest(settled, open),
    finished: open === undefined && listed.length <= limit,
    points: listed.slice(0, limit),
    division: division && { basis: division.basis, bound: highest(settled, division.bound) },
  };
}
