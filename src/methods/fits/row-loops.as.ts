// The hot loops of the search over fits, in AssemblyScript: the build compiles this file to WebAssembly with SIMD.
// Every argument named `…At` is an index into one heap of f64. A list is `columns` columns, `size` apart. Its size is a
// multiple of 4, and the rows that pad it have a count of 0. `children` is the twin of shaders/fits/residuals.wgsl.

/** A dot product adds up this many terms in a row, and the results pairwise. */
const RUN = 64;

// inline
function get(at: i32): f64 {
  return load<f64>((<usize>at) << 3);
}

// inline
function put(at: i32, value: f64): void {
  store<f64>((<usize>at) << 3, value);
}

// inline
function getPair(at: i32): v128 {
  return v128.load((<usize>at) << 3);
}

// inline
function putPair(at: i32, pair: v128): void {
  v128.store((<usize>at) << 3, pair);
}

// inline
function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** sum + count · min(residual², cap) */
// inline
function plusCapped(sum: v128, count: v128, residual: v128, cap: v128): v128 {
  return f64x2.add(sum, f64x2.mul(count, f64x2.pmin(f64x2.mul(residual, residual), cap)));
}

/** out[i] = Σ_j factors[j] · column_j[i] */
export function combine(outAt: i32, listAt: i32, size: i32, columns: i32, factorsAt: i32): void {
  for (let i = 0; i < size; i += 4) {
    let first = f64x2.splat(0);
    let second = first;
    for (let j = 0, at = listAt + i; j < columns; j++, at += size) {
      const factor = v128.load64_splat((<usize>(factorsAt + j)) << 3);
      first = f64x2.add(first, f64x2.mul(factor, getPair(at)));
      second = f64x2.add(second, f64x2.mul(factor, getPair(at + 2)));
    }
    putPair(outAt + i, first);
    putPair(outAt + i + 2, second);
  }
}

/** out[i] = Σ_j radii[j] · |column_j[i]| */
export function reach(outAt: i32, listAt: i32, size: i32, columns: i32, radiiAt: i32): void {
  for (let i = 0; i < size; i += 2) {
    let sum = f64x2.splat(0);
    for (let j = 0, at = listAt + i; j < columns; j++, at += size)
      sum = f64x2.add(sum, f64x2.mul(f64x2.splat(get(radiiAt + j)), f64x2.abs(getPair(at))));
    putPair(outAt + i, sum);
  }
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
    first = f64x2.add(first, f64x2.mul(f64x2.mul(getPair(aAt + i), getPair(bAt + i)), getPair(weightsAt + i)));
    const j = i + 2;
    second = f64x2.add(second, f64x2.mul(f64x2.mul(getPair(aAt + j), getPair(bAt + j)), getPair(weightsAt + j)));
  }
  return total(f64x2.add(first, second));
}

// inline
function scoreAt(residualAt: i32, referenceAt: i32, factor: v128): v128 {
  const residual = getPair(residualAt);
  const reference = getPair(referenceAt);
  return f64x2.sub(f64x2.mul(residual, residual), f64x2.mul(factor, f64x2.mul(reference, reference)));
}

/** out[i] = residuals[i]² − factor · reference[i]² */
export function score(outAt: i32, residualsAt: i32, referenceAt: i32, size: i32, factor: f64): void {
  const factors = f64x2.splat(factor);
  for (let i = 0; i < size; i += 2) putPair(outAt + i, scoreAt(residualsAt + i, referenceAt + i, factors));
}

/** Writes the total counts of the rows that score under `low`, and under `high`. */
export function countUnder(
  outAt: i32,
  residualsAt: i32,
  referenceAt: i32,
  countsAt: i32,
  size: i32,
  factor: f64,
  low: f64,
  high: f64,
): void {
  const factors = f64x2.splat(factor);
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  let underLow = f64x2.splat(0);
  let underHigh = underLow;
  for (let i = 0; i < size; i += 2) {
    const scores = scoreAt(residualsAt + i, referenceAt + i, factors);
    const counts = getPair(countsAt + i);
    underLow = f64x2.add(underLow, v128.and(counts, f64x2.lt(scores, lows)));
    underHigh = f64x2.add(underHigh, v128.and(counts, f64x2.lt(scores, highs)));
  }
  put(outAt, total(underLow));
  put(outAt + 1, total(underHigh));
}

