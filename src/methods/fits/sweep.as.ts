// The quick way through the cells of one list, in f32: the twin of shaders/fits/residuals.wgsl, with the bound of bound.ts.
// It goes depth first, two halvings at a time, with the threshold and the fit that each cell inherits. Every cell that it
// does not discard is written out for the caller. sweep.ts lays out the input.
import { get, getVector, put, putVector, rowTimes, sumOfQuad } from '../../backends/cpu/heap.as';

/** One operation in f32 errs by at most this share of its result. */
const ROUNDING: f64 = 1.0 / <f64>(1 << 24);
/** A lane adds up this many terms in f32 before its sum is moved to f64. */
const LANE_TERMS = 32;
/** The fit of the reference moves after every this many halvings, by this share of the way to the chosen units' own. */
const REFIT_HALVINGS = 4;
const PACE: f64 = 0.5;
const MOST_MULTIPLE: f64 = 64;
/** The window around a threshold is at least this share of it. */
const LEAST_WINDOW: f64 = 0.125;
/** A threshold that is far outside its window is moved again, up to this many times in all. */
const MOST_TRIES = 3;
/** A cell seems to be on a flat if its margin is this share of the first cell's. */
const SHRUNK: f64 = 1.0 / 32;
/** A cell needs f64 once the allowance is this share of its spread. */
const BLURRED: f64 = 0.25;

/** The list. Each of its columns holds f32 in `length` entries, times the root of the row's count. The counts come last. */
let listAt: i32;
let length: i32;
let sides: i32;
let shared: i32;
let width: i32;
let units: f64;
let keptUnits: f64;
/** Square matrices of `width` rows. */
let keptAt: i32;
let possibleAt: i32;
let mostSquares: f64;
/** The share of the terms' sizes by which the parts in f64 can err. */
let fineError: f64;

let need: f64;
let squares: f64;
let ratio: f64;
let leastThreshold: f64;
let reviewRatio: f64;

let centreAt: i32;
/** For each halving from the first cell: its side, its step, and the spread before it. */
let halvingsAt: i32;
let mostHalvings: i32;
/** How many of those are filled in, and the radii after them. The sides to halve follow the radii. */
let prepared: i32;
let radiiAt: i32;
let stretch: f64;
/** Σ |centre| + radius for the first cell, which is at least Σ |m| for every m in it. */
let extent: f64;
/** Whether the first cell has had a review, and the margin under which a later cell seems to be on a flat. */
let isReviewed: bool;
let leastMargin: f64;
/** Whether a cell was written for review. */
let hasHard: bool;
let outAt: i32;
let roomLeft: i32;
let workLeft: f64;
let bounded: f64;

/** out = each entry times the root of its row's count, and then the counts, in f32. */
export function writeSingles(toAt: i32, fromAt: i32, size: i32, columns: i32): void {
  const countsAt = fromAt + columns * size;
  for (let i = 0; i < size; i++) {
    const root = sqrt(get(countsAt + i));
    for (let j = 0; j <= columns; j++) {
      const entry = get(fromAt + j * size + i);
      store<f32>(((<usize>toAt) << 3) + ((<usize>(j * size + i)) << 2), <f32>(j < columns ? root * entry : entry));
    }
  }
}

export function setList(at: i32, size: i32, ownUnits: f64, ownKeptUnits: f64, matricesAt: i32, error: f64): void {
  listAt = at;
  length = size / 2;
  units = ownUnits;
  keptUnits = ownKeptUnits;
  keptAt = matricesAt;
  possibleAt = matricesAt + width * width;
  fineError = error;
}

export function setShape(ownSides: i32, ownShared: i32, ownWidth: i32, most: f64, least: f64, review: f64): void {
  sides = ownSides;
  shared = ownShared;
  width = ownWidth;
  mostSquares = most;
  leastThreshold = least;
  reviewRatio = review;
}

