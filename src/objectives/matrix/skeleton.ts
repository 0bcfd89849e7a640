// Chooses the rows and columns from which a matrix is factored.
import { LIMB_BITS, type IntVector } from '../../exact/int-vector.js';

/**
 * Rows and columns whose block is invertible. No index is in both, so the block has no entry of the unknown diagonal.
 */
export interface Skeleton {
  rows: number[];
  columns: number[];
}

interface Pivot {
  column: number;
  /** The row after elimination by the earlier pivots, scaled to 1 at `column`. */
  values: Float64Array;
}

/**
 * Elimination modulo a prime, which finds pivots at the speed of floats. It only proposes them:
 * the factorisation is then made and checked in integers.
 */
export class ModularMatrix {
  /** The prime is below 2^26, so a product of residues is exact. */
  constructor(
    private readonly entries: IntVector,
    private readonly size: number,
    private readonly prime: number,
  ) {}

  /** The largest skeleton that greedy pivoting finds, of at most `most` pivots, without the index `avoided`. */
  skeleton(most: number, avoided = -1): Skeleton & { diagonalAt(index: number): number } {
    const rows = [] as number[];
    const pivots = [] as Pivot[];
    const used = new Set([avoided]);
    for (let i = 0; i < this.size && rows.length < most; i++) {
      if (used.has(i)) continue;
      const row = this.reduced(this.row(i), pivots);
      const column = row.findIndex((entry, j) => entry !== 0 && j !== i && !used.has(j));
      if (column < 0) continue;
      pivots.push(this.pivotOf(row, column));
      rows.push(i);
      used.add(i).add(column);
    }
    // The diagonal entry with which the row at this index is a combination of the pivot rows.
    const diagonalAt = (index: number): number => {
      const columns = [...pivots.map(({ column }) => column), index];
      const short = pivots.map(({ values }, p) => ({
        column: p,
        values: Float64Array.from(columns, (j) => values[j]),
      }));
      const row = Float64Array.from(columns, (j) => (j === index ? 0 : this.entry(index * this.size + j)));
      return this.residue(-this.reduced(row, short)[pivots.length]);
    };
    return { rows, columns: pivots.map(({ column }) => column), diagonalAt };
  }

  /** The first rows that span the matrix with this diagonal, stopping at `most`. */
  independentRows(diagonalAt: (index: number) => number, most: number): number[] {
    const rows = [] as number[];
    const pivots = [] as Pivot[];
    for (let i = 0; i < this.size && rows.length < most; i++) {
      const row = this.row(i);
      row[i] = diagonalAt(i);
      const column = this.reduced(row, pivots).findIndex((entry) => entry !== 0);
      if (column < 0) continue;
      pivots.push(this.pivotOf(row, column));
      rows.push(i);
    }
    return rows;
  }

  /** A residue between −prime and prime. It is 0 only for a multiple of the prime. */
  private residue(value: number): number {
    // Math.round is slower.
    return value - Math.floor(value / this.prime + 0.5) * this.prime;
  }

  private entry(index: number): number {
    const { limbs } = this.entries;
    let value = 0;
    for (let l = limbs.length - 1; l >= 0; l--) value = this.residue(value * (1 << LIMB_BITS) + limbs[l][index]);
    return value;
  }

  private row(i: number): Float64Array {
    const row = new Float64Array(this.size);
    for (let j = 0; j < this.size; j++) row[j] = this.entry(i * this.size + j);
    return row;
  }

  private reduced(row: Float64Array, pivots: readonly Pivot[]): Float64Array {
    for (const { column, values } of pivots) {
      const factor = row[column];
      for (let j = 0; factor !== 0 && j < row.length; j++) row[j] = this.residue(row[j] - factor * values[j]);
    }
    return row;
  }

  private pivotOf(row: Float64Array, column: number): Pivot {
    // By Fermat's little theorem, the inverse is the power prime − 2.
    let inverse = 1;
    let base = row[column];
    for (let power = this.prime - 2; power > 0; power >>= 1) {
      if (power & 1) inverse = this.residue(inverse * base);
      base = this.residue(base * base);
    }
    return { column, values: row.map((entry) => this.residue(entry * inverse)) };
  }
}
