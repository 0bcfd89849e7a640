// Exact least squares: the inner products of some columns, from which one column after another is regressed out.
import { columnOf, eliminate, identity } from './elimination.js';
import { gather, innerProduct, type IntVector } from './int-vector.js';

/**
 * Holds the inner products of the columns' residuals, after the fit on all columns that were regressed out so far. Those
 * must be taken in rising order, and only later columns can be asked about. Every result is `divisor` times the true one.
 */
export class Gram {
  /** The determinant of the inner products of the columns that were regressed out. It is positive. */
  divisor = 1n;

  private constructor(private readonly rows: bigint[][]) {}

  /** Row i is taken `counts[i]` times. */
  static of(columns: readonly IntVector[], counts: Int32Array): Gram {
    const taken = new Int32Array(counts.reduce((total, count) => total + count, 0));
    for (let row = 0, filled = 0; row < counts.length; row++)
      for (let copy = 0; copy < counts[row]; copy++) taken[filled++] = row;
    const chosen = columns.map((column) => gather(column, taken));
    const rows = columns.map((): bigint[] => []);
    chosen.forEach((column, a) => {
      for (let b = a; b < columns.length; b++) {
        rows[a][b] = innerProduct(column, chosen[b]);
        rows[b][a] = rows[a][b];
      }
    });
    return new Gram(rows);
  }

  /** The same products, for a caller that needs `combination`. No column may have been regressed out yet. */
  tracked(): Gram {
    const units = identity(this.rows.length);
    return new Gram(this.rows.map((row, a) => [...row, ...units[a]]));
  }

  /** With a = b, this is the residual sum of squares. */
  product(a: number, b: number): bigint {
    return this.rows[a][b];
  }

  /** The multiples of the columns that add up to this column's residual. */
  combination(column: number): bigint[] {
    return this.rows[column].slice(this.rows.length);
  }

  /** Returns false, and changes nothing, if the columns before it determine this one. */
  regressOut(column: number): boolean {
    if (this.rows[column][column] === 0n) return false;
    this.divisor = eliminate(this.rows, columnOf(this.rows, column), column, this.divisor, column + 1);
    return true;
  }

  /** Regresses out the columns from `start` up to `end`, and returns those that no earlier ones determine. */
  regressOutAll(start: number, end: number): number[] {
    const independent: number[] = [];
    for (let column = start; column < end; column++) if (this.regressOut(column)) independent.push(column);
    return independent;
  }
}
