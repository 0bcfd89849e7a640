// The bound of a cell, in the form that the threads and the device both evaluate.
import { ROUNDOFF, UNDERFLOW } from '../../exact/float.js';
import type { Model } from '../../model/model.js';
import { ScaledModel } from '../../model/scaled.js';
import type { FeatureBox } from '../../types.js';
import { Subdivision, type Cell } from '../boxes/index.js';

/**
 * A convex quadratic that is at least the scaled objective wherever the features are in a box:
 * constant + Σ slopes[j] yⱼ + Σ bends[j] (yⱼ − the middle of side j)² + the linear part.
 */
export interface Majorant extends FeatureBox {
  slopes: number[];
  bends: number[];
  constant: number;
  /** An estimate of its highest value. It is left out if the majorant is the objective itself. */
  peak?: number;
}

/**
 * A majorant over the cube u ∈ [−1, 1]^rank of its curved sides. A parabola lies above its tangent at a cell's centre u
 * by at most bend · radius², so for any threshold τ, no point in the cell is above
 *
 *     Σ max(0, middle[i] + Σ columns[j][i] uⱼ − τ counts[i]) + τ K + constant + Σ (slopes[j] − bends[j] uⱼ) uⱼ + spread.
 */
export class ScoreBound {
  /** The features that are the cube's sides. */
  readonly features: number[];
  readonly columns: Float64Array[];
  readonly middle: Float64Array;
  readonly counts: Int32Array;
  readonly slopes: number[];
  readonly bends: number[];
  /** The constant of the formula above, with `allowance` added. */
  readonly constant: number;
  /** Covers the rounding of all arithmetic in f64, here and on the threads. */
  readonly allowance: number;
  /** K is `most` for a positive threshold, and else `least`. */
  readonly quota?: { least: number; most: number; units: number };
  readonly tree: Subdivision;
  /** From this depth on, the allowance outweighs what splitting can gain. */
  readonly lastDepth: number;
  /** For each side, the mean square of what it adds to one item's score. */
  readonly variances: number[];
  /** The mean square score at u is about Σ variances[j] (uⱼ − origins[j])² + `rest`, and thresholds grow with its root. */
  readonly origins: number[];
  readonly rest: number;

  constructor(
    model: Model,
    private readonly majorant: Majorant,
  ) {
    const scaled = ScaledModel.of(model);
    const scaledEntries = scaled.columns.map((_, j) => scaled.entries(j));
    const { low, high } = majorant;
    const { counts, groups } = model;
    this.counts = counts;
    this.features = [...majorant.bends.keys()].filter((j) => majorant.bends[j] > 0);
    const middle = new Float64Array(counts.length);
    this.middle = middle;
    let constant = majorant.constant;
    let size = Math.abs(majorant.constant);
    [...majorant.slopes, scaled.linearSlope].forEach((slope, j) => {
      const { offset, magnitude } = scaled.columns[j];
      const entries = scaledEntries[j];
      for (let i = 0; slope !== 0 && i < middle.length; i++) middle[i] += slope * entries[i] * counts[i];
      constant += slope * offset;
      size += Math.abs(slope) * magnitude;
    });
    const radii = this.features.map((j) => sideRadius(majorant, j));
    // The majorant's slope along a side changes by this much from the side's middle to its end.
    const swings = this.features.map((j, side) => 2 * majorant.bends[j] * radii[side]);
    this.columns = this.features.map((j, side) => scaledEntries[j].map((entry, i) => swings[side] * entry * counts[i]));
    this.slopes = this.features.map((j, side) => swings[side] * (scaled.columns[j].offset - (low[j] + high[j]) / 2));
    this.bends = radii.map((radius, side) => (swings[side] * radius) / 2);

    // A side adds three kinds of term to a bound: its column's entries, its slope and its bend. Each is the side's swing
    // times numbers whose sizes add up to at most 1, 2 and 1, since no feature is above 1. So all terms together have a size
    // under `size` plus 4 swings a side. Each term passes through fewer than `operations` roundings: its conversion, its
    // product, one for each other side or item in a sum, and the few that join the sums. The threshold's terms are not
    // covered here, since their size depends on the cell.
    const operations = counts.length + 4 * scaled.rank + 64;
    this.allowance = operations * ROUNDOFF * swings.reduce((sum, swing) => sum + 4 * swing, size) + UNDERFLOW;
    this.constant = constant + this.allowance;

    const units = counts.reduce((sum, count) => sum + count, 0);
    // The quotas of several groups are relaxed to their total.
    const total = totalQuota(groups);
    if (total.least > 0 || total.most < units)
      this.quota = { least: total.least, most: Math.min(units, total.most), units };
    this.variances = this.columns.map(
      (column) => column.reduce((sum, entry, i) => sum + (entry * entry) / counts[i], 0) / units,
    );
    const products = [...this.columns, middle].map(
      (column) => column.reduce((sum, entry, i) => sum + (entry * middle[i]) / counts[i], 0) / units,
    );
    this.origins = this.variances.map((variance, side) => -products[side] / variance || 0);
    this.rest = this.origins.reduce(
      (left, origin, side) => Math.max(0, left + origin * products[side]),
      products.at(-1)!,
    );
    this.tree = new Subdivision(this.bends.map(Math.sqrt));
    this.lastDepth = this.tree.firstDepth((depth) => this.spread(depth) < 8 * this.allowance);
  }

