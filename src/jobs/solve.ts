// The public function `solve`: reads a problem, has its type prepare it, runs the reduction, and builds the result.
import { Checkpoint, fingerprint } from '../backends/checkpoint.js';
import { Session } from '../backends/session.js';
import { Stop } from '../backends/stop.js';
import { InputError, internalError } from '../errors.js';
import type { Rational } from '../exact/rational.js';
import { readQuota, readShare } from '../input/constraints.js';
import { readOptions } from '../input/options.js';
import { Journal, Maximiser, type Answer, type StoredJournal } from '../methods/index.js';
import { plainConflict } from '../model/domain.js';
import type { Candidate, Outcome } from '../model/outcome.js';
import { typeNamed } from '../objectives/index.js';
import { localOptimaByTrial, requireFewItems } from '../objectives/neighbours.js';
import type { ColumnNames, ParsedProblem, ProblemType } from '../objectives/problem-type.js';
import { readProblem } from '../objectives/read.js';
import { selection, type PreparedProblem, type Reduction, type Watch } from '../objectives/reduction.js';
import type { Problem, Solved, SolveOptions, SolveResult, SparseProblem } from '../types.js';
import { Reporter, withoutUndefined } from './report.js';

const DEFAULT_LIMIT = 10_000;
/** By default a list holds no more than this many entries over all its points. */
const LISTED_ENTRIES = 2e7;

/** The problem with the option `k` in the place of its own. */
function withK(problem: ParsedProblem, type: ProblemType, k: SolveOptions['k']): ParsedProblem {
  const { constraints } = problem;
  const asked = k === 'all' ? [0, constraints.size] : (readShare(k, constraints.size) ?? k);
  const given = asked ?? (constraints.k ? undefined : type.defaultK?.(problem));
  const quota = given === undefined ? constraints.k : readQuota(given, 'k');
  if (!quota && type.needsK) throw new InputError(`k is missing: ${type.name} needs the number of rows to choose`);
  return { ...problem, constraints: { ...constraints, k: quota } };
}

/** The names that a table left in `meta`. That may be anything of the user's own, so it serves only to word messages. */
function namesOf({ meta }: Problem | SparseProblem): ColumnNames {
  const { columns, controls } = Object(meta) as Record<string, unknown>;
  const texts = (list: unknown): string[] | undefined =>
    Array.isArray(list) && list.length > 0 && list.every((name) => typeof name === 'string') ? list : undefined;
  return { columns: texts(columns), controls: texts(controls) };
}

function checkCombination(
  { method, shard, k, allOptima, localOptima }: SolveOptions,
  type: ProblemType,
  prepared: PreparedProblem,
): void {
  if (type.chooses === 'a point' && (k !== undefined || allOptima || localOptima)) {
    throw new InputError(
      `${type.name} chooses a point, not a subset, so it takes no ${k === undefined ? 'list of optima' : 'k'}`,
    );
  }
  if (prepared.anyRank && method === 'enumerate')
    throw new InputError('the matrix is not of low rank, so it cannot be solved by the method "enumerate"');
  if (method === 'enumerate' && prepared.enumerable === false)
    throw new InputError('the method "enumerate" does not apply to a least-squares fit');
  const looped = 'this problem is solved by a loop of searches';
  if (method === 'enumerate' && !prepared.direct && !prepared.enumerable)
    throw new InputError(`the method "enumerate" does not apply: ${looped} that are not convex`);
  if (!shard) return;
  if (!prepared.direct) throw new InputError(`${looped}, so it cannot be sharded`);
  if (k === 'all' || allOptima || localOptima)
    throw new InputError('a shard finds one optimum; it cannot be combined with lists of optima or with k "all"');
}

function relativeGap(best: Rational, bound: Rational): number {
  const distance = bound.subtract(best);
  return best.sign === 0 ? (distance.sign === 0 ? 0 : Infinity) : distance.divide(best.abs()).toNumber();
}

