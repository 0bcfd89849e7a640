// Seeded convex models, on which kernels are compared with their twins.
import { fromIntegers } from '../exact/int-vector.js';
import { randomIntegers, seededRandom } from '../exact/random.js';
import type { Model } from './model.js';

export interface Sample {
  rank: number;
  size: number;
  /** The length of the entries. Short ones give ties, and long ones are rounded. */
  bits: number;
  k?: number;
}

/** A sum of squares, each of which is 0 at about half of every item. */
export function sampleModel({ rank, size, bits, k }: Sample): Model {
  const random = seededRandom(rank + size);
  const features = Array.from({ length: rank }, () => {
    const entries = randomIntegers(random, size, bits);
    const offset = -entries.reduce((sum, entry) => sum + entry) / 2n;
    return { vector: fromIntegers(entries), offset, coefficients: [0n, 0n, 1n] };
  });
  return {
    features,
    linear: fromIntegers(randomIntegers(random, size, 2 * bits)),
    linearWeight: 1n,
    counts: new Int32Array(size).fill(1),
    groups: [{ end: size, least: k ?? 0, most: k ?? size }],
    moves: 'flips and swaps',
    swaps: k !== undefined,
  };
}
