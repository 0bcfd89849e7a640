export type Sign = -1 | 0 | 1;

export const abs = (a: bigint): bigint => (a < 0n ? -a : a);
export const min = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const max = (a: bigint, b: bigint): bigint => (a > b ? a : b);
export const sign = (a: bigint): Sign => (a > 0n ? 1 : a < 0n ? -1 : 0);

export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) {
    const rest = a % b;
    a = b;
    b = rest;
  }
  return abs(a);
}

export function lcm(a: bigint, b: bigint): bigint {
  return a % b === 0n ? a : (a / gcd(a, b)) * b;
}

/** For a positive divisor. */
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