  get rank(): number {
    return this.features.length;
  }

  /** Cells this deep go to the region search, since the majorant lies above the objective by more than their spread. */
  lastDepthFor(scaledCutoff: number): number {
    const slack = (this.majorant.peak ?? -Infinity) - scaledCutoff;
    return Math.min(
      this.lastDepth,
      this.tree.firstDepth((depth) => depth > 0 && this.spread(depth) < slack),
    );
  }

  /** The most by which the majorant lies above its tangent at the centre of a cell of this depth. */
  spread(depth: number): number {
    return this.tree.radii[depth].reduce((sum, radius, side) => sum + this.bends[side] * radius * radius, 0);
  }

  /** How far a typical item's score moves between the centre of a cell and a corner. */
  drift(depth: number): number {
    const { radii } = this.tree;
    return Math.sqrt(radii[depth].reduce((sum, radius, side) => sum + this.variances[side] * radius * radius, 0));
  }

  /** A threshold is improved from sums at a distance to either side of it. This is the least such distance. */
  probeWidth(depth: number): number {
    return this.drift(depth) / Math.sqrt(this.rank) + UNDERFLOW;
  }

  root(bound: number): Cell {
    return this.tree.root(0, bound, this.probeWidth(0));
  }

  /** A box of the scaled features that holds the cell. */
  boxOf(cell: Cell): FeatureBox {
    const { majorant, tree } = this;
    const low = [...majorant.low];
    const high = [...majorant.high];
    tree.centre(cell).forEach((u, side) => {
      const j = this.features[side];
      const middle = (low[j] + high[j]) / 2;
      const radius = sideRadius(majorant, j);
      // Each end below is rounded five times, and no number in it is above 1.
      const reach = radius * tree.radii[cell.depth][side] + 4 * ROUNDOFF;
      low[j] = Math.max(low[j], middle + radius * u - reach);
      high[j] = Math.min(high[j], middle + radius * u + reach);
    });
    return { low, high };
  }

  /** The majorant's slopes at a cell's centre. */
  slopesAt(cell: Cell): number[] {
    const { low, high, slopes, bends } = this.majorant;
    const moved = [...slopes];
    this.tree.centre(cell).forEach((u, side) => {
      const j = this.features[side];
      moved[j] += bends[j] * (high[j] - low[j]) * u;
    });
    return moved;
  }

  /** Estimates the majorant's highest value, by climbing three steps from both ends of each axis. It proves nothing. */
  estimatePeak(): number {
    const { columns, slopes, bends } = this;
    let peak = -Infinity;
    for (let start = 0; start < 2 * this.rank; start++) {
      let u = bends.map((_, side): number => (side === start >> 1 ? 1 - 2 * (start & 1) : 0));
      for (let step = 0; step < 3; step++) {
        const scores = this.middle.slice();
        columns.forEach((column, side) => {
          for (let i = 0; i < scores.length; i++) scores[i] += u[side] * column[i];
        });
        const threshold = this.thresholdOf(scores);
        const leads = scores.map((score, i) => Math.max(0, score - threshold * this.counts[i]));
        const price = threshold * (this.quota ? this.quota[threshold > 0 ? 'most' : 'least'] : 0);
        const own = u.reduce((sum, at, side) => sum + (slopes[side] - bends[side] * at) * at, this.constant);
        peak = Math.max(
          peak,
          leads.reduce((sum, lead) => sum + lead, own + price),
        );
        const sums = columns.map((column) => {
          let sum = 0;
          for (let i = 0; i < leads.length; i++) sum += Number(leads[i] > 0) * column[i];
          return sum;
        });
        u = sums.map((sum, side) => Math.max(-1, Math.min(1, (sum + slopes[side]) / (2 * bends[side]))));
      }
    }
    return peak;
  }

  private thresholdOf(scores: Float64Array): number {
    if (!this.quota) return 0;
    const { least, most, units } = this.quota;
    const sorted = scores.map((score, i) => score / this.counts[i]).sort();
    const [high, low] = [least, most].map((size) => sorted[Math.floor((1 - size / units) * (sorted.length - 1))]);
    return Math.max(low, Math.min(high, 0));
  }
}

/** Half the length of a side, widened by more than the rounding of its middle, so that the cube surely covers the box. */
function sideRadius({ low, high }: FeatureBox, j: number): number {
  return (high[j] - low[j]) / 2 + 4 * ROUNDOFF;
}

function totalQuota(groups: Model['groups']): { least: number; most: number } {
  return groups.reduce((total, { least, most }) => ({ least: total.least + least, most: total.most + most }), {
    least: 0,
    most: 0,
  });
}
