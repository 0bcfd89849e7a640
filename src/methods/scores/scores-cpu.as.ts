// The twin of shaders/scores/scores.wgsl, in AssemblyScript with SIMD. It goes depth first, two halvings at a time, and
// keeps each cell's scores for its children. Where a large subtree lies ahead, it first drops the items that the cell
// decides, which a device cannot. Every `…At` is an address in bytes; scores-cpu.ts lays out the input.
import { sumOfPair } from '../../backends/cpu/heap.as';
import { addUpPacked, packedBytes, packFirstScores, packTables, quantumFor } from './packed-sums.as';
import { addUp, addUpCentre, BLOCK, centreCount, centreSum, List, Tables } from './score-sums.as';
import { sum0, sum1, sum2, sum3, sumAbove, sumAt, sumBelow } from './score-sums.as';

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
/** At lower ranks a list serves too few cells to repay its packing. */
const LEAST_PACKED_RANK = 5;

let rank: i32;
let lastDepth: i32;
let sized: bool;
let least: f64;
let most: f64;
let root = changetype<List>(0);
/** For each depth: the side to halve, the spread, the drift, the least probe, then every side's radius. */
let depthsAt: usize;
/** For each side its bend; then the variances, the origins and the rest of score-bound.ts. */
let bendsAt: usize;
let centreAt: usize;
let outputAt: usize;
let scaledCutoff: f64;
let budget: f64;
/** Whether the task divides a search into shards. Its bounds must then be those of every release, to the last bit. */
let dividing: bool;
/** A new list is made once a cell's spread is this many times the distance from its centre's bound to the cutoff. */
let listRatio: f64;

export let work: f64;
export let bounded: f64;
/** Cells whose centre alone reached the cutoff, so that splitting cannot discard them. */
export let hopeless: f64;
export let written: i32;
let handed: i32;
let mostHanded: i32;
let mostWritten: i32;
/** The highest bound at a centre so far. That cell is the hint from which the caller climbs. */
let record: f64;

// inline
function get(at: usize, index: i32): f64 {
  return load<f64>(at + ((<usize>index) << 3));
}

// inline
function put(at: usize, index: i32, value: f64): void {
  store<f64>(at + ((<usize>index) << 3), value);
}

// inline
function atDepth(depth: i32, field: i32): f64 {
  return get(depthsAt, depth * (rank + 4) + field);
}

function allocate(list: List, bytes: usize): usize {
  const at = list.top;
  list.top += (bytes + 15) & ~15;
  const missing = <i32>((list.top + 256) >> 16) + 1 - memory.size();
  if (missing > 0 && memory.grow(missing + (memory.size() >> 2)) < 0) unreachable();
  return at;
}

function newList(at: usize, size: i32): List {
  const list = changetype<List>(at);
  list.top = at + 128;
  list.size = size;
  list.stride = (<usize>((size + 3) & ~3)) << 3;
  list.fixedAt = allocate(list, (rank + 2) << 3);
  list.columnsAt = allocate(list, (rank + 2) * list.stride);
  list.lowest = -Infinity;
  list.highest = Infinity;
  return list;
}

/** Reserves the input, and returns where it starts: depths, bends, centre, output, then the root's sums and columns. */
export function prepare(
  sides: i32,
  size: i32,
  depths: i32,
  mostOutputs: i32,
  limited: bool,
  low: f64,
  high: f64,
  ratio: f64,
): usize {
  rank = sides;
  lastDepth = depths;
  sized = limited;
  least = low;
  most = high;
  listRatio = ratio;
  const head = changetype<List>((__heap_base + 15) & ~15);
  head.top = changetype<usize>(head) + 128;
  depthsAt = allocate(head, ((depths + 1) * (rank + 4)) << 3);
  bendsAt = allocate(head, (3 * rank + 1) << 3);
  centreAt = allocate(head, rank << 3);
  outputAt = allocate(head, (mostOutputs * (rank + 5)) << 3);
  root = newList(head.top, size);
  return depthsAt;
}

