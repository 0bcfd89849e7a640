// Adds up the weights of the last two ranks below the top, which are never stored. The twin of
// shaders/orbits/points.wgsl.
//
// The current flat is a projective plane, and its covers are lines in it. A line X that has a share hands its weight on
// to each point Z where other lines cross it, in the share (|Z| − |X|) / |Z|: Weisner's sum, averaged over all of Z.
import { asDivisors, fromSigned, prime, primeInverse, subtractMultiple, times } from './field.as';
import { columnAt } from './restrict.as';
import { chosenCover, coverWeight, moduliAt, reciprocalsAt } from './shares.as';
import {
  addedCountsAt,
  allocate,
  firstAddedAt,
  flatSize,
  get,
  get32,
  modulusCount,
  paddedHyperplanes,
  set,
} from './state.as';

/** The three coordinates of the lines, a column for each, with line 1 first. A line's first nonzero one is 1. */
let linesAt: usize = 0;
/** For each line, the fraction that says where it crosses the current one, and then the offset of that point's bucket. */
let numeratorsAt: usize = 0;
let denominatorsAt: usize = 0;
let crossingsAt: usize = 0;

/** For each point of the current line, |Z| − |X|. All buckets are 0 between lines. */
const BUCKETS_AT = memory.data(2 << 15, 16);
/**
 * The offsets of the buckets that are in use. One may be empty, or be listed again and found emptied. It then counts as a
 * point with |Z| = |X|, whose share 1 − |X| / |Z| is 0.
 */
let pointsAt: usize = 0;

/** In 64 bits: the sum of the lines' weights for each modulus, and then the sum of the points' weights. */
let sumsAt: usize = 0;
const LANE_SUMS_AT = memory.data(32, 16);

export function preparePlanes(): void {
  linesAt = allocate(6 * paddedHyperplanes);
  numeratorsAt = allocate(2 * paddedHyperplanes);
  denominatorsAt = allocate(2 * paddedHyperplanes);
  crossingsAt = allocate(2 * paddedHyperplanes);
  pointsAt = allocate(2 * paddedHyperplanes);
  sumsAt = allocate(16 * modulusCount);
}

// inline
function lineColumnAt(column: i32): usize {
  return linesAt + 2 * column * paddedHyperplanes;
}

export function gatherLines(lines: i32): void {
  for (let c = 0; c < 3; c++) {
    const sourceAt = columnAt(c);
    const targetAt = lineColumnAt(c);
    for (let line = 0; line < lines; line++) set(targetAt, line, get(sourceAt, get(firstAddedAt, line + 1)));
  }
}

/**
 * Subtracting a multiple of this line from another leaves that one with two coordinates, whose ratio says where they
 * cross. The denominators are written doubled, for `asDivisors`.
 */
function writeFractions(line: i32, lines: i32): void {
  let pivot = 0;
  while (get(lineColumnAt(pivot), line) == 0) pivot++;
  const pivotAt = lineColumnAt(pivot);
  const firstAt = lineColumnAt((pivot + 1) % 3);
  const secondAt = lineColumnAt((pivot + 2) % 3);
  const aboveAt = numeratorsAt;
  const belowAt = denominatorsAt;
  if (pivot > 0) {
    subtractMultiple(aboveAt, firstAt, get(firstAt, line), pivotAt, lines);
    subtractMultiple(belowAt, secondAt, get(secondAt, line), pivotAt, lines);
    for (let at = 0; at < 2 * lines; at += 16) v128.store(belowAt + at, i16x8.shl(v128.load(belowAt + at), 1));
    return;
  }
  // Most lines have the first coordinate as their pivot. It is 0 or 1, so its multiples need no reduction.
  const primes = i16x8.splat(<i16>prime);
  const firsts = i16x8.splat(<i16>get(firstAt, line));
  const seconds = i16x8.splat(<i16>get(secondAt, line));
  for (let at = 0; at < 2 * lines; at += 16) {
    const pivots = v128.load(pivotAt + at);
    const above = fromSigned(i16x8.sub(v128.load(firstAt + at), i16x8.mul(pivots, firsts)), primes);
    const below = fromSigned(i16x8.sub(v128.load(secondAt + at), i16x8.mul(pivots, seconds)), primes);
    v128.store(aboveAt + at, above);
    v128.store(belowAt + at, i16x8.shl(below, 1));
  }
}

/** A fraction's bucket is its residue, or the prime itself if its denominator is 0. */
function writeCrossings(lines: i32): void {
  const primes = i16x8.splat(<i16>prime);
  const primeInverses = i16x8.splat(<i16>primeInverse);
  const aboveAt = numeratorsAt;
  const belowAt = denominatorsAt;
  const targetAt = crossingsAt;
  for (let at = 0; at < 2 * lines; at += 16) {
    const divisors = asDivisors(belowAt + at);
    const ratios = times(v128.load(aboveAt + at), divisors, primes, primeInverses);
    const buckets = v128.or(ratios, v128.and(primes, i16x8.eq(divisors, i16x8.splat(0))));
    v128.store(targetAt + at, i16x8.shl(buckets, 1));
  }
}

