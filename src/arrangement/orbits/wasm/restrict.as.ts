// Restricts the arrangement to the current flat, modulo the prime. Hyperplanes that become parallel there make one
// cover. ../restrict-exact.ts does the same in long integers, and shaders/orbits/lines.wgsl on the device.
import { asDivisor, asDivisors, fromSigned, prime, primeInverse, subtractMultiple, times } from './field.as';
import { addToCover, allocate, clearCovers, firstAddedAt, flatSize, get, get32, hyperplanes } from './state.as';
import { membersAt, paddedHyperplanes, set, set32 } from './state.as';

let dimension = 0;
/** The bytes of a row, which is padded to whole vectors. */
let rowBytes = 0;
let rowsAt: usize = 0;
/** The rows again, centred on 0, for `dot`: for each pair of coordinates, those two of every hyperplane. */
let pairedRowsAt: usize = 0;

let echelonAt: usize = 0;
let pivotsAt: usize = 0;
/** A basis of the flat, as rows. */
export let flatBasisAt: usize = 0;

/** For each vector of the flat's basis, a column of its products with all hyperplanes. */
let columnsAt: usize = 0;
/** Twice the first nonzero coordinate of each restricted hyperplane. */
let leadsAt: usize = 0;
/** A 32-bit key for each hyperplane, and for each cover. */
let keysAt: usize = 0;
let coverKeysAt: usize = 0;
/** A hash table of covers, by key. */
let slotsAt: usize = 0;
let slotBits = 0;

/** It exceeds every residue, so the key of up to three coordinates, of which the first is 0 or 1, is unique. */
const KEY_RADIX = 16411;
const MOST_IN_UNIQUE_KEY = 3;

export function prepareRestriction(residuesAt: usize, rowLength: i32): void {
  dimension = rowLength;
  rowBytes = 2 * ((dimension + 7) & ~7);
  rowsAt = allocate(hyperplanes * rowBytes);
  pairedRowsAt = allocate(paddedHyperplanes * 2 * (dimension + 1));
  for (let hyperplane = 0; hyperplane < hyperplanes; hyperplane++) {
    for (let c = 0; c < dimension; c++) {
      const residue = get(residuesAt, hyperplane * dimension + c);
      set(rowsAt + hyperplane * rowBytes, c, residue);
      set(pairedRowsAt, 2 * ((c >> 1) * paddedHyperplanes + hyperplane) + (c & 1), centred(residue));
    }
  }
  echelonAt = allocate(dimension * rowBytes);
  pivotsAt = allocate(2 * dimension);
  flatBasisAt = allocate(dimension * rowBytes);
  columnsAt = allocate(2 * dimension * paddedHyperplanes);
  leadsAt = allocate(2 * paddedHyperplanes);
  keysAt = allocate(4 * paddedHyperplanes);
  coverKeysAt = allocate(4 * (hyperplanes + 1));
  slotBits = 34 - clz(hyperplanes - 1);
  slotsAt = allocate(2 << slotBits);
}

// inline
function centred(residue: i32): i32 {
  return 2 * residue > prime ? residue - prime : residue;
}

// inline
export function columnAt(column: i32): usize {
  return columnsAt + 2 * column * paddedHyperplanes;
}

/** Brings the flat's hyperplanes to reduced row echelon form. */
function reduceMembers(rank: i32): void {
  const primes = i16x8.splat(<i16>prime);
  const primeInverses = i16x8.splat(<i16>primeInverse);
  for (let member = 0, found = 0; found < rank && member < flatSize(); member++) {
    const rowAt = echelonAt + found * rowBytes;
    const sourceAt = rowsAt + get(membersAt(), member) * rowBytes;
    for (let at = 0; at < rowBytes; at += 16) v128.store(rowAt + at, v128.load(sourceAt + at));
    for (let i = 0; i < found; i++)
      subtractMultiple(rowAt, rowAt, get(sourceAt, get(pivotsAt, i)), echelonAt + i * rowBytes, dimension);
    let pivot = 0;
    while (pivot < dimension && get(rowAt, pivot) == 0) pivot++;
    if (pivot == dimension) continue;

    const divisors = i16x8.splat(<i16>asDivisor(get(rowAt, pivot)));
    for (let at = 0; at < rowBytes; at += 16)
      v128.store(rowAt + at, times(v128.load(rowAt + at), divisors, primes, primeInverses));
    for (let i = 0; i < found; i++) {
      const otherAt = echelonAt + i * rowBytes;
      subtractMultiple(otherAt, otherAt, get(otherAt, pivot), rowAt, dimension);
    }
    set(pivotsAt, found, pivot);
    found++;
  }
}

/** Writes a basis of the flat, with entries centred on 0: one vector for each column that is not a pivot. */
export function findFlatBasis(rank: i32): void {
  reduceMembers(rank);
  let pivotColumns: u64 = 0;
  for (let i = 0; i < rank; i++) pivotColumns |= (<u64>1) << get(pivotsAt, i);
  let vectorAt = flatBasisAt;
  for (let column = 0; column < dimension; column++) {
    if ((pivotColumns >> column) & 1) continue;
    for (let at = 0; at < rowBytes; at += 16) v128.store(vectorAt + at, i16x8.splat(0));
    set(vectorAt, column, 1);
    for (let i = 0; i < rank; i++) set(vectorAt, get(pivotsAt, i), -centred(get(echelonAt + i * rowBytes, column)));
    vectorAt += rowBytes;
  }
}

