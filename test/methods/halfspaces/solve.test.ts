import { chambers, solve } from 'topes';
import { describe, expect, test } from 'vitest';
import { arrangement, dice, KINDS, table, times } from '../../support/generate.js';
import { BACKENDS, casesFor, collect, CPU } from '../../support/harness.js';
import { signsAt } from '../../support/oracle.js';

describe.each(BACKENDS)('on the $backend', (options) => {
  test.each(['prune', 'enumerate'])('%s gives the known depths, errors and weights', async (method) => {
    for (const input of casesFor(options, 'deepest')) {
      expect(await solve(input, { ...options, method }), input.meta.name).toMatchObject({
        status: 'optimal',
        exact: input.meta.exact,
      });
    }
  });

  test('the witness lies in the heaviest of all chambers', async () => {
    for (let seed = 0; seed < (options === CPU ? 40 : 10); seed++) {
      const planes = arrangement(seed, 14 + seed, 2 + (seed % 2), KINDS.filter((kind) => kind !== 'scales')[seed % 9]);
      const roll = dice(seed);
      const weights = times(planes.normals.length, () => roll(-3, 9));
      const weigh = (signs) => weights.reduce((sum, weight, i) => sum + (signs[i] === '+' ? weight : 0), 0);
      const heaviest = (await collect(chambers(planes))).reduce(
        (most, { signs }) => Math.max(most, weigh(signs)),
        -Infinity,
      );
      const { status, value, witness } = await solve({ type: 'halfspaces', ...planes, weights }, options);
      expect([status, value, weigh(signsAt(planes, witness))], `seed ${seed}`).toEqual(['optimal', heaviest, heaviest]);
    }
  });
});

test('an early stop brackets the fewest errors', async () => {
  const roll = dice(1);
  const points = table(roll, 'generic', 300, 4);
  const input = { type: 'classify', points, classes: points.map(([x, y]) => Number(x + y + roll(-40, 40) > 0)) };
  const { value } = await solve(input);
  const stopped = await solve(input, { timeLimit: 0 });
  expect(stopped.bound).toBeLessThanOrEqual(value);
  expect(stopped.value).toBeGreaterThanOrEqual(value);
});

test('the rounding of long weights never takes a bound on the errors under 0', async () => {
  const points = table(dice(1), 'generic', 30, 3);
  const input = {
    type: 'classify',
    points,
    classes: points.map((_, i) => i % 2),
    weights: points.map((_, i) => 10n ** 30n + BigInt(i)),
  };
  expect((await solve(input, { signal: AbortSignal.abort() })).bound).toBeGreaterThanOrEqual(0);
});
