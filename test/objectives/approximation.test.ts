// The bounds that let an approximation of a matrix prove something about the matrix itself.
import { expect, test } from 'vitest';
import { fromIntegers, toBigInts, toUnitFloats } from '../../src/exact/int-vector.js';
import { Rational } from '../../src/exact/rational.js';
import { objectiveOf } from '../../src/model/objective.js';
import { approximate } from '../../src/objectives/matrix/approximate.js';
import { factorExactly } from '../../src/objectives/matrix/factor.js';
import { NearLowRank, slackOf } from '../../src/objectives/matrix/near-low-rank.js';
import { compare, multiply, parse, sign, subtract, sum } from '../support/fraction.js';
import { dice, times } from '../support/generate.js';
import { exhaust, valueAt } from '../support/oracle.js';
import { grudgingMaximiser } from './grudging.js';

const square = (size, entry) =>
  times(size, (i) => times(size, (j) => (i === j ? 0n : entry(Math.max(i, j), Math.min(i, j)))));
const sizeOf = (value) => multiply(value, parse(sign(value)));
const expectAtLeast = (bound, value, label) => expect(compare(parse(bound), value), label).toBeGreaterThanOrEqual(0);

function expectResidualBounded(matrix, rank) {
  const { floats, exponent } = toUnitFloats(fromIntegers(matrix.flat()));
  const { vectors, form, residual } = approximate(floats, exponent, matrix.length, rank);
  const factors = vectors.map(toBigInts);
  const approximation = (i, j) =>
    sum(factors.map((factor, f) => multiply(parse(form[f][f]), parse(factor[i] * factor[j]))));
  const entries = matrix.flatMap((row, i) =>
    row.flatMap((entry, j) => (i === j ? [] : [subtract(parse(entry), approximation(i, j))])),
  );
  expectAtLeast(residual.above, sum(entries.filter((entry) => sign(entry) > 0)), 'above');
  expectAtLeast(residual.below, sum(entries.filter((entry) => sign(entry) < 0).map(sizeOf)), 'below');
  for (const entry of entries) expectAtLeast(residual.largest, sizeOf(entry), 'largest');
}

test('the residual is bounded where it is little but rounding', () => {
  for (let seed = 0; seed < 6; seed++) {
    const roll = dice(seed);
    const factor = times(6, () => BigInt(roll(-1e9, 1e9)) ** 3n);
    expectResidualBounded(
      square(6, (i, j) => factor[i] * factor[j]),
      1,
    );
  }
});

test('the residual is bounded where its sum loses every entry but the first', () => {
  expectResidualBounded(
    square(20, (i) => (i === 1 ? 2n ** 60n : 2n ** 6n)),
    0,
  );
});

test('the residual is bounded where its entries underflow', () => {
  expectResidualBounded(
    square(3, (i) => (i === 1 ? 2n ** 1200n : -1n)),
    0,
  );
});

test('the slack covers all that a residual adds at any point', () => {
  for (let seed = 0; seed < 60; seed++) {
    const roll = dice(seed);
    const [low, high] = roll.pick([
      [-3, 3],
      [2, 3],
      [-3, -2],
    ]);
    const q = square(4, () => BigInt(roll(low, high)));
    const total = (side) =>
      Rational.of(q.flat().reduce((all, entry) => (side * entry > 0n ? all + side * entry : all), 0n));
    const residual = { above: total(1n), below: total(-1n), largest: Rational.of(3) };
    const problem = {
      type: 'matrix',
      q,
      sense: roll.pick(['max', 'min']),
      domain: roll.pick(['binary', 'spin']),
      k: [0, roll(2, 4)],
    };
    const constraints = { size: 4, k: { least: 0, most: problem.k[1] } };
    const slack = slackOf(residual, { sense: problem.sense, spin: problem.domain === 'spin', constraints });
    expectAtLeast(slack, multiply(exhaust(problem).best, parse(problem.sense === 'max' ? 1 : -1)), `seed ${seed}`);
  }
});

test.each([
  ['runs to its end', {}],
  ['is stopped in its first search', { searches: 0 }],
  ['is stopped while it lists the rivals', { searches: 1 }],
])('the search of an approximation claims nothing false of the matrix when it %s', async (_, options) => {
  for (let seed = 0; seed < 12; seed++) {
    const roll = dice(seed);
    const linear = times(5, () => roll(-4, 4));
    const q = square(5, () => BigInt(roll(0, 3)));
    const problem = { type: 'matrix', q, linear };
    const trueValue = (x) =>
      Rational.of(
        valueAt(
          problem,
          [...x.keys()].filter((i) => x[i]),
        )[0],
      );
    const slack = Rational.of(q.flat().reduce((all, entry) => all + entry));
    const approximation = objectiveOf([fromIntegers(linear)], { linear: [Rational.ONE] });
    const constraints = { size: 5, groups: [], equalities: [] };
    const reduction = new NearLowRank(grudgingMaximiser(options), approximation, slack, constraints, trueValue);
    const { best } = exhaust(problem);
    const outcome = await reduction.optimise((_, bound) => void expectAtLeast(bound, best, `seed ${seed}`));
    expectAtLeast(outcome.finished ? outcome.best.value : outcome.bound, best, `seed ${seed}`);
  }
});

test('a matrix that has a low rank only modulo the primes of the factorisation is not factored', () => {
  const roll = dice(1);
  const factor = times(7, () => BigInt(roll(1, 9)));
  const withNoise = (unit) => fromIntegers(square(7, (i, j) => factor[i] * factor[j] + unit * BigInt(i === 1)).flat());
  expect(factorExactly(withNoise(0n), 7, 1).vectors).toHaveLength(1);
  expect(factorExactly(withNoise(67_108_859n * 67_108_837n), 7, 1)).toBeUndefined();
});