/**
 * Subtracts a near multiple of the prime from each sum of up to 33 products. The quotient is at most 33 · prime / 4,
 * under 2^18, so its three roundings of 2^-24 move it by under 1/16, and what is left is smaller than the prime.
 */
// inline
function nearRemainder(sums: v128, primes: v128, reciprocals: v128): v128 {
  // Adding 1.5 · 2^23 rounds a float to a whole number, which then stands in its low bits.
  const shift = f32x4.splat(12582912);
  const quotients = i32x4.sub(f32x4.add(f32x4.mul(f32x4.convert_i32x4_s(sums), reciprocals), shift), shift);
  return i32x4.sub(sums, i32x4.mul(quotients, primes));
}

function writeProducts(targetAt: usize, vectorAt: usize): void {
  const widePrimes = i32x4.splat(prime);
  const primes = i16x8.splat(<i16>prime);
  const reciprocals = f32x4.splat(1 / <f32>prime);
  const step = 4 * paddedHyperplanes;
  const vectorEnd = vectorAt + 2 * dimension;
  const firstAt = pairedRowsAt;
  for (let at = 0; at < step; at += 32) {
    let low = i32x4.splat(0);
    let high = i32x4.splat(0);
    for (let pairAt = vectorAt, rowAt = firstAt + at; pairAt < vectorEnd; pairAt += 4, rowAt += step) {
      const pair = v128.load32_splat(pairAt);
      low = i32x4.add(low, i32x4.dot_i16x8_s(pair, v128.load(rowAt)));
      high = i32x4.add(high, i32x4.dot_i16x8_s(pair, v128.load(rowAt, 16)));
    }
    low = nearRemainder(low, widePrimes, reciprocals);
    high = nearRemainder(high, widePrimes, reciprocals);
    v128.store(targetAt + (at >> 1), fromSigned(i16x8.narrow_i32x4_s(low, high), primes));
  }
}

/** Divides each restricted hyperplane by its first nonzero coordinate, so that parallel ones are equal, and keys it. */
function normalise(width: i32): void {
  const primes = i16x8.splat(<i16>prime);
  const primeInverses = i16x8.splat(<i16>primeInverse);
  const radix = i32x4.splat(KEY_RADIX);
  const step = 2 * paddedHyperplanes;
  const firstAt = columnAt(0);
  const end = columnAt(width);
  for (let at = 0; at < step; at += 16) {
    let leads = i16x8.splat(0);
    for (let entryAt = firstAt + at; entryAt < end; entryAt += step)
      leads = v128.or(leads, v128.and(v128.load(entryAt), i16x8.eq(leads, i16x8.splat(0))));
    v128.store(leadsAt + at, i16x8.add(leads, leads));
  }
  for (let at = 0; at < step; at += 16) {
    const divisors = asDivisors(leadsAt + at);
    let low = i32x4.splat(0);
    let high = i32x4.splat(0);
    for (let entryAt = firstAt + at; entryAt < end; entryAt += step) {
      const entries = times(v128.load(entryAt), divisors, primes, primeInverses);
      v128.store(entryAt, entries);
      low = i32x4.add(i32x4.mul(low, radix), i32x4.extend_low_i16x8_u(entries));
      high = i32x4.add(i32x4.mul(high, radix), i32x4.extend_high_i16x8_u(entries));
    }
    v128.store(keysAt + 2 * at, low);
    v128.store(keysAt + 2 * at, high, 16);
  }
}

function areParallel(first: i32, second: i32, width: i32): bool {
  for (let c = 0; c < width; c++) if (get(columnAt(c), first) != get(columnAt(c), second)) return false;
  return true;
}

// inline
function groupIntoCovers(width: i32, keysAreUnique: bool): i32 {
  const shift = 32 - slotBits;
  const mask = (1 << slotBits) - 1;
  clearCovers();
  memory.fill(slotsAt, 0, 2 << slotBits);
  let covers = 0;
  for (let hyperplane = 0; hyperplane < hyperplanes; hyperplane++) {
    const key = get32(keysAt, hyperplane);
    // A hyperplane that holds the flat restricts to zero.
    if (key == 0 && get(leadsAt, hyperplane) == 0) continue;
    // An empty slot holds cover 0. With this key it ends the probing as a match does, which spares a branch.
    set32(coverKeysAt, 0, key);
    let slot = <i32>((key * 0x9e3779b1) >>> shift);
    let cover = get(slotsAt, slot);
    while (
      get32(coverKeysAt, cover) != key ||
      (!keysAreUnique && cover != 0 && !areParallel(hyperplane, get(firstAddedAt, cover), width))
    ) {
      slot = (slot + 1) & mask;
      cover = get(slotsAt, slot);
    }
    const isNew = <i32>(cover == 0);
    covers += isNew;
    cover |= covers & -isNew;
    set(slotsAt, slot, cover);
    set32(coverKeysAt, cover, key);
    addToCover(cover, hyperplane);
  }
  return covers;
}

/** Finds the covers of the current flat, which has this rank, and returns their number. */
export function restrictToFlat(rank: i32): i32 {
  const width = dimension - rank;
  findFlatBasis(rank);
  for (let c = 0; c < width; c++) writeProducts(columnAt(c), flatBasisAt + c * rowBytes);
  normalise(width);
  return width <= MOST_IN_UNIQUE_KEY ? groupIntoCovers(width, true) : groupIntoCovers(width, false);
}
