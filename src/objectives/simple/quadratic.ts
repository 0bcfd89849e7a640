// The type `quadratic`: a quadratic form in a few weighted sums of the variables.
import { InputError } from '../../errors.js';
import { at, signsOf, weightedSum } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import { zeroRow, type Matrix } from '../../exact/rational-matrix.js';
import type { Fields } from '../../input/fields.js';
import type { ItemReader } from '../../input/items.js';
import { readList, readNumber, requireLength } from '../../input/numbers.js';
import { LIMITS, mostFactors } from '../../limits.js';
import type { QuadraticObjective } from '../../types.js';
import { ROWS, VECTOR, type ParsedProblem } from '../problem-type.js';
import { inTermsOf, readPerFactor, simpleType, type Simple } from './simple.js';

export const quadratic = simpleType(
  {
    name: 'quadratic',
    summary: "a weighted sum of squares of the chosen rows' column sums",
    example: 'points.npy --type quadratic --domain spin --sense max',
    definition: 'With y_j = factors[j]·x + shifts[j]: Σ weights[j] y_j², or yᵀ form y.',
    keys: {
      factors: { type: 'array', items: VECTOR, maxItems: LIMITS.fullRankFactors },
      weights: VECTOR,
      form: ROWS,
      shifts: VECTOR,
    },
    required: ['factors'],
    isQuadratic: true,
    exclusive: ['weights', 'form'],
    table: {
      holds: 'factors',
      options: ['weights', 'linear'],
      keysFrom: (factors, { weights, linear }) => ({ factors, weights, linear }),
    },
    features: featuresAt,
    demo: { example: 'Quadratic: antenna array', table: 'factors' },
  },
  readQuadratic,
);

/** The symmetric matrix of the form, from `weights` or from `form`. */
function readForm(fields: Fields, prefix: string, rank: number): Matrix {
  if (fields.form === undefined) {
    return readPerFactor(fields.weights, `${prefix}weights`, rank, Rational.ONE).map((weight, j) =>
      zeroRow(rank).with(j, weight),
    );
  }
  if (fields.weights !== undefined) throw new InputError(`give ${prefix}weights or ${prefix}form, not both`);
  const rows = readList(fields.form, `${prefix}form`);
  requireLength(rows, `${prefix}form`, rank, `there are ${rank} factors`);
  const form = Array.from(rows, (row, j) => readPerFactor(row ?? null, `${prefix}form[${j}]`, rank, Rational.ZERO));
  return form.map((row, a) => row.map((entry, b) => entry.add(form[b][a]).divide(2n)));
}

function readQuadratic(fields: Fields, prefix: string, items: ItemReader): Simple {
  const list = readList(fields.factors, `${prefix}factors`);
  const size = list.length > 0 ? readList(list[0], `${prefix}factors[0]`).length : 0;
  if (list.length > mostFactors(size)) {
    const hint = 'Each factor is a list with one entry for each item';
    throw new InputError(
      `${prefix}factors has ${list.length} factors of ${size} items; the limit is ${mostFactors(size)}. ${hint}`,
    );
  }
  const form = readForm(fields, prefix, list.length);
  const shifts = readPerFactor(fields.shifts, `${prefix}shifts`, list.length, Rational.ZERO);
  const factors = Array.from(list, (factor, j) => items.vector(factor, `${prefix}factors[${j}]`));
  return { objective: inTermsOf(factors, shifts, { form }) };
}

/** Each yⱼ at a selection. The parsed objective's first vectors are the factors, scaled to integers. */
function featuresAt(input: QuadraticObjective, { body, spin }: ParsedProblem<Simple>, x: Int32Array): number[] {
  const z = spin ? x.map((taken) => 2 * taken - 1) : x;
  return Array.from(input.factors, (factor, j) => {
    const vector = body.objective.vectors[j];
    // The first nonzero entry shows what the integers were multiplied by.
    const first = signsOf(vector).findIndex(Boolean);
    const unit = first < 0 ? Rational.ZERO : readNumber(factor[first], 'a factor').divide(at(vector, first));
    const shift = readNumber(input.shifts?.[j] ?? 0, 'a shift');
    return unit.multiply(weightedSum(vector, z)).add(shift).toNumber();
  });
}
