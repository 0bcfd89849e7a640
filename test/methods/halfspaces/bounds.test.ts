// The bound of a cell of directions, on the threads and on the device, against exact arithmetic.
import { solve } from 'topes';
import { beforeAll, describe, expect, test } from 'vitest';
import { fromIntegers } from '../../../src/exact/int-vector.js';
import { Faces } from '../../../src/methods/halfspaces/faces.js';
import { Recursion } from '../../../src/methods/halfspaces/recursion.js';
import { undecidedOnDevice } from '../../../src/methods/halfspaces/undecided-gpu.js';
import { descend, openSession, randomCell } from '../../support/descend.js';
import { isAtMost, plus, product, shifted } from '../../support/dyadic.js';
import { dice, failingSeeds, times, transpose } from '../../support/generate.js';
import { long } from '../../support/models.js';

const modelOf = (rows, weights) => ({ columns: transpose(rows).map(fromIntegers), weights: fromIntegers(weights) });
const positive = (roll, bits) => BigInt.asUintN(bits, long(roll, bits)) + 1n;

/** The cells whose bounds are under the weight of the rows that are positive somewhere in them. */
function underrated(faces, rows, weights, cells) {
  return cells.filter((cell) => {
    const tree = faces.trees[cell.tree];
    const radii = tree.radii[cell.depth];
    const highest = (row) =>
      plus(...tree.centre(cell).map((u, j) => product(row[j], u + (row[j] > 0n ? radii[j] : -radii[j]))));
    const weight = weights.reduce((sum, own, i) => (isAtMost(highest(rows[i]), 0) ? sum : sum + own), 0n);
    return faces.largestUnder(cell.bound) < weight;
  });
}

/** Rows of three columns whose hyperplanes pass within a few roundings of the corners of a grid on the first face. */
function grazing(roll, size, bits, steps) {
  return times(size, () => {
    const [a, b] = times(2, () => BigInt(steps) * long(roll, 66));
    const [u, v] = times(2, () => BigInt(roll(-steps, steps)));
    return [-(a * u + b * v) / BigInt(steps) + long(roll, bits), a, b];
  });
}

/** The open cells that a short search of one cell leaves. Its cutoff stays low, since it is offered no point. */
function leftOpen(model, cell, budget) {
  const recursion = new Recursion(Faces.of(model), { work: 0, cells: 0 });
  recursion.whole.pointAt = () => ({ value: -1n });
  return recursion.sweep({ chart: recursion.whole, budget, limit: budget }, [], (sweep) => sweep.search([cell])).open;
}

test('the scaled cutoff is not above the cutoff', () => {
  const faces = Faces.of(modelOf([[1n]], [2n ** 80n]));
  const holds = (roll) => {
    const cutoff = positive(roll, 80);
    return isAtMost(faces.below(cutoff), shifted(cutoff, faces.exponent));
  };
  expect(failingSeeds(20, holds)).toEqual([]);
});

describe('on the threads', () => {
  function holdsFor(roll, rows, weights) {
    const model = modelOf(rows, weights);
    const faces = Faces.of(model);
    const cells = leftOpen(model, randomCell(roll, faces.trees, 0, roll(0, 2)), 300 + rows.length * roll(6, 40));
    return underrated(faces, rows, weights, cells).length === 0;
  }

  test('a bound covers the rounding of long weights', () => {
    const holds = (roll) => {
      const bits = roll(50, 60);
      return holdsFor(
        roll,
        times(30, () => times(3, () => long(roll, 20))),
        times(30, () => positive(roll, bits)),
      );
    };
    expect(failingSeeds(40, holds)).toEqual([]);
  });

  test('a row that is positive in a sliver of a cell counts', () =>
    expect(
      failingSeeds(20, (roll) =>
        holdsFor(
          roll,
          grazing(roll, 100, 8, 2),
          times(100, () => 1n),
        ),
      ),
    ).toEqual([]));

  test('a row at the edge of the margin is not lost twice', () => {
    // The first row misses the middle of the face by every distance up to past the margin. The others lead the search into
    // the half where it is negative, and the budget ends one level further down.
    const holds = (roll, step) => {
      const size = 2n ** 69n + positive(roll, 68);
      const rows = [
        [-BigInt(step) * 2n ** 14n, size],
        [-1n, 4n],
        [-1n, -4n],
      ];
      const weights = [1n, 1n, 9n];
      const model = modelOf(rows, weights);
      const faces = Faces.of(model);
      return underrated(faces, rows, weights, leftOpen(model, faces.roots[0], 560)).length === 0;
    };
    expect(failingSeeds(3000, holds)).toEqual([]);
  });
});

test('weighing every chamber sees weights that a float sum loses', async () => {
  const roll = dice(1);
  const normals = [[1, 0], ...times(1200, () => [roll(-1000, 1000), roll(-1000, 1000)])];
  const problem = { type: 'halfspaces', normals, weights: normals.map((_, i) => (i ? 1n : 2n ** 57n)) };
  const light = { ...problem, weights: normals.map((_, i) => (i ? 1 : 2000)) };
  const { exact } = await solve(problem, { method: 'enumerate', backend: 'cpu' });
  expect(BigInt(exact) - 2n ** 57n).toBe(BigInt((await solve(light, { backend: 'cpu' })).exact) - 2000n);
});

describe('on the device', () => {
  let session;
  beforeAll(async () => void (session = await openSession()));

  async function expectBounded(rows, weights) {
    const faces = Faces.of(modelOf(rows, weights));
    const bound = undecidedOnDevice(faces, session.gpu);
    const cells = await descend(session, faces.trees, bound, [faces.roots[0]], { lastDepth: 4 });
    expect(cells).toHaveLength(16);
    expect(underrated(faces, rows, weights, cells)).toEqual([]);
  }

  test('a row that is positive in a sliver of a cell counts', () =>
    expectBounded(
      grazing(dice(1), 200, 8, 2),
      times(200, () => 1n),
    ));

  test('a weight under one step of the fixed point counts', () =>
    expectBounded([[-1n, 0n, 0n], ...times(9, () => [1n, 0n, 0n])], [2n ** 40n, ...times(9, () => 1n)]));

  test('a full chunk of the largest weights does not overflow', () =>
    expectBounded(
      times(256, () => [1n, 0n, 0n]),
      times(256, () => 1000n),
    ));
});
