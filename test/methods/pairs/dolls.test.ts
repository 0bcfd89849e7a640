import { expect, test } from 'vitest';
import { orderedPairs, searchDense } from '../../../src/methods/pairs/dolls.js';
import { toDomain } from '../../../src/model/domain.js';
import { dice, times } from '../../support/generate.js';
import { long, subsets } from '../../support/models.js';

test('a dense search finds the optimum among values that floats cannot tell apart', async () => {
  const size = 7;
  const domain = toDomain({ size, groups: [], equalities: [] });
  const request = {
    aim: 'best',
    capacity: 1,
    overdue: new AbortController().signal,
    isStopped: () => false,
    update: () => false,
  };
  for (let seed = 0; seed < 100; seed++) {
    const roll = dice(seed);
    const unit = long(roll, roll(50, 62));
    const lower = times(size, (i) => times(i + 1, () => BigInt(roll(-1, 1)) * unit + BigInt(roll(-3, 3))));
    const valueOf = (x) => lower.flatMap((row, i) => row.filter((_, j) => x[i] && x[j])).reduce((a, b) => a + b, 0n);
    const pairs = times(size, (i) => times(size, (j) => lower[Math.max(i, j)][Math.min(i, j)]));
    const { best } = await searchDense(orderedPairs(pairs), domain, request);
    expect(best.value, `seed ${seed}`).toBe(
      subsets(size)
        .map(valueOf)
        .reduce((a, b) => (a > b ? a : b)),
    );
  }
});
