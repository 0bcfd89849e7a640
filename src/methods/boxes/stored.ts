// A search as checkpoints hold it. These keys, and their order in a cell, are part of the stored format: shards compare a
// hash of their first nodes' JSON.
import type { PackedCounts, PackedPoint } from '../../model/packing.js';
import type { Cell } from './cell.js';

export interface StoredSearch {
  /** The open nodes. */
  regions: object[];
  best?: PackedPoint;
  points: PackedCounts[];
  work: number;
  /** An upper bound that was proved apart from the open nodes. */
  ceiling?: string;
  division?: { basis: string; bound?: string };
  tied?: boolean;
  /** Whether nodes may have been dropped because of the gap. */
  usesGap?: boolean;
}

/** The releases that do not store `usesGap` began to use the gap after this much work. */
const UNMARKED_STRICT_WORK = 1e7;

export function hasUsedGap({ usesGap, work }: Pick<StoredSearch, 'usesGap' | 'work'>): boolean {
  return usesGap ?? work > UNMARKED_STRICT_WORK;
}

export interface StoredCell {
  tree: number;
  depth: number;
  corner: number[];
  bound: number;
  threshold: number;
  width: number;
  waitingAfter?: number;
  fit?: number[];
  isHard?: true;
}

/** A stored cell is a `Cell` as it stands, so it needs no restoring. */
export function storeCell({
  tree,
  depth,
  corner,
  bound,
  threshold,
  width,
  waitingAfter,
  fit,
  isHard,
}: Cell): StoredCell {
  return { tree, depth, corner, bound, threshold, width, waitingAfter, fit, isHard };
}
