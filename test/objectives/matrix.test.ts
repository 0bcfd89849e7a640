import { solve } from 'topes';
import { expect, test } from 'vitest';
import { parse } from '../support/fraction.js';
import { dice, quadratic, table, times } from '../support/generate.js';
import { expectHonest, expectOptimal, ROUNDS } from '../support/harness.js';
import { exhaust, valueAt } from '../support/oracle.js';

const expand = ({ factors, weights }) =>
  factors[0].map((_, i) =>
    factors[0].map((_, j) => factors.reduce((sum, factor, f) => sum + weights[f] * factor[i] * factor[j], 0)),
  );
const reshape = (q, entry) => q.map((row, i) => row.map((value, j) => entry(value, i, j)));

test.each(['generic', 'ties', 'twins', 'flat'])(
  'the rank of %s factors is recovered whatever became of the diagonal',
  async (kind) => {
    const model = quadratic(1, 60, [2, -1, 1], kind, { k: 25 });
    const full = expand(model);
    const { exact } = await solve(model);
    const forms = [
      { q: full, linear: model.linear },
      { q: reshape(full, (value, i, j) => (i === j ? value + model.linear[i] : value)) },
      {
        q: reshape(full, (value, i, j) => (i < j ? 2 * value : 0)),
        linear: model.linear.map((entry, i) => entry + full[i][i]),
      },
    ];
    for (const form of forms) {
      const result = await solve({ type: 'matrix', ...form, k: 25 });
      expect(result).toMatchObject({ status: 'optimal', exact, factorisation: { exact: true } });
      expect(result.factorisation.rank).toBeLessThanOrEqual(3);
    }
  },
);

test('factors that touch few items, and spins, are recovered too', async () => {
  const sparse = (...entries) => times(40, (i) => entries.find(([item]) => item === i)?.[1] ?? 0);
  const factors = [table(dice(2), 'generic', 1, 40)[0], sparse([0, 30], [1, -70]), sparse([5, 9], [6, 80], [39, -40])];
  const model = { type: 'quadratic', factors, weights: [1, -1, 3], domain: 'spin' };
  const result = await solve({ type: 'matrix', q: expand(model), domain: 'spin' });
  expect(result).toMatchObject({ exact: (await solve(model)).exact, factorisation: { exact: true } });
});

test.each(['max', 'min'])('a rounded matrix is valued on its own entries, with a bound on the %s', async (sense) => {
  const model = quadratic(3, 50, [1, -1], 'floats');
  const input = { type: 'matrix', q: reshape(expand(model), (value) => value.toFixed(6)), linear: model.linear, sense };
  const result = await solve(input);
  expect(result.factorisation).toEqual({ rank: 2, exact: false });
  expect(result.value).toBeCloseTo((await solve({ ...model, sense })).value, 2);
  expectHonest(input, result, parse(result.exact));
});

test('a truncation is never called optimal wrongly, and its bound holds', async () => {
  for (let seed = 0; seed < 6 * ROUNDS; seed++) {
    const noise = table(dice(seed), 'generic', 30, 30);
    const q = reshape(
      expand(quadratic(seed, 30, [1, -1])),
      (value, i, j) => value + noise[i][j] * (seed % 2 ? 1 : 400),
    );
    const input = { type: 'matrix', q, k: seed % 2 ? 2 : 3, sense: seed % 3 ? 'max' : 'min' };
    const subsets = (size, below) =>
      size === 0 ? [[]] : times(below, (top) => subsets(size - 1, top).map((rest) => [...rest, top])).flat();
    const values = subsets(input.k, 30).map((selected) => Number(valueAt(input, selected)[0]));
    const result = await solve(input, { rank: 2 });
    expectHonest(input, result, parse(Math[input.sense](...values)));
  }
});

test('a full-rank matrix of few items is solved exactly', async () => {
  // Two blocks that do not interact, so exhaustive search can check each.
  const blocks = [0, 1].map((seed) => ({ type: 'matrix', q: table(dice(seed), 'generic', 14, 14) }));
  const q = times(28, (i) => times(28, (j) => (i % 2 === j % 2 ? blocks[i % 2].q[i >> 1][j >> 1] : 0)));
  const best = blocks.reduce((sum, block) => sum + exhaust(block).best[0], 0n);
  expectOptimal({ type: 'matrix', q }, await solve({ type: 'matrix', q }), parse(best));
});
