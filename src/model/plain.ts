// What can be said of an objective with no search at all. A job that is stopped during its set-up answers with these.
import { signsOf, weightedSum, type IntVector } from '../exact/int-vector.js';
import { Rational, toIntegers } from '../exact/rational.js';
import { meetsRanges, type Domain } from './domain.js';
import { valueFromSums, type Objective } from './objective.js';

/** The first few items of each group, as its quota asks. Undefined if that breaks an equality or an inequality. */
export function plainPoint(domain: Domain): Int32Array | undefined {
  const wanted = domain.quotas.map(({ least }) => least);
  const x = domain.groupOf.map((group) => Number(wanted[group]-- > 0));
  return meetsRanges(domain, x) ? x : undefined;
}

export function sumOfSizes(vector: IntVector): bigint {
  return weightedSum(vector, new Int32Array(signsOf(vector)));
}

/** Bounds the objective's absolute value wherever the variables lie between −1 and 1. */
export function magnitudeOf({ vectors, form, powers, linear, constant }: Objective): Rational {
  const sizes = (row: readonly Rational[]): Rational[] => row.map((entry) => entry.abs());
  const positive = {
    vectors,
    form: form.map(sizes),
    powers: powers.map(sizes),
    linear: sizes(linear),
    constant: constant.abs(),
  };
  return valueFromSums(positive, vectors.map(sumOfSizes));
}

/** A positive number of which the objective, plus whole multiples of `more`, is a whole multiple at every point. */
export function quantumOf({ form, powers, linear, constant }: Objective, more = Rational.ZERO): Rational {
  return toIntegers([...form.flat(), ...powers.flat(), ...linear, constant, more]).unit;
}
