// Finds the witness of a chamber: a point well inside it, in short exact decimals.
import { internalError } from '../../errors.js';
import { abs, bitLength, dot, max } from '../../exact/bigint.js';
import {
  at,
  bitBound,
  combine,
  gather,
  rowAt,
  signsOf,
  timesSigns,
  toFloats,
  toUnitFloats,
  type IntVector,
} from '../../exact/int-vector.js';
import { firstIndependent } from '../../exact/integer-matrix.js';
import { Rational, toIntegers } from '../../exact/rational.js';
import { separate } from '../../exact/separation.js';
import type { Vector } from '../../input/numbers.js';
import { whiten } from '../../model/whitening.js';

/** The search for the widest direction stops once no row has less than this share of the margin that it found. */
const NEAR_WIDEST = 0.5;
/**
 * A witness gains digits evenly until its tolerance has fallen this far, which is enough for a chamber as thin as a float's
 * rounding. It then gains twice as many in each pass, so that any chamber takes few passes.
 */
const EVEN_FALL = 10n ** 30n;

/** A point well inside the cone where all these nonzero rows are positive, which must not be empty. */
export function pointInside(columns: readonly IntVector[], size: number): bigint[] {
  const point = columns.map(() => 0n);
  const spanning = firstIndependent(size, columns.length, (i) => rowAt(columns, i)).columns;
  if (spanning.length === 0) return point;
  const white = whiten(spanning.map((c) => columns[c]));
  const bits = Math.max(...white.columns.map(bitBound));
  const lengths = new Float64Array(size);
  for (const column of white.columns)
    toFloats(column, -bits).forEach((entry, i) => (lengths[i] = Math.hypot(lengths[i], entry)));
  // Few of the rows bound the cone. So the point is found for a few active rows, and the worst other row then joins
  // them.
  for (const active = [0]; ;) {
    const outcome = separate(
      active.map((i) => rowAt(white.columns, i)),
      true,
    );
    if (!('point' in outcome)) throw internalError('the chamber that was found is empty');
    const products = combine(size, outcome.point, white.columns);
    const signs = signsOf(products);
    // Floats only rank the rows. A row whose exact sign is not positive gets a negative margin, however small its
    // float.
    const margins = toUnitFloats(products).floats.map((value, i) =>
      signs[i] > 0 ? value / lengths[i] || 0 : Math.min(value / lengths[i] || 0, -Number.MIN_VALUE),
    );
    const worst = margins.reduce((low, margin, i) => (margin < margins[low] ? i : low), 0);
    if (margins[worst] < NEAR_WIDEST * Math.min(...active.map((i) => margins[i]))) {
      active.push(worst);
      continue;
    }
    spanning.forEach((c, place) => {
      const change = white.change.map((factors) => factors[place]);
      point[c] = dot(outcome.point, change);
    });
    return point;
  }
}

/**
 * A point on no hyperplane, and its signs. A row keeps its sign at `start`, or if that is 0, takes the sign of its
 * first nonzero entry. Only a zero row has the sign 0.
 */
export function offHyperplanes(
  columns: readonly IntVector[],
  size: number,
  start: readonly bigint[],
): { point: bigint[]; signs: Int8Array } {
  let point = [...start];
  const signs = signsOf(combine(size, point, columns));
  for (let j = 0; j < columns.length && signs.includes(0); j++) {
    const own = signsOf(columns[j]);
    if (!own.some((sign, i) => sign !== 0 && signs[i] === 0)) continue;
    // A row's value is whole, so after this scaling a nonzero one outweighs any entry of the column, and keeps its
    // sign.
    const bits = BigInt(bitBound(columns[j]));
    point = point.map((entry, c) => (entry << bits) + (c === j ? 1n : 0n));
    signs.forEach((sign, i) => (signs[i] = sign || own[i]));
  }
  return { point, signs };
}

/** The denominator must divide a power of ten. */
export function spellDecimal({ numerator, denominator }: Rational): string {
  // The denominator has fewer factors of 2 or 5 than it has bits.
  const places = bitLength(denominator);
  const digits = `${(abs(numerator) * 10n ** BigInt(places)) / denominator}`.padStart(places + 1, '0');
  const point = digits.length - places;
  let end = digits.length;
  while (end > point && digits[end - 1] === '0') end--;
  return `${numerator < 0n ? '-' : ''}${digits.slice(0, point)}${end > point ? `.${digits.slice(point, end)}` : ''}`;
}

/**
 * A point of short decimals at which the rows have these signs, and at least half of the value that they have in the
 * middle of the chamber. One coordinate is scaled to ±1: the last if `affine`, and else the one among the first
 * `scaled` that adds most to the rows' values. A point that is `known` to have the signs stands in for the middle,
 * which is far quicker and may take more digits.
 */
export function shortWitness(
  columns: readonly Vector[],
  signs: Int8Array,
  affine: boolean,
  scaled: number,
  known?: bigint[],
): Rational[] {
  const rows = Int32Array.from(signs.keys()).filter((i) => signs[i] !== 0);
  const oriented = columns.map(({ integers }) => gather(timesSigns(integers, signs), rows));
  const centre = known ?? pointInside(oriented, rows.length);
  if (rows.length === 0) return columns.map((_, j) => Rational.of(Number(j === 0)));
  // The size of a typical entry in each column, and from that, how much each coordinate adds to a row's value.
  const sizes = oriented.map((column) =>
    Array.from({ length: Math.min(rows.length, 64) }, (_, i) => abs(at(column, i))).reduce(
      max,
      1n << BigInt(Math.max(0, bitBound(column) - 2)),
    ),
  );
  const effects = centre.map((entry, j) => abs(entry) * sizes[j]);
  const heaviest = (count: number): number =>
    effects.slice(0, count).reduce((top, effect, j) => (effect > effects[top] ? j : top), 0);
  const unit = affine
    ? columns.length - 1
    : centre[heaviest(scaled)] !== 0n
      ? heaviest(scaled)
      : heaviest(columns.length);
  const divisor = abs(centre[unit]) * columns[unit].denominator;
  const exact = centre.map((entry, j) => Rational.of(entry * columns[j].denominator, divisor));
  const middle = combine(rows.length, centre, oriented);

  // Each coordinate is rounded to the power of ten that moves a row's value by about the tolerance.
  let tolerance = Rational.of(effects.reduce(max), divisor);
  for (let fall = 1n, factor = known ? 1000n : 3n; ; fall *= factor) {
    const rounded = exact.map((value, j) => {
      const power = Math.floor(tolerance.multiply(columns[j].denominator).divide(sizes[j]).log2() / Math.log2(10));
      const step = power < 0 ? Rational.of(1n, 10n ** BigInt(-power)) : Rational.of(10n ** BigInt(power));
      return j === unit ? value : step.multiply(value.divide(step).round());
    });
    // A row keeps over half of its value exactly if it is positive at twice the rounded point less the middle.
    const [one, ...integers] = toIntegers([
      Rational.of(1n, divisor),
      ...rounded.map((value, j) => value.multiply(2n).divide(columns[j].denominator)),
    ]).integers;
    if (signsOf(combine(rows.length, [-one, ...integers], [middle, ...oriented])).every((sign) => sign > 0))
      return rounded;
    if (fall > EVEN_FALL) factor *= factor;
    tolerance = tolerance.divide(factor);
  }
}
