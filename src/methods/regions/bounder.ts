// Bounds one region, by searching for good multipliers.
import { max } from '../../exact/bigint.js';
import { isZero } from '../../exact/int-vector.js';
import { integerValueAt } from '../../exact/polynomial.js';
import type { Model } from '../../model/model.js';
import { slopeAt, type ScaledModel } from '../../model/scaled.js';
import type { Box } from './box.js';
import { Bundle, MOST_CUTS } from './bundle.js';
import type { Findings } from './findings.js';
import type { ItemList, ItemStack } from './item-stack.js';
import type { Relaxation } from './relaxation.js';

const FIRST_CLIMB = 3;
const LONGEST_CLIMB = 12;
const FEW_VALUES = 64;

/** Chooses multipliers that make a region's bound low, and turns the maximisers met on the way into good points. */
export class Bounder {
  private readonly bundle: Bundle;
  private readonly trial: Float64Array;

  constructor(
    private readonly model: Model,
    private readonly scaled: ScaledModel,
    private readonly stack: ItemStack,
    private readonly box: Box,
    private readonly relaxation: Relaxation,
    private readonly findings: Findings,
  ) {
    this.bundle = new Bundle(scaled, box);
    this.trial = new Float64Array(scaled.rank);
  }

  /** Looks for a good first point. It climbs a few steps from both ends of each convex axis, then on from the best. */
  seed(): void {
    const { columns, rank } = this.scaled;
    const best = { multipliers: new Float64Array(rank), value: -Infinity };
    for (let start = 0; start < 2 * rank; start++) {
      const { coefficients } = columns[start >> 1];
      const multipliers = new Float64Array(rank);
      multipliers[start >> 1] = slopeAt(coefficients, start % 2 ? -0.25 : 0.25);
      if (coefficients.length > 3 || coefficients[2] > 0) this.climb(multipliers, FIRST_CLIMB, best);
    }
    this.climbFrom(best.multipliers, best.value);
  }

  climbFrom(multipliers: ArrayLike<number>, value = -Infinity): void {
    const best = { multipliers: Float64Array.from(multipliers), value };
    this.climb(best.multipliers.slice(), LONGEST_CLIMB, best);
    this.maximise(this.stack.root, best.multipliers);
  }

  /** Bounds the box, and leaves the best multipliers in `multipliers` and their scores in the stack. */
  bound(list: ItemList, multipliers: Float64Array, clampsPowers = false): number {
    const { box, bundle } = this;
    box.fit();
    for (let j = 0; j < multipliers.length; j++) multipliers[j] = box.startingSlope(j, multipliers[j], clampsPowers);
    const bound = this.attempt(list, multipliers);
    if (bound < this.findings.scaledCutoff) return bound;
    bundle.reset();
    return bundle.softCount > 0 ? this.tune(list, multipliers, bound) : bound;
  }

  /** Finds the list's best choice for these multipliers, and keeps it if it beats the best point. */
  maximise(list: ItemList, multipliers: Float64Array): void {
    const { relaxation, findings, stack } = this;
    relaxation.maximise(list, multipliers);
    if (list.isCoarse) return;
    if (findings.isClearlyBetter(relaxation.sums)) stack.countsWith(list, stack.takenAt, findings.nextPending());
  }

  /** With no linear part, a box of few feature values is bounded in integers, however many points share them. */
  isExactlyBelowCutoff(): boolean {
    const { box, model, scaled, findings } = this;
    if (!isZero(model.linear)) return false;
    let bound = 0n;
    for (const [j, { coefficients, range }] of model.features.entries()) {
      if (range) continue;
      const { step } = scaled.columns[j];
      const low = Math.ceil(box.low[j] / step);
      const high = Math.floor(box.high[j] / step);
      if (!(step > 0 && high - low < FEW_VALUES)) return false;
      let highest = integerValueAt(coefficients, BigInt(low));
      for (let y = low + 1; y <= high; y++) highest = max(highest, integerValueAt(coefficients, BigInt(y)));
      bound += highest;
    }
    findings.settle();
    return findings.cutoff !== undefined && bound < findings.cutoff;
  }

