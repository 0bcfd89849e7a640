// Conversions between integers and floats, and the two constants from which every f64 error bound is built.
import { bitLength } from './bigint.js';

/** Twice the unit roundoff of f64. Bounds count operations against it, so the spare half covers their own rounding. */
export const ROUNDOFF = 2 ** -52;

/**
 * Bounds all that underflow can lose in one bound. A value is lost only under 2^-1022, or 10^-307. Every float problem is
 * scaled to magnitudes near 1, so the factor of 10^27 between the two covers the number of terms and their multipliers.
 */
export const UNDERFLOW = 1e-280;

/** Only the high word is ever written, and the low one must stay 0. So no other function may use this buffer. */
const powerBits = new DataView(new ArrayBuffer(8));

/** Exactly 2^exponent, or 0 or Infinity outside the normal range. `2 ** n` need not be exact in JavaScript. */
export function powerOfTwo(exponent: number): number {
  if (exponent < -1022) return 0;
  if (exponent > 1023) return Infinity;
  powerBits.setUint32(0, (exponent + 1023) << 20);
  return powerBits.getFloat64(0);
}

/** value · 2^exponent, to a relative error of ROUNDOFF plus UNDERFLOW. */
export function scaledFloat(value: bigint, exponent: number): number {
  if (value === 0n) return 0;
  const direct = Number(value);
  if (Number.isFinite(direct) && Math.abs(exponent) < 1000) return direct * powerOfTwo(exponent);
  const excess = bitLength(value) - 64;
  return Number(value >> BigInt(excess)) * powerOfTwo(-63) * powerOfTwo(exponent + excess + 63);
}

const floatBits = new DataView(new ArrayBuffer(8));

/** A finite float as mantissa · 2^exponent, exactly. */
export function splitFloat(value: number): { mantissa: bigint; exponent: number } {
  floatBits.setFloat64(0, Math.abs(value));
  const word = floatBits.getBigUint64(0);
  const biased = Number(word >> 52n);
  const size = BigInt.asUintN(52, word) | (biased > 0 ? 1n << 52n : 0n);
  return { mantissa: value < 0 ? -size : size, exponent: Math.max(biased, 1) - 1075 };
}

/** The floor of value · 2^exponent. */
export function scaledFloor(value: number, exponent: number): bigint {
  const parts = splitFloat(value);
  return parts.mantissa << BigInt(parts.exponent + exponent);
}

/** The number r with r · |r| = `square`. A correlation is kept exactly as that signed square. */
export function signedRoot(square: number): number {
  return Math.sign(square) * Math.sqrt(Math.abs(square));
}
