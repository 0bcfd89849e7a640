// The twin of shaders/scores/scores.wgsl, in AssemblyScript with SIMD. It goes depth first, two halvings at a time, and
// keeps each cell's scores for its children. Where a large subtree lies ahead, it first drops the items that the cell
// decides, which a device cannot. Every `…At` is an address in bytes.
import { addUpPacked } from './packed-sums.as';
import { shorten, tablesOf } from './score-lists.as';
import { addUp, addUpCentre, BLOCK, centreCount, centreSum, List } from './score-sums.as';
import { sum0, sum1, sum2, sum3, sumAbove, sumAt, sumBelow } from './score-sums.as';
import { allocate, atDepth, bendsAt, budget, centreAt, dividing, get, lastDepth, least } from './sweep-input.as';
import {
  listRatio,
  most,
  outputAt,
  put,
  rank,
  root,
  scaledCutoff,
  setTask,
  sized,
  spend,
  work,
} from './sweep-input.as';

export { addressOf, prepare, work } from './sweep-input.as';

const ROUNDOFF: f64 = 1.0 / <f64>(1 << 24);
/** With this few items left, all their choices are tried, and the region search finishes a cell that passes. */
const FEW_ITEMS = 6;
/** A new list is made once the scores' drift has fallen to this share of what it was for the last. */
const SHRINK = 0.65;
/**
 * A cell looks for a threshold of its own if its bound is above the cutoff by this share of its spread. Less slows smooth
 * data.
 */
const SUSPECT_GAP = 0.75;
/** It tries at most this many, and stops once no other could discard it, or lower its bound by this share of its spread. */
const MOST_TRIALS = 8;
const CLOSE_ENOUGH = 0.25;

export let bounded: f64;
/** Cells whose centre alone reached the cutoff, so that splitting cannot discard them. */
export let hopeless: f64;
export let written: i32;
let handed: i32;
let mostHanded: i32;
let mostWritten: i32;
/** The highest bound at a centre so far. That cell is the hint from which the caller climbs. */
let record: f64;

/** Output 0 is the cell with the highest centre. The others are left open, or handed on if `finished`. */
function write(index: i32, finished: bool, depth: i32, bound: f64, threshold: f64, width: f64): void {
  const at = outputAt + ((<usize>(index * (rank + 5))) << 3);
  put(at, 0, finished ? 1 : 0);
  put(at, 1, depth);
  put(at, 2, bound);
  put(at, 3, threshold);
  put(at, 4, width);
  for (let j = 0; j < rank; j++) put(at, 5 + j, get(centreAt, j));
  handed += <i32>finished;
}

// inline
function term(list: List, side: i32, u: f64): f64 {
  return (get(list.fixedAt, side) - get(bendsAt, side) * u) * u;
}

/**
 * Covers the f32 arithmetic on a list. Every score and table entry is at most its item's share of the mass, plus the
 * threshold's travel since the list was made. A stage rounds a table entry, a shift, its product and two sums, which is
 * under 3 roundings for each halving; a block's sum adds BLOCK more, and 8 cover the first scores and all higher orders.
 * A packed list relies on the same count, as `packColumn` explains.
 */
// inline
function allowanceFor(list: List, depth: i32, travel: f64): f64 {
  return <f64>(3 * (depth - list.born) + BLOCK + 8) * ROUNDOFF * (list.mass + travel * list.units) + 1e-30;
}

/** Estimates the mean square of the scores at the current centre. It only steers the threshold. */
// inline
function meanSquare(): f64 {
  let sum = get(bendsAt, 3 * rank) + 1e-30;
  for (let j = 0; j < rank; j++) {
    const distance = get(centreAt, j) - get(bendsAt, 2 * rank + j);
    sum += get(bendsAt, rank + j) * distance * distance;
  }
  return sum;
}

/** How much larger the scores are at the current centre than at one where their mean square was `before`. */
// inline
function growth(before: f64): f64 {
  return max(0.5, min(2.0, sqrt(meanSquare() / before)));
}

/** The threshold that gave the last result of `boundAlone`. */
let ownThreshold: f64;

/**
 * The current cell's lowest bound at a few thresholds. Where many scores tie, as for entries of ±1, the threshold that a cell
 * shares with its siblings costs more than any splitting gains. Every threshold in the list's range gives a true bound, so
 * the choice of trials affects only speed. `threshold` is the parent's, which is in that range. The cell's scores there
 * are given as for `addUp`, and pass through the same one stage of roundings, so `allowanceFor` at this depth covers them.
 */
