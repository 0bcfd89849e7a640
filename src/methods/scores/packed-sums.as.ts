// The inner loop of scores-cpu.as.ts in 16-bit integers, which takes eight items a vector where f32 takes four.
//
// A packed list holds each score and table entry as a whole number of the list's `quantum`. Sums of those are exact, so the
// only new error is the rounding of each column, which `packColumn` measures. Only searches without a size are packed.
import { sumOfQuad } from '../../backends/cpu/heap.as';
import { BLOCK, List, setSums, Tables } from './score-sums.as';

const LARGEST = 32767;
/** This many times LARGEST is under 2³¹, so the sum of a whole list fits 32 bits. */
const MOST_PACKED = 1 << 16;
/** A shorter list is summed too quickly to repay its packing. */
const LEAST_PACKED = 64;
/** The reciprocal of a smaller quantum could overflow f32. */
const LEAST_QUANTUM = 1e-30;
/**
 * A list stays in f32 unless quantum × size is under this share of its children's spread. It is a matter of speed alone: a
 * few huge scores would make the quantum so coarse that the cell had to be handed on.
 */
const COARSEST = 1.0 / 32;

/** A stage's three columns are interleaved, a vector of each in turn, so that the loop needs one address for all. */
const CROSS: usize = 16;
const SCORES: usize = 32;
const RECORD: usize = 48;

/**
 * The quantum for a list, or 0 if it should stay in f32. No score at any centre in the list's cell is above `widest` in size,
 * nor is any table entry. A packed score is the sum of at most `columns` rounded entries. Each is off by at most half a
 * quantum, and f32 adds under a hundredth in all. So no packed number passes ±LARGEST, and each can be negated.
 */
export function quantumFor(size: i32, widest: f64, columns: i32, spread: f64): f64 {
  const quantum = widest / <f64>(LARGEST - columns);
  if (size < LEAST_PACKED || size > MOST_PACKED || quantum < LEAST_QUANTUM) return 0;
  return quantum * <f64>size < COARSEST * spread ? quantum : 0;
}

/** The memory that one stage's packed tables take. */
// inline
export function packedBytes(list: List): usize {
  return <usize>((list.size + 7) >> 3) * RECORD;
}

// inline
function sumOfIntegers(quad: v128): f64 {
  const pairs = i32x4.add(quad, i32x4.shuffle(quad, quad, 2, 3, 2, 3));
  return <f64>(i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1));
}

// inline
function largestOfIntegers(quad: v128): i32 {
  const pairs = i32x4.max_s(quad, i32x4.shuffle(quad, quad, 2, 3, 2, 3));
  return max(i32x4.extract_lane(pairs, 0), i32x4.extract_lane(pairs, 1));
}

/** Of the column that was packed last, in quanta: the sum of its entries, that of the positive ones, and the largest size. */
let columnSum: f64, columnPositive: f64, columnLargest: i32;

/**
 * Rounds a column of f32 to whole quanta. Returns the most by which that can lower Σ max(0, score), whether the scores add
 * the column or subtract it: the sum of all roundings down, or of all roundings up, whichever is larger.
 *
 * `allowanceFor` covers the f32 arithmetic here, in place of that of `addUp`. An entry passes through three roundings: its
 * own, the reciprocal's and the product's. Its distance to a whole number is exact, and no larger than the entry, and those
 * distances are added up in blocks of BLOCK. An item's first score and all the entries that a cell adds to it come to at
 * most its share of the mass, since the steps halve. So all columns together cost 3 + BLOCK roundings of the mass. The
 * allowance's further share for each halving covers the f64 sums that carry `positive` from stage to stage.
 */
function packColumn(list: List, fromAt: usize, toAt: usize): f64 {
  const end = list.stride >> 1;
  const reciprocal = f32x4.splat(<f32>(1 / list.quantum));
  const zero = f32x4.splat(0);
  let sum = zero;
  let positive = zero;
  let largest = zero;
  let roundedUp: f64 = 0;
  let roundedDown: f64 = 0;
  for (let i: usize = 0; i < end;) {
    let up = zero;
    let down = zero;
    const stop = min(end, i + 16 * BLOCK);
    do {
      const entry = f32x4.mul(v128.load(fromAt + i), reciprocal);
      const rounded = f32x4.nearest(entry);
      up = f32x4.add(up, f32x4.pmax(f32x4.sub(rounded, entry), zero));
      down = f32x4.add(down, f32x4.pmax(f32x4.sub(entry, rounded), zero));
      const whole = i32x4.trunc_sat_f32x4_s(rounded);
      sum = i32x4.add(sum, whole);
      positive = i32x4.add(positive, i32x4.max_s(whole, zero));
      largest = i32x4.max_s(largest, i32x4.abs(whole));
      // Two vectors of f32 fill the two halves of one packed vector.
      const halfAt = toAt + (i >> 5) * RECORD + ((i & 16) >> 1);
      v128.store64_lane(halfAt, i16x8.narrow_i32x4_s(whole, whole), 0);
      i += 16;
    } while (i < stop);
    roundedUp += sumOfQuad(up);
    roundedDown += sumOfQuad(down);
  }
  columnSum = sumOfIntegers(sum);
  columnPositive = sumOfIntegers(positive);
  columnLargest = largestOfIntegers(largest);
  return list.quantum * max(roundedUp, roundedDown);
}

