// Builds the convex function that a sweep of cells bounds in place of the model.
import { isZero, weightedSum } from '../../exact/int-vector.js';
import type { Model, Point } from '../../model/model.js';
import { ScaledModel } from '../../model/scaled.js';
import type { Majorant } from '../scores/index.js';
import { Box } from './box.js';
import type { Region } from './region.js';

/** At lower ranks, a larger box costs about as much as `stagger` gains. */
const LEAST_STAGGERED_RANK = 7;

/** Whether the model is a convex quadratic with at most a number of items as its constraint, and so its own majorant. */
export function isConvex({ features, groups }: Model): boolean {
  return groups.length === 1 && features.every(({ coefficients }) => coefficients.length === 3 && coefficients[2] > 0n);
}

/** Whether taking exactly the other items keeps the value of a convex model, as with spins and no linear term. */
export function isSymmetric(model: Model): boolean {
  const { features, linear, counts, groups } = model;
  const units = counts.reduce((sum, count) => sum + count, 0);
  if (!isConvex(model) || !isZero(linear) || groups[0].least + groups[0].most !== units) return false;
  return features.every(
    ({ vector, offset, coefficients }) =>
      coefficients[2] * (weightedSum(vector, counts) + 2n * offset) + coefficients[1] === 0n,
  );
}

export function mirrored(model: Model, { value, counts }: Point): Point {
  return { value, counts: model.counts.map((count, i) => count - counts[i]) };
}

/**
 * Lengthens each side by less than a factor of 2, so that the cells' sides, weighted by the roots of their bends, are
 * evenly spread over an octave at every depth. A cell's bound exceeds its centre's by the sum of its weighted squared
 * radii. With equal sides, a cell that is halved on only some of them has a large sum for its volume, and at rank 12
 * about 1.5 times as many cells are needed. The proof needs only that the new box holds the old one, which lies between
 * −1 and 1 as every region does.
 */
function stagger({ columns }: ScaledModel, low: number[], high: number[]): void {
  const octaves = low.map((end, j) => Math.log2((high[j] - end) * Math.sqrt(columns[j].coefficients[2])));
  const sides = [...low.keys()].filter((j) => Number.isFinite(octaves[j]));
  const phases = octaves.map((octave) => octave - Math.floor(octave));
  sides.sort((a, b) => phases[a] - phases[b]);
  // The sorted phases are moved up to evenly spaced places. No two shortfalls differ by 1, since both lists rise within
  // [0, 1).
  const shortfalls = sides.map((j, place) => place / sides.length - phases[j]);
  const least = Math.min(...shortfalls);
  sides.forEach((j, place) => {
    const extra = (high[j] - low[j]) * (2 ** (shortfalls[place] - least) - 1);
    // The allowances of a sweep need the box to stay between −1 and 1, where all sums are.
    const overshoot = Math.max(0, high[j] + extra - 1);
    high[j] = Math.min(1, high[j] + extra);
    low[j] = Math.max(-1, low[j] - overshoot);
  });
}

/**
 * A convex quadratic above the model on one box around the regions. Concave features and constraints become the lines
 * that the most promising region found for them. With `halved`, a symmetric model keeps half of the box. With
 * `staggered`, a convex model's box is enlarged to suit a sweep.
 */
export function majorantOver(model: Model, regions: readonly Region[], halved: boolean, staggered = false): Majorant {
  const scaled = ScaledModel.of(model);
  const box = new Box(scaled);
  const sides = [...box.low.keys()];
  const low = sides.map((j) => regions.reduce((end, region) => Math.min(end, region.low[j]), Infinity));
  const high = sides.map((j) => regions.reduce((end, region) => Math.max(end, region.high[j]), -Infinity));
  if (halved) {
    const widths = sides.map((j) => (high[j] - low[j]) ** 2 * scaled.columns[j].coefficients[2]);
    const j = widths.indexOf(Math.max(...widths));
    const [, slope, bend] = scaled.columns[j].coefficients;
    // The half starts a little before the centre of symmetry, whose position is rounded, so that it surely holds it.
    low[j] = Math.min(high[j], Math.max(low[j], -slope / (2 * bend) - scaled.rounding));
  }
  if (staggered && isConvex(model) && sides.length >= LEAST_STAGGERED_RANK) stagger(scaled, low, high);
  box.set(low, high);
  box.fit();
  const leader = regions.reduce((a, b) => (b.bound > a.bound ? b : a));
  const bends = sides.map((j) => (box.bend[j] > 0 && box.canSplit(j) ? box.bend[j] : 0));
  const slopes = sides.map((j) => (bends[j] > 0 ? box.secant(j) : box.startingSlope(j, leader.multipliers[j], true)));
  // A parabola less its secant is highest at the ends, where it is bend · radius² above its value in the middle.
  const parts = sides.map((j) => box.conjugate(j, slopes[j]) - bends[j] * ((high[j] - low[j]) / 2) ** 2);
  // The secants, the middles and this sum are rounded, and no feature is above 1.
  const size = sides.reduce((sum, j) => sum + Math.abs(parts[j]) + Math.abs(slopes[j]) + 4 * bends[j], 0);
  return { low, high, slopes, bends, constant: parts.reduce((sum, part) => sum + part, 2 * scaled.rounding * size) };
}
