// Ranges of ranks, which number the subsets in their fixed order. Tasks, shards and checkpoints are made of them.
import { min } from '../exact/bigint.js';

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
    // Every other round is dealt backwards, so that no shard always gets the longer range.
    const piece = round * count + (round % 2 === 0 ? index : count - 1 - index);
    return { from: boundary(piece), to: boundary(piece + 1) };
  }).filter(({ from, to }) => from < to);
}

export function rankCount(ranges: readonly RankRange[]): bigint {
  return ranges.reduce((sum, { from, to }) => sum + to - from, 0n);
}

/** What is left of the ranges from this rank on. */
export function rangesFrom(ranges: readonly RankRange[], rank: bigint): RankRange[] {
  return ranges.filter(({ to }) => to > rank).map(({ from, to }) => ({ from: from > rank ? from : rank, to }));
}

export function firstRanks(ranges: readonly RankRange[], count: bigint): RankRange[] {
  const taken: RankRange[] = [];
  for (const { from, to } of ranges) {
    if (count <= 0n) break;
    taken.push({ from, to: min(to, from + count) });
    count -= to - from;
  }
  return taken;
}
