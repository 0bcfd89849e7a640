// What can be said of an objective with no search at all. A job that is stopped during its set-up answers with these.
import { abs } from '../exact/bigint.js';
import { sumOfSizes } from '../exact/int-vector.js';
import { Rational, toIntegers } from '../exact/rational.js';
import { meetsRanges, type Domain } from './domain.js';
import type { Objective } from './objective.js';

/** The first few items of each group, as its quota asks. Undefined if that breaks an equality or an inequality. */
export function plainPoint(domain: Domain): Int32Array | undefined {
  const wanted = domain.quotas.map(({ least }) => least);
  const x = domain.groupOf.map((group) => Number(wanted[group]-- > 0));
  return meetsRanges(domain, x) ? x : undefined;
}

/** Each term of a magnitude is rounded up to this many binary places, since exact sums of long fractions are slow. */
const PLACES = 64;

/** Bounds the objective's absolute value wherever the variables lie between −1 and 1. */
export function magnitudeOf({ vectors, form, powers, linear, constant }: Objective): Rational {
  const sizes = vectors.map(sumOfSizes);
  let total = 0n;
  const addTerm = ({ numerator, denominator }: Rational, size: bigint): void => {
    total += (((abs(numerator) * size) << BigInt(PLACES)) + denominator - 1n) / denominator;
  };
  addTerm(constant, 1n);
  sizes.forEach((size, a) => {
    addTerm(linear[a], size);
    form[a].forEach((entry, b) => entry.sign !== 0 && addTerm(entry, size * sizes[b]));
    powers[a].forEach((entry, degree) => entry.sign !== 0 && addTerm(entry, size ** BigInt(degree)));
  });
  return Rational.of(total).shift(-PLACES);
}

/** A positive number of which the objective, plus whole multiples of `more`, is a whole multiple at every point. */
export function quantumOf({ form, powers, linear, constant }: Objective, more = Rational.ZERO): Rational {
  return toIntegers([...form.flat(), ...powers.flat(), ...linear, constant, more]).unit;
}
