// Finds the subset with the least ρ². That is also the best signed correlation when no subset has the wanted sign.
import { allOnes } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import { rowDot } from '../../exact/rational-matrix.js';
import type { Maximiser } from '../../methods/index.js';
import type { Constraints } from '../../model/domain.js';
import type { Objective } from '../../model/objective.js';
import type { Candidate } from '../../model/outcome.js';
import { squaredCorrelation, type Moments, type Sample } from './sample.js';
import type { Proof } from './slopes.js';

interface Subset extends Moments {
  x: Int32Array;
}

interface Branch {
  /** Rows that are in (true) or out. */
  fixed: Map<number, boolean>;
  /**
   * The subsets found in this branch so far. A slope can prove the branch only if none of them has a shortfall there.
   */
  known: Subset[];
}

const SLOPES_PER_BRANCH = 12;

/**
 * The rows that are fixed in, and those fixed out, become two more groups. Groups are disjoint, so they leave their
 * own.
 */
function withFixed(constraints: Constraints, fixed: Branch['fixed']): Constraints {
  const groups = constraints.groups.map(({ items, least, most }) => {
    const taken = items.filter((item) => fixed.get(item)).length;
    return { items: items.filter((item) => !fixed.has(item)), least: Math.max(0, least - taken), most: most - taken };
  });
  for (const side of [true, false]) {
    const items = Int32Array.from([...fixed.keys()].filter((item) => fixed.get(item) === side));
    groups.push({ items, least: side ? items.length : 0, most: side ? items.length : 0 });
  }
  return { ...constraints, groups };
}

/**
 * If at one slope β no subset has a positive shortfall R Sbb − 2β Sab + β² Saa, then every subset has ρ² ≥ R. When no
 * slope suits all the subsets found so far, the search branches on a row that tells them apart. Its values are −ρ².
 */
export class LeastCorrelationSearch {
  best?: Candidate;
  readonly bound = Rational.ZERO;
  private readonly proved: { slope: Rational; fixed: Branch['fixed'] }[] = [];

  constructor(
    private readonly maximiser: Maximiser,
    private readonly sample: Sample,
    private readonly constraints: Constraints,
  ) {}

  async run(enough: (best: Rational | undefined) => boolean): Promise<boolean> {
    const branches: Branch[] = [{ fixed: new Map(), known: [] }];
    while (branches.length > 0) {
      branches.push(...(await this.examine(branches.pop()!)));
      if (this.best?.value.sign === 0) {
        this.proved.splice(0, Infinity, { slope: Rational.ZERO, fixed: new Map() });
        return true;
      }
      if (this.maximiser.stopped || enough(this.best?.value)) break;
    }
    return branches.length === 0;
  }

  async *proofs(): AsyncGenerator<Proof> {
    for (const { slope, fixed } of this.proved) {
      yield { objective: this.shortfall(slope), constraints: withFixed(this.constraints, fixed) };
    }
  }

  /** R, the least ρ² so far. Until a subset is found it is 2, which every ρ² is under. */
  private get level(): Rational {
    return this.best?.value.negate() ?? Rational.of(2);
  }

  private weights(slope: Rational): Moments {
    return { aa: slope.multiply(slope), ab: slope.multiply(-2n), bb: this.level };
  }

  private shortfall(slope: Rational): Objective {
    return this.sample.mixture(this.weights(slope), this.constraints.k!.least);
  }

  /**
   * Searches the branch for a subset at which the objective is positive. `none` says that there is proved to be none.
   */
  private async offender(objective: Objective, fixed: Branch['fixed']): Promise<{ x?: Int32Array; none: boolean }> {
    const enough = (best: Rational | undefined, bound: Rational): boolean =>
      best !== undefined && best.multiply(2n).compare(bound) >= 0;
    const request = { cutoff: Rational.ZERO, strictly: true, enough };
    const { best, finished } = await this.maximiser.maximise(objective, withFixed(this.constraints, fixed), request);
    return { x: best?.x, none: finished && !best };
  }

  /** Returns the branches that are left of this one. */
  private async examine(branch: Branch): Promise<Branch[]> {
    const { fixed, known } = branch;
    for (let tries = 0; tries < SLOPES_PER_BRANCH; tries++) {
      const slope = this.slopeFor(known);
      if (!slope) break;
      const { x, none } = await this.offender(this.shortfall(slope), fixed);
      if (none) {
        this.proved.push({ slope, fixed });
        return [];
      }
      if (!x) return [branch];
      const subset = { ...this.sample.moments(x), x };
      const value = squaredCorrelation(subset)?.negate();
      known.push(subset);
      if (value && (!this.best || value.compare(this.best.value) > 0)) {
        this.best = { value, x };
        return [branch];
      }
      if (!value && (await this.isConstant(subset.aa.sign === 0 ? 'aa' : 'bb', fixed))) return [];
    }
    return this.split(branch);
  }

  /** Whether the column is constant on every subset of the branch, so that none of them has a correlation. */
  private async isConstant(column: 'aa' | 'bb', fixed: Branch['fixed']): Promise<boolean> {
    const weights = { aa: Rational.ZERO, ab: Rational.ZERO, bb: Rational.ZERO, [column]: Rational.ONE };
    return (await this.offender(this.sample.mixture(weights, this.constraints.k!.least), fixed)).none;
  }

  /**
   * A slope at which no known subset has a shortfall. Each subset allows an interval around its own slope, and floats
   * look for a point that all those share. The exact check only saves a search: a branch is proved by `offender` alone.
   */
  private slopeFor(known: Subset[]): Rational | undefined {
    if (known.length === 0) {
      const { aa, ab } = this.sample.moments(this.best?.x ?? allOnes(this.constraints.size));
      return aa.sign && ab.sign ? ab.divide(aa) : Rational.ONE;
    }
    const sloped = known.filter(({ aa }) => aa.sign !== 0);
    const own = sloped.map(({ aa, ab }) => ab.divide(aa));
    const spans = sloped.map(({ aa, bb }, s) => own[s].multiply(own[s]).subtract(this.level.multiply(bb).divide(aa)));
    const radii = spans.map((span) => Math.sqrt(span.toNumber()));
    const [low, high] = [-1, 1].map(
      (side) => side * Math.min(...own.map((slope, s) => side * slope.toNumber() + radii[s])),
    );
    const candidates = [...(Number.isFinite(low + high) ? [Rational.ofFloat((low + high) / 2)] : []), ...own];
    const suits = (slope: Rational): boolean => {
      const weights = this.weights(slope);
      return known.every(({ aa, ab, bb }) => rowDot([aa, ab, bb], [weights.aa, weights.ab, weights.bb]).sign <= 0);
    };
    return candidates.find(suits);
  }

  /** Branches on the free row in which the most known subsets differ from the last one. */
  private split({ fixed, known }: Branch): Branch[] {
    const last = known[known.length - 1].x;
    let row = -1;
    let widest = -1;
    for (let i = 0; i < last.length; i++) {
      const disagreement = known.filter(({ x }) => x[i] !== last[i]).length + last[i] / 2;
      if (!fixed.has(i) && disagreement > widest) {
        row = i;
        widest = disagreement;
      }
    }
    if (row < 0) return [];
    return [false, true].map((side) => ({
      fixed: new Map(fixed).set(row, side),
      known: known.filter(({ x }) => Boolean(x[row]) === side),
    }));
  }
}
