// Finds the subset of rows with the best statistic. A covariance is one quadratic. A correlation, the lowest R², and a
// fit under constraints search over the slope.
import { allOnes } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import type { Maximiser } from '../../methods/index.js';
import type { Constraints } from '../../model/domain.js';
import { requireWithinBound, type Outcome } from '../../model/outcome.js';
import { keyOf } from '../../model/packing.js';
import type { Statistic } from '../../types.js';
import { directReduction, type Listing, type Reduction, type Watch } from '../reduction.js';
import { LeastCorrelationSearch } from './least-correlation.js';
import { statisticAt, type Sample } from './sample.js';
import { overSizes } from './sizes.js';
import { SlopeSearch } from './slopes.js';

/**
 * A proof's objective is also 0 at some subsets that are not optimal or have no value, so its list needs spare
 * capacity.
 */
const SPARE_TIES = 20_000;

/** Correlation, R² or least trimmed squares, for one size of subset. */
class FitReduction implements Reduction {
  private search?: SlopeSearch | LeastCorrelationSearch;

  constructor(
    private readonly maximiser: Maximiser,
    private readonly sample: Sample,
    private readonly statistic: Statistic,
    private readonly orientation: 1 | -1,
    private readonly constraints: Constraints,
  ) {}

  async optimise(watch: Watch): Promise<Outcome> {
    const { maximiser, sample, constraints, statistic, orientation } = this;
    const unit = statistic === 'lts' ? sample.unitB.multiply(sample.unitB) : Rational.ONE;
    const run = async (search: SlopeSearch | LeastCorrelationSearch): Promise<Outcome> => {
      this.search = search;
      const bound = (): Rational => search.bound.multiply(unit);
      const finished = await search.run((best) => watch(best?.multiply(unit), bound()));
      requireWithinBound(search.best?.value, search.bound);
      const best = search.best && { x: search.best.x, value: this.valueAt(search.best.x)! };
      return { best, bound: finished ? best?.value : bound(), finished, points: [] };
    };
    if (statistic === 'lts') return run(new SlopeSearch(maximiser, sample, constraints, 'residual', [-1, 1]));
    if (statistic === 'correlation' || orientation > 0) {
      const signs = statistic === 'r2' ? ([-1, 1] as const) : [orientation];
      const strongest = await run(new SlopeSearch(maximiser, sample, constraints, 'correlation', signs));
      if (strongest.best || !strongest.finished) return strongest;
    }
    // Either R² is minimised, or no subset has a correlation of the wanted sign. The weakest correlation is then best.
    return run(new LeastCorrelationSearch(maximiser, sample, constraints));
  }

  async optima(value: Rational, limit: number): Promise<Listing> {
    const found = new Map<string, Int32Array>();
    let finished = true;
    for await (const { objective, constraints } of this.search!.proofs()) {
      const ties = await this.maximiser.maximise(objective, constraints, {
        aim: 'optima',
        cutoff: Rational.ZERO,
        limit: limit + SPARE_TIES,
      });
      await this.maximiser.forEach(ties.points, (x) => {
        if (this.valueAt(x)?.compare(value) === 0) found.set(keyOf(x), x);
      });
      finished &&= ties.finished;
      if (found.size > limit || this.maximiser.stopped) break;
    }
    return {
      points: [...found.values()].slice(0, limit),
      finished: finished && found.size <= limit && !this.maximiser.stopped,
    };
  }

  valueAt(x: Int32Array): Rational | undefined {
    return statisticAt(this.sample, this.statistic, x)?.multiply(BigInt(this.orientation));
  }
}

/** `fitted` gives the search over fits, for the sizes where that applies. */
export function statisticReduction(
  maximiser: Maximiser,
  sample: Sample,
  statistic: Statistic,
  orientation: 1 | -1,
  constraints: Constraints,
  fitted?: (k: number) => Reduction | undefined,
): Reduction {
  const ofSize = (k: number): Reduction => {
    const sized = { ...constraints, k: { least: k, most: k } };
    if (statistic !== 'covariance')
      return fitted?.(k) ?? new FitReduction(maximiser, sample, statistic, orientation, sized);
    const weight = sample.unitA.multiply(sample.unitB).divide(BigInt(orientation * k));
    return directReduction(maximiser, sample.mixture({ aa: Rational.ZERO, ab: weight, bb: Rational.ZERO }, k), sized);
  };
  const ceiling = (): Rational => {
    if (statistic !== 'covariance') return Rational.of(statistic === 'lts' ? 0 : 1);
    // A subset's |Sab| is at most √(Saa Sbb) ≤ Saa + Sbb, and adding rows never lowers Saa or Sbb.
    const { aa, bb } = sample.moments(allOnes(constraints.size));
    return aa.add(bb).multiply(sample.unitA).multiply(sample.unitB);
  };
  const valueAt = (x: Int32Array): Rational | undefined =>
    statisticAt(sample, statistic, x)?.multiply(BigInt(orientation));
  return overSizes(maximiser, constraints, { fewest: 1, ofSize, valueAt, ceiling });
}
