// A statistic is a different function for each size of subset, so a range of sizes is one reduction for each.
import type { Rational } from '../../exact/rational.js';
import type { Maximiser } from '../../methods/index.js';
import { toDomain, type Constraints } from '../../model/domain.js';
import { betterCandidate, type Candidate, type Outcome } from '../../model/outcome.js';
import { plainPoint } from '../../model/plain.js';
import type { Listing, Reduction } from '../reduction.js';

export interface SizedStatistic {
  /** Smaller subsets have no value. */
  fewest: number;
  ofSize(k: number): Reduction;
  valueAt(x: Int32Array): Rational | undefined;
  /** A bound for all sizes. */
  ceiling(): Rational;
}

export function overSizes(maximiser: Maximiser, constraints: Constraints, statistic: SizedStatistic): Reduction {
  const { fewest, ofSize, valueAt } = statistic;
  const least = Math.max(fewest, constraints.k!.least);
  const most = Math.min(constraints.size, constraints.k!.most);
  if (least === most) return ofSize(least);
  const sizes = Array.from({ length: Math.max(0, most - least + 1) }, (_, i) => least + i);
  const upperBound = statistic.ceiling();
  // The smallest sizes may have no correlation at all, so a job that is stopped among them answers with the largest.
  const anyPoint = (): Candidate | undefined => {
    const domain = toDomain({ ...constraints, k: { least: most, most } });
    const x = domain && plainPoint(domain);
    const value = x && valueAt(x);
    return value && { x, value };
  };
  let winners: Reduction[] = [];
  const bySize = new Map<number, Outcome>();
  return {
    valueAt,
    bySize,
    async optimise(watch) {
      const total: Outcome = { finished: true, points: [] };
      for (const k of sizes) {
        if (maximiser.stopped && k !== sizes[0])
          return { best: total.best ?? anyPoint(), bound: upperBound, finished: false, points: [] };
        const reduction = ofSize(k);
        const report = (): boolean => {
          watch(total.best?.value, upperBound, { fraction: bySize.size / sizes.length });
          return maximiser.stopped;
        };
        bySize.set(k, await reduction.optimise(report));
        const { best, bound, finished } = bySize.get(k)!;
        if (best && total.best?.value.compare(best.value) === 0) winners.push(reduction);
        else if (betterCandidate(total.best, best) !== total.best) {
          total.best = best;
          winners = [reduction];
        }
        total.bound = bound && total.bound ? bound.max(total.bound) : (bound ?? total.bound);
        total.finished &&= finished;
      }
      return total;
    },
    async optima(value, limit) {
      const total: Listing = { points: [], finished: true };
      for (const reduction of winners) {
        const { points, finished } = await reduction.optima!(value, limit - total.points.length);
        total.points.push(...points);
        total.finished &&= finished;
      }
      return total;
    },
  };
}
