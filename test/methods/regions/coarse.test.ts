// The grid of made-up items must never bound below the real ones, and the search over it must lose no point.
import { afterEach, expect, test } from 'vitest';
import { coarseItems } from '../../../src/methods/regions/coarse-items.js';
import { rootRegion } from '../../../src/methods/regions/region.js';
import { RegionSearch } from '../../../src/methods/regions/region-search.js';
import { SCHEDULE } from '../../../src/methods/schedule.js';
import { ScaledModel } from '../../../src/model/scaled.js';
import { absolute, greatest, isAtMost, minus, plus, product } from '../../support/dyadic.js';
import { dice, failingSeeds, times } from '../../support/generate.js';
import { float, long, modelOf, scaledSums, subsets, valueOf } from '../../support/models.js';

const USUAL = { ...SCHEDULE };
afterEach(() => Object.assign(SCHEDULE, USUAL));

const KINDS = {
  short: (roll) => BigInt(roll(-3, 3)),
  long: (roll) => long(roll, 70),
  'of all sizes': (roll) => long(roll, roll(1, 90)),
  positive: (roll) => 1000n + BigInt(roll(0, 9)),
  zero: () => 0n,
};

function randomModel(roll, size, rank, counts?) {
  const entry = roll.pick(Object.values(KINDS));
  const features = times(rank, () => ({
    vector: times(size, () => (roll(0, 9) > 0 ? entry : KINDS.short)(roll)),
    offset: roll.pick([0n, entry(roll), long(roll, 100)]),
    coefficients: [0n, 0n, roll.pick([1n, 1n, 2n, -1n])],
  }));
  return modelOf(features, {
    linear: times(size, () => entry(roll)),
    linearWeight: roll.pick([0n, 0n, 1n, -3n]),
    counts,
  });
}

/** In exact arithmetic: the most that the real items score, and what the coarse items allow. */
function bestScores(model, steps, multipliers) {
  const scaled = ScaledModel.of(model);
  const columns = scaled.columns.map((_, j) => scaled.entries(j));
  const { entries, fixed, errors } = coarseItems(model, scaled, columns, steps);
  const slopes = [...multipliers, scaled.linearSlope];
  const score = (sums) => plus(...sums.map((sum, j) => product(sum, slopes[j])));

  const size = model.counts.length;
  const none = score(scaledSums(model, scaled, new Int32Array(size)));
  const onlyItem = (item) => model.counts.map((count, i) => (i === item ? count : 0));
  const gains = times(size, (item) => minus(score(scaledSums(model, scaled, onlyItem(item))), none));
  const coarseGains = times(entries[0].length, (point) => score(entries.map((column) => column[point])));
  // The region's own bound adds `sumError`, which covers the conversion of long integers to floats.
  const allowances = slopes.map((slope, j) =>
    product(absolute(slope), plus(errors[j] ?? 0, scaled.columns[j].sumError)),
  );
  return {
    real: plus(none, ...gains.map((gain) => greatest([gain, 0]))),
    coarse: plus(score([...fixed]), ...coarseGains.map((gain) => greatest([gain, 0])), ...allowances),
  };
}

test('the coarse items score at least as much as the real ones, for any multipliers', () => {
  const holds = (roll) => {
    const size = roll(1, 12);
    const rank = roll(2, 4);
    const counts = times(size, () => roll.pick([1, 1, 3, 10 ** 6]));
    const model = randomModel(roll, size, rank, counts);
    const multipliers = times(rank, () => (roll(0, 2) === 0 ? 0 : float(roll)));
    const { real, coarse } = bestScores(model, roll.pick([1, 2, 7]), multipliers);
    return isAtMost(real, coarse);
  };
  expect(failingSeeds(400, holds)).toEqual([]);
});

test('an offset that dwarfs the entries is added within the allowance', () => {
  const holds = (roll) => {
    // Every sum of the real items is exact here, so the coarse items' own allowance must do.
    const features = times(2, () => ({ vector: times(3, () => BigInt(roll(-99, 99))), offset: long(roll, 49) }));
    const { real, coarse } = bestScores(modelOf(features), 3, [roll.pick([-1, 1]), 0]);
    return isAtMost(real, coarse);
  };
  expect(failingSeeds(100, holds)).toEqual([]);
});

test('with a grid, a search still lists exactly the points that reach a cutoff', () => {
  Object.assign(SCHEDULE, { itemsPerGridPoint: 1, leastGridSteps: 1, leastItemsPerGridPoint: 1 });
  const size = 9;
  const keys = (points) => `${[...new Set(points.map((x) => x.join('')))].sort()}`;
  const holds = (roll) => {
    const model = randomModel(roll, size, 2);
    const points = subsets(size).map((x) => ({ x, value: valueOf(model, x) }));
    const cutoff = points.toSorted((a, b) => Number(b.value - a.value))[roll.pick([0, 1, 5])].value;
    const search = new RegionSearch({ model, aim: 'above' });
    const found = search.run({ nodes: [rootRegion(search.scaled)], cutoff, budget: Infinity, capacity: Infinity });
    return keys(found.points) === keys(points.filter(({ value }) => value >= cutoff).map(({ x }) => x));
  };
  expect(failingSeeds(80, holds)).toEqual([]);
});

test.each([
  [[1n, 1n], 5000],
  [[1n, 1n, 1n], 20_000],
  [[1n, 1n, -1n], 20_000],
])('weights %s with %i items have the same optimum with a grid, after far fewer tests', (weights, size) => {
  const roll = dice(size);
  const bell = () => BigInt(roll(-250, 250) + roll(-250, 250) + roll(-250, 250));
  const features = weights.map((weight) => ({ vector: times(size, bell), coefficients: [0n, 0n, weight] }));
  const model = modelOf(features, { linear: times(size, bell) });
  const [withGrid, without] = [USUAL.leastGridSteps, Infinity].map((leastGridSteps) => {
    Object.assign(SCHEDULE, { leastGridSteps });
    const search = new RegionSearch({ model, aim: 'best' });
    return search.run({ nodes: [rootRegion(search.scaled)], seed: true, budget: Infinity, capacity: Infinity });
  });
  expect(withGrid.best.value).toBe(without.best.value);
  expect(2 * withGrid.stats.itemTests).toBeLessThan(without.stats.itemTests);
});
