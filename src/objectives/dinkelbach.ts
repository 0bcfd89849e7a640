// Dinkelbach's loop for a value N / D with D positive. A point beats the value λ exactly where its excess N − λD is
// positive, so each step is one search for such a point, and a step that finds none is the proof.
import { Rational } from '../exact/rational.js';
import type { Maximiser } from '../methods/index.js';
import type { Constraints } from '../model/domain.js';
import type { Objective } from '../model/objective.js';
import { requireWithinBound, type Candidate, type Outcome } from '../model/outcome.js';
import type { Watch } from './reduction.js';

export interface Fraction {
  /** They may admit more points than the problem does, if none of those has a positive excess. */
  constraints: Constraints;
  excessOver(value: Rational): Objective;
  candidateAt(x: Int32Array): Candidate;
  /** A positive lower bound on D. */
  leastDenominator: Rational;
  /** Only the last step needs a proof. An earlier one may end with this share of the largest excess that is possible. */
  enoughShare: Rational;
  /** A bound on the value, if one is known beforehand. */
  upperBound?: Rational;
}

export async function maximiseFraction(
  maximiser: Maximiser,
  fraction: Fraction,
  start: Candidate,
  watch: Watch,
): Promise<Outcome> {
  const { constraints, leastDenominator, enoughShare } = fraction;
  let best = start;
  let bound = fraction.upperBound;
  for (;;) {
    const { value } = best;
    // Where N − λD ≤ e, the value is at most λ + e / D.
    const boundFrom = (excess: Rational): Rational => {
      const own = value.add(excess.max(Rational.ZERO).divide(leastDenominator));
      return bound ? own.min(bound) : own;
    };
    const enough: Watch = (excess, most) =>
      watch(value, boundFrom(most)) || (excess !== undefined && excess.compare(most.multiply(enoughShare)) >= 0);
    const request = { cutoff: Rational.ZERO, strictly: true, enough };
    const step = await maximiser.maximise(fraction.excessOver(value), constraints, request);

    bound = boundFrom(step.bound!);
    if (step.best) best = fraction.candidateAt(step.best.x);
    requireWithinBound(best.value, bound);
    const finished = bound.compare(best.value) <= 0;
    if (finished || !step.best || maximiser.stopped || watch(best.value, bound))
      return { best, bound, finished, points: [] };
  }
}
