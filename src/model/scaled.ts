// A model in floats, with the error bounds that every search by floats builds on.
import { bitLength } from '../exact/bigint.js';
import { powerOfTwo, ROUNDOFF, scaledFloat, scaledFloor, UNDERFLOW } from '../exact/float.js';
import { bitBound, toFloats, type IntVector } from '../exact/int-vector.js';
import type { Model } from './model.js';

/** A feature, or the linear part, in floats: scaled by a power of two so that no sum reaches 1. */
export interface Column {
  offset: number;
  /** Bounds |offset| plus the sizes of all the entries. */
  magnitude: number;
  /** Bounds the error of any sum of entries and the offset, in any order. */
  sumError: number;
  /** If this is positive, every sum is exact and a multiple of it. It is 0 if the integers are too long for that. */
  step: number;
  /** The polynomial, from the constant term up. */
  coefficients: Float64Array;
  /** For a constraint: an interval that holds the float sum of every point that meets it. */
  range?: [number, number];
}

/** Sums of integers of this many bits are exact in f64, and so are the midpoints between them. */
const EXACT_BITS = 50;

function toColumn(
  vector: IntVector,
  offset: bigint,
  counts: Int32Array,
  scratch: Float64Array,
): { column: Column; exponent: number } {
  const rough = -Math.max(bitBound(vector), bitLength(offset));
  const entries = toFloats(vector, rough, scratch);
  let total = Math.abs(scaledFloat(offset, rough));
  for (let i = 0; i < entries.length; i++) total += Math.abs(entries[i]) * counts[i];
  // An entry errs by 2 ROUNDOFF as it is converted, and every product and addition by half a ROUNDOFF of the total. A sum
  // has a term for each item, and one more for each branch that divides an item's count, so 4 for each item and 128 more
  // cover them all.
  const relativeError = (4 * entries.length + 128) * ROUNDOFF;
  total *= 1 + relativeError;
  let shift = 0;
  while (total * powerOfTwo(shift) >= 1) shift--;
  const scale = powerOfTwo(shift);

  const exponent = rough + shift;
  const exact = exponent >= -EXACT_BITS;
  const column = {
    offset: scaledFloat(offset, exponent),
    magnitude: total * scale,
    sumError: exact ? 0 : relativeError * total * scale + UNDERFLOW,
    step: exact ? powerOfTwo(exponent) : 0,
    coefficients: new Float64Array(),
  };
  return { column, exponent };
}

const known = new WeakMap<Model, ScaledModel>();

/** A model in floats. Its values are F times 2^exponent, and its largest coefficient is near 1. */
export class ScaledModel {
  /** The features, then the linear part. */
  readonly columns: Column[];
  readonly rank: number;
  /** Each column is its integers times 2 to this power. */
  readonly exponents: number[];
  readonly linearSlope: number;
  /** The least difference between two values. */
  readonly unit: number;
  /** Bounds the relative error of a score or a polynomial's value, against the sum of its terms' sizes. */
  readonly rounding: number;
  /** Bounds every value's size. */
  readonly upperBound: number;
  private readonly exponent: number;
  private readonly vectors: IntVector[];

  static of(model: Model): ScaledModel {
    if (!known.has(model)) known.set(model, new ScaledModel(model));
    return known.get(model)!;
  }

  private constructor({ features, linear, linearWeight, counts }: Model) {
    const parts = [...features, { vector: linear, offset: 0n, coefficients: [0n, linearWeight], range: undefined }];
    this.vectors = parts.map(({ vector }) => vector);
    const scratch = new Float64Array(counts.length);
    const converted = parts.map(({ vector, offset }) => toColumn(vector, offset, counts, scratch));
    const sizes = parts.flatMap(({ coefficients }, j) =>
      coefficients.map((coefficient, d) =>
        coefficient === 0n ? 0 : bitLength(coefficient) - d * converted[j].exponent,
      ),
    );
    this.exponent = -Math.max(0, ...sizes);
    this.columns = converted.map(({ column, exponent }, j) => {
      const { coefficients, range } = parts[j];
      column.coefficients = Float64Array.from(coefficients, (c, d) => scaledFloat(c, this.exponent - d * exponent));
      if (!range) return column;
      // Every sum lies between −1 and 1, so the ends may be clamped, and a box at 2 holds no point. One `sumError` covers
      // the sum, and the other two cover the rounding of an end that lies among the sums.
      const [low, high] = range.map((end) => Math.max(-2, Math.min(2, scaledFloat(end, exponent))));
      column.range = range[0] > range[1] ? [2, 2] : [low - 3 * column.sumError, high + 3 * column.sumError];
      return column;
    });
    this.rank = features.length;
    this.exponents = converted.map(({ exponent }) => exponent);
    this.linearSlope = this.columns[this.rank].coefficients[1];
    this.unit = powerOfTwo(this.exponent);
    const degree = Math.max(...parts.map(({ coefficients }) => coefficients.length));
    // A score takes a product and a sum for each column, and Horner's rule takes the same for each coefficient. The 12
    // cover the conversions of the entries and coefficients, and the few operations that join such results.
    this.rounding = (2 * this.rank + 2 * degree + 12) * ROUNDOFF;
    this.upperBound = this.columns.reduce((sum, { coefficients }) => sum + sizeAt(coefficients, 1), 1);
  }

  /** A column's entry for each item. They are not kept here, since a search holds them in a layout of its own. */
  entries(column: number, into?: Float64Array): Float64Array {
    return toFloats(this.vectors[column], this.exponents[column], into);
  }

  /** A float that is at most the scaled value. It is clamped to the range of the model's values, so it is always finite. */
  below(value: bigint | undefined): number {
    if (value === undefined) return -this.upperBound;
    const float = Math.max(-this.upperBound, Math.min(2 * this.upperBound, scaledFloat(value, this.exponent)));
    // The conversion and this subtraction each err by at most one ROUNDOFF.
    return float - 2 * ROUNDOFF * Math.abs(float) - UNDERFLOW;
  }

  /** The largest F that a scaled bound allows. */
  largestUnder(bound: number): bigint {
    return scaledFloor(bound, -this.exponent);
  }
}

/** Σ |c_d| y^d, for y ≥ 0. */
export function sizeAt(coefficients: Float64Array, y: number): number {
  let size = 0;
  for (let d = coefficients.length - 1; d >= 0; d--) size = size * y + Math.abs(coefficients[d]);
  return size;
}

/** Σ d |c_d| y^(d − 1), for y ≥ 0. */
export function steepnessAt(coefficients: Float64Array, y: number): number {
  let size = 0;
  for (let d = coefficients.length - 1; d >= 1; d--) size = size * y + d * Math.abs(coefficients[d]);
  return size;
}

export function slopeAt(coefficients: Float64Array, y: number): number {
  let slope = 0;
  for (let d = coefficients.length - 1; d >= 1; d--) slope = slope * y + d * coefficients[d];
  return slope;
}

export function heightAt(coefficients: Float64Array, y: number): number {
  let value = 0;
  for (let d = coefficients.length - 1; d >= 0; d--) value = value * y + coefficients[d];
  return value;
}