/** One run of a prepared problem: its optimum, and then the lists that the options ask for. */
class Solving {
  private readonly reporter: Reporter;
  private readonly options: SolveOptions;

  constructor(
    private readonly session: Session,
    private readonly maximiser: Maximiser,
    private readonly type: ProblemType,
    private readonly input: Problem | SparseProblem,
    private readonly problem: ParsedProblem,
    private readonly prepared: PreparedProblem,
    private readonly journal: Journal | undefined,
  ) {
    this.reporter = new Reporter(problem.sense, type.isSquared);
    this.options = session.options;
  }

  async run(): Promise<SolveResult> {
    const { options, problem, prepared, maximiser, session } = this;
    const reduction = prepared.reduction(problem.constraints);
    if (options.localOptima && (!reduction.localOptima || prepared.hasManyFeatures))
      requireFewItems(problem.constraints);
    const outcome = await reduction.optimise(this.watch, options.gap);
    const answer = await this.answer(reduction, outcome);
    const lists = await this.lists(reduction, outcome);
    const byK = options.k === 'all' ? await this.everySize(reduction.bySize) : undefined;
    const { best, bound } = outcome;
    if (bound) session.report(() => this.progress(best?.value, bound), true);
    const { stats, ...hardware } = session.provenance(
      outcome.finished && !maximiser.stopped && maximiser.method !== 'dense',
    );
    return withoutUndefined({
      ...answer,
      ...hardware,
      method: maximiser.method,
      factorisation: prepared.factorisation,
      ...lists,
      byK,
      stats,
    });
  }

  /** The status, the point and the bound, with all that describes the point. */
  private async answer(reduction: Reduction, outcome: Outcome): Promise<Answer> {
    const { options, problem } = this;
    const { best, bound } = outcome;
    const headline = options.shard ? await this.shardAnswer(outcome) : this.reporter.answer(outcome);
    const fields = {
      ...headline,
      reason: headline.status === 'infeasible' && !options.shard ? plainConflict(problem.constraints) : undefined,
      ...(best && reduction.details?.(best)),
      features: best && this.type.features?.(this.input, problem, best.x),
    };
    // A resumed job that is stopped again may know less than an earlier run did. It then repeats that run's answer.
    const kept = this.journal?.keepBetter(best && bound && { value: `${best.value}`, bound: `${bound}`, fields });
    return kept && !outcome.finished && this.maximiser.stopped ? kept.fields : fields;
  }

  private progress(best: Rational | undefined, bound: Rational): { best?: number; bound: number; gap?: number } {
    const { reporter } = this;
    return {
      best: best && reporter.number(best),
      bound: reporter.number(bound),
      gap: best && relativeGap(best, bound),
    };
  }

  private readonly watch: Watch = (best, bound, progress) => {
    this.session.report(() => ({ ...progress, ...this.progress(best, bound) }));
    return this.isCloseEnough(best, bound);
  };

  private readonly isCloseEnough: Watch = (best, bound) => {
    const { gap } = this.options;
    return Boolean(gap) && best !== undefined && relativeGap(best, bound) < gap!;
  };

  private async lists(reduction: Reduction, { best, finished }: Outcome): Promise<Partial<SolveResult>> {
    const { maximiser } = this;
    const { constraints } = this.problem;
    const { allOptima, localOptima } = this.options;
    const limit = this.options.limit ?? Math.min(DEFAULT_LIMIT, Math.ceil(LISTED_ENTRIES / (constraints.size + 1)));
    const lists: Partial<SolveResult> = {};
    if (allOptima) {
      const listing = best && finished ? await reduction.optima!(best.value, limit) : { points: [], finished };
      const points = best && finished && listing.points.length === 0 ? [best.x] : listing.points;
      lists.optima = points.map(selection).sort(lexicographic);
      lists.optimaTruncated = !listing.finished;
    }
    if (localOptima) {
      const listing =
        (await reduction.localOptima?.(limit)) ?? (await localOptimaByTrial(maximiser, reduction, constraints, limit));
      const points: Candidate[] = [];
      const allValued = await maximiser.forEach(listing.points, (x) =>
        points.push({ x, value: reduction.valueAt!(x)! }),
      );
      points.sort((a, b) => b.value.compare(a.value) || lexicographic(selection(a.x), selection(b.x)));
      lists.localOptima = points.map((point) => this.reporter.solution(point));
      lists.localOptimaTruncated = !listing.finished || !allValued;
    }
    return lists;
  }

