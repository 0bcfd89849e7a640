// Models in normal form whose numbers are too long for floats, and their exact values on the scale of those floats.
import { fromIntegers, toBigInts } from '../../src/exact/int-vector.js';
import { polynomialAt, shifted } from './dyadic.js';
import { times } from './generate.js';

/** A random integer of either sign, with up to this many bits. */
export function long(roll, bits) {
  const digits = times(Math.ceil(bits / 16), () => BigInt(roll(0, 0xffff)));
  const size = BigInt.asUintN(
    bits,
    digits.reduce((value, digit) => (value << 16n) + digit),
  );
  return roll(0, 1) ? size : -size;
}

/** A random float between −1 and 1 that uses all its bits. */
export const float = (roll) => Number(long(roll, 53)) / 2 ** 53;

export function modelOf(features, { linear, linearWeight = 1n, counts, k } = {}) {
  const size = (features[0]?.vector ?? linear).length;
  const own = Int32Array.from(counts ?? times(size, () => 1));
  const units = own.reduce((sum, count) => sum + count, 0);
  return {
    features: features.map(({ vector, ...rest }) => ({
      offset: 0n,
      coefficients: [],
      ...rest,
      vector: fromIntegers(vector),
    })),
    linear: fromIntegers(linear ?? times(size, () => 0)),
    linearWeight,
    counts: own,
    groups: [{ end: size, least: k ?? 0, most: k ?? units }],
    moves: features.some(({ range }) => range) ? 'none' : 'flips and swaps',
    swaps: k !== undefined,
  };
}

/** Coefficients whose terms are all about as large as each other, where the feature has this many bits. */
export const coefficientsOf = (roll, degree, bits) =>
  times(degree + 1, (d) => (d ? long(roll, 70 + bits * (degree - d)) : 0n));

export const subsets = (size) => times(2 ** size, (mask) => Int32Array.from(times(size, (i) => (mask >> i) & 1)));

/** The features of a point, and then its linear sum, as integers. */
export function sumsAt({ features, linear }, x) {
  return [...features, { vector: linear, offset: 0n }].map(({ vector, offset }) =>
    toBigInts(vector).reduce((sum, entry, i) => sum + entry * BigInt(x[i]), offset),
  );
}

export function valueOf(model, x) {
  const sums = sumsAt(model, x);
  const worth = ({ coefficients }, j) => coefficients.reduceRight((value, c) => value * sums[j] + c, 0n);
  return model.features.map(worth).reduce((a, b) => a + b, model.linearWeight * sums.at(-1));
}

export const scaledSums = (model, scaled, x) => sumsAt(model, x).map((sum, j) => shifted(sum, scaled.exponents[j]));
export const scaledValue = (scaled, value) => shifted(value, scaled.exponent);

/** What feature j adds to the scaled value, at the scaled feature y. */
export const scaledTerm = (model, scaled, j, y) =>
  scaledValue(scaled, polynomialAt(model.features[j].coefficients, shifted(y, -scaled.exponents[j])));

/** One huge entry, and many that are each just too small to change its float. */
export const lopsided = (size) => [2n ** 80n, ...times(size - 1, () => 2n ** 27n - 1n)];
