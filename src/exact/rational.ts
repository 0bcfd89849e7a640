// Exact fractions.
import { abs, bitLength, floorDivide, gcd, lcm, sign, type Sign } from './bigint.js';
import { scaledFloat, splitFloat } from './float.js';

/** A fraction in lowest terms with a positive denominator. */
export class Rational {
  static readonly ZERO = new Rational(0n, 1n);
  static readonly ONE = new Rational(1n, 1n);

  private constructor(
    readonly numerator: bigint,
    readonly denominator: bigint,
  ) {}

  static of(numerator: bigint | number, denominator: bigint | number = 1n): Rational {
    const top = BigInt(numerator);
    const bottom = BigInt(denominator);
    if (bottom === 1n) return new Rational(top, 1n);
    if (bottom === 0n) throw new RangeError('division by zero');
    const divisor = bottom < 0n ? -gcd(top, bottom) : gcd(top, bottom);
    return new Rational(top / divisor, bottom / divisor);
  }

  /** The float's own binary value, not the decimal that prints it. */
  static ofFloat(value: number): Rational {
    const { mantissa, exponent } = splitFloat(value);
    return Rational.of(mantissa).shift(exponent);
  }

  /** Reads what `toString` wrote. */
  static parse(text: string): Rational {
    const [top, bottom = '1'] = text.split('/');
    return Rational.of(BigInt(top), BigInt(bottom));
  }

  get sign(): Sign {
    return sign(this.numerator);
  }

  add(other: Rational): Rational {
    if (other.numerator === 0n) return this;
    if (this.numerator === 0n) return other;
    return Rational.of(
      this.numerator * other.denominator + other.numerator * this.denominator,
      this.denominator * other.denominator,
    );
  }

  subtract(other: Rational): Rational {
    return this.add(other.negate());
  }

  multiply(other: Rational | bigint): Rational {
    if (this.numerator === 0n) return this;
    if (typeof other === 'bigint') return Rational.of(this.numerator * other, this.denominator);
    return Rational.of(this.numerator * other.numerator, this.denominator * other.denominator);
  }

  divide(other: Rational | bigint): Rational {
    if (typeof other === 'bigint') return Rational.of(this.numerator, this.denominator * other);
    return Rational.of(this.numerator * other.denominator, this.denominator * other.numerator);
  }

  /** Times 2^exponent. */
  shift(exponent: number): Rational {
    const factor = 1n << BigInt(Math.abs(exponent));
    return exponent < 0 ? this.divide(factor) : this.multiply(factor);
  }

  negate(): Rational {
    return new Rational(-this.numerator, this.denominator);
  }

  abs(): Rational {
    return new Rational(abs(this.numerator), this.denominator);
  }

  compare(other: Rational): Sign {
    return sign(this.numerator * other.denominator - other.numerator * this.denominator);
  }

  max(other: Rational): Rational {
    return this.compare(other) < 0 ? other : this;
  }

  min(other: Rational): Rational {
    return this.compare(other) > 0 ? other : this;
  }

  floor(): bigint {
    return floorDivide(this.numerator, this.denominator);
  }

  ceil(): bigint {
    return -floorDivide(-this.numerator, this.denominator);
  }

  round(): bigint {
    return floorDivide(2n * this.numerator + this.denominator, 2n * this.denominator);
  }

  /** Within 1 of log2 of the absolute value. */
  log2(): number {
    return bitLength(this.numerator) - bitLength(this.denominator);
  }

  /** The nearest float. Beyond the floats' range it is the largest one, since JSON has no infinity. */
  toNumber(): number {
    const shift = 66 - this.log2();
    const top = abs(this.numerator) << BigInt(Math.max(shift, 0));
    const bottom = this.denominator << BigInt(Math.max(-shift, 0));
    // A sticky last bit keeps the rounding of the 66-bit quotient correct.
    const quotient = (top / bottom) | (top % bottom === 0n ? 0n : 1n);
    return this.sign * Math.min(scaledFloat(quotient, -shift), Number.MAX_VALUE);
  }

  toString(): string {
    return this.denominator === 1n ? `${this.numerator}` : `${this.numerator}/${this.denominator}`;
  }
}

/** Integers with no common factor, and the positive unit that turns them back into `values`. */
export function toIntegers(values: readonly Rational[]): { integers: bigint[]; unit: Rational } {
  const denominator = values.reduce((common, value) => lcm(common, value.denominator), 1n);
  const scaled = values.map((value) => value.numerator * (denominator / value.denominator));
  const divisor = scaled.reduce((common, value) => gcd(value, common), 0n) || 1n;
  return { integers: scaled.map((value) => value / divisor), unit: Rational.of(divisor, denominator) };
}
