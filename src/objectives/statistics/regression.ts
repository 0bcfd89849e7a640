// Least trimmed squares, R² and fragility as one search over fits: the set-up, and the way back to the user's rows.
import { defineStep } from '../../backends/cpu/step.js';
import { Gram } from '../../exact/gram.js';
import {
  allOnes,
  combine,
  compareEntries,
  fromIntegers,
  gather,
  signsOf,
  type IntVector,
} from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import type { Vector } from '../../input/numbers.js';
import type { Maximiser } from '../../methods/index.js';
import { toDomain } from '../../model/domain.js';
import { mergeDuplicates } from '../../model/duplicates.js';
import { allSharings, toItems, type Scale, type Sharing } from '../../model/model.js';
import type { Outcome } from '../../model/outcome.js';
import { keyOf } from '../../model/packing.js';
import { bitsToTellApart, meritOf, PROVABLE_PREDICTORS, totalOf, type Regression } from '../../model/regression.js';
import { areSmall } from '../../model/smallness.js';
import type { Listing, Reduction, Watch } from '../reduction.js';
import { exactFit } from './fit.js';
import { FREE, OUT, subsetsWith, variedSubsets } from './subsets.js';

/** A regression for any size of subset. */
export interface Design extends Omit<Regression, 'k'> {
  /** The regression's row for each of the user's. */
  classOf: Int32Array;
  /** The places of the predictors that the constant and the earlier ones determine. They are left out. */
  dropped: number[];
  /** What the response's integers are over. */
  denominator: bigint;
  /** For fragility: the sign of the treatment's coefficient on all rows. */
  sign: number;
}

/** A bound is reported to this many bits. */
const BOUND_BITS = 64;

/** For fragility the last predictor is the treatment. */
function designOf(kind: Regression['kind'], predictors: Vector[], response: Vector): Design {
  const size = response.integers.length;
  const given = [fromIntegers(allOnes(size)), ...[...predictors, response].map(({ integers }) => integers)];
  const last = given.length - 1;
  const gram = Gram.of(given, allOnes(size));
  const squares = given.map((_, j) => gram.product(j, j));
  const independent = gram.regressOutAll(0, last - 1);
  const sign = Math.sign(Number(gram.product(last - 1, last)));
  independent.push(...gram.regressOutAll(last - 1, last));

  const isFragility = kind === 'fragility';
  const oriented = isFragility && sign < 0 ? combine(size, [-1n], [given[last]]) : given[last];
  const columns = [...independent.map((j) => given[j]), oriented];
  const { classOf, members, counts } = mergeDuplicates(columns, toDomain({ size, groups: [], equalities: [] })!);
  return {
    kind,
    columns: columns.map((column) => gather(column, members)),
    counts,
    bits: isFragility ? 0 : bitsToTellApart([squares[0], ...independent.map((j) => squares[j]), squares[last]]),
    classOf,
    dropped: [...predictors.keys()].filter((j) => !independent.includes(j + 1)),
    denominator: response.denominator,
    sign,
  };
}

export const designStep = defineStep('design', designOf, (_, predictors, response) =>
  areSmall([...predictors, response].map(({ integers }) => integers)),
);

/** The number of coefficients of a fit, with the intercept. */
export function coefficientsOf({ columns }: Design): number {
  return columns.length - 1;
}

/** Says which predictors are left out, and whether a proof is unlikely. `nameOf` takes a predictor's place. */
export function warnAbout(maximiser: Maximiser, design: Design, nameOf: (place: number) => string): void {
  for (const place of design.dropped)
    maximiser.warn(`left out ${nameOf(place)}, which is constant or is determined by the columns before it`);
  const predictors = coefficientsOf(design) - 1;
  if (predictors > PROVABLE_PREDICTORS)
    maximiser.warn(`with ${predictors} predictors a proof is unlikely; a time limit gives the best subset and a bound`);
}

/** Stands in for a reduction whose set-up was cut off by a stop. */
export function unprepared(bound: Rational): Reduction {
  return { optimise: () => Promise.resolve({ bound, finished: false, points: [] }) };
}

/** The subsets of `k` rows, or for fragility of at least `k`. */
export class RegressionReduction implements Reduction {
  private readonly regression: Regression;
  private readonly sharing: Sharing;
  /** The problem's value is `scale.constant` plus this times the merit. */
  private readonly unit: Rational;
  private readonly scale: Scale;

