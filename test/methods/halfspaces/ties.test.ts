// The recursion for ties, against listing every chamber.
import { readFileSync } from 'node:fs';
import { merge, solve } from 'topes';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Rational } from '../../../src/exact/rational.js';
import { Maximiser } from '../../../src/methods/index.js';
import { SCHEDULE } from '../../../src/methods/schedule.js';
import { show } from '../../support/fraction.js';
import { dice, times } from '../../support/generate.js';
import { BACKENDS, casesFor, CPU, ROUNDS, scratch } from '../../support/harness.js';
import { answerAt } from '../../support/point-oracle.js';
import { classification, COLUMN_KINDS, kindsAround, medianOf, tableOf } from '../../support/tables.js';

const USUAL = { ...SCHEDULE };
afterEach(() => void Object.assign(SCHEDULE, USUAL));

const file = scratch();
/** Tasks this short run on the calling thread, which alone sees the changed schedule. */
const ON_THIS_THREAD = { mostTaskWork: 1e5 };
const ONE_THREAD = { ...CPU, threads: 1 };

/** Each sends small tables down a path that only large ones would take. */
const SCHEDULES = {
  'as usual': {},
  'by zooms': { slicedRows: 0 },
  'by slices': { stuckCycles: 0.5 },
  'on the host': { flatWork: 6e4, hardTurnWork: 1e5, slicedRows: 4 },
  'with hardly any memory': { taskMemory: 1000, sharedMemory: 500, flatWork: 3e5 },
};

function problemOf(roll, kind) {
  const width = roll(2, 4);
  const points = tableOf(roll, kindsAround(roll, kind, width), roll(12, [40, 26, 18][width - 2]));
  const weight = roll.pick([() => 1, () => roll(1, 9), () => roll(1, 1e9) / 7e8]);
  const weights = points.map(weight);
  return roll.pick([
    () => classification(roll, points),
    () => ({ ...classification(roll, points), weights }),
    () => ({ type: 'depth', points, at: medianOf(points) }),
    () => ({
      type: 'halfspaces',
      normals: points,
      offsets: points.map(() => roll(-1, 1)),
      weights: weights.map((own) => own * roll.pick([-1, 1])),
    }),
  ])();
}

function expectProved(problem, result, exact, label) {
  expect([result.status, result.exact, show(answerAt(problem, result.witness).value)], label).toEqual([
    'optimal',
    exact,
    exact,
  ]);
}

test.each(COLUMN_KINDS)('columns of the kind %s give what enumeration gives', async (kind) => {
  for (let round = 0; round < 2 * ROUNDS; round++) {
    const problem = problemOf(dice(100 * round + COLUMN_KINDS.indexOf(kind)), kind);
    const { exact } = await solve(problem, { ...CPU, method: 'enumerate' });
    for (const [name, schedule] of Object.entries(SCHEDULES)) {
      Object.assign(SCHEDULE, USUAL, ON_THIS_THREAD, schedule);
      // A lone shard never falls back on enumeration.
      const result = await solve(problem, { ...ONE_THREAD, shard: { index: 0, count: 1 }, timeLimit: 3 });
      expectProved(problem, result, exact, `round ${round}, ${name}`);
    }
  }
});

test.for(BACKENDS)('the $backend proves the known tables with ties', async (options) => {
  for (const problem of casesFor(options, 'tied'))
    expectProved(problem, await solve(problem, options), problem.meta.exact, problem.meta.name);
});

test('a cell whose bound only rounding keeps at the cutoff is closed', async () => {
  const roll = dice(2);
  const normals = tableOf(roll, ['gauss', 'gauss', 'likert', 'gauss', 'gauss'], 14);
  const problem = { type: 'halfspaces', normals, weights: normals.map(() => roll(-1e9, 1e9) / 7e8) };
  const { stats } = await solve(problem, { ...ONE_THREAD, shard: { index: 0, count: 1 }, timeLimit: 3 });
  expect(stats.work).toBeLessThan(2e7);
});

test('a checkpoint of these searches has a version that earlier releases refuse', async () => {
  const checkpoint = file('version.checkpoint');
  await solve(problemOf(dice(1), 'dummy'), { ...CPU, checkpoint });
  expect(readFileSync(checkpoint, 'utf8')).toContain('"version":3,"job"');
});

describe('while the host searches a flat', () => {
  const roll = dice(1);
  const problem = classification(roll, tableOf(roll, ['rare', 'gauss', 'gauss'], 90));
  const hurry = () => Object.assign(SCHEDULE, ON_THIS_THREAD, { flatWork: 6e4, hardTurnWork: 2e4 });

  test('every stop gives a true bound, and the checkpoint goes on from it', async () => {
    const { value, exact } = await solve(problem, { ...CPU, method: 'enumerate' });
    hurry();
    const checkpoint = file('flat.checkpoint');
    let pauses = 0;
    for (let run = 1; ; run++) {
      const result = await stoppedAfter(3 * run, (signal) => solve(problem, { ...ONE_THREAD, checkpoint, signal }));
      expect(result.bound).toBeLessThanOrEqual(value);
      if (result.status === 'optimal') break;
      pauses += Number(readFileSync(checkpoint, 'utf8').includes('"paused"'));
    }
    expect(pauses).toBeGreaterThan(1);
    expectProved(problem, await solve(problem, { ...ONE_THREAD, checkpoint }), exact);
  });

  test('shards merge to the optimum', async () => {
    const { exact } = await solve(problem, CPU);
    hurry();
    const parts = await Promise.all(times(3, (index) => solve(problem, { ...ONE_THREAD, shard: { index, count: 3 } })));
    expect(merge(parts)).toMatchObject({ status: 'optimal', exact });
  });
});

/** Aborts the job when its searches have planned this many rounds, which is when they read the schedule's least budget. */
async function stoppedAfter(rounds, job) {
  const stop = new AbortController();
  let left = rounds;
  const get = () => {
    if (--left === 0) stop.abort();
    return USUAL.leastTaskPasses;
  };
  Object.defineProperty(SCHEDULE, 'leastTaskPasses', { get, configurable: true });
  try {
    return await job(stop.signal);
  } finally {
    Object.defineProperty(SCHEDULE, 'leastTaskPasses', { value: USUAL.leastTaskPasses, writable: true });
  }
}

test("a part that is begun afresh does not merge with an earlier release's part in other coordinates", async () => {
  // First cells that decide no row look alike in any coordinates. The stand-in for the search reports such a division.
  const points = tableOf(
    dice(3),
    times(3, () => 'outlier'),
    200,
  );
  const problem = { type: 'halfspaces', normals: points.map((row) => [...row, 1]) };
  const divided = async (index, isLegacy) => {
    vi.spyOn(Maximiser.prototype, 'needsLegacyModels').mockReturnValue(isLegacy);
    vi.spyOn(Maximiser.prototype, 'deepest').mockResolvedValue({
      bound: Rational.of(2000),
      finished: false,
      points: [],
      division: { basis: 'alike', bound: Rational.of(2000) },
    });
    return solve(problem, { ...ONE_THREAD, shard: { index, count: 2 } }).finally(() => vi.restoreAllMocks());
  };
  const parts = [await divided(0, true), await divided(1, true), await divided(1, false)];
  expect(merge([parts[0], parts[1]]).status).toBe('bounded');
  expect(() => merge([parts[0], parts[2]])).toThrow(/a release that divides the job differently/);
});