  private async everySize(known?: Map<number, Outcome>): Promise<SolveResult['byK']> {
    const { prepared, maximiser, session } = this;
    const { constraints } = this.problem;
    const byK: SolveResult['byK'] = [];
    for (let k = 0; k <= constraints.size; k++) {
      const sized = { ...constraints, k: { least: k, most: k } };
      const outcome =
        known?.get(k) ??
        (maximiser.stopped
          ? { finished: false, points: [] }
          : await prepared.reduction(sized).optimise(this.isCloseEnough, this.options.gap));
      const answer = this.reporter.answer(outcome);
      if (answer.status !== 'infeasible') byK.push({ k, ...answer });
      session.report(() => ({ fraction: (k + 1) / (constraints.size + 1) }));
    }
    return byK;
  }

  /** One shard proves nothing about the whole job, so it reports the bound from before the job was divided. */
  private async shardAnswer(outcome: Outcome): Promise<Answer> {
    const { reporter, problem } = this;
    const { index, count } = this.options.shard!;
    const { division, finished, bound } = outcome;
    const whole = division && count > 1 ? { ...outcome, bound: division.bound, finished: !division.bound } : outcome;
    // A shard that was stopped before the division has no `basis`, so its two hashes are equal. That tells `merge` that
    // its bound covers the whole job.
    const input = await fingerprint([problem, count, undefined]);
    const job = await fingerprint([problem, count, division?.basis]);
    // `merge` takes a shard with no `ownBound` for a finished one, so an unfinished one must have a bound.
    if (!finished && !bound) throw internalError('a shard ended with neither a proof nor a bound');
    const ownBound = finished ? undefined : reporter.exact(bound!).toString();
    return {
      ...reporter.answer(whole),
      shard: withoutUndefined({ index, count, job, input, sense: problem.sense, ownBound }),
    };
  }
}

function lexicographic(a: number[], b: number[]): number {
  const first = a.findIndex((item, i) => item !== b[i]);
  return first < 0 ? a.length - b.length : a[first] - (b[first] ?? -1);
}

/** Finds a proved optimum. If it is stopped early, by a limit or the signal, it returns the best point and a bound. */
export async function solve(input: Problem | SparseProblem, given: SolveOptions = {}): Promise<Solved> {
  const options = readOptions(given);
  const session = await Session.open(options);
  // For a file of entries, the stored format has a checkpoint's hash cover the full matrix.
  const parsed = readProblem(input, options.checkpoint !== undefined);
  const type = typeNamed(input.type)!;
  const problem = withK(parsed, type, options.k);
  const { method = 'auto', gap = 0, k, allOptima = false, localOptima = false, limit, rank, shard } = options;
  const identity = [problem, method, gap, k === 'all', allOptima, localOptima, limit, rank, shard];
  const checkpoint = options.checkpoint
    ? await Checkpoint.open<StoredJournal>(options.checkpoint, identity, session)
    : undefined;
  const journal = checkpoint && new Journal(session, checkpoint);
  const stop = new Stop(session);
  try {
    const maximiser = new Maximiser(session, stop, journal);
    const prepared = await type.prepare(maximiser, problem, { rank, k, names: namesOf(input) });
    checkCombination(options, type, prepared);
    const solving = new Solving(session, maximiser, type, input, problem, prepared, journal);
    // A path that cannot be written fails now, not after the work.
    if (checkpoint && !checkpoint.saved) await journal!.save();
    return (await solving.run().finally(() => journal?.save())) as Solved;
  } finally {
    stop.close();
  }
}
