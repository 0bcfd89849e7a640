// The parts of a region search that discard points, on numbers that cancel or that floats cannot tell apart.
import { expect, test } from 'vitest';
import { LatticeBound } from '../../../src/methods/regions/lattice-bound.js';
import { majorantOver } from '../../../src/methods/regions/majorant.js';
import { rootRegion } from '../../../src/methods/regions/region.js';
import { RegionSearch } from '../../../src/methods/regions/region-search.js';
import { latticeOf } from '../../../src/model/lattice.js';
import { ScaledModel } from '../../../src/model/scaled.js';
import {
  absolute,
  isAtMost,
  isWithin,
  minus,
  plus,
  product,
  roundedDown,
  roundedUp,
  shifted,
} from '../../support/dyadic.js';
import { failingSeeds, times } from '../../support/generate.js';
import {
  coefficientsOf,
  float,
  long,
  modelOf,
  scaledSums,
  scaledTerm,
  scaledValue,
  subsets,
  sumsAt,
  valueOf,
} from '../../support/models.js';

// A point near the border of two regions is found in both.
const keys = (points) => [...new Set(points.map((x) => x.join('')))].sort();
const randomPoint = (roll, size) => Int32Array.from(times(size, () => roll(0, 1)));

/** Entries of which many sums cancel to almost nothing. */
function cancelling(roll, size) {
  const unit = long(roll, 70);
  return times(size, () => BigInt(roll(-3, 3)) * unit + long(roll, 12));
}

test('a search lists exactly the points that reach a cutoff', () => {
  const size = 7;
  const holds = (roll) => {
    const feature = { vector: cancelling(roll, size), coefficients: [0n, 0n, roll.pick([-1n, 1n])] };
    const model = modelOf([feature], { linear: cancelling(roll, size), linearWeight: 2n ** 70n });
    const cutoff = valueOf(model, randomPoint(roll, size));
    const search = new RegionSearch({ model, aim: 'above' });
    const { points } = search.run({ nodes: [rootRegion(search.scaled)], cutoff, budget: Infinity, capacity: Infinity });
    return `${keys(points)}` === `${keys(subsets(size).filter((x) => valueOf(model, x) >= cutoff))}`;
  };
  expect(failingSeeds(100, holds)).toEqual([]);
});

/** A search whose box is the least one around a point, and whose cutoff is that point's value. */
function aimedAt(model, x) {
  const search = new RegionSearch({ model, aim: 'above' });
  const { scaled, box, stack, findings } = search;
  const sums = scaledSums(model, scaled, x).slice(0, -1);
  stack.claim();
  box.set(sums.map(roundedDown), sums.map(roundedUp));
  box.fit();
  findings.reset(valueOf(model, x));
  return { ...search, sums };
}

test('meeting in the middle finds a point that uses the whole gap and lies at the edge of the box', () => {
  const size = 12;
  const holds = (roll) => {
    const x = randomPoint(roll, size);
    // Items go to the two halves in turn, by their costs. One half's entries may be under the rounding of the other's.
    const isLopsided = roll(0, 1);
    const vector = times(size, (i) => long(roll, isLopsided && i % 2 ? 26 : 80));
    const linear = times(size, (i) => BigInt((40 - i) * roll.pick([-1, 1])) * 2n ** 70n + long(roll, 68));
    const sum = vector.reduce((total, entry, i) => total + entry * BigInt(x[i]), 0n);
    const model = modelOf([{ vector, range: [sum, sum] }], { linear });
    const { stack, box, relaxation, thinRegion, findings } = aimedAt(model, x);
    const { low, high } = structuredClone({ low: box.low, high: box.high });
    relaxation.contract(stack.root, false);
    box.set(low, high);
    relaxation.maximise(stack.root, [0]);
    const scores = times(size, (i) => stack.columns.heap[stack.scoresAt + i]);
    const gap = roundedUp(plus(...scores.filter((score, i) => x[i] !== Number(score > 0)).map(absolute)));
    return thinRegion.finish(stack.root, gap, 1e9, Infinity) && keys(findings.points).includes(x.join(''));
  };
  expect(failingSeeds(300, holds)).toEqual([]);
});

