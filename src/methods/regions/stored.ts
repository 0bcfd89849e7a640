// Pruning as checkpoints hold it. These keys, and their order in a region, are part of the stored format.
import { isCell, storeCell, type Cell, type StoredCell, type StoredSearch } from '../boxes/index.js';
import type { Majorant } from '../scores/index.js';
import type { Region } from './region.js';

interface StoredRegion {
  low: number[];
  high: number[];
  /** The region's multipliers. */
  slopes: number[];
  limits: number[];
  bound: number;
  effort: number;
}

interface StoredMajorant {
  low: number[];
  high: number[];
  slopes: number[];
  bends: number[];
  constant: number;
  peak?: number;
}

export interface StoredPruning extends StoredSearch {
  /** The work at which the next annealing is due. */
  nextWalk?: number;
  majorant?: StoredMajorant;
  /** The checkpoint's format version, which is 2 if there are cells. */
  version?: number;
}

export function storeNode(node: Region | Cell): StoredRegion | StoredCell {
  if (isCell(node)) return storeCell(node);
  const { low, high, multipliers, limits, bound, effort } = node;
  return { low, high, slopes: multipliers, limits, bound, effort };
}

export function restoreNode(stored: object): Region | Cell {
  if (isCell(stored)) return stored;
  const { low, high, slopes: multipliers, limits, bound, effort } = stored as StoredRegion;
  return { low, high, multipliers, limits, bound, effort };
}

/** A stored majorant is a `Majorant` as it stands, so it needs no restoring. */
export function storeMajorant(majorant: Majorant | undefined): Pick<StoredPruning, 'majorant' | 'version'> {
  return majorant ? { majorant, version: 2 } : {};
}