export function setLevel(ownNeed: f64, ownSquares: f64, ownRatio: f64): void {
  need = ownNeed - keptUnits;
  squares = ownSquares;
  ratio = ownRatio;
}

// inline
function columnAt(column: i32): i32 {
  return listAt + column * length;
}

function formAt(matrixAt: i32, vectorAt: i32, order: i32): f64 {
  let sum: f64 = 0;
  for (let a = 0; a < order; a++) sum += get(vectorAt + a) * rowTimes(matrixAt + a * width, vectorAt, order);
  return sum;
}

function combineSingles(toAt: i32, factorsAt: i32, columns: i32): void {
  for (let i = 0; i < length; i += 2) {
    let sum = f32x4.splat(0);
    for (let j = 0; j < columns; j++)
      sum = f32x4.add(sum, f32x4.mul(f32x4.splat(<f32>get(factorsAt + j)), getVector(columnAt(j) + i)));
    putVector(toAt + i, sum);
  }
  workLeft -= <f64>(columns * length) / 4;
}

/**
 * A reference is its `width` multiples, its sum of squares, the sum of the multiples' sizes, and then its column. This
 * completes one from its multiples.
 */
function completeReference(at: i32): void {
  let size: f64 = 0;
  for (let a = 0; a < width; a++) size += abs(get(at + a));
  put(at + width, formAt(possibleAt, at, width));
  put(at + width + 1, size);
  combineSingles(at + width + 2, at, width);
}

/** count · threshold + factor · e², for four rows. */
// inline
function capAt(i: i32, countsAt: i32, eAt: i32, thresholds: v128, factors: v128): v128 {
  const cap = f32x4.mul(thresholds, getVector(countsAt + i));
  if (eAt == 0) return cap;
  const e = getVector(eAt + i);
  return f32x4.add(cap, f32x4.mul(factors, f32x4.mul(e, e)));
}

/** Writes a new reference, whose fit is nearer to that of the units under the threshold. It only steers. */
function refit(toAt: i32, fromAt: i32, residualsAt: i32, threshold: f64, factor: f64): void {
  const eAt = fromAt + width + 2;
  const pullsAt = toAt + width + 2;
  for (let i = 0; i < length; i += 2) {
    const r = getVector(residualsAt + i);
    const cap = capAt(i, columnAt(width), eAt, f32x4.splat(<f32>threshold), f32x4.splat(<f32>factor));
    putVector(pullsAt + i, v128.and(getVector(eAt + i), f32x4.lt(f32x4.mul(r, r), cap)));
  }
  for (let a = 0; a < width; a++) put(toAt + a, get(fromAt + a));
  for (let a = 0; a < shared; a++) {
    let sum = f32x4.splat(0);
    for (let i = 0, at = columnAt(a); i < length; i += 2)
      sum = f32x4.add(sum, f32x4.mul(getVector(pullsAt + i), getVector(at + i)));
    const gradient = sumOfQuad(sum) + rowTimes(keptAt + a * width, fromAt, width);
    const moved = get(fromAt + a) - (PACE * gradient) / (get(possibleAt + a * width + a) + ROUNDING);
    put(toAt + a, max(-MOST_MULTIPLE, min(MOST_MULTIPLE, moved)));
  }
  workLeft -= <f64>(shared * (length / 4 + 4 * width));
  completeReference(toAt);
}

/** What rounding can take from a slack. `size` is the sum of the sizes of the reference's multiples. */
// inline
function allowance(spread: f64, threshold: f64, factor: f64, size: f64): f64 {
  // A term of a residual is rounded at most three times as it is made, and then once for each side and each halving. The
  // spare roundings cover this function's own.
  const error = <f64>(width + mostHalvings + 6) * ROUNDING;
  // This bounds the length of the vector of all residuals' errors, and is far more than f32 can lose by underflow.
  const blur = error * extent * sqrt(mostSquares);
  const references = factor * mostSquares * size * size;
  // A wanted subset has Σ r² ≤ most. So its rounded residuals have a length of at most √most + blur, by the triangle
  // inequality. In the same way a Σ e² is off by less than 3 `error`s of its largest value, and a slack has two
  // such sums: over all units, and within the caps. The kernel has only the second.
  const most = spread + squares + references;
  const inputs = (2 * sqrt(most) + blur) * blur + 6 * error * references;
  // A term of the capped sum is no larger than its cap. It is rounded under 8 times, and then along its lane.
  const caps = (units + keptUnits) * abs(threshold) + references;
  return inputs + (LANE_TERMS + 8) * ROUNDING * caps + fineError * (mostSquares * extent * extent + caps);
}

