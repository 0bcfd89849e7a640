// Vectors of integers of any size, with exact arithmetic that runs at the speed of typed arrays.
import { abs, dot, gcd, sign } from './bigint.js';
import { powerOfTwo } from './float.js';

/**
 * Integers of any size, stored limb by limb: entry i is Σ limbs[l][i] · 2^(24 l), each limb in [−2^23, 2^23).
 * The form is unique, crosses threads as flat memory, and lets f64 do exact arithmetic on whole vectors.
 */
export interface IntVector {
  readonly length: number;
  readonly limbs: readonly Int32Array[];
}

export const LIMB_BITS = 24;
const BASE = 1 << LIMB_BITS;
const SHIFT = BigInt(LIMB_BITS);
/** A product of limbs is at most 2^46, so this many of them and a carry sum exactly in f64. */
const PRODUCTS_PER_SUM = 63;

/** Arithmetic by limbs takes time in the square of their number. Past this many, BigInt's own is quicker. */
const MANY_LIMBS = 24;
const LONG = 1n << BigInt(MANY_LIMBS * LIMB_BITS);
const HEX_PER_LIMB = LIMB_BITS / 4;

export function zeros(length: number): IntVector {
  return { length, limbs: [] };
}

/** A number's limbs, lowest first. */
export function digitsOf(value: bigint): number[] {
  const digits: number[] = [];
  while (value !== 0n) {
    const digit = BigInt.asIntN(LIMB_BITS, value);
    digits.push(Number(digit));
    value = (value - digit) >> SHIFT;
  }
  return digits;
}

/** Fills a vector entry by entry, each at most once. */
export class IntVectorBuilder implements IntVector {
  readonly limbs: Int32Array[] = [];

  constructor(readonly length: number) {}

  /** `value` is a safe integer. */
  setSmall(index: number, value: number, firstLimb = 0): void {
    for (let limb = firstLimb; value !== 0; limb++) {
      const carry = Math.floor(value / BASE + 0.5);
      this.limb(limb)[index] = value - carry * BASE;
      value = carry;
    }
  }

  set(index: number, value: bigint): void {
    let limb = 0;
    let rest = Number(value);
    if (!Number.isFinite(rest)) return this.setLong(index, value);
    // Two limbs a step, until what is left fits a float.
    for (; !Number.isSafeInteger(rest); limb += 2, rest = Number(value)) {
      const pair = Number(BigInt.asUintN(2 * LIMB_BITS, value));
      const middle = Math.floor(pair / BASE + 0.5);
      const carry = Math.floor(middle / BASE + 0.5);
      this.limb(limb)[index] = pair - middle * BASE;
      this.limb(limb + 1)[index] = middle - carry * BASE;
      value >>= 2n * SHIFT;
      if (carry) value++;
    }
    this.setSmall(index, rest, limb);
  }

  /** Sets an entry to Σ sums[l] · 2^(24 l), for the first `count` sums, each below 2^52. */
  setSums(index: number, sums: Float64Array, count: number): void {
    let carry = 0;
    for (let limb = 0; limb < count; limb++) {
      const value = sums[limb] + carry;
      carry = Math.floor(value / BASE + 0.5);
      if (value !== carry * BASE) this.limb(limb)[index] = value - carry * BASE;
    }
    this.setSmall(index, carry, count);
  }

  /** Hexadecimal text takes a long number apart in linear time. */
  private setLong(index: number, value: bigint): void {
    const text = abs(value).toString(16);
    const sums = Float64Array.from({ length: Math.ceil(text.length / HEX_PER_LIMB) }, (_, limb) => {
      const end = text.length - limb * HEX_PER_LIMB;
      return sign(value) * parseInt(text.substring(end - HEX_PER_LIMB, end), 16);
    });
    this.setSums(index, sums, sums.length);
  }

  private limb(position: number): Int32Array {
    while (this.limbs.length <= position) this.limbs.push(new Int32Array(this.length));
    return this.limbs[position];
  }
}

export function fromIntegers(values: ArrayLike<number | bigint>): IntVector {
  const vector = new IntVectorBuilder(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value === 'number') vector.setSmall(i, value);
    else vector.set(i, value);
  }
  return vector;
}

/** The number that an entry's limbs make, from `first` up to `end`. */
function joinLimbs(limbs: IntVector['limbs'], index: number, first: number, end: number): bigint {
  if (end - first > MANY_LIMBS) {
    const middle = (first + end) >> 1;
    const high = joinLimbs(limbs, index, middle, end) << BigInt(LIMB_BITS * (middle - first));
    return high + joinLimbs(limbs, index, first, middle);
  }
  let value = 0n;
  for (let l = end - 1; l >= first; l--) value = (value << SHIFT) + BigInt(limbs[l][index]);
  return value;
}

export function at({ limbs }: IntVector, index: number): bigint {
  return joinLimbs(limbs, index, 0, limbs.length);
}