test('the lattice bound keeps a point that just reaches the cutoff', () => {
  const size = 6;
  const holds = (roll) => {
    const x = randomPoint(roll, size);
    const bits = roll.pick([30, 70]);
    const features = times(2, () => {
      const unit = long(roll, bits) | 1n;
      const vector = times(size, () => BigInt(roll(-9, 9)) * unit);
      return { vector, offset: long(roll, bits + 4), coefficients: coefficientsOf(roll, roll(2, 4), bits) };
    });
    const linear = times(size, () => BigInt(roll(-9, 9)));
    const model = modelOf(features, { linear, linearWeight: roll.pick([0n, long(roll, 70 + 3 * bits)]) });
    const { scaled, box, findings, sums } = aimedAt(model, x);
    const cancelling = [roundedDown(sums[1]), -roundedDown(sums[0])];
    const multipliers = roll.pick([[0, 0], [float(roll), float(roll)], [1e-6 * float(roll), 0], cancelling]);
    const own = scaledValue(scaled, model.linearWeight * sumsAt(model, x)[2]);
    const upperBound = roundedUp(plus(own, ...sums.map((sum, j) => product(multipliers[j], sum))));
    const bound = new LatticeBound(model, scaled, latticeOf(model), box, findings);
    return bound.contract(multipliers, upperBound) && sums.every((sum, j) => isWithin(sum, box.low[j], box.high[j]));
  };
  expect(failingSeeds(400, holds)).toEqual([]);
});

test('half of a symmetric box holds the centre of symmetry', () => {
  const holds = (roll) => {
    const vector = times(4, () => 2n * long(roll, 70));
    const sum = vector.reduce((a, b) => a + b);
    const weight = long(roll, 35) ** 2n;
    const model = modelOf([{ vector, coefficients: [0n, -weight * sum, weight] }]);
    const scaled = ScaledModel.of(model);
    return isAtMost(majorantOver(model, [rootRegion(scaled)], true).low[0], shifted(sum / 2n, scaled.exponents[0]));
  };
  expect(failingSeeds(30, holds)).toEqual([]);
});

test('the majorant lies above the objective', () => {
  const holds = (roll) => {
    const model = modelOf(
      times(3, () => ({ vector: [2n ** 70n - 1n], coefficients: coefficientsOf(roll, roll(2, 4), 70) })),
    );
    const scaled = ScaledModel.of(model);
    const low = times(3, () => float(roll) / 2);
    const high = low.map((end) => end + roll.pick([0, 1e-9, 0.3]));
    const { slopes, bends, constant } = majorantOver(model, [{ ...rootRegion(scaled), low, high }], false);
    const excess = (y, j) => {
      const distance = minus(y, shifted(plus(low[j], high[j]), -1));
      return minus(scaledTerm(model, scaled, j, y), plus(product(slopes[j], y), product(bends[j], distance, distance)));
    };
    return subsets(3).every((corner) =>
      isAtMost(plus(...low.map((end, j) => excess(corner[j] ? high[j] : end, j))), constant),
    );
  };
  expect(failingSeeds(100, holds)).toEqual([]);
});

test('a staggered box holds the plain one, stays within ±1, and has sides of evenly spread lengths', () => {
  const rank = 7;
  const holds = (roll) => {
    const features = times(rank, () => ({ vector: cancelling(roll, 4), coefficients: [0n, 0n, BigInt(roll(1, 99))] }));
    const model = modelOf(features);
    const low = times(rank, () => roll(-99, 0) / 100);
    const high = low.map((end) => end + roll(1, 99) / 100);
    const box = majorantOver(model, [{ ...rootRegion(ScaledModel.of(model)), low, high }], false, true);
    const covers = low.every(
      (end, j) => -1 <= box.low[j] && box.low[j] <= end && high[j] <= box.high[j] && box.high[j] <= 1,
    );
    const steps = box.bends.map((bend, j) => rank * Math.log2((box.high[j] - box.low[j]) * Math.sqrt(bend)));
    return covers && new Set(steps.map((step) => (Math.round(step - steps[0]) + 1000 * rank) % rank)).size === rank;
  };
  expect(failingSeeds(50, holds)).toEqual([]);
});
