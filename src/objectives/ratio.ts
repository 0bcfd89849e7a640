import { InputError } from '../errors.js';
import { Rational } from '../exact/rational.js';
import type { Maximiser } from '../methods/index.js';
import type { Constraints } from '../model/domain.js';
import { negated, scaled, sum, valueOf, type Objective } from '../model/objective.js';
import { requireWithinBound, type Outcome } from '../model/outcome.js';
import { magnitudeOf, quantumOf } from '../model/plain.js';
import { selection, type Listing, type Reduction, type Watch } from './reduction.js';

const FIRST_LOOK_WORK = 2e6;
const SHOWN_ITEMS = 50;

/** Dinkelbach's loop: a point beats the ratio λ exactly where N − λD is positive. */
export class RatioReduction implements Reduction {
  constructor(
    private readonly maximiser: Maximiser,
    private readonly numerator: Objective,
    private readonly denominator: Objective,
    private readonly constraints: Constraints,
  ) {}

  async optimise(watch: Watch): Promise<Outcome> {
    const { maximiser, constraints } = this;
    const { start, least, finished } = await this.checkDenominator();
    if (finished) return { finished, points: [] };
    let best = start && { x: start, value: this.valueAt(start) };
    if (!best || !least) {
      // The job was stopped before the denominator had a bound. One that is not 0 is at least its quantum in size.
      const bound = magnitudeOf(this.numerator).divide(quantumOf(this.denominator));
      return { best, bound, finished: false, points: [] };
    }

    let bound: Rational | undefined;
    for (;;) {
      const ratio: Rational = best.value;
      // Where N − λD ≤ e, the ratio is at most λ + e / D.
      const tighten = (excess: Rational): Rational => {
        const own = ratio.add(excess.max(Rational.ZERO).divide(least));
        return bound ? own.min(bound) : own;
      };
      const step = await maximiser.maximise(this.excessOver(ratio), constraints, {
        cutoff: Rational.ZERO,
        strictly: true,
        // Only the last step needs a proof; before it, half of the best possible gain will do.
        enough: (gain, most) =>
          watch(ratio, tighten(most)) || (gain !== undefined && gain.multiply(2n).compare(most) >= 0),
      });
      bound = tighten(step.bound!);
      if (step.best) best = { x: step.best.x, value: this.valueAt(step.best.x) };
      requireWithinBound(best.value, bound);
      const proved = bound.compare(best.value) <= 0;
      if (proved || !step.best || maximiser.stopped || watch(best.value, bound))
        return { best, bound, finished: proved, points: [] };
    }
  }

  optima(value: Rational, limit: number): Promise<Listing> {
    return this.maximiser.maximise(this.excessOver(value), this.constraints, {
      aim: 'optima',
      cutoff: Rational.ZERO,
      limit,
    });
  }

  valueAt(x: Int32Array): Rational {
    return valueOf(this.numerator, x).divide(valueOf(this.denominator, x));
  }

  private excessOver(ratio: Rational): Objective {
    return sum(this.numerator, scaled(this.denominator, ratio.negate()));
  }

  /** Finds a feasible point, and proves a positive lower bound on the denominator. */
  private async checkDenominator(): Promise<{ start?: Int32Array; least?: Rational; finished: boolean }> {
    const { maximiser, constraints } = this;
    const opposite = negated(this.denominator);
    const found = (best: Rational | undefined): boolean => best !== undefined;
    let look = await maximiser.maximise(opposite, constraints, { workLimit: FIRST_LOOK_WORK });
    if (!look.best && !look.finished) look = await maximiser.maximise(opposite, constraints, { enough: found });
    if (!look.best) return { finished: look.finished };
    const start = look.best.x;
    if (look.best.value.sign < 0 && look.bound!.sign >= 0) {
      look = await maximiser.maximise(opposite, constraints, { cutoff: Rational.ZERO, enough: found });
    }
    if (look.best && look.best.value.sign >= 0) {
      const items = selection(look.best.x);
      const shown =
        items.slice(0, SHOWN_ITEMS).join(', ') + (items.length > SHOWN_ITEMS ? `, ... (${items.length} items)` : '');
      const where = `it is ${look.best.value.negate()} at the selection [${shown}]`;
      throw Object.assign(new InputError(`the denominator must be positive at every feasible point, but ${where}`), {
        selected: items,
      });
    }
    return { start, least: look.bound!.sign < 0 ? look.bound!.negate() : undefined, finished: false };
  }
}
