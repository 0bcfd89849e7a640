// Judges in floats whether the undecided rows of a cell share a flat, or nearly do. The judgement only picks what to try
// next, so nothing that is proved rests on it.
import { SCHEDULE } from '../schedule.js';

export interface NearFlat {
  /** Rows that span the others, or nearly do, each with the side of the cell on which it was pivoted. */
  pivots: { row: number; side: number }[];
  /** How far the cell's centre must move along the pivots' sides to reach the flat, in radii of the cell. */
  distance: number;
}

/** Gaussian elimination on one row after another, in the coordinates in which the cell is the cube [−1, 1]^d. */
export class FlatFinder {
  private readonly reduced: Float64Array;
  private readonly sides: Int32Array;
  private readonly rows: Int32Array;
  private readonly offsets: Float64Array;
  private rank = 0;
  private width = 0;
  private pinned = 0;

  constructor(mostWidth: number) {
    this.reduced = new Float64Array(mostWidth * mostWidth);
    this.sides = new Int32Array(mostWidth);
    this.rows = new Int32Array(mostWidth);
    this.offsets = new Float64Array(mostWidth);
  }

  /** Starts on a cell. The place of its pinned side holds each row's value at the centre. */
  start(width: number, pinned: number): void {
    this.rank = 0;
    this.width = width;
    this.pinned = pinned;
  }

  /** Takes one more row. Returns false once the rows have full rank, and so share no flat. */
  add(row: number, value: number, columns: Float64Array[], radii: number[]): boolean {
    const { reduced, sides, width, pinned, rank } = this;
    const own = rank * width;
    let size = 0;
    for (let j = 0; j < width; j++) {
      reduced[own + j] = j === pinned ? value : columns[j][row] * radii[j];
      size += Math.abs(reduced[own + j]);
    }
    for (let r = 0; r < rank; r++) {
      const factor = reduced[own + sides[r]];
      for (let j = 0; j < width; j++) reduced[own + j] -= factor * reduced[r * width + j];
    }
    let side = pinned;
    let largest = SCHEDULE.nearTie * size;
    for (let j = 0; j < width; j++) {
      if (j === pinned || Math.abs(reduced[own + j]) <= largest) continue;
      side = j;
      largest = Math.abs(reduced[own + j]);
    }
    if (side === pinned && Math.abs(reduced[own + pinned]) <= largest) return true;
    const pivot = reduced[own + side];
    for (let j = 0; j < width; j++) reduced[own + j] /= pivot;
    sides[rank] = side;
    this.rows[rank] = row;
    this.rank++;
    return this.rank < width;
  }

  /** The flat of the rows so far, by back substitution. */
  flat(): NearFlat {
    const { reduced, sides, offsets, width, pinned } = this;
    const pivots: NearFlat['pivots'] = [];
    let distance = 0;
    offsets.fill(0);
    offsets[pinned] = 1;
    for (let r = this.rank - 1; r >= 0; r--) {
      let value = 0;
      for (let j = 0; j < width; j++) value += reduced[r * width + j] * offsets[j];
      offsets[sides[r]] = -value;
      distance = Math.max(distance, sides[r] === pinned ? Infinity : Math.abs(value));
      pivots.push({ row: this.rows[r], side: sides[r] });
    }
    return { pivots, distance };
  }
}
