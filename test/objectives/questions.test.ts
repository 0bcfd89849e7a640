import { solve } from 'topes';
import { expect, test } from 'vitest';
import { parse, show } from '../support/fraction.js';
import { dice, problem, table, times } from '../support/generate.js';
import { BACKENDS, casesFor, expectHonest, expectOptimal } from '../support/harness.js';
import { exhaust } from '../support/oracle.js';
import { bestOfAllChambers } from '../support/point-oracle.js';

test.each(BACKENDS)('two-means, fragility and inequalities give the known answers on the $backend', async (options) => {
  for (const input of casesFor(options, 'questions')) {
    const { status, exact } = await solve(input, options);
    expect([status, exact], input.meta.name).toEqual([input.meta.status, input.meta.exact]);
  }
});

test.each(['simple', 'ratio', 'statistic'])(
  'inequalities on %s problems agree with exhaustive search',
  async (family) => {
    for (let seed = 0; seed < 30; seed++) {
      const roll = dice(seed);
      const inequalities = table(roll, 'generic', 2, 7).map((row, r) =>
        r ? { row, most: roll(-20, 60) } : { row, least: roll(-60, 20) },
      );
      const input = { ...problem(seed, family, 7), inequalities };
      expectOptimal(input, await solve(input), exhaust(input).best, `seed ${seed}`);
    }
  },
);

test.each(['r2', 'correlation', 'lts'])('every bound that %s reports on its way holds', async (type) => {
  const roll = dice(3);
  const a = times(2500, () => roll(0, 9999));
  const input = { type, a, b: a.map((entry) => entry + roll(-9999, 9999)), k: 1200 };
  const bounds = [];
  const { value, exact } = await solve(input, { onProgress: ({ bound }) => bounds.push(bound) });
  for (const bound of bounds) expect((type === 'lts' ? -1 : 1) * (bound - value)).toBeGreaterThanOrEqual(0);
  const stopped = await solve(input, { timeLimit: 0.4 });
  if (type === 'correlation') expect(stopped.bound).toBeGreaterThanOrEqual(value);
  else expectHonest(input, stopped, parse(exact));
});

test.each([
  [{ type: 'fragility', a: [1, 2], b: [1, 2] }, /at least 3 rows/],
  [{ type: 'fragility', a: [1, 2, 3], b: [1, 2, 1] }, /slope on all rows is 0/],
  [{ type: 'product', a: [1], b: [1], inequalities: [{ row: [1], least: 2, most: 1 }] }, /least.*most/],
  [{ type: 'classify', points: [[1]], classes: [1], weights: [-1] }, /weights\[0\]/],
  [{ type: 'classify', points: [[1]], classes: [1], k: 1 }, /k/],
  [{ type: 'depth', points: [[1, 2]], at: [1] }, /at/],
])('bad question %# is named', (input, message) => expect(solve(input)).rejects.toThrow(message));

test('halfspaces with offsets gain nothing from the far side of infinity', async () => {
  // y > 1 and y < −1 exclude each other, but both would hold if the offsets could change their sign.
  const problem = { type: 'halfspaces', normals: [[1], [-1]], offsets: [-1, -1], weights: [5, 5] };
  expect(await solve(problem)).toMatchObject({ status: 'optimal', exact: show(bestOfAllChambers(problem)) });
});
