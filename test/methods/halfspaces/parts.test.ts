// The parts of the recursion for ties, each against exact arithmetic or exhaustive search.
import { expect, test } from 'vitest';
import { fromIntegers } from '../../../src/exact/int-vector.js';
import { Chart } from '../../../src/methods/halfspaces/chart.js';
import { conflictOf, ConflictStack, LOST, WON } from '../../../src/methods/halfspaces/conflicts.js';
import { Faces, pointAt } from '../../../src/methods/halfspaces/faces.js';
import { Ledger, HardTies } from '../../../src/methods/halfspaces/hard-ties.js';
import { keyOf, Memory } from '../../../src/methods/halfspaces/memory.js';
import { Recursion } from '../../../src/methods/halfspaces/recursion.js';
import { bestInBox } from '../../../src/methods/halfspaces/slices.js';
import { zoomInto } from '../../../src/methods/halfspaces/zoom.js';
import { randomCell } from '../../support/descend.js';
import { isAtMost, shifted } from '../../support/dyadic.js';
import { dice, failingSeeds, times, transpose } from '../../support/generate.js';
import { long } from '../../support/models.js';
import { bestOfAllChambers } from '../../support/point-oracle.js';

const modelOf = (rows, weights) => ({ columns: transpose(rows).map(fromIntegers), weights: fromIntegers(weights) });
const sum = (values) => values.reduce((a, b) => a + b, 0n);
const least = (values) => values.reduce((a, b) => (b < a ? b : a));
const dot = (a, b) => sum(a.map((entry, j) => entry * b[j]));
const longWeight = (roll) => BigInt.asUintN(70, long(roll, 70)) + 1n;

/** The rows can be lost only in a few patterns, so each set of rows has a least loss. The first pattern is in the cell. */
function conflictsHold(roll, weights) {
  const all = [...weights.keys()];
  const patterns = times(3, () => all.map(() => roll(0, 2) === 0));
  const lostOf = (pattern, rows) => sum(rows.filter((row) => pattern[row]).map((row) => weights[row]));
  const faces = Faces.of(
    modelOf(
      all.map(() => [1n]),
      weights,
    ),
  );
  const known = times(5, () => all.filter(() => roll(0, 1))).map((rows) => {
    const loss = least(patterns.map((pattern) => lostOf(pattern, rows)));
    return conflictOf(Int32Array.from(rows), faces.scaled(loss));
  });
  const stack = new ConflictStack(faces, { work: 0 });
  const undecided = all.filter(() => roll(0, 3) > 0);
  for (const row of all)
    stack.spare[row] = undecided.includes(row) ? faces.weights[row] : patterns[0][row] ? LOST : WON;
  stack.begin(known);
  return isAtMost(stack.push(), shifted(lostOf(patterns[0], undecided), faces.exponent));
}

test('conflicts never claim more than is lost', () =>
  expect(
    failingSeeds(600, (roll) =>
      conflictsHold(
        roll,
        times(8, () => BigInt(roll(1, 4))),
      ),
    ),
  ).toEqual([]));

test('conflicts allow for the rounding of long weights', () =>
  expect(
    failingSeeds(300, (roll) =>
      conflictsHold(
        roll,
        times(8, () => longWeight(roll)),
      ),
    ),
  ).toEqual([]));

test('the float above a long weight is not under it', () => {
  const faces = Faces.of(modelOf([[1n]], [2n ** 70n]));
  const holds = (roll) => {
    const weight = longWeight(roll);
    return faces.largestUnder(faces.above(weight)) >= weight;
  };
  expect(failingSeeds(20, holds)).toEqual([]);
});

/** The most weight of rows that are positive together where all the walls are. */
function bestWithin(rows, weights, walls) {
  const heavy = sum(weights) + 1n;
  const [top] = bestOfAllChambers({
    type: 'halfspaces',
    normals: [...walls, ...rows],
    weights: [...walls.map(() => heavy), ...weights],
  });
  return top - heavy * BigInt(walls.length);
}

test('slices find the best point of a box', () => {
  const holds = (roll) => {
    const scale = roll.pick([1n, 10n ** 20n]);
    const rows = times(4, () => times(3, () => BigInt(roll(-2, 2)) * scale + BigInt(roll(-1, 1))));
    const weights = times(4, () => BigInt(roll(1, 5)));
    const walls = [1n, -1n].flatMap((sign) => [
      [1n, sign, 0n],
      [1n, 0n, sign],
    ]);
    const { value, coordinates } = bestInBox({ columns: transpose(rows), weights }, 0n, { charge() {} });
    const isInside = walls.every((wall) => dot(wall, coordinates) > 0n);
    return (
      isInside &&
      value === pointAt(modelOf(rows, weights), coordinates).value &&
      value === bestWithin(rows, weights, walls)
    );
  };
  expect(failingSeeds(40, holds)).toEqual([]);
});

