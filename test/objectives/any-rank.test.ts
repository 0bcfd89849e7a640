import { solve } from 'topes';
import { expect, test } from 'vitest';
import { compare, parse } from '../support/fraction.js';
import { dice, table, times } from '../support/generate.js';
import { expectHonest, expectOptimal } from '../support/harness.js';
import { direction, exhaust, valueAt } from '../support/oracle.js';

const subsets = (size, below) =>
  size === 0 ? [[]] : times(below, (top) => subsets(size - 1, top).map((rest) => [...rest, top])).flat();
const bestOf = (input, selections) =>
  selections
    .map((selected) => valueAt(input, selected))
    .filter(Boolean)
    .reduce((a, b) => (compare(b, a) === direction(input) ? b : a));
const quiet = { onWarning: () => undefined };

test.each(['generic', 'ties', 'floats', 'near'])('few selections of %s entries are all tried', async (kind) => {
  const q = table(dice(1), kind, 44, 44);
  const all = [...q.keys()];
  const groups = [all.slice(0, 4), all.slice(4, 9), all.slice(9, 12)].map((items, g) => ({
    items,
    k: [[0, 1], 4, 1][g],
  }));
  const inGroups = [[], [0], [1], [2], [3]].flatMap((first) =>
    subsets(4, 5).flatMap((second) => [9, 10, 11].map((third) => [...first, ...second.map((i) => i + 4), third])),
  );
  for (const [extra, selections] of [
    [{ k: [1, 2], sense: 'min', inequalities: [{ row: all, least: 30 }] }, [...subsets(1, 44), ...subsets(2, 44)]],
    [{ k: 43, domain: 'spin' }, all.map((out) => all.filter((i) => i !== out))],
    [{ groups: [...groups, { items: all.slice(12), k: 0 }] }, inGroups],
  ]) {
    const input = { type: 'matrix', q, ...extra };
    expectOptimal(input, await solve(input), bestOf(input, selections));
  }
});

test.each(['binary', 'spin'])(
  'independent blocks are proved, by rows or by entries, over %s variables',
  async (domain) => {
    const blocks = times(40, (seed) => ({ type: 'matrix', q: table(dice(seed), 'generic', 5, 5), domain }));
    const q = times(200, (i) =>
      times(200, (j) => (i % 40 === j % 40 ? blocks[i % 40].q[Math.floor(i / 40)][Math.floor(j / 40)] : 0)),
    );
    const entries = q.flatMap((row, i) => row.flatMap((value, j) => (value ? [[i, j, value]] : [])));
    const best = parse(blocks.reduce((sum, block) => sum + exhaust(block).best[0], 0n));
    for (const given of [q, { size: 200, entries }])
      expectOptimal({ type: 'matrix', q, domain }, await solve({ type: 'matrix', q: given, domain }), best);

    let totals = [0];
    for (const block of blocks) {
      const own = times(6, (k) => Number(exhaust({ ...block, k }).best[0]));
      totals = times(totals.length + 5, (total) =>
        Math.max(...own.map((value, k) => value + (totals[total - k] ?? -Infinity))),
      );
    }
    const input = { type: 'matrix', q, domain, k: 70 };
    expectOptimal(input, await solve(input), parse(totals[70]));
  },
);

// The first is bounded by the sphere decoder's shifts, and the second by coordinate ascent.
test.each([
  [7, 'floats'],
  [14, 'ties'],
])('the bound of a matrix of %d joined blocks holds against their optima', async (count, kind) => {
  const blocks = times(count, (seed) => ({ type: 'matrix', q: table(dice(seed), kind, 36, 36) }));
  const size = 36 * count;
  const blockOf = (item) => Math.floor(item / 36);
  const q = times(size, (i) =>
    times(size, (j) => (blockOf(i) === blockOf(j) ? blocks[blockOf(i)].q[i % 36][j % 36] : 0)),
  );
  const best = [];
  for (const [b, block] of blocks.entries()) {
    const { selected } = await solve(block);
    best.push(...selected.map((item) => 36 * b + item));
    // This entry joins the block to the next, and costs nothing at their optima.
    const leftOut = times(36, (i) => i).find((i) => !selected.includes(i));
    q[36 * b + leftOut][(36 * b + 36) % size] = -1;
  }
  const input = { type: 'matrix', q };
  const warnings = [];
  const result = await solve(input, { gap: 0.15, onWarning: (warning) => warnings.push(warning) });
  expectHonest(input, result, valueAt(input, best));
  expect(result.bound).toBeLessThan(1.15 * result.value);
  expect(warnings).toEqual([expect.stringMatching(/not of low rank.*--time-limit/)]);
});

test('with a rank given, the point is a local optimum and the bound beats the sum of positive entries', async () => {
  const input = { type: 'matrix', q: table(dice(5), 'generic', 60, 60) };
  const { selected, value, bound } = await solve(input, { ...quiet, rank: 2 });
  const flips = times(60, (i) => (selected.includes(i) ? selected.filter((own) => own !== i) : [...selected, i]));
  expect(Number(bestOf(input, flips)[0])).toBeLessThanOrEqual(value);
  expect(bound).toBeLessThan(input.q.flat().reduce((sum, entry) => sum + Math.max(0, entry), 0));
});

test('a tabu point keeps every constraint', async () => {
  const items = times(70, (i) => i);
  const input = {
    type: 'matrix',
    q: table(dice(6), 'generic', 70, 70),
    k: 30,
    groups: [{ items: items.slice(0, 20), k: [2, 4] }],
    equalities: [{ row: items, value: 1200 }],
  };
  const result = await solve(input, quiet);
  expectHonest(input, result, parse(result.exact));
});
