// A tighter bound for small boxes, where the features can take only the values of a coarse lattice.
import { abs, floorDivide } from '../../exact/bigint.js';
import { scaledFloat, UNDERFLOW } from '../../exact/float.js';
import type { Lattice } from '../../model/lattice.js';
import { featuresWorth, type Model } from '../../model/model.js';
import { heightAt, sizeAt, steepnessAt, type ScaledModel } from '../../model/scaled.js';
import type { Box } from './box.js';
import type { Findings } from './findings.js';

const MOST_POINTS = 4096;
/** If more lattice points than this may reach the cutoff, the box is left as it is. */
const MOST_SURVIVORS = 16;
const WORK_PER_EXACT_VALUE = 3000;

/** Bounds a box over the few points of the features' lattice that it holds, and contracts it to those that may be wanted. */
export class LatticeBound {
  /** The work of the last `contract`. */
  work = 0;
  private readonly origin: number[];
  private readonly basis: number[][];
  private readonly inverse: number[][];

  constructor(
    private readonly model: Model,
    private readonly scaled: ScaledModel,
    private readonly lattice: Lattice,
    private readonly box: Box,
    private readonly findings: Findings,
  ) {
    const { exponents, rank } = scaled;
    const floats = (row: bigint[]): number[] => row.slice(0, rank).map((entry, j) => scaledFloat(entry, exponents[j]));
    this.origin = floats(lattice.origin);
    this.basis = lattice.basis.map(floats);
    this.inverse = this.basis.map((_, i) => lattice.inverse.map((row, j) => row[i].shift(-exponents[j]).toNumber()));
  }

  /** `upperBound` bounds multipliers · y plus the linear part, over the region. Returns false if no point can reach the cutoff. */
  contract(multipliers: Float64Array, upperBound: number): boolean {
    const { box, origin, basis, findings } = this;
    const { rank, rounding, columns } = this.scaled;
    const [first, last] = this.multiplesInBox();
    const count = first.reduce((product, low, i) => product * Math.max(0, last[i] - low + 1), 1);
    this.work = 20 * rank * rank;
    if (!(count <= MOST_POINTS) || findings.cutoff === undefined) return true;

    // A lattice point's feature is a sum like a score, so it errs by `rounding` times the sizes of its terms.
    const errors = origin.map(
      (start, j) =>
        rounding *
          basis.reduce((sum, row, i) => sum + Math.abs(row[j]) * Math.max(-first[i], last[i]), Math.abs(start)) +
        UNDERFLOW,
    );
    const multiples = [...first];
    const y = new Float64Array(rank);
    const low = origin.map(() => Infinity);
    const high = origin.map(() => -Infinity);
    let survivors = 0;
    for (let point = 0; point < count; point++) {
      if (point > 0) advance(multiples, first, last);
      let j = 0;
      // At this lattice point, `left` bounds the linear part and `worth` bounds the features' polynomials. Each includes its
      // own rounding, and what the error of y can change.
      let left = upperBound + rounding * Math.abs(upperBound);
      let worth = 0;
      for (; j < rank; j++) {
        y[j] = origin[j];
        for (let i = 0; i < rank; i++) y[j] += multiples[i] * basis[i][j];
        if (y[j] + 2 * errors[j] < box.low[j] || y[j] - 2 * errors[j] > box.high[j]) break;
        const { coefficients } = columns[j];
        const reach = Math.abs(y[j]) + errors[j];
        left += Math.abs(multipliers[j]) * (errors[j] + rounding * reach) - multipliers[j] * y[j];
        worth +=
          heightAt(coefficients, y[j]) +
          rounding * sizeAt(coefficients, reach) +
          2 * errors[j] * steepnessAt(coefficients, reach);
      }
      this.work += 10 * rank * (j + 1);
      if (
        j < rank ||
        worth + left + rounding * Math.abs(left) < findings.scaledCutoff ||
        !this.reachesCutoff(multiples, left)
      )
        continue;
      survivors++;
      if (survivors > MOST_SURVIVORS) return true;
      y.forEach((value, c) => {
        low[c] = Math.min(low[c], value);
        high[c] = Math.max(high[c], value);
      });
    }
    return survivors > 0 && errors.every((error, j) => box.narrow(j, low[j] - 2 * error, high[j] + 2 * error));
  }

  /** The least and greatest multiple of each basis vector at a point of the box. */
  private multiplesInBox(): number[][] {
    const { box, origin, inverse } = this;
    const first: number[] = [];
    const last: number[] = [];
    for (const row of inverse) {
      let low = 0;
      let high = 0;
      let size = 0;
      for (let j = 0; j < row.length; j++) {
        low += row[j] * ((row[j] > 0 ? box.low[j] : box.high[j]) - origin[j]);
        high += row[j] * ((row[j] > 0 ? box.high[j] : box.low[j]) - origin[j]);
        size += Math.abs(row[j]) * (Math.max(-box.low[j], box.high[j]) + Math.abs(origin[j]));
      }
      // The ends are moved outwards by the rounding of these sums, so that no lattice point is skipped.
      first.push(Math.ceil(low - this.scaled.rounding * size - UNDERFLOW));
      last.push(Math.floor(high + this.scaled.rounding * size + UNDERFLOW));
    }
    return [first, last];
  }

  /** Whether a lattice point can reach the cutoff, in integers, given that its linear part adds at most `left`. */
  private reachesCutoff(multiples: number[], left: number): boolean {
    const { model, lattice } = this;
    this.work += WORK_PER_EXACT_VALUE;
    const sums = lattice.origin.map((start, j) =>
      lattice.basis.reduce((sum, row, i) => sum + BigInt(multiples[i]) * row[j], start),
    );
    const most = this.scaled.largestUnder(left);
    const step = abs(lattice.linearStep * model.linearWeight);
    let linear = model.linearWeight * sums.at(-1)!;
    if (step > 0n) linear += step * floorDivide(most - linear, step);
    const worth = featuresWorth(model, sums);
    return worth !== undefined && linear <= most && worth + linear >= this.findings.cutoff!;
  }
}

/** Steps to the next tuple between `first` and `last`, as an odometer does. */
function advance(multiples: number[], first: number[], last: number[]): void {
  let i = 0;
  for (; multiples[i] === last[i]; i++) multiples[i] = first[i];
  multiples[i]++;
}
