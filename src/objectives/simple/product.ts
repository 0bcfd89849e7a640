// The type `product`: the product of two weighted sums of the variables.
import { Rational } from '../../exact/rational.js';
import type { Fields } from '../../input/fields.js';
import type { ItemReader } from '../../input/items.js';
import { NUMBER, VECTOR } from '../problem-type.js';
import { inTermsOf, readPerFactor, simpleType, type Simple } from './simple.js';

export const product = simpleType(
  {
    name: 'product',
    summary: 'the product of two such sums',
    definition: '(a·x + shifts[0]) (b·x + shifts[1])',
    keys: { a: VECTOR, b: VECTOR, shifts: { type: 'array', items: NUMBER, minItems: 2, maxItems: 2 } },
    required: ['a', 'b'],
    table: {
      holds: 'factors',
      isPair: true,
      options: ['linear'],
      keysFrom: ([a, b], { linear }) => ({ a, b, linear }),
    },
    demo: { example: 'Product: price times sales', table: 'a product' },
  },
  readProduct,
);

function readProduct(fields: Fields, prefix: string, items: ItemReader): Simple {
  const vectors = ['a', 'b'].map((key) => items.vector(fields[key], prefix + key));
  const shifts = readPerFactor(fields.shifts, `${prefix}shifts`, 2, Rational.ZERO);
  const half = Rational.of(1, 2);
  const form = [
    [Rational.ZERO, half],
    [half, Rational.ZERO],
  ];
  return { objective: inTermsOf(vectors, shifts, { form }) };
}
