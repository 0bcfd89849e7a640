// Gives a float16 or a float32 the value that NumPy prints for it: the shortest decimal that rounds to it.

interface FloatLayout {
  fractionBits: number;
  exponentBits: number;
}

export const FLOAT16: FloatLayout = { fractionBits: 10, exponentBits: 5 };
export const FLOAT32: FloatLayout = { fractionBits: 23, exponentBits: 8 };

/** Each float compared here is a multiple of a quarter of float32's least step, 2⁻¹⁴⁹, so this power of 2 makes it whole. */
const WHOLE_SHIFT = 151;
/** A power of ten and a product are each rounded once, which errs by under 2⁻⁵¹ in all. This is four times that. */
const RELATIVE_ERROR = 2 ** -49;
/** Powers of ten are exact as floats up to this one. */
const EXACT_POWER = 22;
const LEAST_POWER = -46;
const POWERS_OF_TEN = Array.from({ length: 85 }, (_, place) => Number(`1e${LEAST_POWER + place}`));

const powerOfTen = (power: number): number => POWERS_OF_TEN[power - LEAST_POWER];

/** The exact sign of digits · 10^power − float. */
function compare(digits: number, power: number, float: number): number {
  const difference = digits * powerOfTen(power) - float;
  if (Math.abs(difference) > RELATIVE_ERROR * float) return Math.sign(difference);
  const left = (BigInt(digits) << BigInt(WHOLE_SHIFT)) * 10n ** BigInt(Math.max(power, 0));
  const right = BigInt(float * 2 ** WHOLE_SHIFT) * 10n ** BigInt(Math.max(-power, 0));
  return Math.sign(Number(left - right));
}

/** The float64 nearest to digits · 10^power. It prints as that decimal, which has at most nine digits. */
function decimal(digits: number, power: number): number {
  if (Math.abs(power) > EXACT_POWER) return Number(`${digits}e${power}`);
  return power < 0 ? digits / powerOfTen(-power) : digits * powerOfTen(power);
}

/** The shortest decimal between `low` and `high`, and of several the nearest to `value`. */
function shortestBetween(low: number, value: number, high: number, withEnds: boolean): number {
  // The interval holds at least one multiple of this power of ten, and at most one of the next.
  const power = Math.floor(Math.log10(high - low));
  const margin = withEnds ? 0 : 1;
  const isInside = (digits: number): boolean =>
    compare(digits, power, low) >= margin && compare(digits, power, high) <= -margin;
  const below = Math.floor(value / powerOfTen(power));
  const shorter = below - (below % 10);
  if (isInside(shorter)) return decimal(shorter, power);
  if (isInside(shorter + 10)) return decimal(shorter + 10, power);

  const midpoint = compare(2 * below + 1, power, 2 * value);
  // NumPy breaks a tie towards the even digit.
  const roundsDown = midpoint > 0 || (midpoint === 0 && below % 2 === 0);
  const nearer = roundsDown ? below : below + 1;
  const farther = roundsDown ? below + 1 : below;
  return decimal(isInside(nearer) ? nearer : farther, power);
}

export function shortestDecimal(bits: number, { fractionBits, exponentBits }: FloatLayout): number {
  const topExponent = (1 << exponentBits) - 1;
  const sign = bits >>> (fractionBits + exponentBits) ? -1 : 1;
  const exponent = (bits >>> fractionBits) & topExponent;
  const fraction = bits & ((1 << fractionBits) - 1);
  if (exponent === topExponent) return fraction === 0 ? sign * Infinity : NaN;

  const step = 2 ** (Math.max(exponent, 1) - (topExponent >> 1) - fractionBits);
  const value = (exponent === 0 ? fraction : fraction + (1 << fractionBits)) * step;
  if (step <= 1 && Number.isInteger(value)) return sign * value;
  // Just under a power of two, floats lie twice as close together.
  const stepBelow = fraction === 0 && exponent > 1 ? step / 2 : step;
  // A decimal halfway between two floats rounds to the even one.
  return sign * shortestBetween(value - stepBelow / 2, value, value + step / 2, fraction % 2 === 0);
}