/** Points a stage at packed copies of its tables, made at `at`. The stages before it have lost `earlierLoss`. */
export function packTables(list: List, tables: Tables, at: usize, earlierLoss: f64): void {
  // The last record may have room for items that the columns in f32 do not have.
  memory.fill(at + packedBytes(list) - RECORD, 0, RECORD);
  const sameLoss = packColumn(list, tables.sameAt, at);
  const sameLargest = columnLargest;
  tables.sameSum = columnSum;
  const crossLoss = packColumn(list, tables.crossAt, at + CROSS);
  tables.crossSum = columnSum;
  tables.loss = earlierLoss + max(sameLoss, crossLoss);
  // A record adds one entry to each lane. No entry is above LARGEST, so a block has at least one record.
  tables.blockBytes = RECORD * <usize>(LARGEST / max(1, max(sameLargest, columnLargest)));
  tables.sameAt = at;
  tables.crossAt = at + CROSS;
  tables.scoresAt = at + SCORES;
}

/** Packs the scores of the list's own cell into its first stage's tables. Later stages inherit the loss, so this comes first. */
export function packFirstScores(list: List, tables: Tables, fromAt: usize): void {
  tables.loss += packColumn(list, fromAt, tables.scoresAt);
  list.positive = list.quantum * columnPositive;
}

/** Adds the eight 16-bit lanes of `narrow` to the four 32-bit lanes of `wide`. */
// inline
function addWidened(wide: v128, narrow: v128): v128 {
  return i32x4.add(wide, i32x4.extadd_pairwise_i16x8_s(narrow));
}

/**
 * Does what `addUp` does, for packed scores. `positive` is Σ max(0, score) of those at this cell's centre.
 *
 * The 16-bit sums overflow, so each is known only modulo 2¹⁶. But max(s, t) and −min(−s, t), which is max(s, −t), both lie
 * within |t| of max(s, 0). A block is so short that its |t| add up to at most LARGEST in each lane. So a − own and b − own
 * are exact, and so are c + own and d + own.
 */
export function addUpPacked(list: List, tables: Tables, fromAt: usize, stepAt: usize, sign: f32, positive: f64): void {
  let at = tables.sameAt;
  const end = at + packedBytes(list);
  // These distances may be negative, and the addresses then wrap around.
  const toParent = fromAt - at;
  const toStep = stepAt - at;
  const blockBytes = tables.blockBytes;
  const zero = i16x8.splat(0);
  const signs = i16x8.splat(<i16>sign);
  let wideA = zero,
    wideB = zero,
    wideC = zero,
    wideD = zero;
  while (at < end) {
    let a = zero,
      b = zero,
      c = zero,
      d = zero,
      own = zero;
    const stop = min(end, at + blockBytes);
    do {
      const score = i16x8.add(v128.load(at + toParent), i16x8.mul(signs, v128.load(at + toStep)));
      v128.store(at, score, SCORES);
      const opposite = i16x8.sub(zero, score);
      const same = v128.load(at);
      const cross = v128.load(at, CROSS);
      own = i16x8.add(own, i16x8.max_s(score, zero));
      a = i16x8.add(a, i16x8.max_s(score, same));
      b = i16x8.add(b, i16x8.max_s(score, cross));
      c = i16x8.add(c, i16x8.min_s(opposite, cross));
      d = i16x8.add(d, i16x8.min_s(opposite, same));
      at += RECORD;
    } while (at < stop);
    wideA = addWidened(wideA, i16x8.sub(a, own));
    wideB = addWidened(wideB, i16x8.sub(b, own));
    wideC = addWidened(wideC, i16x8.add(c, own));
    wideD = addWidened(wideD, i16x8.add(d, own));
  }
  // max(0, s − t) = max(s, t) − t, and max(0, s + t) = t − min(−s, t).
  const quantum = list.quantum;
  setSums(
    positive + quantum * (sumOfIntegers(wideA) - tables.sameSum),
    positive + quantum * (sumOfIntegers(wideB) - tables.crossSum),
    positive + quantum * (tables.crossSum - sumOfIntegers(wideC)),
    positive + quantum * (tables.sameSum - sumOfIntegers(wideD)),
  );
}
