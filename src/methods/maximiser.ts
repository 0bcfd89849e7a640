// Chooses a method for each maximisation, and runs it unless the checkpoint has its outcome.
import { fingerprint } from '../backends/checkpoint.js';
import { defineStep, runStep, type Step } from '../backends/cpu/step.js';
import type { Session } from '../backends/session.js';
import { breatheIfDue, visitUntil, type Stop } from '../backends/stop.js';
import { InputError } from '../errors.js';
import type { IntVector } from '../exact/int-vector.js';
import type { Rational } from '../exact/rational.js';
import { toDomain, type Constraints, type Domain } from '../model/domain.js';
import { dealToCopies, mergeEqualGroups } from '../model/equal-groups.js';
import type { Halfspaces } from '../model/halfspaces.js';
import { allSharings, leastReaching, toItems, type Model, type Scale } from '../model/model.js';
import { normalise } from '../model/normalise.js';
import { valueOf, type Objective } from '../model/objective.js';
import { requireWithinBound, wholeBound, type Outcome } from '../model/outcome.js';
import { PairGraph, pairsOf } from '../model/pairs.js';
import { magnitudeOf, plainPoint } from '../model/plain.js';
import type { Regression } from '../model/regression.js';
import type { Aim, SearchRequest, SearchResult } from '../model/search-request.js';
import { isHugeObjective, isSmallModel, isSmallObjective } from '../model/smallness.js';
import type { SolveResult } from '../types.js';
import { needsTrials, shapeOf, tryBoth, type SearchKind, type Shape, type Trial, type Tried } from './choice.js';
import { planeStep, sweepDepths, type Plane } from './depths/index.js';
import { searchFits } from './fits/index.js';
import { findDeepest } from './halfspaces/index.js';
import type { Journal } from './journal.js';
import { Patience, searchPairs } from './pairs/index.js';
import { prune } from './regions/index.js';
import { toOutcome, toSearchRequest, type Request } from './request.js';
import { SCHEDULE } from './schedule.js';
import { byVertices, enumerationFault } from './vertices/index.js';

interface PairTerms {
  /** A feasible point and a bound, if they are known. */
  start?: Int32Array;
  bound?: Rational;
  recorded: boolean;
  /** Whether a large search that has no time limit ends by itself. */
  mustEnd: boolean;
}

const normaliseStep = defineStep('normalise', normalise, isSmallObjective, isHugeObjective);
const equalGroupsStep = defineStep('merge equal groups', mergeEqualGroups, isSmallModel);
const pairsStep = defineStep('multiply out', pairsOf);

export const FORM_STEPS = [normaliseStep, equalGroupsStep, pairsStep];

/** Maximises objectives, one after another, for one call of `solve`. They share its time limit and its checkpoint. */
export class Maximiser {
  method?: SolveResult['method'];
  private searches = 0;
  /** What trials chose, when none of them ended. The searches of one job are alike, so the later ones keep to it. */
  private chosen?: SearchKind;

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

