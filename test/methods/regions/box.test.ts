// Each bound of a box, against exact arithmetic.
import { expect, test } from 'vitest';
import { Box } from '../../../src/methods/regions/box.js';
import { ScaledModel } from '../../../src/model/scaled.js';
import { isAtMost, isNear, minus, plus, polynomialAt, product, shifted } from '../../support/dyadic.js';
import { failingSeeds, times } from '../../support/generate.js';
import { coefficientsOf, float, long, modelOf, scaledTerm, scaledValue } from '../../support/models.js';

const BITS = 70;

/** A fitted box of one feature. Its side is a single value, narrow or wide, unless its ends are given. */
function boxOf(roll, coefficients, ends) {
  const model = modelOf([{ vector: [2n ** BigInt(BITS) - 1n], coefficients }]);
  const scaled = ScaledModel.of(model);
  const box = new Box(scaled);
  const middle = float(roll) / 2;
  const radius = Math.abs(float(roll)) * roll.pick([0, 1e-9, 1e-3, 0.5]);
  const [low, high] = ends ?? [middle - radius, middle + radius];
  box.set([low], [high]);
  box.fit();
  return { model, scaled, box, low, high, points: [low, high, (low + high) / 2] };
}

const anyPolynomial = (roll) => coefficientsOf(roll, roll.pick([2, 2, 3, 4, 6]), BITS);
const parabola = (box, y) => polynomialAt([box.height[0], box.tilt[0], box.bend[0]], minus(y, box.centre[0]));
const aboveLine = (box, slope, y) => minus(parabola(box, y), product(slope, y));

test('the parabola lies above the polynomial', () => {
  const holds = (roll) => {
    const lopsided = [
      [0n, long(roll, 200), 1n],
      [0n, 0n, long(roll, 70)],
    ];
    const { model, scaled, box, points } = boxOf(roll, roll.pick([...lopsided, anyPolynomial(roll)]));
    return points.every((y) => isAtMost(scaledTerm(model, scaled, 0, y), parabola(box, y)));
  };
  expect(failingSeeds(300, holds)).toEqual([]);
});

test('the conjugate bounds the parabola less a line', () => {
  const holds = (roll) => {
    const { box, points } = boxOf(roll, anyPolynomial(roll));
    const slope = roll.pick([float(roll), box.secant(0)]);
    return points.every((y) => isAtMost(aboveLine(box, slope, y), box.conjugate(0, slope)));
  };
  expect(failingSeeds(300, holds)).toEqual([]);
});

test('the conjugate holds where both ends of a convex side are as high, and where it underflows', () => {
  const holds = (roll) => {
    const end = Math.abs(float(roll)) * roll.pick([1, 1e-200]);
    const { box } = boxOf(roll, [0n, 0n, long(roll, 35) ** 2n], [0, end]);
    return isAtMost(aboveLine(box, box.secant(0), end), box.conjugate(0, box.secant(0)));
  };
  expect(failingSeeds(50, holds)).toEqual([]);
});

test('taking the conjugates out of a bound rounds up', () => {
  const holds = (roll) => {
    const { box } = boxOf(roll, anyPolynomial(roll));
    const bound = float(roll);
    const slope = float(roll);
    return isAtMost(minus(bound, box.conjugate(0, slope)), box.withoutConjugates(bound, [slope]));
  };
  expect(failingSeeds(50, holds)).toEqual([]);
});

test('a concave side is cut only where it has lost the whole gap', () => {
  let cuts = 0;
  const holds = (roll) => {
    const square = [0n, 0n, -(long(roll, 35) ** 2n)];
    const isQuartic = roll(0, 1);
    const { box, low, high } = boxOf(roll, isQuartic ? [0n, 0n, 0n, 0n, square[2]] : square);
    if (!(box.bend[0] < 0)) return true;
    const slope = isQuartic ? box.secant(0) : roll.pick([0, box.secant(0)]);
    const gap = Math.abs(box.bend[0] * float(roll)) * (high - low) ** 2 * roll.pick([1e-2, 1e-9]);
    // Any point of the side is at most as high as the peak.
    const peak = aboveLine(box, slope, plus(box.centre[0], box.peak(0, slope)));
    box.keepWithin(gap, [slope]);
    const moved = [box.low[0], box.high[0]].filter((end) => end !== low && end !== high);
    cuts += moved.length;
    return moved.every((end) => isAtMost(gap, minus(peak, aboveLine(box, slope, end))));
  };
  expect(failingSeeds(600, holds)).toEqual([]);
  expect(cuts).toBeGreaterThan(100);
});

test('the hole in a convex side holds only values that have lost the whole gap', () => {
  let holes = 0;
  const holds = (roll) => {
    const end = Math.abs(float(roll));
    const { box, low, high } = boxOf(roll, [0n, 0n, long(roll, 35) ** 2n], roll.pick([undefined, [-end, end]]));
    const gap = (Math.abs(float(roll)) * box.bend[0] * (high - low) ** 2) / roll.pick([4, 1e6]);
    box.keepWithin(gap, [box.secant(0)]);
    if (box.holeLow[0] === Infinity) return true;
    holes++;
    const loss = (y) => product(box.bend[0], minus(y, low), minus(high, y));
    return isAtMost(gap, loss(box.holeLow[0])) && isAtMost(gap, loss(box.holeHigh[0]));
  };
  expect(failingSeeds(200, holds)).toEqual([]);
  expect(holes).toBeGreaterThan(100);
});

test('the range of slopes holds the derivative', () => {
  const holds = (roll) => {
    const coefficients = anyPolynomial(roll);
    const { scaled, box, points } = boxOf(roll, coefficients);
    const derivative = coefficients.slice(1).map((coefficient, d) => coefficient * BigInt(d + 1));
    const [exponent] = scaled.exponents;
    const slopeAt = (y) => scaledValue(scaled, shifted(polynomialAt(derivative, shifted(y, -exponent)), -exponent));
    box.slopeRange(0, 0);
    return points.every((y) => isNear(slopeAt(y), box.middleSlope, box.slopeRadius));
  };
  expect(failingSeeds(200, holds)).toEqual([]);
});

test('a move gains at least as much as some slope in the range says', () => {
  const holds = (roll) => {
    const { model, scaled, box, points } = boxOf(roll, anyPolynomial(roll));
    const move = float(roll) / 4;
    box.slopeRange(0, Math.abs(move));
    const least = minus(product(box.middleSlope, move), product(box.slopeRadius, Math.abs(move)));
    const gain = (y) => minus(scaledTerm(model, scaled, 0, plus(y, move)), scaledTerm(model, scaled, 0, y));
    return points.every((y) => isAtMost(least, gain(y)));
  };
  expect(failingSeeds(200, holds)).toEqual([]);
});

test('a side is not split once rounded sums cannot tell its halves apart', () => {
  const scaled = ScaledModel.of(modelOf([{ vector: times(3, () => 2n ** 70n), coefficients: [0n, 0n, 1n] }]));
  const box = new Box(scaled);
  const canSplit = (width) => {
    box.set([0], [width]);
    return box.canSplit(0);
  };
  expect([scaled.columns[0].sumError, 1e-6].map(canSplit)).toEqual([false, true]);
});
