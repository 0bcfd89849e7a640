import {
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

/** A subset's centred sums of squares and products, in the sample's integer units. */
export interface Moments {
  aa: Rational;
  ab: Rational;
  bb: Rational;
}

/** No statistic changes when a column is shifted, so each is made the smallest integers near 0. */
function standardise({ integers, denominator }: Vector): { vector: IntVector; unit: Rational } {
  const { length } = integers;
  const ones = new Int32Array(length).fill(1);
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
  /** a, b, a², ab, b² */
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

  /** Σ weights · moments + constant, over subsets of k rows: a quadratic of rank 2. */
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

export function residualSquares({ aa, ab, bb }: Moments): Rational {
  return aa.sign ? bb.subtract(ab.multiply(ab).divide(aa)) : bb;
}