function boundAlone(list: List, depth: i32, fromAt: usize, stepAt: usize, sign: f32, threshold: f64, travel: f64): f64 {
  const spread = atDepth(depth, 1);
  let base = get(list.fixedAt, rank) + spread;
  for (let j = 0; j < rank; j++) base += term(list, j, get(centreAt, j));

  // The bound is convex in the threshold. These are its last falling and rising tangents, which have no slope until found.
  let fallingSlope: f64 = 0;
  let fallingHeight: f64 = 0;
  let risingSlope: f64 = 0;
  let risingHeight: f64 = 0;
  let lowest: f64 = Infinity;
  let trial = threshold;
  for (let trials = 0; trials < MOST_TRIALS; trials++) {
    const shift = trial - threshold;
    addUpCentre(list, fromAt, stepAt, sign, <f32>shift);
    spend(20 + 0.2 * <f64>list.size);
    const wanted = (trial > 0 ? most : least) - get(list.fixedAt, rank + 1);
    const allowances = allowanceFor(list, depth, travel + abs(shift)) + thresholdAllowance(trial);
    const bound = base + trial * wanted + allowances + centreSum;
    if (bound < lowest) {
      lowest = bound;
      ownThreshold = trial;
    }
    const slope = wanted - centreCount;
    if (bound < scaledCutoff || slope == 0) break;
    if (slope < 0) {
      fallingSlope = slope;
      fallingHeight = bound - slope * shift;
    } else {
      risingSlope = slope;
      risingHeight = bound - slope * shift;
    }

    // Steps downhill double in length until both tangents are known. The next trial is then where those meet.
    let nextShift = shift - Math.sign(slope) * atDepth(depth, 2) * <f64>(1 << trials);
    if (fallingSlope < 0 && risingSlope > 0) {
      nextShift = (risingHeight - fallingHeight) / (fallingSlope - risingSlope);
      const floor = risingHeight + risingSlope * nextShift;
      if (floor >= scaledCutoff && lowest - floor < CLOSE_ENOUGH * spread) break;
    }
    const nextTrial = max(list.lowest, min(list.highest, threshold + nextShift));
    if (nextTrial == trial) break;
    trial = nextTrial;
  }
  return lowest;
}

/**
 * Bounds the current cell's four children, and searches those that may reach the cutoff. The cell's scores are given as for
 * `addUp`, and `positive` as for `addUpPacked`.
 */
function expand(
  list: List,
  depth: i32,
  fromAt: usize,
  stepAt: usize,
  sign: f32,
  positive: f64,
  threshold: f64,
  shift: f64,
  travel: f64,
  width: f64,
): void {
  const tables = tablesOf(list, depth);
  let next = threshold;
  let nextWidth = width;
  if (list.quantum) addUpPacked(list, tables, fromAt, stepAt, sign, positive);
  else if (!sized) addUp(list, tables, fromAt, stepAt, sign, 0, 0, false, false);
  else if (depth & 2) addUp(list, tables, fromAt, stepAt, sign, <f32>shift, 0, true, false);
  else {
    // This is a Newton step towards the threshold that has the right number of items above it. `next_threshold` in
    // shaders/boxes/sift.wgsl takes the same step.
    addUp(list, tables, fromAt, stepAt, sign, <f32>shift, <f32>width, true, true);
    const above = (sumBelow - sumAbove) / (2 * width) + get(list.fixedAt, rank + 1);
    const density = max((sumBelow - 2 * sumAt + sumAbove) / width, 0.25);
    const fewer = threshold + width * max(-2.0, min(2.0, (above - most) / density));
    const more = threshold + width * max(-2.0, min(2.0, (above - least) / density));
    next = max(fewer, min(more, 0));
    nextWidth = max(abs(next - threshold) > 1.5 * width ? 3 * width : width / 2, atDepth(depth, 3));
  }
  spend(60 + (list.quantum ? 0.16 : sized ? 0.4 : 0.3) * <f64>list.size);
  bounded += 4;

  const a = <i32>atDepth(depth, 0);
  const b = <i32>atDepth(depth + 1, 0);
  const firstStep = atDepth(depth + 1, 4 + a);
  const secondStep = atDepth(depth + 2, 4 + b);
  const firstCentre = get(centreAt, a);
  const secondCentre = get(centreAt, b);
  const spread = atDepth(depth + 2, 1);
  let allowance = allowanceFor(list, depth, travel) + tables.loss;
  let base = get(list.fixedAt, rank) + spread;
  if (sized) {
    base += threshold * ((threshold > 0 ? most : least) - get(list.fixedAt, rank + 1));
    allowance += thresholdAllowance(threshold);
  }
  base += allowance;
  for (let j = 0; j < rank; j++) if (j != a && j != b) base += term(list, j, get(centreAt, j));
  const first = sum0,
    second = sum1,
    third = sum2,
    fourth = sum3;

  const guess = next;
  const now = sized ? meanSquare() : 0;

  for (let child = 0; child < 4; child++) {
    let u = child & 2 ? firstCentre + firstStep : firstCentre - firstStep;
    const v = (a == b ? u : secondCentre) + (child & 1 ? secondStep : -secondStep);
    if (a == b) u = v;
    const own = child & 2 ? (child & 1 ? fourth : third) : child & 1 ? second : first;
    let bound = base + own + term(list, a, u) + (a == b ? 0 : term(list, b, v));
    if (bound < scaledCutoff) continue;
    put(centreAt, a, u);
    put(centreAt, b, v);
    if (sized) next = guess * growth(now);
    const ownAt = child == 0 || child == 3 ? tables.sameAt : tables.crossAt;
    if (sized && !dividing && bound - scaledCutoff >= SUSPECT_GAP * spread) {
      bound = min(bound, boundAlone(list, depth + 2, tables.scoresAt, ownAt, child & 2 ? 1 : -1, threshold, travel));
      if (bound < scaledCutoff) continue;
      // That threshold was tested at this cell's centre, so it is a better guess for its children than the Newton step's.
      next = ownThreshold;
    }
    hopeless += <f64>(bound - spread >= scaledCutoff);
    const merit = bound - (sized ? 1.25 : 1) * spread;
    if (merit > record) {
      record = merit;
      write(0, false, depth + 2, bound, next, nextWidth);
    }
    const blurred = 8 * allowance > spread;
    if (depth + 2 >= lastDepth || (blurred && depth == list.born))
      write(written++, true, depth + 2, bound, next, nextWidth);
    else if (
      work >= budget ||
      handed >= mostHanded ||
      written >= mostWritten ||
      next < list.lowest ||
      next > list.highest
    )
      write(written++, false, depth + 2, bound, next, nextWidth);
    else if (
      blurred ||
      (spread > listRatio * (scaledCutoff - bound + spread) && atDepth(depth + 2, 2) < SHRINK * atDepth(list.born, 2))
    )
      enter(list, depth + 2, bound, next, nextWidth);
    else {
      expand(
        list,
        depth + 2,
        tables.scoresAt,
        ownAt,
        child & 2 ? 1 : -1,
        own,
        next,
        next - threshold,
        travel + abs(next - threshold),
        nextWidth,
      );
    }
  }
  put(centreAt, a, firstCentre);
  put(centreAt, b, secondCentre);
}

