import { expect, test } from 'vitest';
import { fromIntegers } from '../../src/exact/int-vector.js';
import { toDomain } from '../../src/model/domain.js';
import { mergeDuplicates } from '../../src/model/duplicates.js';
import { dice, times } from '../support/generate.js';

test('distinct items stay apart, though there are so many that some share a hash of 32 bits', () => {
  const size = 300_000;
  const roll = dice(1);
  const vectors = [times(size, (i) => i), times(size, () => roll(0, 2 ** 22))].map(fromIntegers);
  expect(mergeDuplicates(vectors, toDomain({ size, groups: [], equalities: [] })).members.length).toBe(size);
});
