// The lists of items that scores-cpu.as.ts sweeps, and its inner loops, which add up their scores in f32.
import { sumOfQuad } from '../../backends/cpu/heap.as';

/** The items that a cell leaves undecided. All its descendants use it, until one makes a shorter list. */
@unmanaged
export class List {
  size: i32;
  /** In f64, `stride` bytes apart: one column for each side, the scores in the middle, the counts. */
  columnsAt: usize;
  stride: usize;
  /** The same columns summed over the items that are surely taken, plus the bound's own terms. */
  fixedAt: usize;
  /** The counts in f32. */
  countsAt: usize;
  /** For each stage of two halvings, its Tables once they are needed. */
  stagesAt: usize;
  /** The decided items stay so while the threshold is in this range. */
  lowest: f64;
  highest: f64;
  /** Bounds on the sum of the scores' sizes anywhere in the cell, and of the counts. */
  mass: f64;
  units: f64;
  /** What 1 stands for if its tables are packed in 16 bits, by packed-sums.as.ts. It is 0 if they are in f32. */
  quantum: f64;
  /** If they are packed: Σ max(0, score) of the packed scores at the cell's centre, times the quantum. */
  positive: f64;
  /** The depth of the cell for which it was made. */
  born: i32;
  /** Where its memory ends. */
  top: usize;
}

/** In f32 or packed: what two halvings add to each score when they go the same way, and opposite ways; and a cell's scores. */
@unmanaged
export class Tables {
  sameAt: usize;
  crossAt: usize;
  scoresAt: usize;
  /** The sums of the two tables. They are in quanta if those are packed. */
  sameSum: f64;
  crossSum: f64;
  /** The most by which packing this stage and those before it lowers a child's sum, in the scores' own units. */
  loss: f64;
  /** How much of the packed tables may be added up in 16 bits. */
  blockBytes: usize;
}

/** A lane of a vector adds up this many entries in f32 before it is moved to f64. */
export const BLOCK = 64;

/** Σ max(0, score) at the children −same, −cross, +cross and +same; and at the cell's centre, at three thresholds. */
export let sum0: f64, sum1: f64, sum2: f64, sum3: f64, sumBelow: f64, sumAt: f64, sumAbove: f64;

// inline
export function setSums(first: f64, second: f64, third: f64, fourth: f64): void {
  sum0 = first;
  sum1 = second;
  sum2 = third;
  sum3 = fourth;
}

/** The cell's scores are those at `fromAt`, plus `sign` times those at `stepAt`, less `shift` for each count. */
// inline
export function addUp(
  list: List,
  tables: Tables,
  fromAt: usize,
  stepAt: usize,
  sign: f32,
  shift: f32,
  width: f32,
  shifting: bool,
  probing: bool,
): void {
  const end = list.stride >> 1;
  const sameAt = tables.sameAt;
  const crossAt = tables.crossAt;
  const scoresAt = tables.scoresAt;
  const countsAt = list.countsAt;
  const zero = f32x4.splat(0);
  const signs = f32x4.splat(sign);
  const shifts = f32x4.splat(shift);
  const widths = f32x4.splat(width);
  // max(0, s − t) = max(s, t) − t, and max(0, s + t) = t − min(−s, t).
  sum0 = -tables.sameSum;
  sum1 = -tables.crossSum;
  sum2 = tables.crossSum;
  sum3 = tables.sameSum;
  if (probing) {
    sumBelow = <f64>width * list.units;
    sumAbove = -sumBelow;
    sumAt = 0;
  }
  for (let i: usize = 0; i < end;) {
    let a = zero,
      b = zero,
      c = zero,
      d = zero,
      below = zero,
      at = zero,
      above = zero;
    const stop = min(end, i + 16 * BLOCK);
    do {
      let score = f32x4.add(v128.load(fromAt + i), f32x4.mul(signs, v128.load(stepAt + i)));
      if (shifting) score = f32x4.sub(score, f32x4.mul(shifts, v128.load(countsAt + i)));
      v128.store(scoresAt + i, score);
      const opposite = f32x4.sub(zero, score);
      const same = v128.load(sameAt + i);
      const cross = v128.load(crossAt + i);
      a = f32x4.add(a, f32x4.pmax(score, same));
      b = f32x4.add(b, f32x4.pmax(score, cross));
      c = f32x4.add(c, f32x4.pmin(opposite, cross));
      d = f32x4.add(d, f32x4.pmin(opposite, same));
      if (probing) {
        const charge = f32x4.mul(widths, v128.load(countsAt + i));
        below = f32x4.add(below, f32x4.pmin(opposite, charge));
        at = f32x4.add(at, f32x4.pmax(score, zero));
        above = f32x4.add(above, f32x4.pmax(score, charge));
      }
      i += 16;
    } while (i < stop);
    sum0 += sumOfQuad(a);
    sum1 += sumOfQuad(b);
    sum2 -= sumOfQuad(c);
    sum3 -= sumOfQuad(d);
    if (probing) {
      sumBelow -= sumOfQuad(below);
      sumAt += sumOfQuad(at);
      sumAbove += sumOfQuad(above);
    }
  }
}

/** Σ max(0, score) at one cell's centre, and the number of items whose scores are positive there. */
export let centreSum: f64, centreCount: f64;

/** Finds a cell's scores as `addUp` does, with the same roundings, but does not keep them. */
export function addUpCentre(list: List, fromAt: usize, stepAt: usize, sign: f32, shift: f32): void {
  const end = list.stride >> 1;
  const countsAt = list.countsAt;
  const zero = f32x4.splat(0);
  const signs = f32x4.splat(sign);
  const shifts = f32x4.splat(shift);
  centreSum = 0;
  centreCount = 0;
  for (let i: usize = 0; i < end;) {
    let sum = zero;
    let count = zero;
    const stop = min(end, i + 16 * BLOCK);
    do {
      const counts = v128.load(countsAt + i);
      const moved = f32x4.add(v128.load(fromAt + i), f32x4.mul(signs, v128.load(stepAt + i)));
      const score = f32x4.sub(moved, f32x4.mul(shifts, counts));
      sum = f32x4.add(sum, f32x4.pmax(score, zero));
      count = f32x4.add(count, v128.and(counts, f32x4.gt(score, zero)));
      i += 16;
    } while (i < stop);
    centreSum += sumOfQuad(sum);
    centreCount += sumOfQuad(count);
  }
}
