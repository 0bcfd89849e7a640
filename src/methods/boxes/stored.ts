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
}

export interface StoredCell {
  tree: number;
  depth: number;
  corner: number[];
  bound: number;
  threshold: number;
  width: number;
  effort?: number;
}

/** A stored cell is a `Cell` as it stands, so it needs no restoring. */
export function storeCell({ tree, depth, corner, bound, threshold, width, effort }: Cell): StoredCell {
  return { tree, depth, corner, bound, threshold, width, effort };
}
