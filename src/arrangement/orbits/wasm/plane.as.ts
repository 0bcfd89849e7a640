// Adds up the weights of the last two ranks below the top, which are never stored. The twin of
// shaders/orbits/points.wgsl.
//
// The current flat is a projective plane, and its covers are lines in it. A line X that has a share passes its weight on
// to each point Z where other lines cross it, in the share (|Z| − |X|) / |Z|: Weisner's sum, averaged over all of Z.
import { fromSigned, prime, primeInverse, subtractMultiple, times, toDivisors } from './field.as';
import { columnAt } from './restrict.as';
import { chosenCover, coverWeight, moduliAt, reciprocalsAt } from './shares.as';
import { addedCountsAt, allocate, firstAddedAt, flatSize, get, get32, moduli, paddedHyperplanes, set } from './state.as';

/** The three coordinates of the lines, a column for each, with line 1 first. A line's first nonzero one is 1. */
let linesAt: usize = 0;
let firstsAt: usize = 0;
let secondsAt: usize = 0;
let divisorsAt: usize = 0;
/** For each point of the current line, by its coordinate, how many hyperplanes the other lines add there. */
const BUCKETS_AT = memory.data(2 << 14, 16);

/** For each point of the current line, |Z| − |X|. An entry of 0 adds nothing. */
export let pointsAt: usize = 0;
/** In 64 bits: the sum of the lines' weights for each modulus, and then the sum of the points' weights. */
let sumsAt: usize = 0;
let laneSumsAt: usize = 0;

export function preparePlanes(): void {
  linesAt = allocate(6 * paddedHyperplanes);
  firstsAt = allocate(2 * paddedHyperplanes);
  secondsAt = allocate(2 * paddedHyperplanes);
  divisorsAt = allocate(2 * paddedHyperplanes);
  pointsAt = allocate(2 * paddedHyperplanes);
  sumsAt = allocate(16 * moduli);
  laneSumsAt = allocate(16);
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

/** Writes where each line crosses this one, as a residue, or as the prime itself for the point at infinity. */
function locateCrossings(line: i32, lines: i32): void {
  let pivot = 0;
  while (get(lineColumnAt(pivot), line) == 0) pivot++;
  const pivotAt = lineColumnAt(pivot);
  const firstAt = lineColumnAt((pivot + 1) % 3);
  const secondAt = lineColumnAt((pivot + 2) % 3);
  // Subtracting a multiple of this line leaves each line with two coordinates, and their ratio is the crossing.
  subtractMultiple(firstsAt, firstAt, get(firstAt, line), pivotAt, lines);
  subtractMultiple(divisorsAt, secondAt, get(secondAt, line), pivotAt, lines);
  toDivisors(divisorsAt, lines);
  const primes = i16x8.splat(<i16>prime);
  const primeInverses = i16x8.splat(<i16>primeInverse);
  for (let at = 0; at < 2 * lines; at += 16) {
    const divisors = v128.load(divisorsAt + at);
    const ratios = times(v128.load(firstsAt + at), divisors, primes, primeInverses);
    v128.store(firstsAt + at, v128.or(ratios, v128.and(primes, i16x8.eq(divisors, i16x8.splat(0)))));
  }
}

/** Writes the points of a chosen line, and returns their number. */
export function findPoints(chosen: i32, lines: i32): i32 {
  const line = chosenCover(chosen) - 1;
  locateCrossings(line, lines);
  const countsAt = addedCountsAt + 2;
  const crossingsAt = firstsAt;
  const listAt = pointsAt;
  const ownCount = get(countsAt, line);
  set(countsAt, line, 0);
  let points = 0;
  for (let other = 0; other < lines; other++) {
    const crossing = get(crossingsAt, other);
    const before = get(BUCKETS_AT, crossing);
    set(BUCKETS_AT, crossing, before + get(countsAt, other));
    set(listAt, points, crossing);
    points += <i32>(before == 0);
  }
  set(countsAt, line, ownCount);
  for (let point = 0; point < points; point++) {
    const crossing = get(listAt, point);
    set(listAt, point, get(BUCKETS_AT, crossing));
    set(BUCKETS_AT, crossing, 0);
  }
  return points;
}

// inline
function addToSum(index: i32, amount: u64): void {
  store<u64>(sumsAt + 8 * index, load<u64>(sumsAt + 8 * index) + amount);
}

/** Adds the weight of a chosen line, and what it passes to its points: Σ (1 − |X| / |Z|) times as much. */
export function addLine(chosen: i32, points: i32): void {
  const size = flatSize() + get(addedCountsAt, chosenCover(chosen));
  const rowBytes = 4 * moduli;
  const listAt = pointsAt;
  for (let first = 0; first < moduli; first += 4) {
    const tableAt = reciprocalsAt + size * rowBytes + 4 * first;
    // There are at most 2^15 points, and each term is under 2^16.
    let sums = i32x4.splat(0);
    for (let point = 0; point < points; point++)
      sums = i32x4.add(sums, v128.load(tableAt + get(listAt, point) * rowBytes));
    v128.store(laneSumsAt, sums);
    for (let k = first; k < first + 4; k++) {
      const modulus = get32(moduliAt, k);
      const passedOn = (points + size * (modulus - (get32(laneSumsAt, k - first) % modulus))) % modulus;
      const weight = coverWeight(chosen, k);
      addToSum(k, weight);
      addToSum(moduli + k, weight * passedOn);
    }
  }
}

/** The residue of one of the sums, which starts again from 0. Each term is under 2^32, so 2^32 lines fit. */
export function takeSum(index: i32): i32 {
  const sum = load<u64>(sumsAt + 8 * index);
  store<u64>(sumsAt + 8 * index, 0);
  return <i32>(sum % <u64>get32(moduliAt, index % moduli));
}