/** Positive if entry i is greater than entry j, and 0 if they are equal. The highest limb in which they differ decides. */
export function compareEntries({ limbs }: IntVector, i: number, j: number): number {
  for (let l = limbs.length - 1; l >= 0; l--) if (limbs[l][i] !== limbs[l][j]) return limbs[l][i] - limbs[l][j];
  return 0;
}

/** One row of a matrix that is held by columns. */
export function rowAt(columns: readonly IntVector[], index: number): bigint[] {
  return columns.map((column) => at(column, index));
}

export function toBigInts(vector: IntVector): bigint[] {
  return Array.from({ length: vector.length }, (_, i) => at(vector, i));
}

function allZero(values: Int32Array | Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] !== 0) return false;
  return true;
}

function trimmed(length: number, limbs: Int32Array[]): IntVector {
  while (limbs.length > 0 && allZero(limbs[limbs.length - 1])) limbs.pop();
  return { length, limbs };
}

export function isZero(vector: IntVector): boolean {
  return vector.limbs.length === 0;
}

export function slice(vector: IntVector, start: number, end: number): IntVector {
  return trimmed(
    end - start,
    vector.limbs.map((limb) => limb.subarray(start, end)),
  );
}

/** The vector with one more entry at its end. */
export function appended({ length, limbs }: IntVector, last: bigint): IntVector {
  const vector = new IntVectorBuilder(length + 1);
  for (const limb of limbs) {
    const longer = new Int32Array(length + 1);
    longer.set(limb);
    vector.limbs.push(longer);
  }
  vector.set(length, last);
  return vector;
}

export function gather(vector: IntVector, indices: ArrayLike<number>): IntVector {
  const limbs = vector.limbs.map((limb) => {
    const picked = new Int32Array(indices.length);
    for (let i = 0; i < picked.length; i++) picked[i] = limb[indices[i]];
    return picked;
  });
  return trimmed(indices.length, limbs);
}

function carryOut(sum: Float64Array, carry: Float64Array): void {
  for (let i = 0; i < sum.length; i++) {
    const excess = Math.floor(sum[i] / BASE + 0.5);
    sum[i] -= excess * BASE;
    carry[i] += excess;
  }
}

function addMultiple(sum: Float64Array, limb: Int32Array, digit: number): void {
  for (let i = 0; i < sum.length; i++) sum[i] += digit * limb[i];
}

/** Σ coefficients[t] · vectors[t]. */
export function combine(length: number, coefficients: readonly bigint[], vectors: readonly IntVector[]): IntVector {
  if (vectors.some(({ limbs }, t) => limbs.length > MANY_LIMBS && abs(coefficients[t]) > LONG)) {
    const { limbs } = fromIntegers(Array.from({ length }, (_, i) => dot(rowAt(vectors, i), coefficients)));
    return { length, limbs };
  }
  const terms = vectors
    .map((vector, t) => ({ vector, digits: digitsOf(coefficients[t]) }))
    .filter(({ vector, digits }) => digits.length > 0 && !isZero(vector));
  if (terms.length === 0) return zeros(length);
  if (terms.length === 1 && terms[0].digits.length === 1 && terms[0].digits[0] === 1) return terms[0].vector;

  const positions = Math.max(...terms.map(({ vector, digits }) => vector.limbs.length + digits.length - 1));
  const limbs: Int32Array[] = [];
  let sum = new Float64Array(length);
  let carry = new Float64Array(length);
  for (let position = 0; position < positions || !allZero(sum); position++) {
    let products = 0;
    for (const { vector, digits } of terms) {
      vector.limbs.forEach((limb, l) => {
        if (!digits[position - l]) return;
        addMultiple(sum, limb, digits[position - l]);
        if (++products % PRODUCTS_PER_SUM === 0) carryOut(sum, carry);
      });
    }
    carryOut(sum, carry);
    limbs.push(new Int32Array(sum));
    // eslint-disable-next-line no-restricted-syntax -- a true swap
    [sum, carry] = [carry, sum];
    carry.fill(0);
  }
  return trimmed(length, limbs);
}

const areLong = (a: IntVector, b: IntVector): boolean => Math.min(a.limbs.length, b.limbs.length) > MANY_LIMBS;

/** The vector of a[i] · b[i]. */
export function entrywiseProduct(a: IntVector, b: IntVector): IntVector {
  const product = new IntVectorBuilder(a.length);
  const sums = new Float64Array(a.limbs.length + b.limbs.length);
  for (let i = 0; i < a.length; i++) {
    if (areLong(a, b)) {
      product.set(i, at(a, i) * at(b, i));
      continue;
    }
    // A sum has at most MANY_LIMBS products, so it is exact.
    sums.fill(0);
    for (let l = 0; l < a.limbs.length; l++)
      for (let r = 0; r < b.limbs.length; r++) sums[l + r] += a.limbs[l][i] * b.limbs[r][i];
    product.setSums(i, sums, sums.length);
  }
  return product;
}

