// Polynomials in one variable, with exact coefficients.
import { lcm } from './bigint.js';
import { Rational } from './rational.js';

/** Coefficients from the constant term up. */
export type Polynomial = Rational[];

export function addPolynomials(a: Polynomial, b: Polynomial): Polynomial {
  const sum = Array.from({ length: Math.max(a.length, b.length) }, (_, i) =>
    (a[i] ?? Rational.ZERO).add(b[i] ?? Rational.ZERO),
  );
  while (sum.at(-1)?.sign === 0) sum.pop();
  return sum;
}

export function monomial(coefficient: Rational, degree: number): Polynomial {
  return [...new Array<Rational>(degree).fill(Rational.ZERO), coefficient];
}

/** The polynomial t ↦ p(scale · t + shift). */
export function substitute(p: Polynomial, scale: Rational, shift: Rational): Polynomial {
  const result = [...p];
  for (let low = 0; shift.sign !== 0 && low < result.length - 1; low++) {
    for (let i = result.length - 2; i >= low; i--) result[i] = result[i].add(result[i + 1].multiply(shift));
  }
  let power = Rational.ONE;
  return result.map((coefficient, degree) => {
    if (degree > 0) power = power.multiply(scale);
    return coefficient.multiply(power);
  });
}

export function valueAt(p: Polynomial, t: bigint): Rational {
  const common = p.reduceRight((multiple, { denominator }) => lcm(multiple, denominator), 1n);
  const integers = p.map(({ numerator, denominator }) => numerator * (common / denominator));
  return Rational.of(integerValueAt(integers, t), common);
}

export function integerValueAt(coefficients: readonly bigint[], t: bigint): bigint {
  return coefficients.reduceRight((value, coefficient) => value * t + coefficient, 0n);
}
