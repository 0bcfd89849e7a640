// Prepares a bound's numbers for shaders/scores/scores.wgsl, and derives the allowance for that kernel's rounding.
import type { Gpu } from '../../backends/gpu/protocol.js';
import { powerOfTwo } from '../../exact/float.js';
import { CHUNK, scoreError, type DeviceBound } from '../boxes/index.js';
import type { ScoreBound } from './score-bound.js';

/**
 * In fixed point, each of a child's four steps is rounded to the nearest integer, and its parent's score is cut to one.
 * The steps are powers of two times an entry, so they are exact before that; the half to spare covers flushed values.
 */
const FIXED_POINT_ERROR = 4 * 0.5 + 1 + 0.5;
/** A chunk's sum must fit an i32. This leaves 2^21 for the errors of its scores, which are far smaller. */
const MOST_SUM = 2 ** 31 * (1 - 2 ** -10);
/**
 * The device reads every item for every cell, and a thread reads only the undecided ones. The device is about this many
 * times as fast for each item, so cells go to the threads once fewer than one item in this many is undecided.
 */
const ADVANTAGE = { software: 8, hardware: 256 };
/** A cell has a fixed cost on a thread, about that of this many items. */
const CELL_OVERHEAD = 128;

/** How shaders/scores/scores.wgsl bounds cells; undefined if f32 is too coarse for even the first ones. */
export function scoresOnDevice(bound: ScoreBound, { software }: Gpu, scaledCutoff: number): DeviceBound | undefined {
  const { columns, middle, counts, rank, quota, tree } = bound;
  const size = counts.length;
  // No score in the cube is above its item's extent, so no useful threshold is above `farthest`.
  const extents = middle.map(Math.abs);
  for (const column of columns) for (let i = 0; i < size; i++) extents[i] += Math.abs(column[i]);
  const farthest = quota ? extents.reduce((top, extent, i) => Math.max(top, extent / counts[i]), 0) : 0;
  const chunks = new Float64Array(Math.ceil(size / CHUNK));
  extents.forEach((extent, i) => (chunks[Math.floor(i / CHUNK)] += extent + farthest * counts[i]));
  const scale = powerOfTwo(Math.floor(Math.log2(MOST_SUM / chunks.reduce((a, b) => Math.max(a, b)))));

  const massOf = (column: Float64Array): number => column.reduce((sum, entry) => sum + Math.abs(entry), 0) * scale;
  const error = scoreError(rank);
  const typical = bound.drift(0) ** 2 + bound.rest;
  const terms = columns.map((column, j) => ({
    slope: bound.slopes[j] * scale,
    bend: bound.bends[j] * scale,
    error: error * massOf(column),
    variance: bound.variances[j] / typical,
    origin: Math.max(-1e6, Math.min(1e6, bound.origins[j])),
  }));
  // The kernel charges each side's error at the child's centre. The parent's is a radius farther out at most, and its
  // steps' entries were rounded too.
  const allowanceAt = (depth: number): number =>
    terms.reduce((sum, term, j) => sum + 2 * term.error * tree.radii[Math.max(0, depth - 4)][j], fixed);
  const fixed = FIXED_POINT_ERROR * size + error * massOf(middle);
  const constant = bound.constant * scale;
  // This is the typical size of the allowances that the kernel adds for itself. It only decides how deep the device goes.
  const usual = terms.reduce(
    (sum, { error: own, slope, bend }) => sum + own / 2 + (error * (Math.abs(slope) + bend)) / 2,
    error * Math.abs(constant),
  );

  const spreadOfScores = Math.hypot(bound.drift(0) / Math.sqrt(rank), massOf(middle) / scale / size);
  const undecided = (depth: number): number => (size * bound.drift(depth) * Math.sqrt(rank)) / (2 * spreadOfScores);
  // The cells that an allowance keeps alive grow as (1 + allowance / spread)^(rank / 2).
  const isBlurred = (depth: number): boolean =>
    !(bound.spread(depth) * scale > Math.max(2, rank / 3) * (allowanceAt(depth) + usual));
  const isSparse = (depth: number): boolean =>
    (undecided(depth) + CELL_OVERHEAD) * ADVANTAGE[software ? 'software' : 'hardware'] < size;
  const lastDepth = Math.min(
    bound.lastDepthFor(scaledCutoff),
    tree.firstDepth((depth) => isBlurred(depth) || (depth > 0 && isSparse(depth))),
  );
  // Terms that come near the largest f32 could add up to an infinity, and a bound to NaN.
  if (lastDepth === 0 || !(Math.abs(constant) + usual / error < 1e30)) return undefined;

  const stride = 4 * Math.ceil((rank + 2) / 4);
  const items = new Float32Array(size * stride);
  [...columns, middle].forEach((column, j) => {
    for (let i = 0; i < size; i++) items[i * stride + j] = column[i] * scale;
  });
  counts.forEach((count, i) => (items[i * stride + rank + 1] = count));
  return {
    stage: { kernel: 'scores', constants: {}, bind: { entries: 'items' } },
    items,
    itemCount: size,
    scale,
    terms,
    quota: quota && { ...quota, farthest: farthest * scale, rest: bound.rest / typical },
    lastDepth,
    fields: (depth) => ({
      base: constant + bound.spread(depth) * scale + allowanceAt(depth),
      spread: bound.spread(depth) * scale * (quota ? 1.25 : 1),
      width: Math.max(1, bound.probeWidth(depth) * scale),
    }),
  };
}
