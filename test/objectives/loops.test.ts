// The loops around the searches, and the answers of jobs that are stopped before any search, against exhaustive search.
import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { typeNamed } from '../../src/objectives/index.js';
import { readProblem } from '../../src/objectives/read.js';
import { compare, multiply, parse } from '../support/fraction.js';
import { dice, times } from '../support/generate.js';
import { direction, exhaust } from '../support/oracle.js';
import { grudgingMaximiser } from './grudging.js';

const SIZE = 6;
const column = (roll, low = -9, high = 9) => times(SIZE, () => roll(low, high));
const pair = (roll) => ({ a: column(roll), b: column(roll) });
const linear = (entries, constant) => ({ type: 'quadratic', factors: [], linear: entries, constant });
const matrix = (entry) => ({ type: 'matrix', q: times(SIZE, () => times(SIZE, entry)) });
/** Its denominator is under 1, so that a bound which forgets to divide by it is too low. */
const ratio = (roll) => ({
  type: 'ratio',
  numerator: linear(column(roll), 0),
  denominator: linear(
    times(SIZE, () => `${roll(0, 9)}/100`),
    '1/100',
  ),
});

const LOOPS = {
  'a ratio': ratio,
  'two-means': (roll) => ({ type: 'two-means', points: times(SIZE, () => [roll(-9, 9), roll(-9, 9)]), k: [1, 3] }),
  'fragility with a group': (roll) => ({ type: 'fragility', ...pair(roll), groups: [{ items: [0, 1, 2, 3], k: 4 }] }),
  'a covariance of several sizes': (roll) => ({ type: 'covariance', ...pair(roll), k: [2, 4] }),
  'a correlation': (roll) => ({ type: 'correlation', ...pair(roll), k: 5, sense: roll.pick(['max', 'min']) }),
  'the least R²': (roll) => ({ type: 'r2', ...pair(roll), k: 4, sense: 'min' }),
  'trimmed squares': (roll) => ({ type: 'lts', ...pair(roll), k: 4 }),
};

async function optimise(input, watch, options) {
  const problem = readProblem(input);
  const prepared = await typeNamed(input.type).prepare(grudgingMaximiser(options), problem, { names: {} });
  return prepared.reduction(problem.constraints).optimise(watch);
}

test.each(Object.keys(LOOPS))('every bound of %s holds, however poorly the searches answer', async (name) => {
  for (let seed = 0; seed < 12; seed++) {
    const input = LOOPS[name](dice(seed));
    const { best } = exhaust(input);
    if (!best) continue;
    const optimum = multiply(best, parse(direction(input)));
    const watch = (_, bound) => void expect(compare(parse(bound), optimum), `seed ${seed}`).toBeGreaterThanOrEqual(0);
    const outcome = await optimise(input, watch);
    expect(outcome.finished).toBe(true);
    expect(outcome.best && parse(outcome.best.value), `seed ${seed}`).toEqual(optimum);
    const stopped = await optimise(input, watch, { searches: seed % 3 });
    watch(undefined, stopped.finished ? stopped.best.value : stopped.bound);
  }
});

test('a bound probe that finds a better subset than the search has still gives a true bound', async () => {
  for (let seed = 0; seed < 4; seed++) {
    const input = { type: 'lts', ...pair(dice(seed)), k: 3 };
    const optimum = multiply(exhaust(input).best, parse(-1));
    const watch = (_, bound) => void expect(compare(parse(bound), optimum), `seed ${seed}`).toBeGreaterThanOrEqual(0);
    await optimise(input, watch, { probeSeconds: 0.02 });
  }
});

test('a denominator that is 0 at only one point is refused, though the first search misses that point', async () => {
  const input = { ...ratio(dice(1)), denominator: linear([-1, -1, -1, -1, -1, -1], 6) };
  await expect(optimise(input, () => false)).rejects.toThrow(InputError);
});

test.each([
  ['a matrix', (roll) => matrix(() => roll(-9, 9))],
  [
    'a ratio of spins',
    (roll) => ({ ...ratio(roll), denominator: linear(Array(SIZE).fill(0), '1/100'), domain: 'spin' }),
  ],
  ['a ratio over a matrix', (roll) => ({ ...ratio(roll), denominator: matrix(() => `${roll(1, 3)}/1000`), k: 1 })],
  ['a ratio of sums', ratio],
])('%s that is stopped during its set-up has a true bound', async (_, make) => {
  for (let seed = 0; seed < 4; seed++) {
    const input = make(dice(seed));
    const optimum = exhaust(input).best;
    const { bound } = await optimise(input, () => false, { searches: 0, isOverdue: true });
    expect(compare(parse(bound), optimum), `seed ${seed}`).toBeGreaterThanOrEqual(0);
  }
});
