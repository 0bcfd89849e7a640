// Numbers as text for people. A result's floats stop at the largest one, so past their range the exact value is read.
import { Rational } from '../exact/rational.js';
import { isSaturated } from '../objectives/description.js';

const DIGITS = 17;
const LEAST_NORMAL_FLOAT = 2 ** -1022;

export type Rounding = 'round' | 'floor' | 'ceil';

function scientific(value: Rational, rounding: Rounding): string {
  const digitsOf = (whole: bigint): number => `${whole}`.replace('-', '').length;
  const places = DIGITS - digitsOf(value.numerator) + digitsOf(value.denominator);
  const power = 10n ** BigInt(Math.abs(places));
  const whole = (places < 0 ? value.divide(power) : value.multiply(power))[rounding]();
  const exponent = digitsOf(whole) - 1 - places;
  const mantissa = `${whole}`.replace(/\d/, '$&.').replace(/\.?0*$/, '');
  return `${mantissa}e${exponent < 0 ? '' : '+'}${exponent}`;
}

/** The float as it prints. If the value is too large or too small for a float, its leading digits come from `exact`. */
export function spellNumber(float: number, exact: string, rounding: Rounding = 'round'): string {
  const isInRange = Math.abs(float) > 2 * LEAST_NORMAL_FLOAT && !isSaturated(float);
  return isInRange || exact === '0' ? `${float}` : scientific(Rational.parse(exact), rounding);
}