/** Adds to a bucket, lists it if it was empty, and returns the new end of the list. */
// inline
function addToBucket(bucket: usize, added: u32, listEnd: usize): usize {
  const before = <u32>load<u16>(bucket, BUCKETS_AT);
  store<u16>(bucket, before + added, BUCKETS_AT);
  store<u16>(listEnd, bucket);
  return listEnd + 2 * <usize>(before == 0);
}

/** Lists the points of a chosen line, and returns their number. */
export function findPoints(chosen: i32, lines: i32): i32 {
  const line = chosenCover(chosen) - 1;
  writeFractions(line, lines);
  writeCrossings(lines);
  // The line itself must add nothing. Nor do the lines past the last, whose counts are 0.
  const ownCount = get(addedCountsAt, line + 1);
  set(addedCountsAt, line + 1, 0);
  let listEnd = pointsAt;
  const end = crossingsAt + 2 * lines;
  for (let at = crossingsAt, countAt = addedCountsAt + 2; at < end; at += 8, countAt += 8) {
    listEnd = addToBucket(load<u16>(at), load<u16>(countAt), listEnd);
    listEnd = addToBucket(load<u16>(at, 2), load<u16>(countAt, 2), listEnd);
    listEnd = addToBucket(load<u16>(at, 4), load<u16>(countAt, 4), listEnd);
    listEnd = addToBucket(load<u16>(at, 6), load<u16>(countAt, 6), listEnd);
  }
  set(addedCountsAt, line + 1, ownCount);
  return (<i32>(listEnd - pointsAt)) >> 1;
}

/** Lists a point that was found in long integers. */
export function addPoint(point: i32, added: i32): void {
  addToBucket(2 * point, added, pointsAt + 2 * point);
}

/** Empties the buckets, and lists what they held in their place. */
function takeBuckets(points: i32): void {
  for (let at = pointsAt, end = at + 2 * points; at < end; at += 2) {
    const bucket = <usize>load<u16>(at);
    store<u16>(at, load<u16>(bucket, BUCKETS_AT));
    store<u16>(bucket, 0, BUCKETS_AT);
  }
}

/** Sums 1 / |Z| over the points, for eight moduli. There are at most 2^15 + 4 terms, so 32 bits hold each sum. */
function sumReciprocals(points: i32, size: i32, firstModulus: i32): void {
  const rowBytes = 2 * modulusCount;
  const tableAt = reciprocalsAt + size * rowBytes + 2 * firstModulus;
  let low = i32x4.splat(0);
  let high = i32x4.splat(0);
  for (let at = pointsAt, end = at + 2 * points; at < end; at += 2) {
    const rowAt = tableAt + get(at, 0) * rowBytes;
    low = i32x4.add(low, v128.load16x4_u(rowAt));
    high = i32x4.add(high, v128.load16x4_u(rowAt, 8));
  }
  v128.store(LANE_SUMS_AT, low);
  v128.store(LANE_SUMS_AT, high, 16);
}

// inline
function addToSum(index: i32, amount: u64): void {
  store<u64>(sumsAt + 8 * index, load<u64>(sumsAt + 8 * index) + amount);
}

/**
 * Adds the weight of a chosen line, and what it hands to its points: Σ (1 − |X| / |Z|) times as much. The kernel adds the
 * same terms as (|Z| − |X|) / |Z|; this form needs no product for each point.
 */
export function addLine(chosen: i32, points: i32): void {
  const size = flatSize() + get(addedCountsAt, chosenCover(chosen));
  takeBuckets(points);
  for (let k = 0; k < modulusCount; k++) {
    if (k % 8 == 0) sumReciprocals(points, size, k);
    const modulus = <u32>get(moduliAt, k);
    const negatedSum = modulus - (get32(LANE_SUMS_AT, k % 8) % modulus);
    const handedOn = (<u32>points + <u32>size * negatedSum) % modulus;
    const weight = coverWeight(chosen, k);
    addToSum(k, weight);
    addToSum(modulusCount + k, weight * handedOn);
  }
}

/** The residue of one of the sums, which starts again from 0. Each term is under 2^32, so 2^32 lines fit. */
export function takeSum(index: i32): i32 {
  const sum = load<u64>(sumsAt + 8 * index);
  store<u64>(sumsAt + 8 * index, 0);
  return <i32>(sum % <u64>get(moduliAt, index % modulusCount));
}
