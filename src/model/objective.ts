// An objective as the problem types state it, before it is put into normal form.
import { weightedSum, type IntVector } from '../exact/int-vector.js';
import { substitute, valueAt, type Polynomial } from '../exact/polynomial.js';
import { Rational } from '../exact/rational.js';
import { addRow, apply, rowDot, scaleRow, zeroRow, type Matrix, type Row } from '../exact/rational-matrix.js';

/** With u_a = vectors[a] · x: uᵀ form u + Σ powers[a](u_a) + linear · u + constant. The form is symmetric. */
export interface Objective {
  vectors: IntVector[];
  form: Matrix;
  powers: Polynomial[];
  linear: Row;
  constant: Rational;
}

export function objectiveOf(vectors: IntVector[], parts: Partial<Objective>): Objective {
  return {
    vectors,
    form: vectors.map(() => zeroRow(vectors.length)),
    powers: vectors.map(() => []),
    linear: zeroRow(vectors.length),
    constant: Rational.ZERO,
    ...parts,
  };
}

/** How many of the vectors the form uses. */
export function rankOf({ form }: Objective): number {
  return form.filter((row) => row.some((entry) => entry.sign !== 0)).length;
}

/** The objective with scales[a] · u_a + shifts[a] in place of each u_a. */
export function substituted(
  { vectors, form, powers, linear, constant }: Objective,
  scales: Row,
  shifts: Row,
): Objective {
  const pulled = apply(form, shifts);
  return {
    vectors,
    form: form.map((row, a) =>
      row.map((entry, b) => (entry.sign ? entry.multiply(scales[a]).multiply(scales[b]) : entry)),
    ),
    powers: powers.map((power, a) => substitute(power, scales[a], shifts[a])),
    linear: addRow(linear, Rational.of(2), pulled).map((entry, a) => entry.multiply(scales[a])),
    constant: constant.add(rowDot(linear, shifts)).add(rowDot(pulled, shifts)),
  };
}

export function scaled({ vectors, form, powers, linear, constant }: Objective, factor: Rational): Objective {
  return {
    vectors,
    form: form.map((row) => scaleRow(row, factor)),
    powers: powers.map((power) => (factor.sign ? scaleRow(power, factor) : [])),
    linear: scaleRow(linear, factor),
    constant: constant.multiply(factor),
  };
}

export function negated(objective: Objective): Objective {
  return scaled(objective, Rational.of(-1));
}

export function sum(a: Objective, b: Objective): Objective {
  return {
    vectors: [...a.vectors, ...b.vectors],
    form: [
      ...a.form.map((row) => [...row, ...zeroRow(b.vectors.length)]),
      ...b.form.map((row) => [...zeroRow(a.vectors.length), ...row]),
    ],
    powers: [...a.powers, ...b.powers],
    linear: [...a.linear, ...b.linear],
    constant: a.constant.add(b.constant),
  };
}

/** The objective's value, given each u_a. */
export function valueFromSums({ form, powers, linear, constant }: Objective, sums: readonly bigint[]): Rational {
  const u = sums.map((total) => Rational.of(total));
  const quadratic = rowDot(apply(form, u), u).add(rowDot(linear, u)).add(constant);
  return powers.reduce((value, power, a) => value.add(valueAt(power, sums[a])), quadratic);
}

export function valueOf(objective: Objective, x: Int32Array): Rational {
  return valueFromSums(
    objective,
    objective.vectors.map((vector) => weightedSum(vector, x)),
  );
}
