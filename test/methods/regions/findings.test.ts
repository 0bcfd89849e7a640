import { expect, test } from 'vitest';
import { Findings } from '../../../src/methods/regions/findings.js';
import { ScaledModel } from '../../../src/model/scaled.js';
import { isAtMost, isNear } from '../../support/dyadic.js';
import { failingSeeds } from '../../support/generate.js';
import { coefficientsOf, long, lopsided, modelOf, scaledValue, valueOf } from '../../support/models.js';

/** The point that takes every item, with its sums as floats would add them. */
function pointOf(model) {
  const scaled = ScaledModel.of(model);
  const findings = new Findings(model, scaled, 'best');
  findings.reset(undefined);
  const sums = scaled.columns.map(({ offset }, j) => scaled.entries(j).reduce((sum, entry) => sum + entry, offset));
  return { scaled, findings, sums, value: valueOf(model, model.counts) };
}

function isEnclosed(model) {
  const { scaled, findings, sums, value } = pointOf(model);
  findings.estimate(sums);
  return isNear(findings.value, scaledValue(scaled, value), findings.error);
}

const shortSums = (roll) => modelOf([{ vector: [long(roll, 40)], coefficients: coefficientsOf(roll, roll(2, 5), 40) }]);

test("an estimate's error covers the polynomial, the sums and underflow", () => {
  expect(failingSeeds(30, (roll) => isEnclosed(shortSums(roll)))).toEqual([]);
  expect(isEnclosed(modelOf([{ vector: lopsided(2000), coefficients: [0n, 0n, 1n] }]))).toBe(true);
  const huge = { vector: [1n], offset: -1n, coefficients: [0n, 0n, 2n ** 1200n] };
  expect(isEnclosed(modelOf([huge], { linear: [1n] }))).toBe(true);
});

test('floats call a point feasible only if its sums are exact', () => {
  const isFeasible = (entry, wanted) => {
    const { findings, sums } = pointOf(modelOf([{ vector: [entry], range: [wanted, wanted] }]));
    return findings.estimate(sums);
  };
  expect([isFeasible(5n, 5n), isFeasible(5n, 6n), isFeasible(2n ** 80n, 2n ** 80n + 1n)]).toEqual([true, false, false]);
});

test('a point that is not yet valued exactly never raises the cutoff past the next better value', () => {
  const holds = (roll) => {
    const { scaled, findings, sums, value } = pointOf(shortSums(roll));
    return findings.isClearlyBetter(sums) && isAtMost(findings.scaledCutoff, scaledValue(scaled, value + 1n));
  };
  expect(failingSeeds(30, holds)).toEqual([]);
});
