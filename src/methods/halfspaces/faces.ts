// The search space for the deepest chamber. Every direction meets a face of the cube [−1, 1]^d, so the faces cover them
// all.
import { bitLength } from '../../exact/bigint.js';
import { ROUNDOFF, scaledFloat, scaledFloor, UNDERFLOW } from '../../exact/float.js';
import { allOnes, combine, signsOf, toFloats, weightedSum } from '../../exact/int-vector.js';
import { unitRows, type Halfspaces } from '../../model/halfspaces.js';
import type { Point } from '../../model/model.js';
import { CELL_BITS, Subdivision, type Cell } from '../boxes/index.js';

/** Sums of integers of this many bits are exact in f64. */
const EXACT_BITS = 50;

const treesByWidth = new Map<number, Subdivision[]>();
const known = new WeakMap<Halfspaces, Faces>();

/** A model in floats, over the faces of the cube. Its weights are scaled by a power of two to a total under 1. */
export class Faces {
  readonly width: number;
  readonly size: number;
  readonly rows: Float64Array;
  readonly weights: Float64Array;
  readonly trees: Subdivision[];
  /** The sum of all weights. */
  readonly total: number;
  /** Bounds the error of any float sum of weights, or of the total less such sums. */
  readonly allowance: number;
  private readonly exponent: number;

  static of(model: Halfspaces): Faces {
    if (!known.has(model)) known.set(model, new Faces(model));
    return known.get(model)!;
  }

  private constructor(readonly model: Halfspaces) {
    const width = model.columns.length;
    this.width = width;
    this.size = model.weights.length;
    this.rows = unitRows(model.columns);
    const total = weightedSum(model.weights, allOnes(this.size));
    this.exponent = -bitLength(total);
    this.weights = toFloats(model.weights, this.exponent);
    this.total = scaledFloat(total, this.exponent);
    // No partial sum is above 1. A weight is rounded as it is converted and as it is added, and a cell's bound once more
    // in each halving.
    this.allowance = -this.exponent > EXACT_BITS ? (2 * this.size + CELL_BITS * width + 8) * ROUNDOFF : 0;
    const face = (f: number): Subdivision =>
      new Subdivision(new Array<number>(width).fill(1), { side: f >> 1, at: f & 1 ? -1 : 1 });
    if (!treesByWidth.has(width))
      treesByWidth.set(
        width,
        Array.from({ length: 2 * width }, (_, f) => face(f)),
      );
    this.trees = treesByWidth.get(width)!;
  }

  get roots(): Cell[] {
    return this.trees.map((tree, t) => tree.root(t, this.total + this.allowance));
  }

  /** A float that is at most the scaled cutoff. Under 2, the conversion and the subtraction each err by a ROUNDOFF. */
  below(cutoff: bigint | undefined): number {
    return cutoff === undefined ? -1 : Math.min(2, scaledFloat(cutoff, this.exponent)) - 2 * ROUNDOFF - UNDERFLOW;
  }

  largestUnder(bound: number): bigint {
    return scaledFloor(bound, -this.exponent);
  }

  /** The rows that are positive at a point, exactly. A point near it on no hyperplane has at least these. */
  pointAt(coordinates: readonly bigint[]): Point {
    const counts = Int32Array.from(signsOf(combine(this.size, coordinates, this.model.columns)), (sign) =>
      Number(sign > 0),
    );
    return { counts, value: weightedSum(this.model.weights, counts), direction: [...coordinates] };
  }

  pointNear(coordinates: ArrayLike<number>): Point {
    return this.pointAt(Array.from(coordinates, (coordinate) => scaledFloor(coordinate, 2 * CELL_BITS)));
  }

  /** Rows that are all positive exactly inside the cone over a cell. */
  wallsOf(cell: Cell): bigint[][] {
    const tree = this.trees[cell.tree];
    const { side, at } = tree.pinned!;
    return tree.centre(cell).flatMap((centre, j) =>
      (j === side ? [] : [-1, 1]).map((sign) => {
        const wall = new Array<bigint>(this.width).fill(0n);
        wall[j] = BigInt(-sign) << BigInt(CELL_BITS);
        wall[side] = scaledFloor(at * (sign * centre + tree.radii[cell.depth][j]), CELL_BITS);
        return wall;
      }),
    );
  }
}
