// The bound of a cell, on the threads and on the device, against its formula in exact arithmetic.
import { beforeAll, describe, expect, test } from 'vitest';
import { CellSweeper, ScoreBound, scoresOnDevice } from '../../../src/methods/scores/index.js';
import { ScaledModel } from '../../../src/model/scaled.js';
import { descend, openSession, randomCell } from '../../support/descend.js';
import { greatest, isAtMost, minus, plus, product, roundedDown, shifted } from '../../support/dyadic.js';
import { dice, failingSeeds, times } from '../../support/generate.js';
import { float, long, modelOf, scaledSums } from '../../support/models.js';

const RANK = 2;
const square = (vector) => ({ vector, coefficients: [0n, 0n, 1n] });
const randomModel = (roll, size, options) =>
  modelOf(
    times(RANK, () => square(times(size, () => long(roll, 60)))),
    options,
  );

/** A majorant on a box around 0. In a narrow box a cell's spread is far under the rounding of its scores. */
function around(radius, { slopes = [0, 0], bend = 1, constant = 0 } = {}) {
  return { low: [-radius, -radius], high: [radius, radius], slopes, bends: [bend, bend], constant };
}

/** The formula of `ScoreBound` at a cell's centre, without its allowance. */
function formula(bound, cell, threshold = 0) {
  const u = bound.tree.centre(cell);
  const leads = [...bound.counts].map((count, i) => {
    const score = plus(bound.middle[i], ...u.map((at, side) => product(at, bound.columns[side][i])));
    return greatest([0, minus(score, product(threshold, count))]);
  });
  const own = u.map((at, side) => product(minus(bound.slopes[side], product(bound.bends[side], at)), at));
  const price = product(threshold, bound.quota?.[threshold > 0 ? 'most' : 'least'] ?? 0);
  return plus(...leads, ...own, price, minus(bound.constant, bound.allowance));
}

test("the formula's own numbers bound the majorant at a point", () => {
  const size = 5;
  const holds = (roll) => {
    const model = randomModel(roll, size);
    const majorant = { ...around(1), slopes: times(RANK, () => float(roll)), constant: float(roll) };
    const bound = new ScoreBound(model, majorant);
    const x = times(size, () => roll(0, 1));
    const y = scaledSums(model, ScaledModel.of(model), x).slice(0, RANK);
    const truth = plus(majorant.constant, ...y.map((own, j) => product(plus(majorant.slopes[j], own), own)));
    // The tangent at the point's own features touches the majorant.
    const terms = y.map(roundedDown).map((u, side) => {
      const sum = plus(bound.slopes[side], ...x.map((taken, i) => taken * bound.columns[side][i]));
      return product(minus(sum, product(bound.bends[side], u)), u);
    });
    return isAtMost(truth, plus(bound.constant, 1e-28, ...terms, ...x.map((taken, i) => taken * bound.middle[i])));
  };
  expect(failingSeeds(30, holds)).toEqual([]);
});

test('the box that is handed on covers its cell', () => {
  const holds = (roll) => {
    const low = times(RANK, () => float(roll) / 2);
    const high = low.map((end) => end + Math.abs(float(roll)) / 2);
    const bound = new ScoreBound(randomModel(roll, 3), { ...around(1), low, high });
    const cell = randomCell(roll, [bound.tree], 0, 12);
    const box = bound.boxOf(cell);
    return bound.tree.centre(cell).every((u, j) => {
      // With a bend of 1, the bound's bend is the square of the cube's radius.
      const at = (side) =>
        plus(
          shifted(plus(low[j], high[j]), -1),
          product(Math.sqrt(bound.bends[j]), u + side * bound.tree.radii[12][j]),
        );
      return (
        (box.low[j] === low[j] || isAtMost(box.low[j], at(-1))) &&
        (box.high[j] === high[j] || isAtMost(at(1), box.high[j]))
      );
    });
  };
  expect(failingSeeds(50, holds)).toEqual([]);
});

describe('on the threads', () => {
  function childrenAreBounded(roll, majorant) {
    const bound = new ScoreBound(randomModel(roll, 40), majorant);
    const { open, handed } = new CellSweeper(bound).sweep([bound.root(Infinity)], -Infinity, 0);
    const children = [...open, ...handed];
    const holds = (cell) => isAtMost(plus(formula(bound, cell), bound.spread(cell.depth)), cell.bound);
    return children.length === 4 && children.every(({ bound: own }) => Number.isFinite(own)) && children.every(holds);
  }

  test('a bound covers the rounding of f32', () =>
    expect(failingSeeds(20, (roll) => childrenAreBounded(roll, around(1e-6)))).toEqual([]));

  test('a bound holds where the scores are too large for f32', () =>
    expect(failingSeeds(3, (roll) => childrenAreBounded(roll, around(1, { bend: 1e45 })))).toEqual([]));

  /** The formula at the best of all thresholds, which is at some item's score. */
  function atBestThreshold(bound, cell) {
    const u = bound.tree.centre(cell);
    const scores = [...bound.middle].map((own, i) => u.reduce((sum, at, j) => sum + at * bound.columns[j][i], own));
    const candidates = scores.map((score, i) => roundedDown(formula(bound, cell, score / bound.counts[i])));
    return Math.min(...candidates);
  }

  test('a threshold of its own gives a cell a true bound', () => {
    const holds = (roll) => {
      const signs = () => square(times(12, () => BigInt(roll.pick([-1, 1]))));
      const model = modelOf(times(RANK, signs), { counts: times(12, () => roll(1, 9)), k: 9 });
      const bound = new ScoreBound(model, around(roll.pick([1, 1e-6]), { slopes: [float(roll), float(roll)] }));
      const cell = {
        ...randomCell(roll, [bound.tree], 0, roll.pick([4, 12])),
        threshold: roll.pick([0, float(roll)]) * bound.drift(0),
      };
      const cutoff = atBestThreshold(bound, cell) - 4 * bound.spread(cell.depth);
      const { open, handed } = new CellSweeper(bound).sweep([cell], cutoff, 3000);
      return [...open, ...handed].every((child) => {
        // The best threshold is found in floats here, so the formula there may be a rounding above its least.
        return atBestThreshold(bound, child) - 1e-14 + bound.spread(child.depth) <= child.bound;
      });
    };
    expect(failingSeeds(100, holds)).toEqual([]);
  });

  test('a cell is kept that just reaches the cutoff with a huge threshold', () => {
    const holds = (roll) => {
      const bound = new ScoreBound(randomModel(roll, 12, { k: 7 }), around(1, { constant: float(roll) }));
      const threshold = (2 + float(roll)) * 2 ** roll(44, 52);
      const cell = { ...randomCell(roll, [bound.tree], 0, 12), threshold };
      const cutoff = roundedDown(formula(bound, cell, threshold));
      const { open, handed } = new CellSweeper(bound).sweep([cell], cutoff, 0);
      return open.length + handed.length > 0;
    };
    expect(failingSeeds(400, holds)).toEqual([]);
  });
});

