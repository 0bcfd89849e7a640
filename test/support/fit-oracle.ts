// @ts-nocheck The benchmark imports this file, and tests have no type annotations.
// Least squares with several predictors by Cramer's rule, which shares no code with the library.
import { divide, fraction, parse, sign, subtract } from './fraction.js';

const known = new WeakMap();

/** By condensation, for a matrix whose leading minors, but for the last, are not 0. */
function determinant(rows, divisor = 1n) {
  if (rows.length <= 1) return rows[0]?.[0] ?? 1n;
  const [[pivot, ...top], ...rest] = rows;
  const condensed = rest.map(([left, ...row]) => row.map((entry, c) => (pivot * entry - left * top[c]) / divisor));
  return determinant(condensed, pivot);
}

/** The constant, any controls, `a` and `b` as integers, and what b was multiplied by. */
function columnsOf(problem) {
  const { a, b, controls } = problem;
  if (!known.has(a)) {
    const rows = Array.from(b, (entry, i) => [1, ...(controls?.[i] ?? []), a[i], entry].flat().map(parse));
    const columns = rows[0].map((_, c) => {
      const unit = rows.reduce((common, row) => common * fraction(common, row[c][1])[1], 1n);
      return { unit, integers: rows.map((row) => (row[c][0] * unit) / row[c][1]) };
    });
    known.set(a, { columns: columns.map(({ integers }) => integers), unit: columns.at(-1).unit });
  }
  return known.get(a);
}

/** Minors of the selected rows' inner products, and the columns among the first `count` that are independent there. */
function minorsOf(columns, x, count) {
  const rows = [...x.keys()].filter((i) => x[i]);
  const products = columns.map((p) => columns.map((q) => rows.reduce((sum, i) => sum + p[i] * q[i], 0n)));
  const minor = (down, across = down) => determinant(down.map((p) => across.map((q) => products[p][q])));
  const basis = [];
  for (let c = 0; c < count; c++) if (minor([...basis, c]) !== 0n) basis.push(c);
  return { minor, basis };
}

function coefficientSign(columns, x) {
  const outcome = columns.length - 1;
  const treatment = outcome - 1;
  const { minor, basis } = minorsOf(columns, x, treatment);
  return minor([...basis, treatment]) === 0n ? 0 : sign([minor([...basis, treatment], [...basis, outcome])]);
}

export const hasSeveral = ({ a, controls }) => controls !== undefined || Array.isArray(a?.[0]);

/** The rank of the constant and the predictors. */
export function coefficientCount(problem) {
  const { columns } = columnsOf(problem);
  return minorsOf(columns, Array(problem.b.length).fill(1), columns.length - 1).basis.length;
}

/** The value of a selection, given as a 0 or 1 for each row. Undefined if it has none. */
export function fitValue(problem, x) {
  const own = columnsOf(problem);
  const { columns, unit } = own;
  const size = x.filter(Boolean).length;
  if (problem.type === 'fragility') {
    own.sign ??= coefficientSign(columns, Array(x.length).fill(1));
    return coefficientSign(columns, x) === -own.sign ? parse(x.length - size) : undefined;
  }
  own.coefficients ??= coefficientCount(problem);
  if (size <= own.coefficients) return undefined;
  const last = columns.length - 1;
  const { minor, basis } = minorsOf(columns, x, last);
  const squaresAfter = (fitted) => fraction(minor([...fitted, last]), minor(fitted) * unit * unit);
  if (problem.type === 'lts') return squaresAfter(basis);
  return sign(squaresAfter([0])) ? subtract(parse(1), divide(squaresAfter(basis), squaresAfter([0]))) : undefined;
}
