// Gaps, stops, checkpoints, shards and lists in every mixture, against exhaustive search. The strategies that wait for
// much work are started at once.
import { InputError, merge, solve } from 'topes';
import { afterEach, describe, expect, test } from 'vitest';
import { SCHEDULE } from '../../src/methods/schedule.js';
import { onFakeClock } from '../support/clock.js';
import { compare, multiply, parse, show, subtract } from '../support/fraction.js';
import { dice, KINDS, problem, quadratic, table, times, transpose } from '../support/generate.js';
import { asSets, BACKENDS, CPU, ROUNDS, scratch } from '../support/harness.js';
import { direction, exhaust, valueAt } from '../support/oracle.js';
import { answerAt, bestOfAllChambers } from '../support/point-oracle.js';
import { regression } from '../support/tables.js';

const USUAL_SCHEDULE = { ...SCHEDULE };
afterEach(() => void Object.assign(SCHEDULE, USUAL_SCHEDULE));

const file = scratch();
let checkpoints = 0;

/** Rounds become so short that even a dozen items take many of them. */
function hurry(roll) {
  Object.assign(SCHEDULE, {
    strictWork: 0,
    leastTaskPasses: roll.pick([0.01, 1]),
    mostTaskWork: roll.pick([1, 3000]),
    itemsPerGridPoint: 1,
    leastGridSteps: 1,
    leastItemsPerGridPoint: 1,
    sweepWork: 0,
    sweepPasses: roll.pick([0, 0, 4]),
    leastSweptRank: roll.pick([1, 1, 1, 4]),
    probeWork: 0,
    probeShare: roll.pick([0.3, 0.95]),
    rivalWork: roll.pick([0, 2000]),
    rivalShare: roll.pick([0, 0.5]),
    closingTime: roll.pick([0, 0.8]),
    stallWork: roll.pick([0, 3e6]),
    stallPasses: 10,
    flatWork: roll.pick([6e4, 3e7]),
    firstClimbPasses: 0,
    climbingShare: 0,
    reviewedCells: 4,
    rowsPatience: roll.pick([0, Infinity]),
  });
}

function pointsOf(roll, rows, columns) {
  return table(roll, roll.pick(['generic', 'ties', 'twins', 'flat', 'fractions']), rows, columns);
}

/** Thin slabs around a hidden point, which wins every row. The first points miss it, so the best point improves late. */
function slabs(roll) {
  const sides = table(roll, 'generic', 20, 3).flatMap((row) => [row, row.map((entry) => -entry)]);
  const thin = sides.map((row) => [...row.map((entry) => 100 * entry + roll(-9, 9)), roll(1, 999)]);
  // Light rows far from the hidden point keep a change of coordinates from widening the slabs.
  const far = table(roll, 'generic', 20, 3).map((row) => [...row, roll(1, 50)]);
  const [a, b, c] = times(3, () => roll(-9, 9) / 8);
  const normals = [...thin, ...far].map(([x, y, z, margin]) => [x, y, z, margin - a * x - b * y - c * z]);
  const weights = [...thin.map(() => roll(1, 99)), ...far.map(() => 1)];
  const exact = weights.reduce((a, b) => a + b);
  return { type: 'halfspaces', normals, weights, meta: { exact } };
}