  /** A large item whose score is near its threshold, and whether the last maximiser wanted it. */
  chooseItem(list: ItemList, gap: number): { position: number; wanted: boolean } {
    const { stack, scaled, relaxation, box, trial: weights } = this;
    const { heap } = stack.columns;
    const capacityAt = list.column(stack.capacityColumn);
    for (let j = 0; j < scaled.rank; j++) {
      weights[j] = list.mass[j] > 0 ? (gap === Infinity || box.isSoft(j) ? 1 : 0.1) / list.mass[j] : 0;
    }
    const blur = gap < Infinity ? Math.min(gap, relaxation.scoreSpread(list)) / 16 + Number.MIN_VALUE : 1;
    let position = 0;
    let wanted = false;
    let highest = -1;
    for (let g = 0, i = 0; g < list.groupCount; g++) {
      for (; i < list.groups[g].end; i++) {
        let size = 0;
        for (let j = 0; j < scaled.rank; j++) size += weights[j] * Math.abs(heap[list.column(j) + i]);
        const lead = gap < Infinity ? heap[stack.scoresAt + i] - relaxation.thresholds[g] : 0;
        const merit = (size * heap[capacityAt + i]) / (1 + Math.abs(lead) / blur);
        if (merit > highest) {
          position = i;
          wanted = lead > 0;
          highest = merit;
        }
      }
    }
    relaxation.spend(list, 2);
    return { position, wanted };
  }

  private attempt(list: ItemList, multipliers: Float64Array): number {
    this.maximise(list, multipliers);
    return this.relaxation.bound(multipliers);
  }

  /** Takes the best point for the multipliers, then the objective's slopes there as the next multipliers, and so on. */
  private climb(multipliers: Float64Array, steps: number, best: { multipliers: Float64Array; value: number }): void {
    const { findings, relaxation, scaled } = this;
    for (let step = 0, last = -Infinity; step < steps; step++) {
      relaxation.maximise(this.stack.root, multipliers);
      findings.estimate(relaxation.sums);
      if (findings.value <= last) break;
      last = findings.value;
      if (last > best.value) Object.assign(best, { multipliers: multipliers.slice(), value: last });
      multipliers.forEach((slope, j) => {
        const { coefficients } = scaled.columns[j];
        const tangent = slopeAt(coefficients, relaxation.sums[j]);
        // For a concave feature the full step would swing from side to side, so a third of it is taken.
        multipliers[j] = coefficients.length === 3 && coefficients[2] < 0 ? slope + (tangent - slope) / 3 : tangent;
      });
    }
  }

  /** Lowers a bound by moving the soft sides' multipliers as the bundle method proposes. */
  private tune(list: ItemList, multipliers: Float64Array, bound: number): number {
    const { bundle, relaxation, findings, trial, box } = this;
    const spread = relaxation.scoreSpread(list) || (bound - findings.scaledCutoff) / list.units;
    // Changing a multiplier by δ moves about units · δ · entry / spread items across the threshold, and so changes its
    // feature by δ · mass² / (units · spread). The step size is the inverse of that rate.
    for (let j = 0; j < multipliers.length; j++) bundle.stepSizes[j] = (spread * list.units) / (list.mass[j] ** 2 || 1);
    const resolution = box.totalLooseness() + (8 * spread) / list.size;
    const steps = Math.min(MOST_CUTS - 1, bundle.softCount * (2 + (32 - Math.clz32(list.size))));
    bundle.addCut(relaxation.sums, multipliers);
    trial.set(multipliers);
    let boldness = 1;
    let current = true;
    for (let step = 0; step < steps && bound >= findings.scaledCutoff; step++) {
      const tolerance = Math.min(bound - findings.scaledCutoff, resolution) / 8;
      const promised = bound - bundle.propose(multipliers, boldness, tolerance, trial);
      relaxation.work += 300 * bundle.softCount;
      if (!(promised > relaxation.allowance)) break;
      if (promised < tolerance && step > 0 && !current) break;
      const gained = bound - this.attempt(list, trial);
      current = gained > 0;
      if (current) {
        bound = relaxation.bound(trial);
        multipliers.set(trial);
      }
      if (gained > 0.7 * promised) boldness *= 4;
      else if (promised < tolerance) break;
      else if (gained < -promised) boldness /= 2;
      bundle.addCut(relaxation.sums, trial);
    }
    return current ? bound : this.attempt(list, multipliers);
  }
}