test('a zoom has the optimum of its cell', () => {
  const holds = (roll) => {
    const rows = times(4, () => [roll(-9, 9), roll(-9, 9), roll(1, 9) * roll.pick([-1, 1])].map(BigInt));
    const weights = times(4, () => BigInt(roll(1, 5)));
    const chart = Chart.ofAll(Faces.of(modelOf(rows, weights)));
    const cell = randomCell(roll, chart.trees, 0, 2);
    const [, ...centre] = chart.trees[0].centre(cell).map((u) => BigInt(2 * u));
    const walls = [1n, -1n].flatMap((sign) => [
      [1n - sign * centre[0], 2n * sign, 0n],
      [1n - sign * centre[1], 0n, 2n * sign],
    ]);
    const { model, wallWeight } = zoomInto(chart, cell, chart.rows, []);
    const recursion = new Recursion(Faces.of(model), { work: 0, cells: 0 });
    const { most } = recursion.searchAll(recursion.whole, 0n, 1e8, []);
    return most - wallWeight === bestWithin(rows, weights, walls);
  };
  expect(failingSeeds(20, holds)).toEqual([]);
});

test('different sets of rows have different keys', () => {
  const sets = [[0], [65_536], [255], [0, 256], [0, 2560], [0, 256, 304], [299], [2, 300]];
  expect(new Set(sets.map((rows) => keyOf(Int32Array.from(rows)))).size).toBe(sets.length);
});

test('a memory stays within its capacity, and keeps the latest hard finding', () => {
  const memory = new Memory(2000);
  for (let i = 0; i < 100; i++) {
    memory.add(`hard ${i}`, { most: 1n, rank: 1, cost: 1, isHard: true });
    memory.add(`costly ${i}`, { most: 1n, rank: 1, cost: 1e9 });
    expect(memory.entries.length).toBeLessThanOrEqual(10);
    expect(memory.get(`hard ${i}`)).toBeDefined();
  }
});

test('the host searches a hard problem exactly and wholly, and again if a lower weight comes to matter', async () => {
  const outer = {
    session: { threads: 1 },
    isStopped: () => false,
    shard: { index: 1, count: 2 },
    tolerated: (value) => 2n * value,
  };
  const requests = [];
  const findNothing = async (_, request) => {
    requests.push([request.cutoff, request.shard, request.tolerated(5n)]);
    await request.save(() => ({ work: 1 }), true);
    return { points: [] };
  };
  const ledger = new Ledger();
  const ties = new HardTies({ request: outer, work: 0, addWork() {} }, ledger, findNothing);
  for (const needed of [9n, 7n]) {
    ledger.absorb({ hard: [{ key: 'flat', model: modelOf([[1n]], [9n]), axes: [[1n]], needed }] });
    await ties.takeTurn();
    expect(requests.at(-1)).toEqual([needed, undefined, 5n]);
    expect(ledger.memory.get('flat').most).toBe(needed - 1n);
  }
});

test('a hard problem whose turn has ended is bounded by its open cells', async () => {
  const leaveOpen = async (_, request) => {
    await request.save(() => ({ work: 1 }), true);
    return { open: 8n, points: [] };
  };
  const ledger = new Ledger();
  const ties = new HardTies(
    { request: { session: { threads: 1 }, isStopped: () => false }, work: 0, addWork() {} },
    ledger,
    leaveOpen,
  );
  ledger.absorb({ hard: [{ key: 'flat', model: modelOf([[1n]], [9n]), axes: [[1n]], needed: 5n }] });
  await ties.takeTurn();
  expect(ledger.memory.get('flat').most).toBe(8n);
});

test('searches that are nested too deep leave their cells open', () => {
  const roll = dice(1);
  const model = modelOf(
    times(12, () => times(3, () => BigInt(roll(-9, 9)))),
    times(12, () => 1n),
  );
  const recursion = new Recursion(Faces.of(model), { work: 0, cells: 0 }, 100);
  let finding;
  recursion.sweep(
    { chart: recursion.whole, budget: 1e8, limit: 1e8 },
    [],
    () => (finding = recursion.solveRows(recursion.whole.rows, 0n)),
  );
  expect([finding.most, finding.best]).toEqual([12n, undefined]);
});

/** A recursion on these rows as they stand, each of weight 1. */
function recursionOn(rows) {
  const model = modelOf(
    rows.map((row) => row.map(BigInt)),
    rows.map(() => 1n),
  );
  return new Recursion(Faces.of(model), { work: 0, cells: 0 });
}

test('a conflict counts in a smaller problem only if all its rows are there', () => {
  const recursion = recursionOn([
    [1, 0],
    [0, 1],
    [-1, -1],
    [1, 1],
  ]);
  const { faces, whole, conflicts } = recursion;
  conflicts.spare[2] = WON;
  let finding;
  const known = [conflictOf(Int32Array.of(0, 1, 2), faces.scaled(1n))];
  recursion.sweep(
    { chart: whole, budget: 1e8, limit: 1e8 },
    known,
    () => (finding = recursion.solveRows(Int32Array.of(0, 1, 3), 3n)),
  );
  expect(finding.most).toBe(3n);
});

test('rows that stray from a flat count in the bound of its cell', () => {
  // The first four share a flat. The next two are both positive only in a thin slab beside it.
  const recursion = recursionOn([
    [1, 0, 0],
    [0, 1, 0],
    [1, 1, 0],
    [1, 2, 0],
    [2 ** 99, 2 ** 99, -1],
    [-(2 ** 99), -(2 ** 99), 2],
    [0, 0, 1],
  ]);
  expect(recursion.searchAll(recursion.whole, 7n, 1e8, []).most).toBe(7n);
});
