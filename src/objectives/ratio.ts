// The type `ratio`, of two simple objectives. It proves that the denominator is positive, and then runs Dinkelbach's
// loop.
import { InputError } from '../errors.js';
import { Rational } from '../exact/rational.js';
import { readFields, readNamed, readObject } from '../input/fields.js';
import type { ItemReader } from '../input/items.js';
import { LIMITS } from '../limits.js';
import type { Maximiser } from '../methods/index.js';
import type { Constraints } from '../model/domain.js';
import { negated, scaled, sum, valueOf, type Objective } from '../model/objective.js';
import type { Outcome } from '../model/outcome.js';
import { magnitudeOf, quantumOf } from '../model/plain.js';
import { maximiseFraction, type Fraction } from './dinkelbach.js';
import { orientationOf, type ParsedProblem, type ProblemType } from './problem-type.js';
import { selection, type Listing, type PreparedProblem, type Reduction, type Watch } from './reduction.js';
import { polynomial } from './simple/polynomial.js';
import { lowered } from './simple/prepare.js';
import type { Simple, SimpleType } from './simple/simple.js';
import { unpreparedReduction } from './simple/unprepared.js';

const FIRST_LOOK_WORK = 2e6;
const SHOWN_ITEMS = 50;
const PART = { $ref: '#/$defs/part' };

interface Body {
  kind: 'ratio';
  numerator: Simple;
  denominator: Simple;
}

/** The record of a ratio whose numerator and denominator may be of these types. */
export function ratioOf(partTypes: SimpleType[]): ProblemType<Body> {
  const readPart = (value: unknown, place: string, items: ItemReader): Simple => {
    const type = readNamed(readObject(value, place).type, `${place}.type`, partTypes);
    const fields = readFields(value, place, ['type', 'meta', ...Object.keys(type.keys)]);
    return type.readPart(fields, `${place}.`, items);
  };
  return {
    name: 'ratio',
    summary: polynomial.summary,
    definition: 'The denominator must be positive at every feasible point.',
    keys: { numerator: PART, denominator: PART },
    required: ['numerator', 'denominator'],
    chooses: 'items',
    read: (fields, items) => ({
      kind: 'ratio',
      numerator: readPart(fields.numerator, 'numerator', items),
      denominator: readPart(fields.denominator, 'denominator', items),
    }),
    prepare: prepareRatio,
    demo: { example: 'Ratio: Sharpe ratio' },
  };
}

async function prepareRatio(maximiser: Maximiser, problem: ParsedProblem<Body>): Promise<PreparedProblem> {
  const { body, sense } = problem;
  const isSmall = problem.constraints.size <= LIMITS.fullRankSize;
  const parts: Objective[] = [];
  for (const key of ['numerator', 'denominator'] as const) {
    const low = await lowered(maximiser, body[key], problem, isSmall ? 'exact' : undefined);
    if (low === undefined)
      return {
        direct: false,
        reduction: (constraints) => unpreparedReduction(problem, constraints, body.numerator, body.denominator),
      };
    if (!low || low.residual) {
      const fault = low ? 'is only nearly of low rank' : 'is not of low rank';
      throw new InputError(
        `${key}.q ${fault}, and in a ratio of over ${LIMITS.fullRankSize} items a matrix must be so exactly. Give its factors, as a quadratic`,
      );
    }
    parts.push(low.objective);
  }
  const numerator = scaled(parts[0], Rational.of(orientationOf(sense)));
  return { direct: false, reduction: (constraints) => new RatioReduction(maximiser, numerator, parts[1], constraints) };
}

class RatioReduction implements Reduction {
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
      // The job was stopped before the denominator had a bound. It is a whole multiple of its quantum, so if it is not
      // 0 it is at least that in size.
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
    // Maximising the opposite of the denominator finds its least value, and a bound below 0 proves it positive.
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
