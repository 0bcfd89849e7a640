// What the records of the types share when they annotate a table with an answer, or draw it.
import { bitLength, lcm } from '../exact/bigint.js';
import { powerOfTwo, scaledFloat } from '../exact/float.js';
import { allOnes, combine, fromIntegers, LIMB_BITS, toBigInts, toFloats } from '../exact/int-vector.js';
import { toIntegers, type Rational } from '../exact/rational.js';
import { readNumber, type Vector } from '../input/numbers.js';
import type { Numeric, NumericVector, ProblemFile, SolveResult } from '../types.js';
import type { Fitter } from './statistics/fit.js';

/** A result that has a selection, numbered as in its file. */
export interface Answer {
  result: SolveResult;
  file: ProblemFile;
  fitter?: Fitter;
}

/** What an answer says of each item, as a column of a table. */
export interface ItemColumn {
  name: string;
  cell(item: number): string | number | undefined;
}

/** The columns that a stored answer refers to, in the rows of another table. */
export interface NewRows {
  size: number;
  columns: Vector[];
  /** For a fit, if the table has it: the response, in the rows that `hasResponse` marks, and otherwise 0. */
  response?: Vector;
  hasResponse?: boolean[];
}

/** A 1 for each of the `size` items that the answer selects. */
export function selectionOf({ result, file }: Answer, size: number): Uint8Array {
  const isSelected = new Uint8Array((file.numbers?.at(-1) ?? size) + 1);
  for (const number of result.selected!) isSelected[number] = 1;
  const chosen = new Uint8Array(size);
  for (let item = 0; item < size; item++) chosen[item] = isSelected[file.numbers?.[item] ?? item];
  return chosen;
}

/** Σ weights[j] · columns[j] + constant in each of `size` rows, exactly. */
export function linearCombination(size: number, columns: Vector[], weights: Rational[], constant: Rational): Vector {
  const common = columns.reduce((multiple, { denominator }) => lcm(multiple, denominator), 1n);
  const factors = columns.map(({ denominator }, j) => weights[j].multiply(common / denominator));
  const { integers, unit } = toIntegers([...factors, constant.multiply(common)]);
  return {
    integers: combine(
      size,
      integers.map((factor) => factor * unit.numerator),
      [...columns.map((column) => column.integers), fromIntegers(allOnes(size))],
    ),
    denominator: unit.denominator * common,
  };
}

/** Within a few roundings of each exact entry. One that no float can hold is the largest. */
export function floatsOf({ integers, denominator }: Vector): Float64Array {
  const exponent = -bitLength(denominator);
  const divisor = scaledFloat(denominator, exponent);
  const isInRange = Number.isFinite(powerOfTwo(LIMB_BITS * integers.limbs.length + exponent));
  if (isInRange) return toFloats(integers, exponent).map((entry) => saturated(entry / divisor));
  return Float64Array.from(toBigInts(integers), (entry) => saturated(scaledFloat(entry, exponent) / divisor));
}

const saturated = (value: number): number => Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, value));

export function floatOf(entry: Numeric): number {
  const direct = Number(entry);
  return Number.isFinite(direct) ? direct : readNumber(entry, 'a number').toNumber();
}

/** One coordinate of each row. */
export function coordinates(rows: readonly NumericVector[], column: number): number[] {
  return rows.map((row) => floatOf(row[column]));
}
