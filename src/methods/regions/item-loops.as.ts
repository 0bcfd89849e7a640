// The region search's hot loops, in AssemblyScript: the build compiles this file to WebAssembly with SIMD.
// Every argument named `…At` is an index into one heap of f64. A table is `columns` columns, `stride` apart.
// Loops take two or four entries a step, so they may read and write up to three entries past `size`.
import { get, getVector, largerOfPair, put, putVector, sumOfPair } from '../../backends/cpu/heap.as';

export { combine } from '../../backends/cpu/heap.as';

/** One entry, and a zero. */
function getLast(at: i32): v128 {
  return v128.load64_zero((<usize>at) << 3);
}

/** low[i], high[i] = middle[i] ∓ (least + Σ_j radii[j] · |column_j[i]|) */
export function widen(
  lowAt: i32,
  highAt: i32,
  middleAt: i32,
  tableAt: i32,
  stride: i32,
  size: i32,
  columns: i32,
  radiiAt: i32,
  least: f64,
): void {
  for (let i = 0; i < size; i += 4) {
    let first = f64x2.splat(least);
    let second = first;
    for (let j = 0, at = tableAt + i; j < columns; j++, at += stride) {
      const radius = f64x2.splat(get(radiiAt + j));
      first = f64x2.add(first, f64x2.mul(radius, f64x2.abs(getVector(at))));
      second = f64x2.add(second, f64x2.mul(radius, f64x2.abs(getVector(at + 2))));
    }
    const firstMiddle = getVector(middleAt + i);
    const secondMiddle = getVector(middleAt + i + 2);
    putVector(lowAt + i, f64x2.sub(firstMiddle, first));
    putVector(lowAt + i + 2, f64x2.sub(secondMiddle, second));
    putVector(highAt + i, f64x2.add(firstMiddle, first));
    putVector(highAt + i + 2, f64x2.add(secondMiddle, second));
  }
}

/** out[i] = capacity[i] where scores[i] > threshold, else 0. Returns their sum. */
export function pick(outAt: i32, scoresAt: i32, capacityAt: i32, size: i32, threshold: f64): f64 {
  const limit = f64x2.splat(threshold);
  let sum = f64x2.splat(0);
  for (let i = 0; i < size; i += 2) {
    const capacity = i + 1 < size ? getVector(capacityAt + i) : getLast(capacityAt + i);
    const picked = v128.and(capacity, f64x2.gt(getVector(scoresAt + i), limit));
    putVector(outAt + i, picked);
    sum = f64x2.add(sum, picked);
  }
  return sumOfPair(sum);
}

export function sum(columnAt: i32, size: i32): f64 {
  let pair = f64x2.splat(0);
  for (let i = 0; i + 1 < size; i += 2) pair = f64x2.add(pair, getVector(columnAt + i));
  return sumOfPair(pair) + (size & 1 ? get(columnAt + size - 1) : 0);
}

/** out[j] = Σ_i weights[i] · column_j[i] */
export function weigh(outAt: i32, tableAt: i32, stride: i32, size: i32, columns: i32, weightsAt: i32): void {
  for (let j = 0, at = tableAt; j < columns; j++, at += stride) {
    let first = f64x2.splat(0);
    let second = first;
    let i = 0;
    for (; i + 3 < size; i += 4) {
      first = f64x2.add(first, f64x2.mul(getVector(weightsAt + i), getVector(at + i)));
      second = f64x2.add(second, f64x2.mul(getVector(weightsAt + i + 2), getVector(at + i + 2)));
    }
    let rest = sumOfPair(f64x2.add(first, second));
    for (; i < size; i++) rest += get(weightsAt + i) * get(at + i);
    put(outAt + j, rest);
  }
}

/** Three numbers for each column: the sum of its weighted entries, of their sizes, and the largest size. */
export function reach(outAt: i32, tableAt: i32, stride: i32, size: i32, columns: i32, weightsAt: i32): void {
  const zero = f64x2.splat(0);
  for (let j = 0, at = tableAt; j < columns; j++, at += stride) {
    let signed = zero;
    let mass = zero;
    let largest = zero;
    for (let i = 0; i < size; i += 2) {
      const whole = i + 1 < size;
      const entry = whole ? getVector(at + i) : getLast(at + i);
      const weight = whole ? getVector(weightsAt + i) : getLast(weightsAt + i);
      const weighted = f64x2.mul(entry, weight);
      const magnitude = f64x2.abs(weighted);
      signed = f64x2.add(signed, weighted);
      mass = f64x2.add(mass, magnitude);
      // A weight is 0 or at least 1, so this is the entry's own size if it counts at all.
      largest = f64x2.pmax(largest, f64x2.pmin(magnitude, f64x2.abs(entry)));
    }
    put(outAt + 3 * j, sumOfPair(signed));
    put(outAt + 3 * j + 1, sumOfPair(mass));
    put(outAt + 3 * j + 2, largerOfPair(largest));
  }
}

/**
 * Takes the items with low > takeAbove or score > takeScore, and drops those with high < dropBelow or
 * score < dropScore. Writes the amounts taken and left open, and returns how many items are open.
 */
