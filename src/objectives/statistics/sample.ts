// Two columns of data, and the exact statistics of any subset of their rows.
import {
  allOnes,
  at,
  combine,
  entrywiseProduct,
  factorOut,
  fromIntegers,
  weightedSum,
  type IntVector,
} from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import { zeroRow } from '../../exact/rational-matrix.js';
import type { Vector } from '../../input/numbers.js';
import { objectiveOf, type Objective } from '../../model/objective.js';
import type { Statistic } from '../../types.js';

/** A subset's centred sums of squares and products, in the sample's integer units. */
export interface Moments {
  aa: Rational;
  ab: Rational;
  bb: Rational;
}

/**
 * A column as small integers around 0, and the unit of those. The shift is harmless, since no statistic depends on it.
 */
function standardise({ integers, denominator }: Vector): { vector: IntVector; unit: Rational } {
  const { length } = integers;
  const ones = allOnes(length);
  const lowered = (vector: IntVector, amount: bigint): IntVector =>
    combine(length, [1n, -amount], [vector, fromIntegers(ones)]);
  const { divisor, quotient } = factorOut(lowered(integers, length > 0 ? at(integers, 0) : 0n));
  return {
    vector: lowered(quotient, weightedSum(quotient, ones) / BigInt(length || 1)),
    unit: Rational.of(divisor, denominator),
  };
}

/** Two columns of data. */
export class Sample {
  readonly unitA: Rational;
  readonly unitB: Rational;
  /** The columns a, b, a², ab and b², whose sums over a subset give its moments. */
  private readonly vectors: IntVector[];

  constructor(first: Vector, second: Vector) {
    const columns = [standardise(first), standardise(second)];
    [this.unitA, this.unitB] = columns.map(({ unit }) => unit);
    const [a, b] = columns.map(({ vector }) => vector);
    this.vectors = [a, b, entrywiseProduct(a, a), entrywiseProduct(a, b), entrywiseProduct(b, b)];
  }

  moments(x: Int32Array): Moments {
    const k = BigInt(x.reduce((count, taken) => count + taken, 0) || 1);
    const [a, b, aa, ab, bb] = this.vectors.map((vector) => weightedSum(vector, x));
    return {
      aa: Rational.of(k * aa - a * a, k),
      ab: Rational.of(k * ab - a * b, k),
      bb: Rational.of(k * bb - b * b, k),
    };
  }

  /** The least-squares slope of b on a, in the columns' own units. Undefined if a is constant on the subset. */
  slope(x: Int32Array): Rational | undefined {
    const { aa, ab } = this.moments(x);
    return aa.sign === 0 ? undefined : ab.divide(aa).multiply(this.unitB).divide(this.unitA);
  }

  /**
   * The objective aa Saa + ab Sab + bb Sbb + constant, on subsets of k rows. It is a quadratic of rank 2, since
   * Sab = Σ ab − (Σ a)(Σ b) / k.
   */
  mixture({ aa, ab, bb }: Moments, k: number, constant = Rational.ZERO): Objective {
    const [first, cross, second] = [aa, ab.divide(2n), bb].map((weight) => weight.divide(BigInt(-k)));
    const form = [[first, cross, ...zeroRow(3)], [cross, second, ...zeroRow(3)], zeroRow(5), zeroRow(5), zeroRow(5)];
    return objectiveOf(this.vectors, { form, linear: [...zeroRow(2), aa, ab, bb], constant });
  }
}

/** ρ², unless a column is constant on the subset. */
export function squaredCorrelation({ aa, ab, bb }: Moments): Rational | undefined {
  return aa.sign && bb.sign ? ab.multiply(ab).divide(aa.multiply(bb)) : undefined;
}

/** The residual sum of squares of the least-squares line of b on a. */
export function residualSquares({ aa, ab, bb }: Moments): Rational {
  return aa.sign ? bb.subtract(ab.multiply(ab).divide(aa)) : bb;
}

/** The statistic of a subset; for a correlation, ρ · |ρ|. */
export function statisticAt(sample: Sample, statistic: Statistic, x: Int32Array): Rational | undefined {
  const k = x.reduce((count, taken) => count + taken, 0);
  const moments = sample.moments(x);
  if (k === 0) return undefined;
  if (statistic === 'covariance') return moments.ab.multiply(sample.unitA).multiply(sample.unitB).divide(BigInt(k));
  if (statistic === 'lts') return residualSquares(moments).multiply(sample.unitB).multiply(sample.unitB);
  const squared = squaredCorrelation(moments);
  return statistic === 'r2' ? squared : squared?.multiply(BigInt(moments.ab.sign));
}
