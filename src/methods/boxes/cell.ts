// Cells: the boxes of a fixed subdivision of a cube, which need no state but a depth and a corner.
import { powerOfTwo } from '../../exact/float.js';
import type { FeatureBox } from '../../types.js';

/** A box of a fixed subdivision of the cube [−1, 1]^r. Its size depends on its depth alone. */
export interface Cell {
  /** Which subdivision, where a search has several. */
  tree: number;
  depth: number;
  /** The low end of each side, in steps of 2^(1 − CELL_BITS) from −1. */
  corner: number[];
  bound: number;
  /** For a limited number of items: a guess at the score that divides them, and how far off it may be. */
  threshold: number;
  width: number;
  /** Set if it waits for the search of a smaller problem, to the number of halvings that had decided no row by then. */
  waitingAfter?: number;
  /** For a bound that is free to choose a fit: a guess at the best one. */
  fit?: number[];
  /** Set if halving alone seems not to close it. */
  isHard?: true;
}

export const CELL_BITS = 16;
/** The device halves this many sides in one step. */
export const LEVELS = 4;
const STEP = 2 / (1 << CELL_BITS);

export function isCell(node: object): node is Cell {
  return 'corner' in node;
}

/** Halves the widest side, again and again. The order is the same for all cells, so a cell is only its path. */
export class Subdivision {
  /** The side that is halved at each depth. Its length is a multiple of LEVELS. */
  readonly order: number[] = [];
  /** The sides' radii at each depth. */
  readonly radii: number[][];

  /**
   * `widths` say how much each side matters. A `pinned` side has no extent, which makes the cube one of its faces. A side
   * is halved up to `bits` times. Past CELL_BITS a corner is no longer whole, so only the threads can go there.
   */
  constructor(
    widths: readonly number[],
    readonly pinned?: { side: number; at: 1 | -1 },
    bits = CELL_BITS,
  ) {
    this.radii = [widths.map((_, j) => (j === pinned?.side ? 0 : 1))];
    for (let [radii] = this.radii; ;) {
      const extents = radii.map((radius, j) => radius * widths[j]);
      const side = extents.indexOf(Math.max(...extents));
      if (!(radii[side] >= powerOfTwo(1 - bits))) break;
      this.order.push(side);
      radii = radii.with(side, radii[side] / 2);
      this.radii.push(radii);
    }
    this.order.length -= this.order.length % LEVELS;
  }

  root(tree: number, bound: number, width = 0): Cell {
    return { tree, depth: 0, corner: this.radii[0].map(() => 0), bound, threshold: 0, width };
  }

  /** For each side, what a corner needs added to become the centre. */
  offsets(depth: number): number[] {
    return this.radii[depth].map((radius, j) => (j === this.pinned?.side ? this.pinned.at : radius - 1));
  }

  centre({ depth, corner }: Cell): number[] {
    return this.offsets(depth).map((offset, j) => offset + corner[j] * STEP);
  }

  /** The cell as a box in the cube's own coordinates. */
  outline(cell: Cell): FeatureBox {
    const centre = this.centre(cell);
    const radii = this.radii[cell.depth];
    return { low: centre.map((u, j) => u - radii[j]), high: centre.map((u, j) => u + radii[j]) };
  }

  cornerAt(depth: number, centre: ArrayLike<number>): number[] {
    return this.offsets(depth).map((offset, j) => (centre[j] - offset) / STEP);
  }

  /** What the halving at this depth adds to the corner of the upper half. */
  upperBit(depth: number): number {
    return this.radii[depth][this.order[depth]] / STEP;
  }

  halves(cell: Cell): Cell[] {
    const { depth, corner } = cell;
    const side = this.order[depth];
    return [0, this.upperBit(depth)].map((bit) => ({
      ...cell,
      depth: depth + 1,
      corner: corner.with(side, corner[side] + bit),
    }));
  }

  /** The cell's descendants at the next depth where the device can take them. */
  aligned(cell: Cell): Cell[] {
    return cell.depth % LEVELS === 0 ? [cell] : this.halves(cell).flatMap((half) => this.aligned(half));
  }

  /** The first depth, a multiple of LEVELS, at which a test holds; or the greatest. */
  firstDepth(test: (depth: number) => boolean): number {
    let depth = 0;
    while (depth < this.order.length && !test(depth)) depth += LEVELS;
    return depth;
  }
}