export function decide(
  takenAt: i32,
  openAt: i32,
  lowAt: i32,
  highAt: i32,
  scoresAt: i32,
  capacityAt: i32,
  size: i32,
  takeAbove: f64,
  dropBelow: f64,
  takeScore: f64,
  dropScore: f64,
): i32 {
  const lowLimit = f64x2.splat(takeAbove);
  const highLimit = f64x2.splat(dropBelow);
  const upperScore = f64x2.splat(takeScore);
  const lowerScore = f64x2.splat(dropScore);
  let settled = 0;
  for (let i = 0; i < size; i += 2) {
    const score = getVector(scoresAt + i);
    const capacity = getVector(capacityAt + i);
    const take = v128.or(f64x2.gt(getVector(lowAt + i), lowLimit), f64x2.gt(score, upperScore));
    const decided = v128.or(take, v128.or(f64x2.lt(getVector(highAt + i), highLimit), f64x2.lt(score, lowerScore)));
    putVector(takenAt + i, v128.and(capacity, take));
    putVector(openAt + i, v128.andnot(capacity, decided));
    settled += popcnt(i64x2.bitmask(decided) & (i + 1 < size ? 3 : 1));
  }
  return size - settled;
}

/**
 * For positions from `start` up to `end`: stores base + taken as each item's count in `chosen`, and appends the
 * positions that stay open to the `kept` in `positions`. Both hold i32s. Returns how many are kept then.
 */
export function settle(
  positionsAt: i32,
  kept: i32,
  chosenAt: i32,
  itemsAt: i32,
  basesAt: i32,
  takenAt: i32,
  openAt: i32,
  start: i32,
  end: i32,
): i32 {
  for (let i = start; i < end; i++) {
    store<i32>(
      ((<usize>chosenAt) << 3) + ((<usize>(<i32>get(itemsAt + i))) << 2),
      <i32>(get(basesAt + i) + get(takenAt + i)),
    );
    store<i32>(((<usize>positionsAt) << 3) + ((<usize>kept) << 2), i);
    kept += <i32>(get(openAt + i) > 0);
  }
  return kept;
}

function position(positionsAt: i32, index: i32): i32 {
  return load<i32>(((<usize>positionsAt) << 3) + ((<usize>index) << 2));
}

/** Copies the listed positions of each column. */
export function gather(
  outAt: i32,
  outStride: i32,
  tableAt: i32,
  stride: i32,
  columns: i32,
  positionsAt: i32,
  size: i32,
): void {
  for (let j = 0; j < columns; j++, outAt += outStride, tableAt += stride) {
    for (let i = 0; i < size; i++) put(outAt + i, get(tableAt + position(positionsAt, i)));
  }
}

/** out[i] = a[positions[i]] + b[positions[i]] */
export function gatherSum(outAt: i32, aAt: i32, bAt: i32, positionsAt: i32, size: i32): void {
  for (let i = 0; i < size; i++)
    put(outAt + i, get(aAt + position(positionsAt, i)) + get(bAt + position(positionsAt, i)));
}

/** Steps down through the distinct values, for when they are few. */
function largestBySteps(valuesAt: i32, weightsAt: i32, size: i32, rank: f64): f64 {
  let value: f64 = Infinity;
  while (rank > 0 && value > -Infinity) {
    const above = value;
    value = -Infinity;
    for (let i = 0; i < size; i++)
      if (get(valuesAt + i) < above && get(valuesAt + i) > value) value = get(valuesAt + i);
    for (let i = 0; i < size; i++) rank -= get(weightsAt + i) * <f64>(get(valuesAt + i) == value);
  }
  return value;
}

/**
 * The rank-th largest value, each repeated as often as its weight says. Before the first comes +∞, and after the last
 * −∞. It narrows down to one bucket of a histogram again and again. `spare` is two columns, `stride` apart.
 */
export function largest(
  valuesAt: i32,
  weightsAt: i32,
  size: i32,
  rank: f64,
  spareAt: i32,
  stride: i32,
  histogramAt: i32,
  mostBuckets: i32,
): f64 {
  while (size > 4 && rank > 0) {
    let highs = f64x2.splat(get(valuesAt + size - 1));
    let lows = highs;
    for (let i = 0; i + 1 < size; i += 2) {
      highs = f64x2.pmax(highs, getVector(valuesAt + i));
      lows = f64x2.pmin(lows, getVector(valuesAt + i));
    }
    const high = largerOfPair(highs);
    const buckets = min(mostBuckets, 4 + (size >> 2));
    const scale = <f64>buckets / (high + largerOfPair(f64x2.neg(lows)));
    if (scale == Infinity) break;

    for (let b = 0; b <= buckets; b += 2) putVector(histogramAt + b, f64x2.splat(0));
    for (let i = 0; i < size; i++) {
      const at = histogramAt + bucketOf(get(valuesAt + i), high, scale);
      put(at, get(at) + get(weightsAt + i));
    }
    let bucket = 0;
    for (; bucket <= buckets && rank > get(histogramAt + bucket); bucket++) rank -= get(histogramAt + bucket);
    let kept = 0;
    for (let i = 0; i < size; i++) {
      if (bucketOf(get(valuesAt + i), high, scale) != bucket) continue;
      put(spareAt + kept, get(valuesAt + i));
      put(spareAt + stride + kept++, get(weightsAt + i));
    }
    valuesAt = spareAt;
    weightsAt = spareAt + stride;
    size = kept;
  }
  return largestBySteps(valuesAt, weightsAt, size, rank);
}

/** Adding 2^52 rounds to a whole number in the low bits, faster than a checked conversion. */
function bucketOf(value: f64, high: f64, scale: f64): i32 {
  return <i32>reinterpret<i64>((high - value) * scale + 4503599627370496.0);
}
