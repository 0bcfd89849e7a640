import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isPractical, largestSubset } from '../../../src/methods/sums/balanced-sums.js';
import { nearestSubsets } from '../../../src/methods/sums/meet-in-the-middle.js';
import { failingSeeds, times } from '../../support/generate.js';
import { long } from '../../support/models.js';

fc.configureGlobal({ seed: 1, numRuns: 300 });

const signed = (bits) => fc.bigInt(-(2n ** bits), 2n ** bits);
const subsetSums = (terms, zero) => terms.reduce((sums, term) => sums.flatMap((sum) => [sum, sum + term]), [zero]);
const nearestSums = (terms, target) =>
  nearestSubsets(terms, target)?.map((subset) => subset.reduce((sum, t) => sum + terms[t], 0n));

test('balancing finds the largest subset sum under a capacity', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 90 }), { maxLength: 11 }), fc.nat(500), (weights, capacity) => {
      const sums = largestSubset(Int32Array.from(weights), capacity);
      expect(sums.sum).toBe(Math.max(...subsetSums(weights, 0).filter((sum) => sum <= capacity)));
      expect(sums.subset().reduce((sum, taken, i) => sum + taken * weights[i], 0)).toBe(sums.sum);
    }),
  );
});

test('meeting in the middle finds the nearest sums on both sides', () => {
  const term = fc.oneof(signed(4n), signed(50n), signed(90n));
  fc.assert(
    fc.property(fc.array(term, { maxLength: 9 }), term, (terms, target) => {
      const sums = subsetSums(terms, 0n).sort((a, b) => (a < b ? -1 : 1));
      const expected = [sums.findLast((sum) => sum <= target), sums.find((sum) => sum > target)].filter(
        (sum) => sum !== undefined,
      );
      expect(nearestSubsets(terms, target).map((subset) => subset.reduce((sum, t) => sum + terms[t], 0n))).toEqual(
        expected,
      );
    }),
  );
});

// The low part of a small negative term is as large as a low part can be.
test('meeting in the middle tells a sum of many negative terms from its neighbour', () => {
  const holds = (roll) => {
    const terms = times(36, () => -BigInt(roll(1e6, 2e6)) * 1000003n - BigInt(roll(0, 1e6)));
    const sum = terms.slice(1).reduce((a, b) => a + b);
    return nearestSums(terms, sum)[0] === sum && nearestSums(terms, sum - 1n)[1] === sum;
  };
  expect(failingSeeds(4, holds)).toEqual([]);
});

test('meeting in the middle refuses terms that are too long for it, or is right', () => {
  const holds = (roll) => {
    const terms = times(8, () => long(roll, 110));
    const sum = terms[0] + terms[3] + terms[6];
    return [undefined, sum].includes(nearestSums(terms, sum - 1n)?.[1]);
  };
  expect(failingSeeds(50, holds)).toEqual([]);
});

test('balancing can remove an item whose index does not fit 16 bits', () => {
  // Only dropping the 3 lets the 4 in.
  const weights = Int32Array.from([...times(70_000, () => 6), 3, 4, 6]);
  const best = largestSubset(weights, 420_004);
  expect(best.sum).toBe(420_004);
  expect([...best.subset().slice(-3)]).toEqual([0, 1, expect.any(Number)]);
});

test('balancing is not practical for a weight that does not fit its table', () =>
  expect(isPractical(1, 2 ** 31)).toBe(false));
