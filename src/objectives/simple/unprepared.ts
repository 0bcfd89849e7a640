// Answers a job that was stopped during its set-up, as while its matrix was factored. The answer is a plain point and a
// rough bound, both read straight from the input.
import { sumOfSizes, weightedSum } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import { toDomain, type Constraints } from '../../model/domain.js';
import { valueOf } from '../../model/objective.js';
import type { Outcome } from '../../model/outcome.js';
import { magnitudeOf, plainPoint, quantumOf } from '../../model/plain.js';
import type { ParsedProblem } from '../problem-type.js';
import type { Reduction } from '../reduction.js';
import type { Simple } from './simple.js';

function valueAt({ objective, matrix }: Simple, z: Int32Array): Rational {
  const value = valueOf(objective, z);
  if (!matrix) return value;
  const { integers, denominator, places } = matrix;
  const products = new Int32Array(integers.length);
  if (places) places.rows.forEach((row, e) => (products[e] = z[row] * z[places.columns[e]]));
  else {
    const opposite = z.map((entry) => -entry);
    z.forEach((entry, row) => entry !== 0 && products.set(entry > 0 ? z : opposite, row * z.length));
  }
  return value.add(Rational.of(weightedSum(integers, products), denominator));
}

/** A bound on the objective's absolute value at every point. */
function magnitude({ objective, matrix }: Simple): Rational {
  return magnitudeOf(objective).add(
    matrix ? Rational.of(sumOfSizes(matrix.integers), matrix.denominator) : Rational.ZERO,
  );
}

/** For a ratio; or with no `denominator`, for a simple problem. */
export function unpreparedReduction(
  { spin, sense }: ParsedProblem,
  constraints: Constraints,
  numerator: Simple,
  denominator?: Simple,
): Reduction {
  const optimise = async (): Promise<Outcome> => {
    const domain = toDomain(constraints);
    if (!domain) return { finished: true, points: [] };
    // The denominator is a whole multiple of its quantum, so if it is not 0 it is at least that in size.
    const least = denominator
      ? quantumOf(denominator.objective, denominator.matrix && Rational.of(1n, denominator.matrix.denominator))
      : Rational.ONE;
    const outcome = { bound: magnitude(numerator).divide(least), finished: false, points: [] };
    const x = plainPoint(domain);
    if (!x) return outcome;
    const z = spin ? x.map((taken) => 2 * taken - 1) : x;
    const divisor = denominator ? valueAt(denominator, z) : Rational.ONE;
    if (divisor.sign <= 0) return outcome;
    const value = valueAt(numerator, z).divide(divisor);
    return { ...outcome, best: { x, value: sense === 'max' ? value : value.negate() } };
  };
  return { optimise, localOptima: async () => ({ points: [], finished: false }) };
}
