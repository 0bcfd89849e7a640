import fc from 'fast-check';
import { expect, test } from 'vitest';
import { binomial, rankOf, subsetAt } from '../../src/arrangement/subsets.js';
import { shardRanges } from '../../src/backends/ranks.js';

fc.configureGlobal({ seed: 1, numRuns: 300 });

test('ranks and subsets correspond, and shards tile the ranks', () => {
  const total = binomial(500, 9);
  fc.assert(fc.property(fc.bigInt(0n, total - 1n), (rank) => rankOf(subsetAt(rank, 9, 500)) === rank));
  for (const ranks of [1n, 1000n, total]) {
    const ranges = [0, 1, 2]
      .flatMap((index) => shardRanges(ranks, index, 3))
      .sort((a, b) => (a.from < b.from ? -1 : 1));
    expect([...ranges.map(({ from }) => from), ranks]).toEqual([0n, ...ranges.map(({ to }) => to)]);
  }
});