/** out[i] = counts[i] if the row scores under the threshold, and else 0. */
export function takeUnder(outAt: i32, scoresAt: i32, countsAt: i32, size: i32, threshold: f64): void {
  const thresholds = f64x2.splat(threshold);
  for (let i = 0; i < size; i += 2)
    putPair(outAt + i, v128.and(getPair(countsAt + i), f64x2.lt(getPair(scoresAt + i), thresholds)));
}

/**
 * Writes Σ counts · min(r², threshold + factor · reference²) for the four r = residuals ∓ firstStep · first ∓ secondStep ·
 * second. The sign of the first step changes fastest.
 */
export function children(
  outAt: i32,
  residualsAt: i32,
  referenceAt: i32,
  countsAt: i32,
  size: i32,
  firstAt: i32,
  secondAt: i32,
  firstStep: f64,
  secondStep: f64,
  factor: f64,
  threshold: f64,
): void {
  const firstSteps = f64x2.splat(firstStep);
  const secondSteps = f64x2.splat(secondStep);
  const factors = f64x2.splat(factor);
  const thresholds = f64x2.splat(threshold);
  let lowLow = f64x2.splat(0);
  let highLow = lowLow;
  let lowHigh = lowLow;
  let highHigh = lowLow;
  for (let i = 0; i < size; i += 2) {
    const reference = getPair(referenceAt + i);
    const cap = f64x2.add(thresholds, f64x2.mul(factors, f64x2.mul(reference, reference)));
    const count = getPair(countsAt + i);
    const first = f64x2.mul(firstSteps, getPair(firstAt + i));
    const second = f64x2.mul(secondSteps, getPair(secondAt + i));
    const residual = getPair(residualsAt + i);
    const low = f64x2.sub(residual, second);
    const high = f64x2.add(residual, second);
    lowLow = plusCapped(lowLow, count, f64x2.sub(low, first), cap);
    highLow = plusCapped(highLow, count, f64x2.add(low, first), cap);
    lowHigh = plusCapped(lowHigh, count, f64x2.sub(high, first), cap);
    highHigh = plusCapped(highHigh, count, f64x2.add(high, first), cap);
  }
  put(outAt, total(lowLow));
  put(outAt + 1, total(highLow));
  put(outAt + 2, total(lowHigh));
  put(outAt + 3, total(highHigh));
}

/**
 * The value at this place, from 1, when each is repeated by its count and all are sorted. The place must exist. It is
 * Hoare's selection without branches, which keeps the rows that remain in 2 `size` + 4 entries from `spareAt`.
 */
export function valueAtPlace(valuesAt: i32, countsAt: i32, size: i32, place: f64, spareAt: i32): f64 {
  const spareCountsAt = spareAt + size + 2;
  let random: u32 = <u32>size;
  let pivot: f64 = 0;
  while (size > 0) {
    random = random * 1664525 + 1013904223;
    pivot = get(valuesAt + <i32>((random >> 8) % <u32>size));
    const pivots = f64x2.splat(pivot);
    let unders = f64x2.splat(0);
    let upTos = unders;
    for (let i = 0; i < size; i += 2) {
      const values = getPair(valuesAt + i);
      const counts = getPair(countsAt + i);
      unders = f64x2.add(unders, v128.and(counts, f64x2.lt(values, pivots)));
      upTos = f64x2.add(upTos, v128.and(counts, f64x2.le(values, pivots)));
    }
    const isUnder = place <= total(unders);
    if (!isUnder && place <= total(upTos)) break;
    if (!isUnder) place -= total(upTos);
    const side: f64 = isUnder ? -1 : 1;
    let kept = 0;
    for (let i = 0; i < size; i++) {
      const value = get(valuesAt + i);
      put(spareAt + kept, value);
      put(spareCountsAt + kept, get(countsAt + i));
      kept += i32(side * value > side * pivot);
    }
    put(spareCountsAt + kept, 0);
    valuesAt = spareAt;
    countsAt = spareCountsAt;
    size = kept;
  }
  return pivot;
}
