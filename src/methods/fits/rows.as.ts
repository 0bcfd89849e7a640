// Loops over the rows of a list, in f64. A list is some columns, `size` apart. Its size is a multiple of 4, and the rows
// that pad it are zeros with a count of 0.
import { get, getVector, put, putVector, sumOfPair } from '../../backends/cpu/heap.as';

/** A dot product adds up this many terms in a row, and the results pairwise. */
const RUN = 64;
/** A selection from more rows than this takes its two pivots from a sample. */
const SAMPLED_SIZE = 96;
const SAMPLE = 20;

// inline
function term(aAt: i32, bAt: i32, weightsAt: i32, i: i32): v128 {
  return f64x2.mul(f64x2.mul(getVector(aAt + i), getVector(bAt + i)), getVector(weightsAt + i));
}

/** Σ weights[i] · a[i] · b[i]. No term passes through more than 48 roundings. */
export function dot(aAt: i32, bAt: i32, weightsAt: i32, size: i32): f64 {
  if (size > RUN) {
    const half = (size >> 3) << 2;
    return dot(aAt, bAt, weightsAt, half) + dot(aAt + half, bAt + half, weightsAt + half, size - half);
  }
  let first = f64x2.splat(0);
  let second = first;
  for (let i = 0; i < size; i += 4) {
    first = f64x2.add(first, term(aAt, bAt, weightsAt, i));
    second = f64x2.add(second, term(aAt, bAt, weightsAt, i + 2));
  }
  return sumOfPair(f64x2.add(first, second));
}

/** Adds the weighted products of each two columns to a square matrix. */
export function addProducts(matrixAt: i32, listAt: i32, size: i32, columns: i32, weightsAt: i32): void {
  for (let a = 0; a < columns; a++) {
    for (let b = 0; b <= a; b++) {
      const sum = get(matrixAt + a * columns + b) + dot(listAt + a * size, listAt + b * size, weightsAt, size);
      put(matrixAt + a * columns + b, sum);
      put(matrixAt + b * columns + a, sum);
    }
  }
}

/**
 * Brings a square matrix of weighted products from one column of weights to another, and returns how many rows changed. It
 * needs `columns` + 1 spare entries. Its errors add up from call to call, so it serves no proof.
 */
export function updateProducts(
  matrixAt: i32,
  listAt: i32,
  size: i32,
  columns: i32,
  oldAt: i32,
  newAt: i32,
  spareAt: i32,
): i32 {
  let changed = 0;
  put(spareAt + columns, 0);
  for (let i = 0; i < size; i++) {
    const change = get(newAt + i) - get(oldAt + i);
    if (change == 0) continue;
    changed++;
    for (let a = 0; a < columns; a++) put(spareAt + a, get(listAt + a * size + i));
    // Only the lower triangle is wanted. A last pair may reach past it, or add 0 to the entry after the row.
    for (let a = 0; a < columns; a++) {
      const factors = f64x2.splat(change * get(spareAt + a));
      for (let b = 0, at = matrixAt + a * columns; b <= a; b += 2, at += 2)
        putVector(at, f64x2.add(getVector(at), f64x2.mul(factors, getVector(spareAt + b))));
    }
  }
  for (let a = 0; a < columns; a++)
    for (let b = 0; b < a; b++) put(matrixAt + b * columns + a, get(matrixAt + a * columns + b));
  return changed;
}

/** out[i] = residuals[i]² − factor · reference[i]² */
export function score(outAt: i32, residualsAt: i32, referenceAt: i32, size: i32, factor: f64): void {
  const factors = f64x2.splat(factor);
  for (let i = 0; i < size; i += 2) {
    const residual = getVector(residualsAt + i);
    const reference = getVector(referenceAt + i);
    putVector(outAt + i, f64x2.sub(f64x2.mul(residual, residual), f64x2.mul(factors, f64x2.mul(reference, reference))));
  }
}

/** Σ counts[i] · min(scores[i], threshold) */
export function cappedSum(scoresAt: i32, countsAt: i32, size: i32, threshold: f64): f64 {
  const thresholds = f64x2.splat(threshold);
  let sum = f64x2.splat(0);
  for (let i = 0; i < size; i += 2)
    sum = f64x2.add(sum, f64x2.mul(getVector(countsAt + i), f64x2.pmin(getVector(scoresAt + i), thresholds)));
  return sumOfPair(sum);
}

/** Writes the counts of all units that score under the threshold, and of as many at it as make up `need`. */
export function takeLowest(outAt: i32, scoresAt: i32, countsAt: i32, size: i32, threshold: f64, need: f64): void {
  const thresholds = f64x2.splat(threshold);
  let taken = f64x2.splat(0);
  for (let i = 0; i < size; i += 2) {
    const counts = v128.and(getVector(countsAt + i), f64x2.lt(getVector(scoresAt + i), thresholds));
    putVector(outAt + i, counts);
    taken = f64x2.add(taken, counts);
  }
  let missing = need - sumOfPair(taken);
  for (let i = 0; i < size && missing > 0; i++) {
    if (get(scoresAt + i) != threshold) continue;
    put(outAt + i, min(missing, get(countsAt + i)));
    missing -= get(outAt + i);
  }
}