const FAMILIES = {
  simple: (roll, seed) => problem(seed, 'simple', roll(6, 9)),
  convex: (roll, seed) =>
    quadratic(seed, 10, Array(roll(2, 5)).fill(1), roll.pick(KINDS), { k: roll.pick([undefined, 4, [3, 6]]) }),
  ratio: (roll, seed) => problem(seed, 'ratio', roll(5, 8)),
  statistic: (roll, seed) => problem(seed, 'statistic', roll(5, 8)),
  'two-means': (roll) => ({ type: 'two-means', points: pointsOf(roll, roll(4, 8), roll(1, 3)) }),
  fragility: (roll) => {
    const [a, b] = transpose(pointsOf(roll, 8, 2));
    return { type: 'fragility', a, b };
  },
  regression: (roll) => {
    const kind = roll.pick(['gauss', 'dummy', 'outlier', 'likert']);
    const { k, ...rest } = regression(roll, roll.pick(['lts', 'lts', 'r2', 'fragility']), kind, roll(6, 8), roll(1, 2));
    return { ...rest, k: k && roll(0, 3) === 0 ? [k - 1, k] : k };
  },
  halfspaces: (roll) => ({
    type: 'halfspaces',
    normals: pointsOf(roll, 10, 2),
    offsets: times(10, () => roll(-2, 2)),
    weights: times(10, () => roll(-3, 30)),
  }),
  slab: slabs,
  classify: (roll) => ({
    type: 'classify',
    points: pointsOf(roll, 10, 2),
    classes: times(10, () => roll(0, 1)),
    weights: times(10, () => roll(1, 30)),
  }),
  depth: (roll) => ({
    type: 'depth',
    points: pointsOf(roll, 8, 2),
    at: roll(0, 2) ? [roll(-1, 1), roll(-1, 1)] : undefined,
  }),
};

const choosesPoint = ({ type }) => ['halfspaces', 'classify', 'depth'].includes(type);

function truthOf(input) {
  if (input.meta) return { best: parse(input.meta.exact) };
  if (!choosesPoint(input)) return exhaust(input);
  if (input.type !== 'depth' || input.at) return { best: bestOfAllChambers(input) };
  const depths = input.points.map((at) => Number(show(bestOfAllChambers({ ...input, at }))));
  return { best: parse(Math.max(...depths)), depths };
}

function expectTruePoint(input, { selected, witness, exact, value, depths }) {
  if (!choosesPoint(input)) return expect(show(valueAt(input, selected))).toBe(exact);
  const at = input.at ?? input.points?.[depths?.indexOf(value)];
  const answer = answerAt({ ...input, at }, witness);
  expect([answer.selected, show(answer.value)]).toEqual([selected, exact]);
}

/** What every answer must satisfy, however it was cut short. */
function expectTrue(input, answer, optimum) {
  const { status, exact, exactBound } = answer;
  if (optimum === undefined) return expect(['infeasible', 'unknown']).toContain(status);
  expect(status).not.toBe('infeasible');
  if (status !== 'unknown') expectTruePoint(input, answer);
  if (status === 'optimal') return expect(exact).toBe(show(optimum));
  if (status === 'bounded') expect(exactBound).toBeDefined();
  // The exact form of a correlation is its signed square, so the two compare alike.
  if (exactBound) expect(direction(input) * compare(parse(exactBound), optimum)).toBeGreaterThanOrEqual(0);
}

/** What an answer must also satisfy if nothing stopped it. */
function expectComplete(input, { status, exact }, optimum, gap) {
  if (optimum === undefined) return expect(status).toBe('infeasible');
  if (!gap) return expect(status).toBe('optimal');
  const size = ([top, bottom]) => [top < 0n ? -top : top, bottom];
  const shortfall = size(subtract(optimum, parse(exact)));
  expect(compare(shortfall, multiply(size(parse(exact)), parse(gap)))).toBeLessThanOrEqual(0);
}

function expectResult(input, truth, result, { gap, allOptima, k }, wasStopped) {
  expectTrue(input, result, truth.best);
  if (!wasStopped) expectComplete(input, result, truth.best, gap);
  const isUnconstrained = ['k', 'groups', 'equalities'].every((key) => input[key] === undefined);
  if (isUnconstrained && input.type !== 'fragility' && truth.best) expect(result.status).not.toBe('unknown');
  result.depths?.forEach((depth, row) => expect([truth.depths[row], null]).toContain(depth));
  if (allOptima && result.optimaTruncated)
    expect(asSets(truth.optima)).toEqual(expect.arrayContaining(asSets(result.optima)));
  else if (allOptima) expect(asSets(result.optima)).toEqual(asSets(truth.optima));
  if (k !== 'all') return;
  for (const size of times(12, (size) => size)) {
    const answer = result.byK.find((entry) => entry.k === size) ?? { status: 'infeasible' };
    expectTrue(input, answer, truth.bestOfSize(size));
    if (!wasStopped) expectComplete(input, answer, truth.bestOfSize(size), gap);
  }
}

