// @ts-nocheck The benchmark imports this file, and tests have no type annotations.
// Rationals for the oracles, which share no code with the library. A fraction is [numerator, denominator > 0].
const gcd = (a, b) => {
  while (b) {
    const rest = a % b;
    a = b;
    b = rest;
  }
  return a < 0n ? -a : a;
};

export function fraction(top, bottom = 1n) {
  const divisor = gcd(top, bottom) * (bottom < 0n ? -1n : 1n);
  return [top / divisor, bottom / divisor];
}

export function parse(value) {
  const [decimal, bottom = '1'] = String(value).split('/');
  const [digits, exponent = '0'] = decimal.toLowerCase().split('e');
  const [whole, places = ''] = digits.split('.');
  const power = BigInt(exponent) - BigInt(places.length);
  const top = BigInt(whole + places);
  return power < 0n ? fraction(top, BigInt(bottom) * 10n ** -power) : fraction(top * 10n ** power, BigInt(bottom));
}

export const ZERO = [0n, 1n];
export const add = ([a, b], [c, d]) => (b === d && b === 1n ? [a + c, 1n] : fraction(a * d + c * b, b * d));
export const subtract = (x, [c, d]) => add(x, [-c, d]);
export const multiply = ([a, b], [c, d]) => fraction(a * c, b * d);
export const divide = ([a, b], [c, d]) => fraction(a * d, b * c);
export const sum = (terms) => terms.reduce(add, ZERO);
export const sign = ([a]) => Number(a > 0n) - Number(a < 0n);
export const compare = ([a, b], [c, d]) => sign([a * d - c * b]);
export const show = ([a, b]) => (b === 1n ? `${a}` : `${a}/${b}`);
