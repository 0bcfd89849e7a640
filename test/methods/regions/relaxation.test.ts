// Each bound of a relaxation, against exact arithmetic. The box adds nothing, so that its own allowances hide no error.
import { expect, test } from 'vitest';
import { Box } from '../../../src/methods/regions/box.js';
import { ItemStack } from '../../../src/methods/regions/item-stack.js';
import { Relaxation } from '../../../src/methods/regions/relaxation.js';
import { ScaledModel } from '../../../src/model/scaled.js';
import { greatest, isAtMost, isWithin, plus, product } from '../../support/dyadic.js';
import { failingSeeds, times } from '../../support/generate.js';
import { float, long, lopsided, modelOf, scaledSums, scaledValue, subsets, sumsAt } from '../../support/models.js';

function relaxationOf(model, box) {
  const scaled = ScaledModel.of(model);
  const stack = new ItemStack(model, scaled, 0);
  stack.claim();
  return { scaled, stack, relaxation: new Relaxation(scaled, stack, box ?? { conjugate: () => 0, allowance: 0 }) };
}

/** Exactly: the multiplier times the one feature, plus the linear part. */
function linearValue(model, scaled, multiplier, x) {
  return plus(
    product(multiplier, scaledSums(model, scaled, x)[0]),
    scaledValue(scaled, model.linearWeight * sumsAt(model, x)[1]),
  );
}

function boundHolds(model, multiplier, points) {
  const { scaled, stack, relaxation } = relaxationOf(model);
  relaxation.maximise(stack.root, [multiplier]);
  const best = greatest(points.map((x) => linearValue(model, scaled, multiplier, x)));
  return isAtMost(best, relaxation.bound([multiplier]));
}

test('the bound covers the rounding of the scores', () => {
  const holds = (roll) => {
    const [vector, linear] = times(2, () => times(5, () => long(roll, 40)));
    return boundHolds(modelOf([{ vector }], { linear, linearWeight: long(roll, 70) }), float(roll), subsets(5));
  };
  expect(failingSeeds(40, holds)).toEqual([]);
});

test('the bound covers the items that a long sum loses', () =>
  expect(boundHolds(modelOf([{ vector: lopsided(4000) }]), 1, [times(4000, () => 1)])).toBe(true));

test('a contracted box holds the lowest and the highest sum', () => {
  const holds = (roll) => {
    const vector = times(9, () => long(roll, 80));
    const model = modelOf([{ vector, offset: long(roll, 80) }]);
    const box = new Box(ScaledModel.of(model));
    const { scaled, stack, relaxation } = relaxationOf(model, box);
    box.set([-1], [1]);
    relaxation.contract(stack.root, false);
    const extremes = [-1n, 1n].map((sign) => vector.map((entry) => Number(sign * entry > 0n)));
    return extremes.every((x) => isWithin(scaledSums(model, scaled, x)[0], box.low[0], box.high[0]));
  };
  expect(failingSeeds(30, holds)).toEqual([]);
});

test.each([
  ['a feature', (roll) => ({ vector: [long(roll, 80)], linear: [0n], slope: float(roll) })],
  ['the linear part', (roll) => ({ vector: [1n], linear: [long(roll, 80)], slope: 0 })],
  ['an underflow', (roll) => ({ vector: [long(roll, 80), 2n ** 800n], linear: [0n, 0n], slope: 1e-200 })],
])("an item's interval holds its score from %s", (_, make) => {
  const holds = (roll) => {
    const { vector, linear, slope } = make(roll);
    const model = modelOf([{ vector }], { linear });
    const { scaled, stack, relaxation } = relaxationOf(model, { slopeRange() {}, middleSlope: slope, slopeRadius: 0 });
    relaxation.classify(stack.root, [slope], Infinity, { flips: true, swaps: true });
    const { heap } = stack.columns;
    return isWithin(linearValue(model, scaled, slope, [1, 0]), heap[stack.lowAt], heap[stack.highAt]);
  };
  expect(failingSeeds(10, holds)).toEqual([]);
});
