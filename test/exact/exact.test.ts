import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exactNumber, gcd } from '../../src/exact/bigint.js';
import {
  appended,
  entrywiseProduct,
  timesSigns,
  combine,
  fromIntegers,
  innerProduct,
  toBigInts,
  toFloats,
} from '../../src/exact/int-vector.js';
import { Rational } from '../../src/exact/rational.js';
import { fraction } from '../support/fraction.js';

fc.configureGlobal({ seed: 1, numRuns: 300 });

const signed = (bits) => fc.bigInt(-(2n ** bits), 2n ** bits);
const nearLimb = fc
  .tuple(fc.bigInt(0n, 8n), signed(1n), signed(1n))
  .map(([limbs, a, b]) => a * 2n ** (24n * limbs + 23n) + b);
const integer = fc.oneof(signed(20n), signed(60n), signed(300n), nearLimb);

test("gcd agrees with Euclid's", () => {
  fc.assert(
    fc.property(signed(3000n), fc.oneof(signed(3000n), signed(200n)), fc.bigInt(1n, 2n ** 500n), (a, b, common) => {
      fc.pre(b > 0n);
      expect(gcd(a * common, b * common)).toBe((b * common) / fraction(a, b)[1]);
    }),
  );
});

test('vectors of limbs compute what BigInt does, in one canonical form', () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(integer, integer), { maxLength: 200, size: 'max' }),
      integer,
      integer,
      (pairs, p, q) => {
        const [a, b] = [0, 1].map((side) => fromIntegers(pairs.map((pair) => pair[side])));
        const expected = pairs.map(([x, y]) => p * x + q * y);
        const combined = combine(pairs.length, [p, q], [a, b]);
        expect(toBigInts(combined)).toEqual(expected);
        expect(combined.limbs).toEqual(fromIntegers(expected).limbs);
        expect(innerProduct(a, b)).toBe(pairs.reduce((sum, [x, y]) => sum + x * y, 0n));
        toFloats(a, 0).forEach((float, i) =>
          expect(Math.abs(float - Number(pairs[i][0]))).toBeLessThanOrEqual(2 ** -51 * Math.abs(float)),
        );
      },
    ),
  );
});

test('short and very long vectors multiply, change sign and grow as BigInt does', () => {
  const entry = fc.oneof(integer, signed(570n), signed(3000n), fc.constantFrom(2n ** 1200n - 1n, -(2n ** 1199n)));
  const row = fc.tuple(entry, entry, fc.integer({ min: -1, max: 1 }));
  fc.assert(
    fc.property(fc.array(row, { maxLength: 4 }), entry, (rows, last) => {
      const [first, second, signs] = [0, 1, 2].map((c) => rows.map((cells) => cells[c]));
      const [a, b] = [first, second].map(fromIntegers);
      const products = rows.map(([x, y]) => x * y);
      for (const [vector, expected] of [
        [entrywiseProduct(a, b), products],
        [timesSigns(a, Int8Array.from(signs)), rows.map(([x, , sign]) => x * BigInt(sign))],
        [appended(a, last), [...first, last]],
      ]) {
        expect(toBigInts(vector)).toEqual(expected);
        expect(vector.limbs).toEqual(combine(vector.length, [2n, -1n], [vector, vector]).limbs);
      }
      expect(innerProduct(a, b)).toBe(products.reduce((sum, product) => sum + product, 0n));
      const long = 3n ** 700n;
      const combined = toBigInts(a).map((own, i) => long * own - toBigInts(b)[i]);
      expect(toBigInts(combine(a.length, [long, -1n], [a, b]))).toEqual(combined);
    }),
  );
});

test('a rational becomes the nearest float', () => {
  fc.assert(
    fc.property(signed(200n), fc.integer({ min: 0, max: 250 }), (digits, places) => {
      expect(Rational.of(digits, 10n ** BigInt(places)).toNumber()).toBe(Number(`${digits}e-${places}`));
    }),
  );
});

test('sums of many products of the largest limbs stay exact', () => {
  const entries = Array.from({ length: 600 }, (_, i) => 2n ** 23n - 1n - 2n * BigInt(i % 7));
  const squares = entries.reduce((sum, entry) => sum + entry * entry, 0n);
  expect(innerProduct(fromIntegers(entries), fromIntegers(entries))).toBe(squares);
  expect(
    toBigInts(
      combine(
        1,
        entries,
        entries.map((entry) => fromIntegers([entry])),
      ),
    ),
  ).toEqual([squares]);

  const long = entries.slice(0, 300).reduce((value, limb) => (value << 24n) + limb);
  expect(toBigInts(entrywiseProduct(fromIntegers([long]), fromIntegers([long])))).toEqual([long * long]);
});

test('a fraction just past the middle between two floats rounds to the nearer one', () =>
  expect(Rational.of((2n ** 53n + 1n) * 3n ** 60n + 1n, 3n ** 60n).toNumber()).toBe(2 ** 53 + 2));

test('an integer that a float cannot hold is given as its digits', () =>
  expect([2n ** 53n - 1n, 2n ** 53n + 1n].map(exactNumber)).toEqual([2 ** 53 - 1, '9007199254740993']));