export function addressOf(part: i32): usize {
  return part == 0 ? bendsAt : part == 1 ? centreAt : part == 2 ? outputAt : part == 3 ? root.fixedAt : root.columnsAt;
}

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

/** The list of the current cell, from that of an ancestor. Its first scores are fresh from f64. */
function shorten(from: List, depth: i32, threshold: f64, window: f64): List {
  const stride = from.stride;
  const countsAt = from.columnsAt + (rank + 1) * stride;
  const top = from.top;
  const scoresAt = allocate(from, stride);
  const takenAt = allocate(from, stride);
  const keptAt = allocate(from, stride >> 1);
  const start = from.top;
  from.top = top;

  let size = 0;
  let mass = f64x2.splat(0);
  let widest = f64x2.splat(0);
  const zero = f64x2.splat(0);
  for (let i: usize = 0; i < stride; i += 16) {
    const count = v128.load(countsAt + i);
    let score = f64x2.sub(v128.load(countsAt - stride + i), f64x2.mul(f64x2.splat(threshold), count));
    let reach = zero;
    let at = from.columnsAt + i;
    const radiiAt = depthsAt + ((<usize>(depth * (rank + 4) + 4)) << 3);
    for (let j: usize = 0; j < (<usize>rank) << 3; j += 8, at += stride) {
      const entry = v128.load(at);
      score = f64x2.add(score, f64x2.mul(entry, v128.load64_splat(centreAt + j)));
      reach = f64x2.add(reach, f64x2.mul(f64x2.abs(entry), v128.load64_splat(radiiAt + j)));
    }
    const margin = f64x2.add(reach, f64x2.mul(f64x2.splat(window), count));
    const open = f64x2.lt(f64x2.abs(score), margin);
    const extent = v128.and(open, f64x2.add(f64x2.abs(score), reach));
    mass = f64x2.add(mass, extent);
    widest = f64x2.pmax(widest, extent);
    v128.store(scoresAt + i, score);
    v128.store(takenAt + i, v128.andnot(f64x2.gt(score, zero), open));
    const bits = i64x2.bitmask(open);
    store<u32>(keptAt + ((<usize>size) << 2), <u32>i);
    size += bits & 1;
    store<u32>(keptAt + ((<usize>size) << 2), <u32>i + 8);
    size += bits >> 1;
  }

  const list = newList(start, size);
  for (let j = 0; j < rank + 2; j++) {
    const at = from.columnsAt + j * stride;
    const to = list.columnsAt + j * list.stride;
    let first = zero;
    let second = zero;
    for (let i: usize = 0; i < stride; i += 32) {
      first = f64x2.add(first, v128.and(v128.load(at + i), v128.load(takenAt + i)));
      second = f64x2.add(second, v128.and(v128.load(at + i, 16), v128.load(takenAt + i, 16)));
    }
    put(list.fixedAt, j, get(from.fixedAt, j) + sumOfPair(f64x2.add(first, second)));
    for (let i = 0; i < size; i++) put(to, i, load<f64>(at + load<u32>(keptAt + ((<usize>i) << 2))));
    for (let i = size; i & 3; i++) put(to, i, 0);
  }
  list.mass = sumOfPair(mass);
  list.lowest = max(from.lowest, threshold - window);
  list.highest = min(from.highest, threshold + window);
  list.born = depth;
  list.stagesAt = allocate(list, 2 * lastDepth + 4);
  memory.fill(list.stagesAt + 2 * depth, 0, 2 * (lastDepth - depth) + 4);
  list.countsAt = allocate(list, list.stride >> 1);
  list.units = 0;
  const widestScore = max(f64x2.extract_lane(widest, 0), f64x2.extract_lane(widest, 1));
  const mayPack = !sized && !dividing && rank >= LEAST_PACKED_RANK;
  list.quantum = mayPack ? quantumFor(size, widestScore, lastDepth + 2, atDepth(depth + 2, 1)) : 0;
  const tables = tablesOf(list, depth);
  const ownAt = list.quantum ? allocate(list, list.stride >> 1) : tables.scoresAt;
  for (let i = 0; i < ((size + 3) & ~3); i++) {
    const count = get(list.columnsAt + (rank + 1) * list.stride, i);
    list.units += count;
    store<f32>(list.countsAt + ((<usize>i) << 2), <f32>count);
    store<f32>(
      ownAt + ((<usize>i) << 2),
      i < size ? <f32>load<f64>(scoresAt + load<u32>(keptAt + ((<usize>i) << 2))) : 0,
    );
  }
  if (list.quantum) packFirstScores(list, tables, ownAt);
  work += 200 + 0.5 * <f64>((rank + 4) * (from.size + size));
  return list;
}