/** Runs the job whole, then stops it twice at random moments, lets it end from the checkpoint, and asks once more. */
async function stopAndResume(roll, input, options) {
  // The slowest clock uses up the time that follows a stop at its first reading.
  const tick = roll.pick([0.1, 0.1, 30, 700]);
  const run = (more) => onFakeClock(tick, () => solve(input, { ...options, ...more }));
  const whole = await run();
  const checkpoint = file(`${checkpoints++}.checkpoint`);
  const stopped = [];
  for (const most of [100, 50]) {
    const { result } = await run({ checkpoint, timeLimit: (whole.seconds * roll(0, most)) / 100 });
    stopped.push(result);
  }
  const resumed = await run({ checkpoint });
  const again = await run({ checkpoint, timeLimit: 0 });
  // Under a gap or in a shard, a witness that is found in haste may happen to win more rows.
  const gain =
    resumed.result.exact && direction(input) * compare(parse(again.result.exact), parse(resumed.result.exact));
  expect(choosesPoint(input) ? Math.min(0, gain) : gain).toBeFalsy();
  return { stopped: [...stopped, again.result], ended: [whole.result, resumed.result] };
}

async function tryWhole(roll, input, common) {
  const takesLists = !choosesPoint(input);
  const options = {
    ...common,
    allOptima: takesLists && roll(0, 2) === 0,
    k: takesLists && input.k === undefined && roll(0, 3) === 0 ? 'all' : undefined,
  };
  const { stopped, ended } = await stopAndResume(roll, input, options);
  const truth = truthOf(input);
  for (const result of stopped) expectResult(input, truth, result, options, true);
  for (const result of ended) expectResult(input, truth, result, options, false);
}

async function tryShards(roll, input, options) {
  const count = roll(2, 3);
  const shards = [];
  for (let index = 0; index < count; index++)
    shards.push(await stopAndResume(roll, input, { ...options, shard: { index, count } }));
  const truth = truthOf(input);
  const anyOf = ({ stopped, ended }) => roll.pick([...stopped, ...ended]);
  for (const { stopped, ended } of shards)
    for (const part of [...stopped, ...ended]) expectTrue(input, part, truth.best);
  expectResult(input, truth, merge(shards.map(anyOf)), options, true);
  expectResult(input, truth, merge(shards.map(({ ended }) => roll.pick(ended))), options, false);
}

const REFUSALS = /cannot be sharded|"enumerate"|to flip|takes no/;

describe.each(BACKENDS)('on the $backend, crossed options give true answers', (backend) => {
  test.each(Object.keys(FAMILIES))('for %s problems', async (family) => {
    let tried = 0;
    for (let seed = 0; tried < ROUNDS * (backend === CPU ? 24 : 2); seed++) {
      const roll = dice(seed + 1000);
      const input = FAMILIES[family](roll, seed);
      const method = roll.pick(['prune', 'prune', 'enumerate']);
      const options = { ...backend, threads: 1, method, gap: roll.pick([0, 0.02, 0.1, 0.3, 2]), onWarning: () => {} };
      hurry(roll);
      try {
        await roll.pick([tryWhole, tryWhole, tryShards])(roll, input, options);
        tried++;
      } catch (error) {
        if (error instanceof InputError && REFUSALS.test(error.message)) continue;
        error.message = `seed ${seed}: ${error.message}`;
        throw error;
      }
    }
  });
});
