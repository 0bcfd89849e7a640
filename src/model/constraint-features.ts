import { ceilDivide, floorDivide } from '../exact/bigint.js';
import { combine, type IntVector } from '../exact/int-vector.js';
import type { Centring } from './centring.js';
import type { Side } from './domain.js';
import type { Feature } from './model.js';

/** Subtracts from each side the equalities that it nearly repeats. Their multipliers would otherwise be huge and cancel. */
function separated(given: readonly Side[], centring: Centring): Side[] {
  const sides = [...given];
  for (let changed = sides.length > 1; changed;) {
    const gram = centring.gram(sides.map(({ vector }) => vector));
    const shrunk = new Set<number>();
    for (const [i, by] of sides.entries()) {
      if (by.low !== by.high || gram[i][i].sign === 0 || shrunk.has(i)) continue;
      for (const [j, { vector, low, high }] of sides.entries()) {
        const multiple = gram[i][j].divide(gram[i][i]).round();
        const removed = gram[i][j].multiply(2n).subtract(gram[i][i].multiply(multiple)).multiply(multiple);
        if (i === j || shrunk.has(j) || removed.multiply(8n).compare(gram[j][j].multiply(7n)) <= 0) continue;
        const rest = combine(vector.length, [1n, -multiple], [vector, by.vector]);
        sides[j] = { vector: rest, low: low - multiple * by.low, high: high - multiple * by.low };
        shrunk.add(j);
      }
    }
    changed = shrunk.size > 0;
  }
  return sides;
}

/** vector · x = divisor · (quotient · x) + constant, at every point that meets the quotas. */
function reduced(vector: IntVector, centring: Centring): { divisor: bigint; quotient: IntVector; constant: bigint } {
  const { divisor, quotient } = centring.reduce(vector);
  return { divisor, quotient, constant: centring.atAnchor(vector) - divisor * centring.atAnchor(quotient) };
}

export function sideFeatures(sides: readonly Side[], centring: Centring): Feature[] {
  return separated(sides, centring).map(({ vector, low, high }) => {
    const { divisor, quotient, constant } = reduced(vector, centring);
    const range: [bigint, bigint] = [ceilDivide(low - constant, divisor), floorDivide(high - constant, divisor)];
    return { vector: quotient, offset: 0n, coefficients: [], range };
  });
}

/** Like `reduced`, at every feasible point: what the equalities fix goes into the constant, where it hides nothing. */
export function apartFrom(sides: readonly Side[], vector: IntVector, centring: Centring): ReturnType<typeof reduced> {
  if (sides.length === 0) return { divisor: 1n, quotient: vector, constant: 0n };
  // As a side that is no equality, it is shortened but shortens no other.
  const rest = separated([...sides, { vector, low: 0n, high: 1n }], centring).at(-1)!;
  const { divisor, quotient, constant } = reduced(rest.vector, centring);
  return { divisor, quotient, constant: constant - rest.low };
}
