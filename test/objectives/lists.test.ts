// Lists of optima and fitted lines for the types that have their own, and the options that a type refuses.
import { fit, solve } from 'topes';
import { expect, test } from 'vitest';
import { dice, table, times } from '../support/generate.js';
import { asSets, CPU } from '../support/harness.js';

const fullRank = (size) => table(dice(1), 'generic', size, size);

test('two-means lists both ways to halve a square', async () => {
  const { optima } = await solve(
    {
      type: 'two-means',
      points: [
        [0, 0],
        [0, 1],
        [1, 0],
        [1, 1],
      ],
    },
    { ...CPU, allOptima: true },
  );
  const withFirstRow = optima.map((rows) =>
    rows.includes(0) ? rows : [0, 1, 2, 3].filter((row) => !rows.includes(row)),
  );
  expect([...new Set(asSets(withFirstRow))]).toEqual(['0,1', '0,2']);
});

test('a large matrix of full rank lists its best pairs', async () => {
  const q = table(dice(1), 'ties', 60, 60);
  const pairs = times(60, (j) => times(j, (i) => [i, j])).flat();
  const valueOf = ([i, j]) => q[i][i] + q[i][j] + q[j][i] + q[j][j];
  const highest = Math.max(...pairs.map(valueOf));
  const { optima } = await solve({ type: 'matrix', q, k: 2 }, { ...CPU, allOptima: true });
  expect(asSets(optima)).toEqual(asSets(pairs.filter((pair) => valueOf(pair) === highest)));
});

test('fit gives the line through some rows', () =>
  expect(fit({ type: 'r2', a: [0, 1, 2, 3], b: [1, 3, 5, 0] }, [0, 1, 2])).toMatchObject({
    value: 1,
    line: { slope: 2, intercept: 1 },
  }));

test.each([
  [{ type: 'depth', points: [[1], [2]] }, { k: 1 }, /chooses a point.*no k/],
  [{ type: 'matrix', q: fullRank(251) }, { shard: { index: 0, count: 2 } }, /cannot be sharded/],
  [
    {
      type: 'ratio',
      numerator: { type: 'matrix', q: fullRank(251) },
      denominator: { type: 'quadratic', factors: [], constant: 1 },
    },
    {},
    /numerator.q is not of low rank/,
  ],
])('a problem that cannot be asked is refused: %#', (problem, options, message) =>
  expect(solve(problem, { ...CPU, ...options })).rejects.toThrow(message),
);