function tablesOf(list: List, depth: i32): Tables {
  const known = load<usize>(list.stagesAt + 2 * depth);
  if (known) return changetype<Tables>(known);
  const tables = changetype<Tables>(allocate(list, offsetof<Tables>()));
  store<usize>(list.stagesAt + 2 * depth, changetype<usize>(tables));
  const sameAt = allocate(list, list.stride >> 1);
  const crossAt = allocate(list, list.stride >> 1);
  tables.sameAt = sameAt;
  tables.crossAt = crossAt;
  tables.scoresAt = allocate(list, list.stride >> 1);
  const a = <i32>atDepth(depth, 0);
  const b = <i32>atDepth(depth + 1, 0);
  const firstStep = f64x2.splat(atDepth(depth + 1, 4 + a));
  const secondStep = f64x2.splat(atDepth(depth + 2, 4 + b));
  let sameSum = f64x2.splat(0);
  let crossSum = sameSum;
  for (let i: usize = 0; i < list.stride; i += 16) {
    const first = f64x2.mul(firstStep, v128.load(list.columnsAt + a * list.stride + i));
    const second = f64x2.mul(secondStep, v128.load(list.columnsAt + b * list.stride + i));
    sameSum = f64x2.add(sameSum, f64x2.add(first, second));
    crossSum = f64x2.add(crossSum, f64x2.sub(first, second));
    v128.store64_lane(sameAt + (i >> 1), f32x4.demote_f64x2_zero(f64x2.add(first, second)), 0);
    v128.store64_lane(crossAt + (i >> 1), f32x4.demote_f64x2_zero(f64x2.sub(first, second)), 0);
  }
  tables.sameSum = sumOfPair(sameSum);
  tables.crossSum = sumOfPair(crossSum);
  tables.loss = 0;
  if (list.quantum) {
    const earlierLoss = depth > list.born ? tablesOf(list, depth - 2).loss : 0;
    packTables(list, tables, allocate(list, packedBytes(list)), earlierLoss);
  }
  work += 40 + 0.8 * <f64>list.size;
  return tables;
}

// inline
function term(list: List, side: i32, u: f64): f64 {
  return (get(list.fixedAt, side) - get(bendsAt, side) * u) * u;
}

/**
 * Covers the f32 arithmetic on a list. Every score and table entry is at most its item's share of the mass, plus the
 * threshold's travel since the list was made. A stage rounds a table entry, a shift, its product and two sums, which is
 * under 3 roundings for each halving; a block's sum adds BLOCK more, and 8 cover the first scores and all higher orders.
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
    work += 20 + 0.2 * <f64>list.size;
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
  work += 60 + (list.quantum ? 0.16 : sized ? 0.4 : 0.3) * <f64>list.size;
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
    work += <f64>((4 * rank) << list.size);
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
  dividing = divides;
  mostWritten = outputs;
  scaledCutoff = wanted;
  lastDepth = last;
  budget = allowed;
  mostHanded = capacity;
  root.units = units;
  work = 0;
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