/**
 * The highest bound at any centre in the cell, over the choices of the list's items from `item` on, which are added to
 * its fixed sums. A point's own features are such a centre, so this needs no spread.
 */
function highest(list: List, depth: i32, threshold: f64, item: i32): f64 {
  const fixedAt = list.fixedAt;
  if (item == list.size) {
    let value = get(fixedAt, rank) + threshold * ((threshold > 0 ? most : least) - get(fixedAt, rank + 1));
    for (let j = 0; j < rank; j++) {
      const radius = atDepth(depth, 4 + j);
      value += term(
        list,
        j,
        max(get(centreAt, j) - radius, min(get(centreAt, j) + radius, get(fixedAt, j) / (2 * get(bendsAt, j)))),
      );
    }
    return value;
  }
  const without = highest(list, depth, threshold, item + 1);
  const savedAt = allocate(list, (rank + 2) << 3);
  memory.copy(savedAt, fixedAt, (rank + 2) << 3);
  for (let j = 0; j < rank + 2; j++) put(fixedAt, j, get(fixedAt, j) + get(list.columnsAt + j * list.stride, item));
  const value = max(without, highest(list, depth, threshold, item + 1));
  memory.copy(fixedAt, savedAt, (rank + 2) << 3);
  return value;
}

/**
 * Covers the f64 rounding of the terms that hold the threshold. Their sizes add up to at most |threshold| · units, and each
 * passes through one addition for each side and fewer than 8 other operations.
 */
// inline
function thresholdAllowance(threshold: f64): f64 {
  return abs(threshold) * root.units * <f64>(rank + 8) * f64.EPSILON;
}

/** Searches the current cell with a list of its own. */
function enter(from: List, depth: i32, bound: f64, threshold: f64, width: f64): void {
  const list = shorten(
    from,
    depth,
    threshold,
    sized ? atDepth(depth, 2) * max(1.0, abs(threshold) / sqrt(meanSquare())) + 2 * width : 0,
  );
  if (list.size <= FEW_ITEMS && depth > 0) {
    spend(<f64>((4 * rank) << list.size));
    if (highest(list, depth, threshold, 0) + thresholdAllowance(threshold) >= scaledCutoff)
      write(written++, true, depth, bound, threshold, width);
  } else {
    const scoresAt = tablesOf(list, depth).scoresAt;
    expand(list, depth, scoresAt, scoresAt, 0, list.positive, threshold, 0, 0, width);
  }
}

export function begin(
  wanted: f64,
  last: i32,
  allowed: f64,
  capacity: i32,
  outputs: i32,
  units: f64,
  divides: bool,
): void {
  setTask(wanted, last, allowed, divides);
  mostWritten = outputs;
  mostHanded = capacity;
  root.units = units;
  bounded = 0;
  hopeless = 0;
  handed = 0;
  written = 1;
  record = -Infinity;
  put(outputAt, 1, 0);
}

/** Searches the cell whose centre was written. Returns whether there is budget and room for another. */
export function search(depth: i32, bound: f64, threshold: f64, width: f64): bool {
  written = 1;
  enter(root, depth, bound, threshold, width);
  return work < budget && handed < mostHanded;
}
