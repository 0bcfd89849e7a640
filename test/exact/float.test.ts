import { expect, test } from 'vitest';
import { powerOfTwo, ROUNDOFF, scaledFloat, splitFloat, UNDERFLOW } from '../../src/exact/float.js';
import { absolute, isNear, plus, product, shifted } from '../support/dyadic.js';
import { failingSeeds, times } from '../support/generate.js';
import { long } from '../support/models.js';

test('a scaled integer is within its stated error, even where it underflows', () => {
  const holds = (roll) => {
    const bits = roll(1, 1500);
    const value = long(roll, bits);
    const exponent = roll(-1200, 0) - bits;
    const truth = shifted(value, exponent);
    return isNear(scaledFloat(value, exponent), truth, plus(product(ROUNDOFF, absolute(truth)), UNDERFLOW));
  };
  expect(failingSeeds(500, holds)).toEqual([]);
});

test('every power of two in the normal range is exact', () => {
  const exponents = times(2046, (i) => i - 1022);
  expect(exponents.filter((exponent) => !isNear(powerOfTwo(exponent), [1n, exponent], 0))).toEqual([]);
});

test('splitting a float leaves no bits behind in the next power of two', () => {
  expect(splitFloat(1 + 2 ** -52)).toEqual({ mantissa: 2n ** 52n + 1n, exponent: -52 });
  expect(powerOfTwo(3)).toBe(8);
});
