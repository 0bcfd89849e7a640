// Arithmetic modulo the job's prime, on eight residues at once. A residue lies from 0 to the prime less 1.
import { get, set } from './state.as';

export let prime = 0;
/** 1 / prime modulo 2^16. */
export let primeInverse = 0;
/** For each residue x, 2^15 / x, and 0 for 0. */
const INVERSES_AT = memory.data(2 << 14, 16);

export function prepareField(modulus: i32): void {
  prime = modulus;
  // Each step of Newton's iteration doubles the number of correct bits.
  primeInverse = prime;
  for (let step = 0; step < 4; step++) primeInverse *= 2 - prime * primeInverse;
  set(INVERSES_AT, 1, asFactor(1));
  // From p = q · x + r follows 1 / x = −q / r, and r is less than x.
  for (let x = 2; x < prime; x++) set(INVERSES_AT, x, ((prime - prime / x) * get(INVERSES_AT, prime % x)) % prime);
}

/** What `times` must be given to multiply by this residue. */
// inline
export function asFactor(residue: i32): i32 {
  return <u32>(residue << 15) % <u32>prime;
}

/** What `times` must be given to divide by this residue. */
// inline
export function asDivisor(residue: i32): i32 {
  return get(INVERSES_AT, residue);
}

/** `asDivisor` of the eight residues at an address, which are stored doubled so that they are addresses themselves. */
// inline
export function asDivisors(doubledAt: usize): v128 {
  let divisors = v128.load16_splat(load<u16>(doubledAt), INVERSES_AT);
  divisors = v128.load16_lane(load<u16>(doubledAt, 2), divisors, 1, INVERSES_AT);
  divisors = v128.load16_lane(load<u16>(doubledAt, 4), divisors, 2, INVERSES_AT);
  divisors = v128.load16_lane(load<u16>(doubledAt, 6), divisors, 3, INVERSES_AT);
  divisors = v128.load16_lane(load<u16>(doubledAt, 8), divisors, 4, INVERSES_AT);
  divisors = v128.load16_lane(load<u16>(doubledAt, 10), divisors, 5, INVERSES_AT);
  divisors = v128.load16_lane(load<u16>(doubledAt, 12), divisors, 6, INVERSES_AT);
  return v128.load16_lane(load<u16>(doubledAt, 14), divisors, 7, INVERSES_AT);
}

/**
 * Adds the prime to the negative ones of numbers from −prime to 2 · prime, and leaves the others. Read without a sign, a
 * negative one is the greater of the two.
 */
// inline
export function fromSigned(values: v128, primes: v128): v128 {
  return i16x8.min_u(values, i16x8.add(values, primes));
}

/**
 * Montgomery's product a · b / 2^15. The multiple k · prime has the same low 16 bits as a · b, so their high parts are
 * rounded alike, and their difference is exact. With |k| ≤ 2^15 it lies from −prime to 1.5 · prime.
 */
// inline
export function times(a: v128, b: v128, primes: v128, primeInverses: v128): v128 {
  const k = i16x8.mul(a, i16x8.mul(b, primeInverses));
  const product = fromSigned(i16x8.sub(i16x8.q15mulr_sat_s(a, b), i16x8.q15mulr_sat_s(k, primes)), primes);
  return i16x8.min_u(product, i16x8.sub(product, primes));
}

/** Writes first − factor · second, for `count` residues rounded up to whole vectors. */
export function subtractMultiple(targetAt: usize, firstAt: usize, factor: i32, secondAt: usize, count: i32): void {
  const primes = i16x8.splat(<i16>prime);
  const primeInverses = i16x8.splat(<i16>primeInverse);
  const factors = i16x8.splat(<i16>asFactor(factor));
  for (let at: usize = 0; at < <usize>(2 * count); at += 16) {
    const multiple = times(v128.load(secondAt + at), factors, primes, primeInverses);
    v128.store(targetAt + at, fromSigned(i16x8.sub(v128.load(firstAt + at), multiple), primes));
  }
}