// inline
function plusCapped(sum: v128, residuals: v128, caps: v128): v128 {
  return f32x4.add(sum, f32x4.pmin(f32x4.mul(residuals, residuals), caps));
}

/** Writes Σ min(r², cap) for the four r = residuals ∓ x · first ∓ y · second. The sign of x changes fastest. */
// inline
function writeCappedSums(
  toAt: i32,
  residualsAt: i32,
  eAt: i32,
  firstAt: i32,
  secondAt: i32,
  x: f64,
  y: f64,
  threshold: f64,
  factor: f64,
): void {
  const countsAt = columnAt(width);
  const xs = f32x4.splat(<f32>x);
  const ys = f32x4.splat(<f32>y);
  const thresholds = f32x4.splat(<f32>threshold);
  const factors = f32x4.splat(<f32>factor);
  for (let child = 0; child < 4; child++) put(toAt + child, 0);
  for (let start = 0; start < length; start += 2 * LANE_TERMS) {
    let lowLow = f32x4.splat(0);
    let highLow = lowLow;
    let lowHigh = lowLow;
    let highHigh = lowLow;
    for (let i = start, end = min(length, start + 2 * LANE_TERMS); i < end; i += 2) {
      const caps = capAt(i, countsAt, eAt, thresholds, factors);
      const first = f32x4.mul(xs, getVector(firstAt + i));
      const second = f32x4.mul(ys, getVector(secondAt + i));
      const residuals = getVector(residualsAt + i);
      const low = f32x4.sub(residuals, second);
      const high = f32x4.add(residuals, second);
      lowLow = plusCapped(lowLow, f32x4.sub(low, first), caps);
      highLow = plusCapped(highLow, f32x4.add(low, first), caps);
      lowHigh = plusCapped(lowHigh, f32x4.sub(high, first), caps);
      highHigh = plusCapped(highHigh, f32x4.add(high, first), caps);
    }
    put(toAt, get(toAt) + sumOfQuad(lowLow));
    put(toAt + 1, get(toAt + 1) + sumOfQuad(highLow));
    put(toAt + 2, get(toAt + 2) + sumOfQuad(lowHigh));
    put(toAt + 3, get(toAt + 3) + sumOfQuad(highHigh));
  }
}

/** The units that score under each end of the window, as `shift` last counted them. */
let underLow: f64;
let underHigh: f64;

/** Writes the residuals `from` + x · first + y · second, and counts those under both ends of the threshold's window. */
// inline
function shift(
  toAt: i32,
  fromAt: i32,
  eAt: i32,
  firstAt: i32,
  secondAt: i32,
  x: f64,
  y: f64,
  threshold: f64,
  window: f64,
  factor: f64,
): void {
  const countsAt = columnAt(width);
  const xs = f32x4.splat(<f32>x);
  const ys = f32x4.splat(<f32>y);
  const lows = f32x4.splat(<f32>(threshold - window));
  const highs = f32x4.splat(<f32>(threshold + window));
  const factors = f32x4.splat(<f32>factor);
  let lowCounts = f32x4.splat(0);
  let highCounts = lowCounts;
  for (let i = 0, end = length; i < end; i += 2) {
    const moved = f32x4.add(getVector(fromAt + i), f32x4.mul(ys, getVector(secondAt + i)));
    const r = f32x4.add(moved, f32x4.mul(xs, getVector(firstAt + i)));
    putVector(toAt + i, r);
    let scores = f32x4.mul(r, r);
    if (eAt != 0) scores = f32x4.sub(scores, f32x4.mul(factors, f32x4.mul(getVector(eAt + i), getVector(eAt + i))));
    const counts = getVector(countsAt + i);
    lowCounts = f32x4.add(lowCounts, v128.and(counts, f32x4.lt(scores, f32x4.mul(counts, lows))));
    highCounts = f32x4.add(highCounts, v128.and(counts, f32x4.lt(scores, f32x4.mul(counts, highs))));
  }
  underLow = sumOfQuad(lowCounts);
  underHigh = sumOfQuad(highCounts);
}

