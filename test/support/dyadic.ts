// Exact arithmetic on floats and integers, for checking error bounds. A value is [mantissa, exponent of two].
const view = new DataView(new ArrayBuffer(8));

export function exact(value) {
  if (Array.isArray(value)) return value;
  if (typeof value === 'bigint') return [value, 0];
  if (!Number.isFinite(value)) throw new RangeError(`${value} is not finite`);
  if (value === 0) return [0n, 0];
  view.setFloat64(0, Math.abs(value));
  const word = view.getBigUint64(0);
  const biased = Number(word >> 52n);
  const size = BigInt.asUintN(52, word) + (biased > 0 ? 1n << 52n : 0n);
  return [value < 0 ? -size : size, Math.max(biased, 1) - 1075];
}

export const plus = (...terms) =>
  terms
    .map(exact)
    .reduce(([a, e], [b, f]) => (e < f ? [a + (b << BigInt(f - e)), e] : [(a << BigInt(e - f)) + b, f]), [0n, 0]);
export const product = (...factors) => factors.map(exact).reduce(([a, e], [b, f]) => [a * b, e + f]);
export const minus = (a, b) => plus(a, product(-1n, b));
export const isAtMost = (a, b) => minus(b, a)[0] >= 0n;
export const greatest = (values) => values.reduce((a, b) => (isAtMost(b, a) ? a : b));
export const absolute = (value) => greatest([value, minus(0, value)]);
export const isWithin = (value, low, high) => isAtMost(low, value) && isAtMost(value, high);
export const isNear = (a, b, error) => isAtMost(absolute(minus(a, b)), error);
export const shifted = (value, exponent) => product(value, [1n, exponent]);
export const polynomialAt = (coefficients, y) =>
  [...coefficients].reduceRight((value, coefficient) => plus(product(value, y), coefficient), 0);

/** The greatest float that is at most the value, which must be 0 or of ordinary size. */
export function roundedDown(value) {
  const [mantissa, exponent] = exact(value);
  if (mantissa === 0n) return 0;
  const excess = Math.max(0, (mantissa < 0n ? -mantissa : mantissa).toString(2).length - 53);
  return Number(mantissa >> BigInt(excess)) * 2 ** (exponent + excess);
}

export const roundedUp = (value) => -roundedDown(minus(0, value));
