// The type `polynomial`: a sum of powers of weighted sums of the variables.
import { monomial } from '../../exact/polynomial.js';
import { readFields, type Fields } from '../../input/fields.js';
import type { ItemReader } from '../../input/items.js';
import { readInteger, readList, readNumber } from '../../input/numbers.js';
import { LIMITS } from '../../limits.js';
import { objectiveOf, sum } from '../../model/objective.js';
import { NUMBER, objectSchema, VECTOR } from '../problem-type.js';
import { inTermsOf, simpleType, type Simple } from './simple.js';

const TERM_KEYS = {
  weight: NUMBER,
  factor: VECTOR,
  degree: { type: 'integer', minimum: 0, maximum: LIMITS.degree },
  shift: NUMBER,
};

export const polynomial = simpleType(
  {
    name: 'polynomial',
    summary: 'sums of powers, and quotients of objectives (JSON only)',
    definition: 'Σ weight (factor·x + shift)^degree',
    keys: { terms: { type: 'array', maxItems: LIMITS.rank, items: objectSchema(TERM_KEYS, ['factor', 'degree']) } },
    required: ['terms'],
    demo: { example: 'Polynomial: cubic costs' },
  },
  readPolynomial,
);

function readPolynomial(fields: Fields, prefix: string, items: ItemReader): Simple {
  const terms = Array.from(readList(fields.terms, `${prefix}terms`, LIMITS.rank), (value, t) => {
    const place = `${prefix}terms[${t}]`;
    const { weight = 1, factor, degree, shift = 0 } = readFields(value, place, Object.keys(TERM_KEYS));
    const power = readInteger(degree, `${place}.degree`, 0, LIMITS.degree);
    const coefficient = readNumber(weight, `${place}.weight`);
    const parts = power === 2 ? { form: [[coefficient]] } : { powers: [monomial(coefficient, power)] };
    return inTermsOf([items.vector(factor, `${place}.factor`)], [readNumber(shift, `${place}.shift`)], parts);
  });
  return { objective: terms.reduce(sum, objectiveOf([], {})) };
}
