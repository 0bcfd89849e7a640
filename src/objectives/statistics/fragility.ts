import { InputError } from '../../errors.js';
import { Rational } from '../../exact/rational.js';
import type { Maximiser, Request } from '../../methods/index.js';
import type { Constraints } from '../../model/domain.js';
import type { Candidate, Outcome } from '../../model/outcome.js';
import type { SolveResult } from '../../types.js';
import type { Listing, Reduction, Watch } from '../reduction.js';
import type { Sample } from './sample.js';

/**
 * The most rows on which the slope has the opposite sign. The covariance of k rows is a positive multiple of the mean
 * of those of their subsets of k − 1, so if k rows have the opposite sign then so do k − 1, and k can be bisected.
 * Values are minus the number of rows left out.
 */
export class Fragility implements Reduction {
  private readonly all: Int32Array;
  private readonly sign: number;

  constructor(
    private readonly maximiser: Maximiser,
    private readonly sample: Sample,
    private readonly constraints: Constraints,
  ) {
    if (constraints.size < 3)
      throw new InputError(`fragility needs at least 3 rows, and there are ${constraints.size}`);
    this.all = new Int32Array(constraints.size).fill(1);
    const { aa, ab } = sample.moments(this.all);
    if (aa.sign === 0) throw new InputError('a is constant, so there is no slope to flip');
    if (ab.sign === 0) throw new InputError('the slope on all rows is 0, so it has no sign to flip');
    this.sign = ab.sign;
  }

  async optimise(watch: Watch): Promise<Outcome> {
    const { size, k, groups, equalities, inequalities } = this.constraints;
    // Under other constraints a subset of a feasible set need not be feasible, so every size is tried.
    const bisect = groups.length + equalities.length === 0 && !inequalities;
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
    const { sample } = this;
    const [before, after] = [this.all, x].map((rows) => {
      const { aa, ab } = sample.moments(rows);
      return ab.divide(aa).multiply(sample.unitB).divide(sample.unitA).toNumber();
    });
    return { slopes: { before, after } };
  }

  private flipped(kept: number, request: Request): Promise<Outcome> {
    const objective = this.sample.mixture({ aa: Rational.ZERO, ab: Rational.of(-this.sign), bb: Rational.ZERO }, kept);
    return this.maximiser.maximise(
      objective,
      { ...this.constraints, k: { least: kept, most: kept } },
      { ...request, cutoff: Rational.ZERO, strictly: true },
    );
  }
}
