// Each bound of a scaled model, against exact arithmetic.
import { expect, test } from 'vitest';
import { heightAt, ScaledModel, sizeAt } from '../../src/model/scaled.js';
import { absolute, isAtMost, isNear, isWithin, plus, shifted } from '../support/dyadic.js';
import { failingSeeds, times } from '../support/generate.js';
import {
  coefficientsOf,
  float,
  long,
  lopsided,
  modelOf,
  scaledSums,
  scaledTerm,
  scaledValue,
} from '../support/models.js';

const floatSum = (scaled) => scaled.entries(0).reduce((sum, entry) => sum + entry, scaled.columns[0].offset);
const all = (size) => times(size, () => 1);

test('the magnitude bounds every sum, and is under 1', () => {
  const holds = (roll) => {
    const vector = times(roll(1, 20), () => long(roll, 80));
    const { columns, exponents } = ScaledModel.of(modelOf([{ vector }]));
    const sizes = shifted(plus(...vector.map(absolute)), exponents[0]);
    return isAtMost(sizes, columns[0].magnitude) && columns[0].magnitude < 1;
  };
  expect(failingSeeds(100, holds)).toEqual([]);
});

test('a float sum is within its error, which is 0 only if it is exact', () => {
  const holds = (roll, seed) => {
    const vector = seed === 0 ? lopsided(2000) : times(12, () => long(roll, roll(44, 60)));
    const model = modelOf([{ vector, offset: long(roll, 40) }]);
    const scaled = ScaledModel.of(model);
    const [column] = scaled.columns;
    return isNear(floatSum(scaled), scaledSums(model, scaled, all(vector.length))[0], column.sumError);
  };
  expect(failingSeeds(300, holds)).toEqual([]);
});

test('the float sum of a point that meets an equality is in the range', () => {
  const holds = (roll) => {
    const vector = times(12, () => long(roll, 80));
    const sum = vector.reduce((a, b) => a + b);
    const scaled = ScaledModel.of(modelOf([{ vector, range: [sum, sum] }]));
    return isWithin(floatSum(scaled), ...scaled.columns[0].range);
  };
  expect(failingSeeds(50, holds)).toEqual([]);
});

test("a polynomial's value is within the rounding of its terms", () => {
  const holds = (roll) => {
    const model = modelOf([{ vector: [long(roll, 40)], coefficients: coefficientsOf(roll, roll(2, 8), 40) }]);
    const scaled = ScaledModel.of(model);
    const { coefficients } = scaled.columns[0];
    const y = float(roll);
    const error = scaled.rounding * sizeAt(coefficients, Math.abs(y));
    return isNear(heightAt(coefficients, y), scaledTerm(model, scaled, 0, y), error);
  };
  expect(failingSeeds(100, holds)).toEqual([]);
});

test('the scaled cutoff is not above the cutoff, however small that is', () => {
  const scaled = ScaledModel.of(modelOf([], { linear: [2n ** 1200n] }));
  const holds = (roll) => {
    const cutoff = long(roll, roll(1, 1200));
    return isAtMost(scaled.below(cutoff), scaledValue(scaled, cutoff));
  };
  expect(failingSeeds(300, holds)).toEqual([]);
});