function limbDot(a: Int32Array, b: Int32Array): bigint {
  let high = 0;
  let low = 0;
  for (let start = 0; start < a.length; start += PRODUCTS_PER_SUM) {
    const end = Math.min(a.length, start + PRODUCTS_PER_SUM);
    for (let i = start; i < end; i++) low += a[i] * b[i];
    const excess = Math.floor(low / BASE);
    high += excess;
    low -= excess * BASE;
  }
  return (BigInt(high) << SHIFT) + BigInt(low);
}

export function innerProduct(a: IntVector, b: IntVector): bigint {
  let total = 0n;
  if (areLong(a, b)) {
    for (let i = 0; i < a.length; i++) total += at(a, i) * at(b, i);
    return total;
  }
  a.limbs.forEach((left, l) =>
    b.limbs.forEach((right, r) => (total += limbDot(left, right) << BigInt(LIMB_BITS * (l + r)))),
  );
  return total;
}

/** The counts that take every item once. */
export function allOnes(length: number): Int32Array {
  return new Int32Array(length).fill(1);
}

/** Σ counts[i] · vector[i], for counts that add up to less than 2^29. */
export function weightedSum({ limbs }: IntVector, counts: Int32Array): bigint {
  let total = 0n;
  for (let l = limbs.length - 1; l >= 0; l--) {
    const limb = limbs[l];
    let sum = 0;
    for (let i = 0; i < limb.length; i++) sum += limb[i] * counts[i];
    total = (total << SHIFT) + BigInt(sum);
  }
  return total;
}

/** The entries' sum in each of `groups` groups. */
export function groupSums({ limbs }: IntVector, groupOf: Int32Array, groups: number): bigint[] {
  const totals = new Array<bigint>(groups).fill(0n);
  for (let l = limbs.length - 1; l >= 0; l--) {
    const limb = limbs[l];
    const sums = new Float64Array(groups);
    for (let i = 0; i < limb.length; i++) sums[groupOf[i]] += limb[i];
    for (let g = 0; g < groups; g++) totals[g] = (totals[g] << SHIFT) + BigInt(sums[g]);
  }
  return totals;
}

/** Splits off the entries' greatest common divisor, which is 1 for a zero vector. */
export function factorOut(vector: IntVector): { divisor: bigint; quotient: IntVector } {
  let divisor = 0n;
  for (let i = 0; i < vector.length && divisor !== 1n && !isZero(vector); i++) divisor = gcd(at(vector, i), divisor);
  if (divisor <= 1n) return { divisor: 1n, quotient: vector };
  const quotient = new IntVectorBuilder(vector.length);
  for (let i = 0; i < vector.length; i++) quotient.set(i, at(vector, i) / divisor);
  return { divisor, quotient };
}

/** A b with every |entry| < 2^b, at most 2 more than the least. */
export function bitBound({ limbs }: IntVector): number {
  if (limbs.length === 0) return 0;
  const top = limbs[limbs.length - 1];
  let largest = 0;
  for (let i = 0; i < top.length; i++) largest |= Math.abs(top[i]);
  return LIMB_BITS * (limbs.length - 1) + 32 - Math.clz32(largest);
}

/**
 * Each entry times 2^exponent. The limbs below the top one add up to little more than half of it, so the additions
 * err by 2 ROUNDOFF in all, relative to the entry. An entry below 2^53 is exact.
 */
export function toFloats({ length, limbs }: IntVector, exponent: number, into?: Float64Array): Float64Array {
  const floats = into?.fill(0) ?? new Float64Array(length);
  limbs.forEach((limb, l) => addMultiple(floats, limb, powerOfTwo(LIMB_BITS * l + exponent)));
  return floats;
}

/** The vector times the returned power of two, which brings its largest entry close under 1. */
export function toUnitFloats(vector: IntVector): { floats: Float64Array; exponent: number } {
  const exponent = -bitBound(vector);
  return { floats: toFloats(vector, exponent), exponent };
}

/** −1, 0 or 1 for each entry: that of its highest nonzero limb, which outweighs all below it. */
export function signsOf({ length, limbs }: IntVector): Int8Array {
  const signs = new Int8Array(length);
  for (const limb of limbs) for (let i = 0; i < length; i++) if (limb[i] !== 0) signs[i] = limb[i] > 0 ? 1 : -1;
  return signs;
}

/** Each entry times −1, 0 or 1. */
export function timesSigns({ length, limbs }: IntVector, signs: Int8Array): IntVector {
  const result = new IntVectorBuilder(length);
  const sums = new Float64Array(limbs.length);
  for (let i = 0; i < length; i++) {
    for (let l = 0; l < limbs.length; l++) sums[l] = signs[i] * limbs[l][i];
    result.setSums(i, sums, limbs.length);
  }
  // Checkpoints hold a hash of these vectors' JSON, in which `length` comes first. A builder has it last.
  return { length, limbs: result.limbs };
}

export function sumOfSizes(vector: IntVector): bigint {
  return weightedSum(vector, new Int32Array(signsOf(vector)));
}
