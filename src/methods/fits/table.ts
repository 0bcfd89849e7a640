// Some rows of a regression, in the coordinates in which the search covers their fits.
//
// All three questions take one form. There are fitted columns X with a response u, and the first few of X, called W, have a
// second response w, the reference. A subset is wanted if it has at least `need` rows and
//
//     RSS(u | X) ≤ squares + ratio · RSS(w | W).
//
// For least trimmed squares the ratio is 0. For R², W is the constant and w = u. For fragility X = W are the controls,
// u = x + y and w = x − y: then RSS(u) − RSS(w) is 4 times the product of the residuals of x and y, which has the sign of
// the treatment's coefficient.
//
// Each column is replaced by a multiple of itself plus multiples of the columns that it is fitted on. That multiplies its
// residuals by a known number, whatever the multiples are, so they may be rounded. They are chosen to make X and u nearly
// orthonormal, which keeps cells round.
import { binomial, subsetAt } from '../../arrangement/subsets.js';
import { internalError } from '../../errors.js';
import { bitLength, max } from '../../exact/bigint.js';
import { scaledFloor } from '../../exact/float.js';
import { Gram } from '../../exact/gram.js';
import { combine, gather, toFloats, type IntVector } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import { meritOf, totalOf, type Regression } from '../../model/regression.js';

/** No column of a table has a larger sum of squares. Each is close to 1. */
export const MOST_SQUARES = 2;
/** The rounding of the multiples moves a column by about 2 to the minus this. */
const BASIS_BITS = 36;

/** A table of few distinct rows has up to this many of its smallest subsets tried. */
const TRIED_SUBSETS = 2000n;

/** The columns are X, then u, then w if there is one. */
export interface Shape {
  /** The number of columns in X and u, which is that of a cell's sides. */
  sides: number;
  /** The number of columns in W. It is 0 with no reference. */
  shared: number;
  width: number;
  /** How many of the first columns are linearly independent. For R² the reference is not. */
  spanning: number;
  /** Whether a subset has exactly `need` rows. */
  isSizeFixed: boolean;
}

export interface Table {
  /** The regression's number for each row. */
  rows: Int32Array;
  counts: Int32Array;
  /** Each entry is within 2 ROUNDOFF of the exact one, relatively, but for what underflows. */
  columns: Float64Array[];
  /**
   * What the new columns multiply RSS(u | X) by, or with a reference its ratio to RSS(w | W). So a level in the problem's
   * own terms, times this, is the level in the table's.
   */
  unit: Rational;
}

/** The terms on which a subset of a table is wanted. index.ts says which wanted subsets may be lost all the same. */
export interface Level {
  need: number;
  squares: number;
  ratio: number;
}

export function shapeOf({ kind, columns: { length } }: Regression): Shape {
  if (kind === 'lts') return { sides: length, shared: 0, width: length, spanning: length, isSizeFixed: true };
  if (kind === 'r2') return { sides: length, shared: 1, width: length + 1, spanning: length, isSizeFixed: true };
  return { sides: length - 1, shared: length - 2, width: length, spanning: length, isSizeFixed: false };
}

/** The columns of one table, whitened in turn. A whitened column has a length of about 2^bits. */
class Whitening {
  readonly bits: number;
  readonly gram: Gram;

  constructor(
    private readonly columns: IntVector[],
    counts: Int32Array,
  ) {
    this.gram = Gram.of(columns, counts).tracked();
    const longest = columns.map((_, j) => this.gram.product(j, j)).reduce(max);
    this.bits = BASIS_BITS + Math.ceil(bitLength(longest) / 2);
  }

  /** `lead` times the column, less about its fit on those regressed out so far. Undefined if that fit is exact. */
  whitened(column: number): { vector: IntVector; lead: bigint } | undefined {
    const { gram, columns } = this;
    if (gram.product(column, column) === 0n) return undefined;
    const squares = Rational.of(gram.product(column, column), gram.divisor);
    const exponent = squares.log2() >> 1;
    const lead = scaledFloor(1 / Math.sqrt(squares.shift(-2 * exponent).toNumber()), this.bits - exponent);
    const multiples = gram.combination(column).map((multiple) => (multiple * lead) / gram.divisor);
    return { vector: combine(columns[0].length, multiples, columns), lead };
  }
}