/** A cell is written as its halvings, whether it needs a review, its slack, threshold and window, its centre and its fit. */
function writeCell(halvings: i32, isHard: bool, slack: f64, threshold: f64, window: f64, referenceAt: i32): void {
  // A new sweep from a cell would take as long again to see a flat, so once one cell is hard, all that are left count as such.
  hasHard = hasHard || isHard;
  put(outAt, halvings);
  put(outAt + 1, hasHard ? 1 : 0);
  put(outAt + 2, slack);
  put(outAt + 3, threshold);
  put(outAt + 4, window);
  for (let j = 0; j < sides; j++) put(outAt + 5 + j, get(centreAt + j));
  for (let a = 0; a < width; a++) put(outAt + 5 + sides + a, get(referenceAt + a));
  outAt += 5 + sides + width;
  roomLeft--;
}

/**
 * Writes the slacks of the four children of the cell at `centreAt`, or with `isSplit` false its own. Returns the allowance
 * that they include.
 */
function writeSlacks(toAt: i32, halvings: i32, isSplit: bool, residualsAt: i32, threshold: f64, referenceAt: i32): f64 {
  const own = halvingsAt + 3 * halvings;
  const a = <i32>get(own);
  const b = <i32>get(own + 3);
  const stepA = isSplit ? get(own + 1) : 0;
  const stepB = isSplit ? get(own + 4) : 0;
  const spread = spreadAfter(isSplit ? halvings + 2 : halvings);
  const last = sides - 1;
  const t = get(centreAt + last);
  const farthest = abs(t) + (a == last ? stepA : 0) + (b == last ? stepB : 0);
  const factor = ratio * farthest * farthest;
  const eAt = referenceAt + width + 2;
  // Each loop is compiled twice, since without a reference it has less to do.
  if (shared == 0) writeCappedSums(toAt, residualsAt, 0, columnAt(a), columnAt(b), stepA, stepB, threshold, 0);
  else writeCappedSums(toAt, residualsAt, eAt, columnAt(a), columnAt(b), stepA, stepB, threshold, factor);
  workLeft -= <f64>(50 + length);

  // For a row with the cap count · τ + factor · e², count · min(score, τ) is min(r², cap) − factor · e². So bound.ts gives
  //
  //     slack = spread + t² squares + (units − need) τ + factor · Σ e² − Σ min(r², cap) − the kept units' Σ r²,
  //
  // where Σ e² is over the undecided and the kept units together.
  const blurred = allowance(spread, threshold, factor, get(referenceAt + width + 1));
  const common = spread + factor * get(referenceAt + width) + (units - need) * threshold + blurred;
  const atCentre = keptUnits > 0 ? formAt(keptAt, centreAt, sides) : 0;
  const slopeA = keptUnits > 0 ? 2 * rowTimes(keptAt + a * width, centreAt, sides) : 0;
  const slopeB = keptUnits > 0 ? 2 * rowTimes(keptAt + b * width, centreAt, sides) : 0;
  for (let child = 0; child < 4; child++) {
    const x = child & 1 ? stepA : -stepA;
    const y = child & 2 ? stepB : -stepB;
    const childT = t + (a == last ? x : 0) + (b == last ? y : 0);
    const alongA = x * (slopeA + x * get(keptAt + a * width + a) + 2 * y * get(keptAt + a * width + b));
    const keptSquares = atCentre + alongA + y * (slopeB + y * get(keptAt + b * width + b));
    put(toAt + child, common + childT * childT * squares - keptSquares - get(toAt + child));
  }
  return blurred;
}