  get work(): number {
    return this.session.work;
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

  /** A quadratic of any rank. `known` may hold a feasible point to start from, and a bound. */
  pairs(
    graph: PairGraph,
    scale: Scale,
    constraints: Constraints,
    request: Request,
    known: Pick<PairTerms, 'start' | 'bound'> = {},
  ): Promise<Outcome> {
    if (!known.bound && this.method !== 'tabu') this.method = 'dense';
    const run = async (recorded: boolean): Promise<Outcome> => {
      const domain = toDomain(constraints);
      if (!domain) return { finished: true, points: [] };
      this.session.count({ searches: 1 });
      return this.searchByPairs(graph, scale, domain, request, { ...known, recorded, mustEnd: true });
    };
    const question = ['pairs', constraints.k, request.aim, request.cutoff];
    return !request.aside && this.takeUpNewSearches() ? this.journalled(question, request, run) : run(false);
  }

  /** A short trial of the same search, which a checkpoint leaves out. */
  tryPairs(graph: PairGraph, scale: Scale, constraints: Constraints, request: Request): Promise<Tried> {
    const aside = { ...request, aside: true };
    return this.trial(aside, SCHEDULE.trialWork, (own) => this.pairs(graph, scale, constraints, own));
  }

  /** Whether the job is free to use the sphere decoder, or merged groups, in place of the searches that its checkpoint was begun with. */
  takeUpNewSearches(): boolean {
    return this.journal?.takeUpNewSearches() ?? true;
  }

  get isShard(): boolean {
    return this.session.options.shard !== undefined;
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
    if (recorded && (outcome.finished || !(this.stop.signal.aborted || outcome.hasGivenUp))) {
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
    this.session.count({ searches: 1 });
    const shape = this.shapeFor(objective, domain, request.aim ?? 'best');
    const run = async (kind: SearchKind, own: Request, isRecorded: boolean): Promise<Outcome | undefined> => {
      if (kind === 'features') return this.searchByFeatures(objective, domain, own, isRecorded);
      this.method ??= 'dense';
      const form = await this.step(pairsStep, objective, domain.counts.length);
      const terms = { recorded: isRecorded, mustEnd: shape === 'only pairs' };
      return form && this.searchByPairs(new PairGraph(form), form, domain, own, terms);
    };
    if (shape === 'features') return run('features', request, recorded);
    if (shape === 'few items') return run('pairs', { ...request, workLimit: Infinity }, recorded);
    const resumed = recorded ? this.journal?.unfinishedKind : undefined;
    if (shape === 'only pairs') return run(resumed ?? 'pairs', request, recorded);
    const known = resumed ?? this.chosen;
    if (known) return run(known, request, recorded);

    const trial: Trial = (kind, work) => this.trial(request, work, (own) => run(kind, own, false));
    const { kind, isFinal, outcome } = await tryBoth(shape, trial);
    if (isFinal) return outcome;
    this.chosen = kind;
    return run(kind, request, recorded);
  }

  /** Runs a search with no more than this work. */
  private async trial(
    request: Request,
    work: number,
    search: (request: Request) => Promise<Outcome | undefined>,
  ): Promise<Tried> {
    const { method } = this;
    const { workLimit = Infinity, enough, limit } = request;
    let isSatisfied = false;
    const watched: Request['enough'] = (...progress) => (isSatisfied = enough?.(...progress) ?? false);
    const outcome = await search({ ...request, workLimit: Math.min(workLimit, work), enough: watched });
    const hasEnded = !outcome || outcome.finished || outcome.points.length === limit;
    const isFinal = hasEnded || isSatisfied || this.stopped || workLimit <= work;
    if (!isFinal) this.method = method;
    return { outcome, isFinal };
  }

  /** Shards get no trials, since they must all choose alike, and as earlier releases did. */
  private shapeFor(objective: Objective, domain: Domain, aim: Aim): Shape {
    const { method, shard } = this.session.options;
    if (method === 'enumerate' && aim === 'best') return 'features';
    const shape = shapeOf(objective, domain, aim);
    return needsTrials(shape) && (shard || method === 'prune') ? 'features' : shape;
  }

  private async searchByFeatures(
    objective: Objective,
    domain: Domain,
    request: Request,
    recorded: boolean,
  ): Promise<Outcome | undefined> {
    const { aim = 'best', limit = Infinity } = request;
    const enumerating = this.session.options.method === 'enumerate' && aim === 'best';
    this.method ??= enumerating ? 'enumerate' : 'prune';
    const form = await this.step(normaliseStep, objective, domain);
    if (!form) return undefined;
    const search = this.describe(form, request, recorded);
    // A list must tell equal groups apart, and enumeration takes no groups. Shards must merge with those of other
    // releases, which divide the unmerged model. If a stop cuts the step off, that model serves too.
    const mayMerge = aim === 'best' && !enumerating && !this.isShard && form.model.groups.length > 1;
    const candidate = mayMerge ? await this.step(equalGroupsStep, form.model) : undefined;
    // Asking marks the checkpoint as one that earlier releases must refuse, so it is done only if there is a merger.
    const merged = candidate && this.takeUpNewSearches() ? candidate : undefined;
    const { model } = merged ?? form;
    const searched = enumerating ? await enumerate(model, search) : await prune(model, search);
    const items = (counts: Int32Array): Iterable<Int32Array> => {
      if (aim !== 'best') return allSharings(form, counts);
      return [toItems(form, merged ? dealToCopies(merged, counts, form.model.counts.length) : counts)];
    };
    return searched && toOutcome(form, searched, search, items, limit);
  }

  private async searchByPairs(
    graph: PairGraph,
    scale: Scale,
    domain: Domain,
    request: Request,
    { start, bound, recorded, mustEnd }: PairTerms,
  ): Promise<Outcome> {
    const { session } = this;
    const search = this.describe(scale, request, recorded);
    const advice = session.options.timeLimit === undefined ? '. --time-limit buys a longer try' : '';
    const onHopeless = (size: number): void => {
      const outlook = `with ${size} items expect a good point and a bound, but no proof`;
      if (this.method !== 'tabu') session.warn(`the matrix is not of low rank, so ${outlook}${advice}`);
      this.method = 'tabu';
    };
    const patience = Patience.of(session.options, { size: graph.size, threads: session.threads, mustEnd }, onHopeless);
    const upperBound = bound && leastReaching(scale, bound, true) - 1n;
    const result = await searchPairs(graph, domain, search, patience, { start, upperBound });
    const { hasGivenUp } = result;
    // A trial, which has a limit of its own, is followed by another search.
    if (hasGivenUp && this.method !== 'tabu' && request.workLimit === undefined)
      session.warn(`a proof seems far off, so the search ended by itself${advice}`);
    return { ...toOutcome(scale, result, search, (counts) => [counts], request.limit ?? Infinity), hasGivenUp };
  }

  private describe(scale: Scale, request: Request, recorded: boolean): SearchRequest {
    return toSearchRequest(scale, request, this.session, this.stop, recorded ? this.journal : undefined);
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
