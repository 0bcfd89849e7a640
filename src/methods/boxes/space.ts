// What a method gives to the round loop: how to search its nodes, and how its floats relate to exact values.
import type { Gpu } from '../../backends/gpu/protocol.js';
import type { Point } from '../../model/model.js';
import type { FeatureBox, Stats } from '../../types.js';
import type { Cell, Subdivision } from './cell.js';
import type { Node } from './frontier.js';
import type { DeviceBound } from './sift-gpu.js';

export interface Task<N> {
  nodes: N[];
  /** Points under this value are not wanted. */
  cutoff?: bigint;
  /** Counted work, in units of very roughly a nanosecond. */
  budget: number;
  /** Stop collecting after this many points. */
  capacity: number;
  /** Go on wanting points that equal the best, and return the first of them in a fixed order. */
  ties?: boolean;
  /** Split each node once, rather than search the first ones to the end. */
  broad?: boolean;
  /** Look for a good point first: from scratch, or from a cell's centre. */
  seed?: boolean;
  hint?: Cell;
  /** How many examined boxes to report. */
  record?: number;
}

/**
 * Every point of the task's nodes that reaches its cutoff lies in one of the `open` nodes, or is in `points`, or is no
 * better than `best`, or can be improved by a move. The proof rests on this promise, and on the nodes' bounds. A task
 * returns `best` only when the aim is the best point, and `points` only for the other aims.
 */
export interface TaskResult<N> {
  open: N[];
  best?: Point;
  points: Int32Array[];
  boxes: FeatureBox[];
  work: number;
  /** The part of the work which suggests that cells suit the problem badly. */
  strain?: number;
  stats: Stats;
}

/** Nodes are bounded in scaled floats, and the proof is in integers. Both conversions err on the safe side. */
export interface FloatScale {
  /** A float that is at most the scaled value. */
  below(value: bigint | undefined): number;
  /** The largest value that a scaled bound allows. */
  largestUnder(bound: number): bigint;
}

export interface SearchSpace<N extends Node> {
  scale: FloatScale;
  /** The work of one pass over every item. */
  passWork: number;
  /** About how many numbers a node holds, by which a frontier's memory is limited. */
  numbersPerNode: number;
  /** A round with less work than this is not worth starting threads for. Absent for the usual amount. */
  lightWork?: number;
  runLight(tasks: Task<N>[]): Promise<TaskResult<N>[]>;
  runOnThread(task: Task<N>): Promise<TaskResult<N>>;
  /** Sees each task's result, in the same order on every run. */
  absorb?(result: TaskResult<N>): void;
  /** A node as checkpoints hold it, and back. */
  store(node: N): object;
  restore(stored: object): N;
}

/** The cells that a search has turned to. */
export interface Sweep<N> {
  trees: Subdivision[];
  /**
   * They cover every point that the search still wanted when it turned to cells, in all shards. A method whose tasks
   * drop nodes in favour of new roots must append those here.
   */
  roots: (N | Cell)[];
  /** Nodes of another kind that cover the same points, for the rival search. */
  rivalRoots?: N[];
  /** Undefined if the device could decide nothing. */
  onDevice(gpu: Gpu): DeviceBound | undefined | Promise<DeviceBound | undefined>;
  /** A cell as `onRegions` draws it. */
  outline(cell: Cell): FeatureBox;
  /**
   * Set if optima are few enough to compare them all. The answer then does not depend on the course of the search, and
   * a device can run at its own pace. Of the points that a symmetry makes equal, it gives the one that stands for them.
   */
  representative?(point: Point): Point;
}