  constructor(
    private readonly maximiser: Maximiser,
    { kind, columns, counts, bits, classOf, denominator }: Design,
    k: number,
  ) {
    this.regression = { kind, columns, counts, k, bits };
    this.sharing = { classOf, itemCounts: allOnes(classOf.length), model: { counts } };
    this.unit = Rational.of(1n, kind === 'lts' ? denominator * denominator : 1n);
    this.scale = { constant: kind === 'r2' ? Rational.ONE : Rational.ZERO, unit: this.unit.shift(-bits) };
  }

  async optimise(enough: Watch, gap?: number): Promise<Outcome> {
    const { regression, scale } = this;
    if (regression.k > this.sharing.classOf.length) return { finished: true, points: [] };
    const { best, bound, finished, division } = await this.maximiser.fits(regression, scale, { enough, gap });
    const value = best && this.valueOf(best.x)!;
    // The search rounds values up. Different ones stay different, so a bound that equals the best one's is that value.
    const restated = (rounded?: Rational): Rational | undefined =>
      best && rounded?.compare(best.value) === 0 ? value : rounded && shortened(rounded);
    return {
      best: best && { value: value!, x: toItems(this.sharing, best.x) },
      bound: restated(bound),
      finished,
      points: [],
      division: division && { basis: division.basis, bound: restated(division.bound) },
    };
  }

  async optima(value: Rational, limit: number): Promise<Listing> {
    const { maximiser, regression, scale } = this;
    const listing = await maximiser.fits(regression, scale, { aim: 'optima', cutoff: value, limit });
    const isExactFit = regression.kind !== 'fragility' && value.compare(scale.constant) === 0;
    const found = new Map<string, Int32Array>();
    const subsets = function* (this: RegressionReduction): Generator<Int32Array> {
      for (const x of isExactFit ? this.onExactFits(listing.points) : this.sharingsOf(listing.points)) {
        if (found.size > limit) return;
        yield x;
      }
    };
    const hasEnded = await maximiser.forEach(subsets.call(this), (x) => found.set(keyOf(x), x.slice()));
    return {
      points: [...found.values()].slice(0, limit),
      finished: listing.finished && hasEnded && found.size <= limit,
    };
  }

  valueAt(x: Int32Array): Rational | undefined {
    const counts = new Int32Array(this.regression.counts.length);
    this.sharing.classOf.forEach((row, item) => (counts[row] += x[item]));
    return totalOf(counts) > 0 ? this.valueOf(counts) : undefined;
  }

  private valueOf(counts: Int32Array): Rational | undefined {
    const merit = meritOf(this.regression, counts);
    return merit && this.scale.constant.add(this.unit.multiply(Rational.of(...merit)));
  }

  private *sharingsOf(subsets: Int32Array[]): Generator<Int32Array> {
    for (const counts of subsets) yield* allSharings(this.sharing, counts);
  }

  /**
   * The feasible subsets of the rows that lie on the exact fit of any of these subsets. The search reports each such fit
   * that has enough rows, but not every subset on it.
   */
  private *onExactFits(subsets: Int32Array[]): Generator<Int32Array> {
    const { kind, columns, k } = this.regression;
    const { classOf } = this.sharing;
    const seen = new Set<string>();
    for (const subset of subsets) {
      const signs = signsOf(residualsOf(columns, subset));
      const roles = classOf.map((row) => (signs[row] === 0 ? FREE : OUT));
      if (seen.has(keyOf(roles))) continue;
      seen.add(keyOf(roles));
      const differ = (i: number, j: number): boolean => compareEntries(columns.at(-1)!, classOf[i], classOf[j]) !== 0;
      yield* kind === 'lts' ? subsetsWith(roles, k) : variedSubsets(roles, k, differ);
    }
  }
}

function residualsOf(columns: IntVector[], subset: Int32Array): IntVector {
  return combine(subset.length, exactFit(columns, subset), columns);
}

/** The bound rounded up, since its exact digits say nothing. */
function shortened(bound: Rational): Rational {
  const shift = BOUND_BITS - bound.log2();
  return Rational.of(bound.shift(shift).ceil()).shift(-shift);
}
