// Arithmetic on BigInts that the language leaves out.
export type Sign = -1 | 0 | 1;

export const abs = (a: bigint): bigint => (a < 0n ? -a : a);
export const min = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const max = (a: bigint, b: bigint): bigint => (a > b ? a : b);
export const sign = (a: bigint): Sign => (a > 0n ? 1 : a < 0n ? -1 : 0);

/** Lehmer's step adds cofactors to numbers of this many bits, and those sums must be exact in f64. */
const LEADING_BITS = 50;
/** Under this size, Euclid's plain algorithm is quicker. */
const LONG = 1n << 128n;

/** Lehmer's step: Euclid on the leading bits in floats, for as long as the quotients must be the true ones. */
function leadingSteps(high: number, low: number): [number, number, number, number] {
  let p = 1;
  let q = 0;
  let r = 0;
  let s = 1;
  while (low + r !== 0 && low + s !== 0) {
    const quotient = Math.floor((high + p) / (low + r));
    if (quotient !== Math.floor((high + q) / (low + s))) break;
    const nextR = p - quotient * r;
    const nextS = q - quotient * s;
    const rest = high - quotient * low;
    p = r;
    q = s;
    r = nextR;
    s = nextS;
    high = low;
    low = rest;
  }
  return [p, q, r, s];
}

export function gcd(first: bigint, second: bigint): bigint {
  let a = abs(first);
  let b = abs(second);
  // eslint-disable-next-line no-restricted-syntax -- a true swap
  if (a < b) [a, b] = [b, a];
  for (let bits = b > LONG ? bitLength(a) : 0; b > LONG;) {
    const top = Number(a >> BigInt(Math.max(0, bits - 1000)));
    bits = top > 0 ? Math.max(0, bits - 1000) + Math.ceil(Math.log2(top)) + 1 : bitLength(a);
    const shift = BigInt(bits - LEADING_BITS);
    const [p, q, r, s] = leadingSteps(Number(a >> shift), Number(b >> shift));
    const rest = q === 0 ? a % b : BigInt(r) * a + BigInt(s) * b;
    a = q === 0 ? b : BigInt(p) * a + BigInt(q) * b;
    b = rest;
  }
  while (b !== 0n) {
    const rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

export function lcm(a: bigint, b: bigint): bigint {
  return a % b === 0n ? a : (a / gcd(a, b)) * b;
}

/** The divisor must be positive. */
export function floorDivide(a: bigint, b: bigint): bigint {
  const quotient = a / b;
  return a < 0n && quotient * b !== a ? quotient - 1n : quotient;
}

export function ceilDivide(a: bigint, b: bigint): bigint {
  return -floorDivide(-a, b);
}

/** The least b with |a| < 2^b. */
export function bitLength(a: bigint): number {
  const size = abs(a);
  if (size < 0x100000000n) return 32 - Math.clz32(Number(size));
  const hex = size.toString(16);
  return 4 * (hex.length - 1) + 32 - Math.clz32(parseInt(hex[0], 16));
}

export function dot(a: readonly bigint[], b: readonly bigint[]): bigint {
  let sum = 0n;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The same direction with no common factor. */
export function primitive(row: readonly bigint[]): bigint[] {
  let divisor = 0n;
  for (let i = 0; i < row.length && divisor !== 1n; i++) divisor = gcd(row[i], divisor);
  return divisor > 1n ? row.map((entry) => entry / divisor) : [...row];
}

/** A number if that is exact, and else its digits. */
export function exactNumber(value: bigint): number | string {
  return Number.isSafeInteger(Number(value)) ? Number(value) : `${value}`;
}
