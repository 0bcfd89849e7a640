// The ratio of two objectives: proves that the denominator is positive, and then runs Dinkelbach's loop.
import { InputError } from '../errors.js';
import { Rational } from '../exact/rational.js';
import type { Maximiser } from '../methods/index.js';
import type { Constraints } from '../model/domain.js';
import { negated, scaled, sum, valueOf, type Objective } from '../model/objective.js';
import type { Outcome } from '../model/outcome.js';
import { magnitudeOf, quantumOf } from '../model/plain.js';
import { maximiseFraction, type Fraction } from './dinkelbach.js';
import { selection, type Listing, type Reduction, type Watch } from './reduction.js';

const FIRST_LOOK_WORK = 2e6;
const SHOWN_ITEMS = 50;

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
    const best = start && { x: start, value: this.valueAt(start) };
    if (!best || !least) {
      // The job was stopped before the denominator had a bound. One that is not 0 is at least its quantum in size.
      const bound = magnitudeOf(this.numerator).divide(quantumOf(this.denominator));
      return { best, bound, finished: false, points: [] };
    }

    const fraction: Fraction = {
      constraints,
      excessOver: (ratio) => this.excessOver(ratio),
      candidateAt: (x) => ({ x, value: this.valueAt(x) }),
      leastDenominator: least,
      enoughShare: Rational.of(1, 2),
    };
    return maximiseFraction(maximiser, fraction, best, watch);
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
