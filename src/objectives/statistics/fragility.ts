// The type `fragility`: the fewest rows to leave out so that the fitted slope changes its sign.
import { InputError } from '../../errors.js';
import { allOnes } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import { readColumns } from '../../input/items.js';
import type { Vector } from '../../input/numbers.js';
import type { Maximiser, Request } from '../../methods/index.js';
import type { Constraints } from '../../model/domain.js';
import type { Candidate, Outcome } from '../../model/outcome.js';
import type { SolveResult } from '../../types.js';
import { ROWS, rowsOf, type ProblemType } from '../problem-type.js';
import type { Listing, Reduction, Watch } from '../reduction.js';
import { fitFigure, removedRows } from './fit-answer.js';
import { fitLines } from './fit-lines.js';
import { Sample } from './sample.js';
import { hasOnlySize, prepareFragility } from './several.js';
import { TWO_COLUMNS } from './two-columns.js';

export const fragility: ProblemType<{ kind: 'fragility'; a: Vector; b: Vector; controls?: Vector[] }> = {
  ...TWO_COLUMNS,
  name: 'fragility',
  summary: 'the fewest rows whose removal flips the slope of the second column on the first (--controls A,B)',
  example: 'penguins.csv --type fragility --columns bill_length_mm,bill_depth_mm',
  definition: 'The fewest rows to leave out so that the slope of b on a flips. Controls, a row for each, join the fit.',
  keys: { ...TWO_COLUMNS.keys, controls: ROWS },
  table: {
    ...TWO_COLUMNS.table,
    options: ['controls'],
    keysFrom: ([a, b], { controls }) => ({ a, b, ...(controls && { controls: rowsOf(controls) }) }),
  },
  fixedSense: () => 'min',
  read({ a, b, controls }, items) {
    const body = { kind: 'fragility', a: items.vector(a, 'a'), b: items.vector(b, 'b') } as const;
    const columns = controls === undefined ? [] : readColumns(controls, 'controls', items, 0);
    return columns.length > 0 ? { ...body, controls: columns } : body;
  },
  prepare(maximiser, problem, { names }) {
    const { a, b, controls } = problem.body;
    if (controls) return prepareFragility(maximiser, { ...problem, body: { a, b, controls } }, names);
    const sample = new Sample(a, b);
    return { direct: false, reduction: (constraints) => new Fragility(maximiser, sample, constraints) };
  },
  describe: (result, file, fitter) => fitLines(result, file, fitter!),
  measure: 'rows left out flip the slope',
  annotate: removedRows,
  figure: (answer) =>
    fitFigure(answer, `The fewest rows that flip the slope: ${answer.result.value} of ${answer.fitter!.size}`),
  demo: {
    example: 'Fragility: study hours',
    table: 'a slope to flip',
    question: 'The fewest rows that flip the slope',
  },
};

/**
 * The most rows on which the slope has the opposite sign. The covariance of k rows is a positive multiple of the mean
 * of those of their subsets of k − 1, so if k rows have the opposite sign then so do k − 1, and k can be bisected.
 * Values are minus the number of rows left out.
 */
class Fragility implements Reduction {
  private readonly all: Int32Array;
  private readonly sign: number;

  constructor(
    private readonly maximiser: Maximiser,
    private readonly sample: Sample,
    private readonly constraints: Constraints,
  ) {
    if (constraints.size < 3)
      throw new InputError(`fragility needs at least 3 rows, and there are ${constraints.size}`);
    this.all = allOnes(constraints.size);
    const { aa, ab } = sample.moments(this.all);
    if (aa.sign === 0) throw new InputError('a is constant, so there is no slope to flip');
    if (ab.sign === 0) throw new InputError('the slope on all rows is 0, so it has no sign to flip');
    this.sign = ab.sign;
  }

  async optimise(watch: Watch): Promise<Outcome> {
    const { size, k } = this.constraints;
    // Under other constraints a subset of a feasible set need not be feasible, so every size is tried.
    const bisect = hasOnlySize(this.constraints);
    // The sizes from `low` to `high` are still open. The best subset so far has `low` − 1 rows.
    let low = Math.max(2, k?.least ?? 0);
    let high = Math.min(size - 1, k?.most ?? size);
    let best: Candidate | undefined;
    const bound = (): Rational => Rational.of(Math.max(high, low - 1) - size);
    const enough: Watch = (found) => watch(best?.value, bound()) || found !== undefined;
    while (low <= high) {
      const kept = bisect ? (low + high) >> 1 : high;
      const outcome = await this.flipped(kept, { enough });
      if (outcome.best) {
        best = { x: outcome.best.x, value: Rational.of(kept - size) };
        low = kept + 1;
      } else if (outcome.finished) high = kept - 1;
      if (low <= high && (!(outcome.best || outcome.finished) || (best && this.maximiser.stopped)))
        return { best, bound: bound(), finished: false, points: [] };
    }
    return { best, bound: best?.value, finished: true, points: [] };
  }

  optima(value: Rational, limit: number): Promise<Listing> {
    return this.flipped(this.constraints.size + value.toNumber(), { aim: 'above', limit });
  }

  valueAt(x: Int32Array): Rational | undefined {
    return this.sample.moments(x).ab.sign === -this.sign
      ? Rational.of(x.reduce((sum, kept) => sum + kept - 1, 0))
      : undefined;
  }

  details({ x }: Candidate): Partial<SolveResult> {
    const [before, after] = [this.all, x].map((rows) => this.sample.slope(rows)!.toNumber());
    return { slopes: { before, after } };
  }

  /** Searches the subsets of `kept` rows for those whose slope has the opposite sign. */
  private flipped(kept: number, request: Request): Promise<Outcome> {
    const objective = this.sample.mixture({ aa: Rational.ZERO, ab: Rational.of(-this.sign), bb: Rational.ZERO }, kept);
    return this.maximiser.maximise(
      objective,
      { ...this.constraints, k: { least: kept, most: kept } },
      { ...request, cutoff: Rational.ZERO, strictly: true },
    );
  }
}
