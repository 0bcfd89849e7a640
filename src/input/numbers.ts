// Reads numbers and lists of numbers exactly, and names the place of any that is at fault.
import { InputError, quote } from '../errors.js';
import { bitLength, lcm } from '../exact/bigint.js';
import { IntVectorBuilder, LIMB_BITS, type IntVector } from '../exact/int-vector.js';
import { Rational } from '../exact/rational.js';
import { LIMITS } from '../limits.js';
import { readDecimals } from './decimals.js';

/** Exact numbers over one denominator. */
export interface Vector {
  integers: IntVector;
  denominator: bigint;
}

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;
const FRACTION = /^([+-]?\d+)\s*\/\s*([+-]?\d+)$/;
const BITS_PER_DIGIT = Math.log2(10);
const LARGEST = 10n ** BigInt(LIMITS.digits);

const powersOfTen = [1n];
function powerOfTen(exponent: number): bigint {
  while (powersOfTen.length <= exponent) powersOfTen.push(powersOfTen[powersOfTen.length - 1] * 10n);
  return powersOfTen[exponent];
}

export function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (isList(value)) return 'a list';
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** The number last read: digits · 10^exponent / divisor. One is reused, since vectors have millions of entries. */
const scanned = { digits: 0 as number | bigint, exponent: 0, divisor: 1n };

/** Reads a decimal or a fraction into `scanned`, or says what is wrong with it. */
function scanText(text: string): string | undefined {
  if (text.length > 2 * LIMITS.digits + 16) return `has more than ${LIMITS.digits} digits`;
  const decimal = DECIMAL.exec(text);
  if (decimal && (decimal[2] || decimal[3])) {
    const [, sign, whole, places = '', exponent = '0'] = decimal;
    if (whole.length + places.length > LIMITS.digits) return `has more than ${LIMITS.digits} digits`;
    if (Math.abs(Number(exponent)) > LIMITS.exponent) return `has an exponent beyond ±${LIMITS.exponent}`;
    let end = places.length;
    while (end > 0 && places[end - 1] === '0') end--;
    const digits = sign + (whole || '0') + places.slice(0, end);
    // Up to 15 digits are under 2^53, and so exact as a float.
    scanned.digits = digits.length <= 15 ? Number(digits) : BigInt(digits);
    scanned.exponent = Number(scanned.digits) === 0 ? 0 : Number(exponent) - end;
    return undefined;
  }
  const fraction = FRACTION.exec(text);
  if (!fraction) return 'is not a number';
  if (BigInt(fraction[2]) === 0n) return 'divides by zero';
  const value = Rational.of(BigInt(fraction[1]), BigInt(fraction[2]));
  scanned.digits = value.numerator;
  scanned.divisor = value.denominator;
  return undefined;
}

/** Reads a value into `scanned`, or says what is wrong with it. */
function scan(value: unknown): string | undefined {
  scanned.exponent = 0;
  scanned.divisor = 1n;
  if (typeof value === 'string') return scanText(value.trim());
  if (typeof value === 'bigint') {
    scanned.digits = value;
    return value < LARGEST && value > -LARGEST ? undefined : `has more than ${LIMITS.digits} digits`;
  }
  if (typeof value !== 'number') return 'is not a number';
  if (!Number.isFinite(value)) return 'is not a finite number';
  // Any other float means the decimal that prints it, which past 2^53 is not its binary value even if it is whole.
  if (!Number.isSafeInteger(value)) return scanText(String(value));
  scanned.digits = value;
  return undefined;
}

/** Why a value is not an acceptable number, if it is not. */
export function numberFault(value: unknown): string | undefined {
  return scan(value);
}

function badNumber(value: unknown, place: string, fault: string): InputError {
  if (value === undefined) return new InputError(`${place} is missing`);
  return new InputError(`${place}: ${typeof value === 'bigint' ? 'the number' : describe(value)} ${fault}`);
}

export function readNumber(value: unknown, place: string): Rational {
  const fault = scan(value);
  if (fault) throw badNumber(value, place, fault);
  const { digits, exponent, divisor } = scanned;
  return Rational.of(BigInt(digits) * powerOfTen(Math.max(exponent, 0)), divisor * powerOfTen(Math.max(-exponent, 0)));
}

