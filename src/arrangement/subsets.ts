/**
 * Subsets in colexicographic order: the rising elements e_0 < e_1 < … have rank Σ C(e_i, i + 1).
 * Neighbouring ranks share their largest elements, and with them most of a linear system.
 */

export function binomial(n: number, k: number): bigint {
  if (k < 0 || k > n) return 0n;
  let value = 1n;
  for (let i = 1; i <= k; i++) value = (value * BigInt(n - k + i)) / BigInt(i);
  return value;
}

export function rankOf(subset: ArrayLike<number>): bigint {
  return Array.from(subset).reduce((rank, element, i) => rank + binomial(element, i + 1), 0n);
}

/** The subset of `size` elements below `universe` that has this rank. */
export function subsetAt(rank: bigint, size: number, universe: number): number[] {
  const subset = new Array<number>(size);
  let limit = universe;
  for (let i = size - 1; i >= 0; i--) {
    let low = i;
    while (limit - low > 1) {
      const middle = (low + limit) >>> 1;
      if (binomial(middle, i + 1) <= rank) low = middle;
      else limit = middle;
    }
    subset[i] = limit = low;
    rank -= binomial(low, i + 1);
  }
  return subset;
}

/** Ranks from `from` up to but not including `to`. */
export interface RankRange {
  from: bigint;
  to: bigint;
}

/** The cost of a rank drifts along the order, so each shard takes many short ranges from all over it. */
const RANGES_PER_SHARD = 127;

export function shardRanges(total: bigint, index: number, count: number): RankRange[] {
  if (count === 1) return total > 0n ? [{ from: 0n, to: total }] : [];
  const pieces = BigInt(count * RANGES_PER_SHARD);
  // Degenerate input has most of its vertices at low ranks, so ranges start short and lengthen.
  const boundary = (piece: number): bigint => (total * BigInt(piece) ** 2n) / pieces ** 2n;
  return Array.from({ length: RANGES_PER_SHARD }, (_, round) => {
    const piece = round * count + (round % 2 === 0 ? index : count - 1 - index);
    return { from: boundary(piece), to: boundary(piece + 1) };
  }).filter(({ from, to }) => from < to);
}
