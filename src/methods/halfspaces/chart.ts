// A chart is some rows of a model, in coordinates of their own. Rows that share a flat have less rank than the model, so
// their chart has fewer coordinates. In it they have full rank, though some of them may still share a flat.
import { allOnes, gather, rowAt, weightedSum, type IntVector } from '../../exact/int-vector.js';
import { dualBasis, firstIndependent } from '../../exact/integer-matrix.js';
import type { Halfspaces } from '../../model/halfspaces.js';
import type { Point } from '../../model/model.js';
import { fromBasis, unitRows, whitenQuickly } from '../../model/whitening.js';
import type { Subdivision } from '../boxes/index.js';
import { faceTrees, pointAt, type Faces } from './faces.js';

export class Chart {
  readonly width: number;
  readonly trees: Subdivision[];
  /** The weight of all its rows. */
  readonly total: bigint;

  private constructor(
    /** The rows' numbers in the whole model, in rising order. */
    readonly rows: Int32Array,
    /** The rows in the chart's coordinates. */
    readonly model: Halfspaces,
    /** The same in floats, as `unitRows` gives them. */
    readonly floats: Float64Array,
    /** The rows in the whole model's coordinates. */
    private readonly given: IntVector[],
    /** The chart's axes in the whole model's coordinates. Undefined if they are the same. */
    readonly axes?: bigint[][],
  ) {
    this.width = model.columns.length;
    this.trees = faceTrees(this.width);
    this.total = weightedSum(model.weights, allOnes(rows.length));
  }

  static ofAll({ model, rows, size }: Faces): Chart {
    const numbers = new Int32Array(size).map((_, i) => i);
    return new Chart(numbers, model, rows, model.columns);
  }

  /** The columns that are dropped are combinations of the others, so the rows take the same values as in the model. */
  static of(whole: Halfspaces, rows: Int32Array): Chart {
    const given = whole.columns.map((column) => gather(column, rows));
    const kept = firstIndependent(rows.length, given.length, (i) => rowAt(given, i)).columns;
    const { columns, change } = whitenQuickly(kept.map((c) => given[c]));
    const axes = change.map((factors) => given.map((_, c) => factors[kept.indexOf(c)] ?? 0n));
    return new Chart(rows, { columns, weights: gather(whole.weights, rows) }, unitRows(columns), given, axes);
  }

  /** A direction of the chart, in the whole model's coordinates. */
  toWhole(coordinates: bigint[]): bigint[] {
    return this.axes ? fromBasis(coordinates, this.axes) : coordinates;
  }

  /** Which of the chart's rows are positive in a direction of the whole model, exactly, and their weight. */
  pointAt(direction: bigint[]): Point {
    return pointAt({ columns: this.given, weights: this.model.weights }, direction);
  }

  /** A direction of the whole model in which all the chart's rows are positive. They must be independent. */
  allPositive(): bigint[] {
    const duals = dualBasis(Array.from(this.rows, (_, place) => rowAt(this.model.columns, place)));
    return this.toWhole(duals.reduce((sum, dual) => sum.map((entry, j) => entry + dual[j])));
  }

  has(row: number): boolean {
    return this.rows[this.placeOf(row)] === row;
  }

  /** Where a row of the whole model stands among the chart's. */
  placeOf(row: number): number {
    let low = 0;
    for (let high = this.rows.length - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (this.rows[middle] < row) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