// inline
function spreadAfter(halvings: i32): f64 {
  return get(halvingsAt + 3 * halvings + 2);
}

/**
 * A cell's centre misses the level by a margin, which is its spread less its slack. It closes once its spread is under that.
 * So a cell with a small margin has many descendants, and so may one whose margin shrinks with it, as along a flat.
 */
// inline
function seemsHard(halvings: i32, slack: f64): bool {
  const spread = spreadAfter(halvings);
  const margin = spread - slack;
  return !(spread < reviewRatio * margin && margin > leastMargin);
}

/**
 * Searches the cell at `centreAt`. Its residuals are its parent's, plus the steps `fromX` and `fromY` of the last two
 * halvings. The memory from `frameAt` on is free.
 */
function visit(
  halvings: i32,
  frameAt: i32,
  parentAt: i32,
  fromX: f64,
  fromY: f64,
  slack: f64,
  threshold: f64,
  window: f64,
  referenceAt: i32,
): void {
  prepareHalvings(halvings + 2);
  const slacksAt = frameAt;
  const residualsAt = frameAt + 4;
  let nextFrameAt = residualsAt + length;
  const factor = ratio * get(centreAt + sides - 1) * get(centreAt + sides - 1);
  const before = halvingsAt + 3 * max(0, halvings - 2);
  const firstAt = columnAt(<i32>get(before));
  const secondAt = columnAt(<i32>get(before + 3));
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const eAt = referenceAt + width + 2;
    if (shared == 0) shift(residualsAt, parentAt, 0, firstAt, secondAt, fromX, fromY, threshold, window, 0);
    else shift(residualsAt, parentAt, eAt, firstAt, secondAt, fromX, fromY, threshold, window, factor);
    workLeft -= <f64>(20 + length);
    // The threshold moves to where a straight line through the two counts has `need` units under it.
    const inside = underHigh - underLow;
    const windows = max(-3.0, min(3.0, (2 * (need - underLow) - inside) / max(inside, 1.0)));
    threshold = max(shared == 0 ? threshold / 4 : leastThreshold, threshold + windows * window);
    window = max(window * max(abs(windows), 0.5), LEAST_WINDOW * abs(threshold));
    window = min(window, shared == 0 && threshold > 0 ? threshold : mostSquares);
    if (abs(windows) < 2) break;
  }
  if (shared > 0 && halvings % REFIT_HALVINGS == 2) {
    refit(nextFrameAt, referenceAt, residualsAt, threshold, factor);
    referenceAt = nextFrameAt;
    nextFrameAt += width + 2 + length;
  }

  // The slack came from the parent's threshold, so a cell that seems hard is first tried with its own.
  if (seemsHard(halvings, slack) && !(halvings == 0 && isReviewed)) {
    writeSlacks(slacksAt, halvings, false, residualsAt, threshold, referenceAt);
    slack = get(slacksAt);
    if (slack < 0) return;
    if (seemsHard(halvings, slack)) return writeCell(halvings, true, slack, threshold, window, referenceAt);
  }

  const blurred = writeSlacks(slacksAt, halvings, true, residualsAt, threshold, referenceAt);
  // A cell's depth and the length of a subdivision's order are both even, and so `mostHalvings` is.
  const needsReview = halvings + 2 == mostHalvings || blurred > BLURRED * spreadAfter(halvings + 2);
  bounded += 4;
  const own = halvingsAt + 3 * halvings;
  const aAt = centreAt + <i32>get(own);
  const bAt = centreAt + <i32>get(own + 3);
  for (let child = 0; child < 4; child++) {
    slack = get(slacksAt + child);
    if (slack < 0) continue;
    // Centres are short binary fractions, so these steps and their undoing are exact.
    const x = child & 1 ? get(own + 1) : -get(own + 1);
    const y = child & 2 ? get(own + 4) : -get(own + 4);
    put(aAt, get(aAt) + x);
    put(bAt, get(bAt) + y);
    if (needsReview || roomLeft <= 0 || workLeft <= 0)
      writeCell(halvings + 2, needsReview, slack, threshold, window, referenceAt);
    else visit(halvings + 2, nextFrameAt, residualsAt, x, y, slack, threshold, window, referenceAt);
    put(aAt, get(aAt) - x);
    put(bAt, get(bAt) - y);
  }
}

