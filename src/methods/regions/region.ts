// Regions, which are the nodes of pruning with lists of items, and the tasks that search them.
import type { Model } from '../../model/model.js';
import type { ScaledModel } from '../../model/scaled.js';
import type { Aim } from '../../model/search-request.js';
import type { TaskResult, Task } from '../boxes/index.js';

/** A node of the search that is still open. It is small, plain data: the items' states are derived from it again. */
export interface Region {
  /** A box of the scaled features. */
  low: number[];
  high: number[];
  /** The multipliers that last gave a good bound. */
  multipliers: number[];
  /** Branches on items, as triples: item, least, most. */
  limits: number[];
  /** Nothing that the search wants here has a scaled value above this. */
  bound: number;
  /** The budget for solving it in fresh coordinates, after a smaller budget ran out. */
  effort: number;
}

export interface RegionJob {
  model: Model;
  aim: Aim;
}

export interface RegionTask extends Task<Region> {
  /** Multipliers to climb from, for a better point. */
  starts?: number[][];
  /** Bound over the features' lattice too, if they have one. */
  onLattice?: boolean;
  /** Set while shards divide the search. Their first bounds are hashed, and so must be those of every release. */
  isDividing?: boolean;
}

export type RegionResult = TaskResult<Region>;

export function rootRegion({ columns, rank, upperBound }: ScaledModel): Region {
  const [low, high] = [-1, 1].map((side) =>
    columns.slice(0, rank).map(({ range }) => (range ? range[side < 0 ? 0 : 1] : side)),
  );
  return { low, high, multipliers: new Array<number>(rank).fill(0), limits: [], bound: upperBound, effort: 0 };
}

/** This loop is several times faster than `[...values]`. */
export function toArray(values: Float64Array): number[] {
  const array: number[] = [];
  for (let i = 0; i < values.length; i++) array.push(values[i]);
  return array;
}