/** Replaces x and y by u and w, after scaling them to the same length. Undefined if the columns are dependent. */
function sumAndDifference(columns: IntVector[], counts: Int32Array): IntVector[] | undefined {
  const whitening = new Whitening(columns, counts);
  const controls = columns.length - 2;
  whitening.gram.regressOutAll(0, controls);
  const x = whitening.whitened(controls);
  const y = whitening.whitened(controls + 1);
  if (!x || !y) return undefined;
  const mixed = [1n, -1n].map((sign) => combine(counts.length, [1n, sign], [x.vector, y.vector]));
  return [...columns.slice(0, controls), ...mixed];
}

/**
 * A fit of full rank is a weighted mean of the exact fits to as many of its rows as it has coefficients (Jacobi, 1841). A
 * subset on which the controls are dependent can be brought to full rank with the same coefficient (see docs/fits.md). So
 * if none of those smallest subsets flips the sign, no subset does. Dummies can otherwise leave countless subsets at exactly 0.
 */
function neverFlips(regression: Regression): boolean {
  const rows = regression.counts.length;
  const coefficients = regression.columns.length - 1;
  const subsets = binomial(rows, coefficients);
  if (subsets > TRIED_SUBSETS) return false;
  for (let rank = 0n; rank < subsets; rank++) {
    const subset = new Int32Array(rows);
    for (const row of subsetAt(rank, coefficients, rows)) subset[row] = 1;
    if (meritOf(regression, subset)) return false;
  }
  return true;
}

/**
 * Undefined if the rows need no search: if the columns are linearly dependent on them, or for fragility if they flip the
 * sign as they are, or can never do so.
 */
export function tableOf(regression: Regression, rows: Int32Array): Table | undefined {
  const { sides, shared, width } = shapeOf(regression);
  const isFragility = regression.kind === 'fragility';
  const counts = rows.map((row) => regression.counts[row]);
  const given = regression.columns.map((column) => gather(column, rows));
  if (isFragility && neverFlips({ ...regression, columns: given, counts })) return undefined;
  const columns = isFragility ? sumAndDifference(given, counts) : given;
  if (!columns) return undefined;

  const whitening = new Whitening(columns, counts);
  const { gram } = whitening;
  const last = columns.length - 1;
  const whitened: ReturnType<Whitening['whitened']>[] = [];
  for (let j = 0; j < sides; j++) {
    if (j === shared && shared > 0) {
      if (isFragility && gram.product(j, j) < gram.product(last, last)) return undefined;
      whitened[sides] = whitening.whitened(last);
    }
    whitened[j] = whitening.whitened(j);
    if (!gram.regressOut(j)) return undefined;
  }
  if (isFragility && !gram.regressOut(last)) return undefined;

  const floats = whitened.map((column) => toFloats(column!.vector, -whitening.bits));
  for (const column of floats) {
    const squares = column.reduce((sum, entry, i) => sum + counts[i] * entry * entry, 0);
    if (!(squares < 0.75 * MOST_SQUARES)) throw internalError('a whitened column is too long');
  }
  const growth = Rational.of(
    whitened[sides - 1]!.lead,
    width > sides ? whitened[sides]!.lead : 1n << BigInt(whitening.bits),
  );
  return { rows, counts, columns: floats, unit: growth.multiply(growth) };
}

/** The least number of rows in a subset whose value reaches the cutoff. */
export function needOf({ kind, counts, k }: Regression, cutoff?: bigint): number {
  return kind === 'fragility' && cutoff !== undefined ? Math.max(k, totalOf(counts) + Number(cutoff)) : k;
}

/**
 * What a subset must satisfy if its value is to reach the cutoff. Some row can always be left out without raising the
 * residual sum of squares, or its ratio to the variation (see docs/fits.md). So a table's best subset does as well as the
 * whole table, for which both are about 1, and no level need be above MOST_SQUARES.
 */
export function levelOf(regression: Regression, { unit }: Pick<Table, 'unit'>, cutoff?: bigint): Level {
  const { kind, k, bits } = regression;
  // A flip means RSS(u) < RSS(w), a ratio of 1 in the problem's terms. A table's own rows do not flip, so u was shrunk
  // at least as much as w, and this ratio is at most about 1 with no cap.
  if (kind === 'fragility') return { need: needOf(regression, cutoff), squares: 0, ratio: unit.toNumber() };
  // Values are rounded up, so one that reaches the cutoff belongs to a merit above cutoff − 1.
  const allowed =
    cutoff === undefined
      ? Infinity
      : unit
          .multiply(1n - cutoff)
          .shift(-bits)
          .toNumber();
  const level = Math.max(0, Math.min(MOST_SQUARES, allowed));
  return kind === 'lts' ? { need: k, squares: level, ratio: 0 } : { need: k, squares: 0, ratio: level };
}
