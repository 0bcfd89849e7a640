import { expect, test } from 'vitest';
import { Prefixes } from '../../src/arrangement/prefixes.js';
import { binomialTable } from '../../src/arrangement/subsets-gpu.js';
import { dice, times } from '../support/generate.js';
import { areDependent, entangled, subsets } from '../support/minors.js';

/** Whether the subset is independent, and each of its rows is the first to cut the later ones' flat where it does. */
function hasOwnVertex(rows, subset) {
  return subset.every((row, place) => {
    const later = subset.slice(place + 1).map((j) => rows[j]);
    const earlier = rows.slice(0, row);
    return !areDependent([rows[row], ...later]) && !earlier.some((other) => areDependent([other, rows[row], ...later]));
  });
}

test('batches hold every subset of a range that has a vertex of its own, in order, and not many others', () => {
  let sent = 0;
  let total = 0;
  for (let seed = 0; seed < 40; seed++) {
    const roll = dice(seed);
    const dimension = roll(3, 5);
    const firstRow = roll(0, 1);
    const rows = entangled(roll, 10, dimension, roll.pick([1, 1, 2, 40]));
    const all = subsets(rows.length - firstRow, dimension - 1).map((subset) => subset.map((j) => j + firstRow));
    const from = roll(0, all.length >> 1);
    const to = roll(from + 1, all.length);

    const prefixes = new Prefixes(rows, firstRow, binomialTable(rows.length, dimension));
    const ranks = [];
    for (let reached = BigInt(from); reached < to;) {
      const expanded = roll(1, dimension - 1);
      const runs = prefixes.runs({ from: reached, to: BigInt(to) }, expanded, roll.pick([1, 7, 1000]));
      ranks.push(...times(runs.slots, (slot) => Number(prefixes.rankOfSlot(runs, expanded, slot))));
      reached = runs.to;
    }
    const range = times(to - from, (i) => from + i);
    const wanted = range.filter((rank) => hasOwnVertex(rows, all[rank]) || ranks.includes(rank));
    expect(ranks, `seed ${seed}`).toEqual(wanted);
    sent += ranks.length;
    total += range.length;
  }
  expect(sent).toBeLessThan(0.9 * total);
});
