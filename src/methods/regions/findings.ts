// The best point, the cutoff and the listed points of one task.
import { UNDERFLOW } from '../../exact/float.js';
import { better, evaluate, type Model, type Point } from '../../model/model.js';
import { heightAt, sizeAt, steepnessAt, type ScaledModel } from '../../model/scaled.js';
import type { Aim } from '../../model/search-request.js';
import { isStable } from '../../model/stability.js';

/** The points that one task has found. Floats may raise the cutoff, but only exact values are reported. */
export class Findings {
  /** The least F that is still wanted. */
  cutoff?: bigint;
  /** A float at most the scaled value of every point that is still wanted. */
  scaledCutoff = 0;
  points: Int32Array[] = [];
  exactEvaluations = 0;
  /** The last `estimate`, and a bound on its error. */
  value = 0;
  error = 0;
  /** By how much a point must beat the best to be wanted. */
  private margin = 1;
  private best?: Point;
  /** A point that floats proved good, whose exact value is not needed yet. */
  private pending?: Int32Array;

  constructor(
    private readonly model: Model,
    private readonly scaled: ScaledModel,
    readonly aim: Aim,
  ) {}

  reset(cutoff: bigint | undefined, ties = false): void {
    this.margin = ties ? 0 : 1;
    this.cutoff = cutoff;
    this.scaledCutoff = this.aim === 'stable' ? -Infinity : this.scaled.below(cutoff);
    this.best = undefined;
    this.pending = undefined;
    this.points = [];
    this.exactEvaluations = 0;
  }

  /** Encloses the value at these sums. Returns whether the constraints surely hold there. */
  estimate(sums: Float64Array): boolean {
    const { columns, rounding } = this.scaled;
    let value = 0;
    let error = UNDERFLOW;
    let feasible = true;
    for (let j = 0; j < columns.length; j++) {
      const { coefficients, sumError, range } = columns[j];
      const reach = Math.abs(sums[j]) + sumError;
      value += heightAt(coefficients, sums[j]);
      // Horner's rule is rounded, and the sum's own error moves the polynomial by at most its steepest slope.
      error += rounding * sizeAt(coefficients, reach) + (sumError && sumError * steepnessAt(coefficients, reach));
      if (range) feasible &&= sumError === 0 && sums[j] >= range[0] && sums[j] <= range[1];
    }
    this.value = value;
    this.error = error;
    return feasible;
  }

  /** Whether floats alone show a point with these sums to beat all so far. If so, it must be written to `nextPending`. */
  isClearlyBetter(sums: Float64Array): boolean {
    if (this.aim !== 'best' || !this.estimate(sums)) return false;
    // The point is worth at least value − error, and a better one is worth a unit more.
    const scaledCutoff = this.value - this.error + this.margin * this.scaled.unit * (1 - this.scaled.rounding);
    if (!(scaledCutoff > this.scaledCutoff + this.scaled.unit / 2)) return false;
    this.scaledCutoff = scaledCutoff;
    return true;
  }

  /** Where to write the point that replaces the pending one. A climb over many items would otherwise leave much garbage. */
  nextPending(): Int32Array {
    this.pending ??= new Int32Array(this.model.counts.length);
    return this.pending;
  }

  /** Judges a point exactly. */
  offer(counts: Int32Array): void {
    this.exactEvaluations++;
    const value = evaluate(this.model, counts);
    if (value === undefined || (this.cutoff !== undefined && value < this.cutoff)) return;
    if (this.aim === 'best') {
      this.best = better(this.best, { value, counts });
      this.cutoff = value + BigInt(this.margin);
      this.scaledCutoff = Math.max(this.scaledCutoff, this.scaled.below(this.cutoff));
    } else if (this.aim !== 'stable' || isStable(this.model, counts)) this.points.push(counts);
  }

  /** Values the pending point exactly, and returns the best point. */
  settle(): Point | undefined {
    if (this.pending) this.offer(this.pending);
    this.pending = undefined;
    return this.best;
  }
}
