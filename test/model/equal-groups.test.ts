import { solve } from 'topes';
import { expect, test } from 'vitest';
import { mergeEqualGroups } from '../../src/model/equal-groups.js';
import { dice, table, times } from '../support/generate.js';
import { CPU, expectOptimal } from '../support/harness.js';
import { modelOf } from '../support/models.js';
import { exhaust } from '../support/oracle.js';

/** A quartic whose groups all hold the same rows, each in an order of its own. */
function repeated(roll, kind, groupCount, size, quotaOf) {
  const rows = table(roll, kind, 3, size);
  const order = times(groupCount, (g) => times(size, (i) => (i + g) % size)).flat();
  const terms = rows.map((row, j) => ({ weight: j ? -1 : 9, degree: j ? 4 : 2, factor: order.map((i) => row[i]) }));
  const groups = times(groupCount, (g) => ({ items: times(size, (i) => size * g + i), k: quotaOf(g) }));
  return { type: 'polynomial', terms, groups };
}

test('equal groups give the optimum, and groups that differ in a quota or an entry stay apart', async () => {
  for (let seed = 0; seed < 40; seed++) {
    const roll = dice(seed);
    const quotas = times(2, () => roll.pick([1, 2, [0, 1], [1, 3], [2, 3]]));
    const input = repeated(roll, roll.pick(['generic', 'twins']), 4, 3, (g) => quotas[Number(g === seed % 5)]);
    if (seed % 3 === 0) input.linear = times(12, (i) => 50 * Number(i === 4));
    if (seed % 4 === 0) input.k = [4, 6];
    if (seed % 2 === 0) input.sense = 'min';
    expectOptimal(input, await solve(input, CPU), exhaust(input).best, `seed ${seed}`);
  }
});

test('groups of the same rows in other capacities stay apart', () => {
  const groups = [2, 4].map((end) => ({ end, least: 2, most: 2 }));
  const merged = (counts) => mergeEqualGroups({ ...modelOf([{ vector: [5, 1, 5, 1] }], { counts }), groups });
  expect([...merged([2, 1, 2, 1]).model.counts]).toEqual([4, 2]);
  expect(merged([2, 1, 1, 2])).toBeUndefined();
});

test('thirty equal groups are not searched once for each way to exchange them', async () => {
  const { status, stats } = await solve(
    repeated(dice(1), 'generic', 30, 5, () => 1),
    CPU,
  );
  expect(status).toBe('optimal');
  expect(stats.work).toBeLessThan(1e8);
});
