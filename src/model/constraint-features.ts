// Turns equalities and inequalities into features with ranges, in numbers that are as short as possible.
import { ceilDivide, floorDivide } from '../exact/bigint.js';
import { combine, type IntVector } from '../exact/int-vector.js';
import type { Centring } from './centring.js';
import type { RangeConstraint } from './domain.js';
import type { Feature } from './model.js';

/** Subtracts from each constraint the equalities that it nearly repeats. Their multipliers would otherwise be huge and cancel. */
function separated(given: readonly RangeConstraint[], centring: Centring): RangeConstraint[] {
  const ranges = [...given];
  for (let changed = ranges.length > 1; changed;) {
    const gram = centring.gram(ranges.map(({ vector }) => vector));
    const shrunk = new Set<number>();
    for (const [i, by] of ranges.entries()) {
      if (by.low !== by.high || gram[i][i].sign === 0 || shrunk.has(i)) continue;
      for (const [j, { vector, low, high }] of ranges.entries()) {
        const multiple = gram[i][j].divide(gram[i][i]).round();
        const removed = gram[i][j].multiply(2n).subtract(gram[i][i].multiply(multiple)).multiply(multiple);
        // The subtraction is made only if it removes more than 7/8 of the constraint's squared length.
        if (i === j || shrunk.has(j) || removed.multiply(8n).compare(gram[j][j].multiply(7n)) <= 0) continue;
        const rest = combine(vector.length, [1n, -multiple], [vector, by.vector]);
        ranges[j] = { vector: rest, low: low - multiple * by.low, high: high - multiple * by.low };
        shrunk.add(j);
      }
    }
    changed = shrunk.size > 0;
  }
  return ranges;
}

/** vector · x = divisor · (quotient · x) + constant, at every point that meets the quotas. */
function reduced(vector: IntVector, centring: Centring): { divisor: bigint; quotient: IntVector; constant: bigint } {
  const { divisor, quotient } = centring.reduce(vector);
  return { divisor, quotient, constant: centring.atAnchor(vector) - divisor * centring.atAnchor(quotient) };
}

/**
 * Returns the constraints as features, and a shorter linear part. The share of the linear part that the equalities fix
 * becomes an exact constant, so that its rounding cannot hide the differences between points.
 */
export function constraintFeatures(
  given: readonly RangeConstraint[],
  linear: IntVector,
  centring: Centring,
): { features: Feature[]; linear: ReturnType<typeof reduced> } {
  if (given.length === 0) return { features: [], linear: { divisor: 1n, quotient: linear, constant: 0n } };
  // The linear part joins in as an inequality, so the equalities are subtracted from it, and it is subtracted from none.
  const ranges = separated([...given, { vector: linear, low: 0n, high: 1n }], centring);
  const rest = ranges.pop()!;
  const shortened = reduced(rest.vector, centring);
  const features = ranges.map(({ vector, low, high }): Feature => {
    const { divisor, quotient, constant } = reduced(vector, centring);
    const range: [bigint, bigint] = [ceilDivide(low - constant, divisor), floorDivide(high - constant, divisor)];
    return { vector: quotient, offset: 0n, coefficients: [], range };
  });
  return { features, linear: { ...shortened, constant: shortened.constant - rest.low } };
}
