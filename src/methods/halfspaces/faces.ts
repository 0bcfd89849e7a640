// The search space for the deepest chamber. Every direction meets a face of the cube [−1, 1]^d, so the faces cover them
// all.
import { bitLength, min } from '../../exact/bigint.js';
import { ROUNDOFF, scaledFloat, scaledFloor, UNDERFLOW } from '../../exact/float.js';
import { allOnes, bitBound, combine, gather, signsOf, toFloats, weightedSum } from '../../exact/int-vector.js';
import type { Halfspaces } from '../../model/halfspaces.js';
import type { Point } from '../../model/model.js';
import { unitRows } from '../../model/whitening.js';
import { CELL_BITS, Subdivision, type Cell } from '../boxes/index.js';

/** Sums of integers of this many bits are exact in f64. */
const EXACT_BITS = 50;

/** Up to this length, the time of BigInt arithmetic is mostly its overhead. */
const SHORT_BITS = 100;

const treesByWidth = new Map<number, Subdivision[]>();
const known = new WeakMap<Halfspaces, Faces>();

/** A subdivision for each face of the cube. */
export function faceTrees(width: number): Subdivision[] {
  const face = (f: number): Subdivision =>
    new Subdivision(new Array<number>(width).fill(1), { side: f >> 1, at: f & 1 ? -1 : 1 });
  if (!treesByWidth.has(width))
    treesByWidth.set(
      width,
      Array.from({ length: 2 * width }, (_, f) => face(f)),
    );
  return treesByWidth.get(width)!;
}

/** Integer coordinates in about the direction of these floats, which are at most 1. */
export function toDirection(coordinates: ArrayLike<number>): bigint[] {
  return Array.from(coordinates, (coordinate) => scaledFloor(coordinate, 2 * CELL_BITS));
}

/** The rows that are positive in a direction, exactly. A point near it on no hyperplane has at least these. */
export function pointAt({ columns, weights }: Halfspaces, direction: bigint[]): Point {
  const signs = signsOf(combine(weights.length, direction, columns));
  const counts = new Int32Array(signs.length);
  for (let i = 0; i < signs.length; i++) counts[i] = Number(signs[i] > 0);
  return { counts, value: weightedSum(weights, counts), direction };
}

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
  /** The sizes of a row's entries add up to less than 2^rowBits. */
  readonly rowBits: number;
  /** How many times longer an exact elimination takes than on short rows. */
  readonly lengthFactor: number;
  private readonly exactTotal: bigint;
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
    this.rowBits = Math.max(...model.columns.map(bitBound)) + width;
    this.lengthFactor = Math.max(1, (this.rowBits * this.rowBits) / (SHORT_BITS * SHORT_BITS));
    const total = weightedSum(model.weights, allOnes(this.size));
    this.exactTotal = total;
    this.exponent = -bitLength(total);
    this.weights = toFloats(model.weights, this.exponent);
    this.total = scaledFloat(total, this.exponent);
    // No partial sum is above 1. A weight is rounded as it is converted and as it is added, and a cell's bound once more
    // in each halving.
    this.allowance = -this.exponent > EXACT_BITS ? (2 * this.size + CELL_BITS * width + 8) * ROUNDOFF : 0;
    this.trees = faceTrees(width);
  }

  get roots(): Cell[] {
    return this.trees.map((tree, t) => tree.root(t, this.total + this.allowance));
  }

  /** A float that is at most the scaled cutoff. Under 2, the conversion and the subtraction each err by a ROUNDOFF. */
  below(cutoff: bigint | undefined): number {
    return cutoff === undefined ? -1 : Math.min(2, scaledFloat(cutoff, this.exponent)) - 2 * ROUNDOFF - UNDERFLOW;
  }

  weightOf(rows: Int32Array): bigint {
    return weightedSum(gather(this.model.weights, rows), allOnes(rows.length));
  }

  scaled(weight: bigint): number {
    return scaledFloat(weight, this.exponent);
  }

  /** A float that is at least the scaled weight. */
  above(weight: bigint): number {
    return this.scaled(weight) + this.allowance;
  }

  largestUnder(bound: number): bigint {
    return min(this.exactTotal, scaledFloor(bound, -this.exponent));
  }

  /** The rows that are positive at about this point, exactly. */
  pointNear(coordinates: ArrayLike<number>): Point {
    return pointAt(this.model, toDirection(coordinates));
  }
}