/** Fills in the halvings up to this one, and the spread after every second. Most sweeps never get to the last. */
function prepareHalvings(halvings: i32): void {
  for (; prepared < halvings; prepared++) {
    const at = halvingsAt + 3 * prepared;
    const side = <i32>get(radiiAt + sides + prepared);
    put(radiiAt + side, get(radiiAt + side) / 2);
    put(at, side);
    put(at + 1, get(radiiAt + side));
    if (prepared % 2 == 1) put(at + 5, spreadOf(possibleAt, width, radiiAt, sides, stretch));
  }
}

/** The spread of bound.ts: Σ |P_ab| ρ_a ρ_b, or `stretch` · Σ ρ² if that is less. */
export function spreadOf(matrixAt: i32, stride: i32, radiiAt: i32, order: i32, stretch: f64): f64 {
  let spread: f64 = 0;
  for (let a = 0; a < order; a++) {
    let row: f64 = 0;
    for (let b = 0; b < order; b++) row += abs(get(matrixAt + a * stride + b)) * get(radiiAt + b);
    spread += row * get(radiiAt + a);
  }
  return min(spread, stretch * rowTimes(radiiAt, radiiAt, order));
}

/**
 * Sweeps one cell, and stops splitting once `room` cells are written or the budget is spent. The cell is given as `writeCell`
 * writes them, but its first two entries are the most halvings to take, and whether it has had its review. After it come
 * its radii, the sides to halve, and free memory. The output starts with the number of cells written, the number bounded,
 * and the work.
 */
export function sweep(toAt: i32, cellAt: i32, ownStretch: f64, room: i32, budget: f64): void {
  mostHalvings = <i32>get(cellAt);
  centreAt = cellAt + 5;
  stretch = ownStretch;
  prepared = 0;
  radiiAt = centreAt + sides + width;
  halvingsAt = radiiAt + sides + mostHalvings;
  const referenceAt = halvingsAt + 3 * (mostHalvings + 1);
  const residualsAt = referenceAt + width + 2 + length;
  outAt = toAt + 3;
  roomLeft = room;
  workLeft = budget;
  bounded = 0;
  hasHard = false;
  extent = 0;
  for (let j = 0; j < sides; j++) extent += abs(get(centreAt + j)) + get(radiiAt + j);
  put(halvingsAt + 2, spreadOf(possibleAt, width, radiiAt, sides, stretch));
  for (let a = 0; a < width + 2; a++) put(referenceAt + a, a < width ? get(centreAt + sides + a) : 0);

  const slack = get(cellAt + 2);
  isReviewed = get(cellAt + 1) > 0;
  leastMargin = SHRUNK * max(spreadAfter(0) - slack, spreadAfter(0) / reviewRatio);
  if (mostHalvings == 0) writeCell(0, true, slack, get(cellAt + 3), get(cellAt + 4), referenceAt);
  else {
    if (shared > 0) completeReference(referenceAt);
    combineSingles(residualsAt, centreAt, sides);
    visit(0, residualsAt + length, residualsAt, 0, 0, slack, get(cellAt + 3), get(cellAt + 4), referenceAt);
  }
  put(toAt, room - roomLeft);
  put(toAt + 1, bounded);
  put(toAt + 2, budget - workLeft + <f64>(prepared * sides * sides));
}