describe('on the device', () => {
  let session;
  beforeAll(async () => void (session = await openSession()));

  /** Splits one cell on the device, and expects all 16 children back, each with a bound that covers the formula. */
  async function expectBounded(bound, cell = bound.root(Infinity)) {
    // The device would decline most of these bounds, since its allowances are larger than their spread.
    const eager = Object.assign(Object.create(bound), {
      spread: () => Infinity,
      lastDepthFor: () => 64,
      drift: () => 1e9,
    });
    const onDevice = scoresOnDevice(eager, session.gpu, -Infinity);
    if (!onDevice) return false;
    eager.spread = () => 0;
    const children = await descend(session, [bound.tree], onDevice, [cell], { lastDepth: cell.depth + 4 });
    expect(children).toHaveLength(16);
    expect(children.filter((child) => !isAtMost(formula(bound, child), child.bound))).toEqual([]);
    return true;
  }

  test('a full chunk of the largest scores does not overflow', async () => {
    const model = modelOf(times(RANK, (j) => square(times(256, (i) => 1000 + j * i))));
    expect(await expectBounded(new ScoreBound(model, around(1e-3, { slopes: [1, 1] })))).toBe(true);
  });

  test('a bound covers the scores that fixed point cuts off', async () => {
    // One item sets the scale, and the others score just under one step of it.
    const model = modelOf(times(RANK, () => square([-(2 ** 40), ...times(6000, () => 1000)])));
    expect(await expectBounded(new ScoreBound(model, around(1e-9, { slopes: [1, 1] })))).toBe(true);
  });

  test('a bound covers a score whose terms cancel', async () => {
    for (let seed = 0; seed < 12; seed++) {
      const roll = dice(seed);
      const entry = long(roll, 60);
      const model = modelOf([square([entry]), square([-entry + long(roll, 50)])]);
      const bound = new ScoreBound(model, around(1e-12));
      const cell = randomCell(roll, [bound.tree], 0, 24);
      expect(await expectBounded(bound, { ...cell, corner: [cell.corner[0], cell.corner[0]] })).toBe(true);
    }
  });

  test('a bound covers the rounding of a large constant', async () => {
    for (let seed = 0; seed < 4; seed++) {
      const roll = dice(seed);
      const majorant = around(1, { constant: 1e6 * float(roll) });
      expect(await expectBounded(new ScoreBound(randomModel(roll, 3), majorant))).toBe(true);
    }
  });

  test('a constant that is too large for f32 is declined', async () =>
    expect(await expectBounded(new ScoreBound(randomModel(dice(1), 3), around(1, { constant: -1e60 })))).toBe(false));

  test('a cell between two levels of the device is split whole', async () => {
    const bound = new ScoreBound(randomModel(dice(1), 20), around(1));
    const onDevice = scoresOnDevice(bound, session.gpu, -Infinity);
    const cell = randomCell(dice(1), [bound.tree], 0, 2);
    const cells = await descend(session, [bound.tree], onDevice, [cell], { lastDepth: 8 });
    const inside = cells.filter(({ corner }) => corner.every((end, j) => end >> 15 === cell.corner[j] >> 15));
    expect(new Set(inside.map(({ corner }) => `${corner}`)).size).toBe(64);
  });

  test('no child is lost when more survive than their buffer holds', async () => {
    const bound = new ScoreBound(randomModel(dice(1), 20), around(1));
    const onDevice = scoresOnDevice(bound, session.gpu, -Infinity);
    // The frontier expects as few survivors as after a step in which nearly all were discarded.
    const prepare = (frontier) => {
      frontier.mostCells = 64;
      frontier.levels[1] = { capacity: 0, survival: 0.1 };
    };
    const cells = await descend(session, [bound.tree], onDevice, [bound.root(Infinity)], { lastDepth: 8, prepare });
    expect(new Set(cells.map(({ corner }) => `${corner}`)).size).toBe(256);
    expect(cells).toHaveLength(256);
  });
});