export function readInteger(value: unknown, place: string, least: number, most = Number.MAX_SAFE_INTEGER): number {
  const number = readNumber(value, place);
  if (number.denominator === 1n && number.numerator >= least && number.numerator <= most) return number.toNumber();
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new InputError(`${place} must be a whole number ${range}, not ${describe(value)}`);
}

export function readList(value: unknown, place: string, most: number = LIMITS.items): ArrayLike<unknown> {
  if (value === undefined) throw new InputError(`${place} is missing`);
  if (!isList(value)) throw new InputError(`${place} must be a list, not ${describe(value)}`);
  if (value.length > most) throw new InputError(`${place} has ${value.length} entries; the limit is ${most}`);
  return value;
}

export function requireLength(list: { length: number }, place: string, length: number, reason: string): void {
  if (list.length !== length) throw new InputError(`${place} has ${list.length} entries, but ${reason}`);
}

export function readNumbers(list: ArrayLike<unknown>, place: string): Rational[] {
  return Array.from(list, (value, i) => readNumber(value, `${place}[${i}]`));
}

function wholeVector(list: ArrayLike<unknown>): IntVector | undefined {
  const integers = new IntVectorBuilder(list.length);
  for (let i = 0; i < list.length; i++) {
    const value = list[i];
    if (!Number.isSafeInteger(value)) return undefined;
    integers.setSmall(i, value as number);
  }
  return integers;
}

/** Tries the quick readers of whole numbers and of ordinary decimals first. `placeOf` names an entry in a message. */
export function readVector(list: ArrayLike<unknown>, placeOf: (index: number) => string): Vector {
  const whole = wholeVector(list);
  if (whole) return { integers: whole, denominator: 1n };
  const decimals = readDecimals(list);
  if (decimals) return { integers: decimals.integers, denominator: powerOfTen(decimals.places) };

  const digits = new Array<number | bigint>(list.length);
  const exponents = new Int32Array(list.length);
  const divisors = new Map<number, bigint>();
  let lowest = 0;
  let highest = 0;
  let common = 1n;
  for (let i = 0; i < list.length; i++) {
    const fault = scan(list[i]);
    if (fault) throw badNumber(list[i], placeOf(i), fault);
    digits[i] = scanned.digits;
    exponents[i] = scanned.exponent;
    lowest = Math.min(lowest, scanned.exponent);
    highest = Math.max(highest, scanned.exponent);
    if (scanned.divisor === 1n) continue;
    divisors.set(i, scanned.divisor);
    if (common % scanned.divisor === 0n) continue;
    common = lcm(common, scanned.divisor);
    if (bitLength(common) > LIMITS.denominatorDigits * BITS_PER_DIGIT) {
      throw new InputError(`by ${placeOf(i)}, the common denominator has more than ${LIMITS.denominatorDigits} digits`);
    }
  }
  const bits = (highest - lowest) * BITS_PER_DIGIT + bitLength(common);
  if ((bits / LIMB_BITS) * Int32Array.BYTES_PER_ELEMENT * list.length > LIMITS.vectorBytes) {
    throw new InputError(
      `the ${list.length} numbers from ${placeOf(0)} on differ so much in scale that they need over 1 GiB`,
    );
  }

  const integers = new IntVectorBuilder(list.length);
  for (let i = 0; i < list.length; i++) {
    integers.set(i, BigInt(digits[i]) * powerOfTen(exponents[i] - lowest) * (common / (divisors.get(i) ?? 1n)));
  }
  return { integers, denominator: common * powerOfTen(-lowest) };
}

/** A short row, as integers over one denominator. */
export function readRow(list: ArrayLike<unknown>, place: string): { integers: bigint[]; denominator: bigint } {
  const values = Array.from(list);
  if (values.every(Number.isSafeInteger)) return { integers: (values as number[]).map(BigInt), denominator: 1n };
  const numbers = readNumbers(values, place);
  const denominator = numbers.reduce((common, number) => lcm(common, number.denominator), 1n);
  return { integers: numbers.map((number) => number.numerator * (denominator / number.denominator)), denominator };
}
