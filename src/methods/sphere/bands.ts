// Restates each constraint over spins, as `spins.ts` defines them.
import { abs, bitLength, ceilDivide, floorDivide, gcd, max, min } from '../../exact/bigint.js';
import { toBigInts } from '../../exact/int-vector.js';
import type { Domain } from '../../model/domain.js';

/** Every feasible point has |vector · s| ≤ width. The entries are whole numbers, and so small that their sums are exact. */
export interface Band {
  vector: Float64Array;
  width: number;
  /** Whether the constraint holds at 1 − x wherever it holds at x. */
  isSymmetric: boolean;
}

/** The entries of a band add up to at most 2 to this power, give or take their rounding. */
const BAND_BITS = 40;

/** The band of low ≤ entries · x ≤ high, or undefined if every point meets that. */
export function bandOf(entries: bigint[], low: bigint, high: bigint): Band | undefined {
  const divisor = entries.reduce(gcd, 0n) || 1n;
  const row = entries.map((entry) => entry / divisor);
  const lowest = row.reduce((sum, entry) => sum + min(0n, entry), 0n);
  const highest = row.reduce((sum, entry) => sum + max(0n, entry), 0n);
  const least = max(lowest, ceilDivide(low, divisor));
  const most = min(highest, floorDivide(high, divisor));
  if (least === lowest && most === highest) return undefined;

  // With the anchor at 1, vector · s is 2 row · x − least − most. If no sum is in the range, any band is true.
  const vector = [...row, lowest + highest - least - most];
  const width = max(0n, most - least);
  const excess = BigInt(Math.max(0, bitLength(vector.reduce((sum, entry) => sum + abs(entry), width)) - BAND_BITS));
  // Dropping low bits changes each entry by less than 1, and so vector · s by less than its length. The width loses 1 more.
  const dropped = excess > 0n ? vector.length + 1 : 0;
  return {
    vector: Float64Array.from(vector, (entry) => Number(entry >> excess)),
    width: Number(width >> excess) + dropped,
    isSymmetric: vector.at(-1) === 0n,
  };
}

export function bandsOf({ groupOf, quotas, ranges }: Domain): Band[] {
  const ofQuotas = quotas.map(({ least, most }, g) => {
    const members = Array.from(groupOf, (group) => BigInt(group === g));
    return bandOf(members, BigInt(least), BigInt(most));
  });
  const ofRanges = ranges.map(({ vector, low, high }) => bandOf(toBigInts(vector), low, high));
  return [...ofQuotas, ...ofRanges].filter((band) => band !== undefined);
}