let seed: u32 = 0;

/** A random number in [0, 1). */
// inline
function random(): f64 {
  seed = seed * 1664525 + 1013904223;
  return <f64>(seed >> 8) / 16777216;
}

/** Writes the counts of `wanted` random units out of all `units`, by Knuth's selection sampling. */
export function draw(outAt: i32, countsAt: i32, size: i32, units: f64, wanted: f64, start: u32): void {
  seed = start;
  for (let i = 0; i < size; i++) {
    const count = get(countsAt + i);
    const share = count > 0 ? floor((count * wanted) / units + random()) : 0;
    put(outAt + i, min(min(count, wanted), share));
    wanted -= get(outAt + i);
    units -= count;
  }
}

/** Writes this many random values in rising order. */
function writeSample(outAt: i32, length: i32, valuesAt: i32, size: i32): void {
  for (let filled = 0; filled < length; filled++) {
    const value = get(valuesAt + <i32>(random() * size));
    let place = filled;
    for (; place > 0 && get(outAt + place - 1) > value; place--) put(outAt + place, get(outAt + place - 1));
    put(outAt + place, value);
  }
}

/**
 * The value at this place, from 1, when each is repeated by its count and all are sorted. The place must be one of the
 * `units`. As in Floyd and Rivest's selection, two pivots are taken to either side of where it should be, and the rows of
 * one of the five parts remain. They are kept in 2 `size` + 32 entries from `spareAt`.
 */
export function valueAtPlace(valuesAt: i32, countsAt: i32, size: i32, units: f64, place: f64, spareAt: i32): f64 {
  const spareCountsAt = spareAt + size + 2;
  const sampleAt = spareCountsAt + size + 2;
  seed = <u32>size;
  while (size > 0) {
    const length = size > SAMPLED_SIZE ? SAMPLE : 2;
    writeSample(sampleAt, length, valuesAt, size);
    const middle = <i32>((place / units) * length);
    const low = get(sampleAt + max(0, middle - 3));
    const high = get(sampleAt + min(length - 1, middle + 2));
    const lows = f64x2.splat(low);
    const highs = f64x2.splat(high);
    let underLow = f64x2.splat(0);
    let upToLow = underLow;
    let underHigh = underLow;
    let upToHigh = underLow;
    for (let i = 0; i < size; i += 2) {
      const values = getVector(valuesAt + i);
      const counts = getVector(countsAt + i);
      underLow = f64x2.add(underLow, v128.and(counts, f64x2.lt(values, lows)));
      upToLow = f64x2.add(upToLow, v128.and(counts, f64x2.le(values, lows)));
      underHigh = f64x2.add(underHigh, v128.and(counts, f64x2.lt(values, highs)));
      upToHigh = f64x2.add(upToHigh, v128.and(counts, f64x2.le(values, highs)));
    }
    const isUnder = place <= sumOfPair(underLow);
    const isAbove = place > sumOfPair(upToHigh);
    if (!isUnder && place <= sumOfPair(upToLow)) return low;
    if (!isAbove && place > sumOfPair(underHigh)) return high;

    // The rows strictly between these two remain.
    const from = isUnder ? -Infinity : isAbove ? high : low;
    const to = isUnder ? low : isAbove ? Infinity : high;
    const before = isUnder ? 0 : sumOfPair(isAbove ? upToHigh : upToLow);
    units = (isAbove ? units : sumOfPair(isUnder ? underLow : underHigh)) - before;
    place -= before;
    let kept = 0;
    for (let i = 0; i < size; i++) {
      const value = get(valuesAt + i);
      put(spareAt + kept, value);
      put(spareCountsAt + kept, get(countsAt + i));
      kept += i32(value > from) & i32(value < to);
    }
    put(spareCountsAt + kept, 0);
    valuesAt = spareAt;
    countsAt = spareCountsAt;
    size = kept;
  }
  // Only a NaN among the values leads here.
  return NaN;
}

/** out[i] += column[i]² */
export function addSquares(outAt: i32, columnAt: i32, size: i32): void {
  for (let i = 0; i < size; i += 2) {
    const entries = getVector(columnAt + i);
    putVector(outAt + i, f64x2.add(getVector(outAt + i), f64x2.mul(entries, entries)));
  }
}

/**
 * For greedy removal: replaces each row's leverage by minus the slope of y on x without that row, given the chosen rows'
 * Σ x² and Σ x y. A row that is out already gets the highest score, and one that the slope cannot do without the lowest.
 */
export function scoreRemovals(outAt: i32, xAt: i32, yAt: i32, chosenAt: i32, size: i32, xx: f64, xy: f64): void {
  const leastShare = 1e-9;
  for (let i = 0; i < size; i++) {
    const pull = get(xAt + i) / max(1 - get(outAt + i), leastShare);
    const left = xx - pull * get(xAt + i);
    const removal = left > leastShare * xx ? (pull * get(yAt + i) - xy) / left : -f64.MAX_VALUE;
    put(outAt + i, get(chosenAt + i) > 0 ? removal : f64.MAX_VALUE);
  }
}
