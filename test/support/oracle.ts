// @ts-nocheck The benchmark imports this file, and tests have no type annotations.
import { fitValue, hasSeveral } from './fit-oracle.js';
import { add, compare, divide, multiply, parse, sign, subtract, sum, ZERO } from './fraction.js';

const parsed = new WeakMap();
const numbers = (list) => parsed.get(list) ?? parsed.set(list, Array.from(list, parse)).get(list);
const dot = (list, x) => sum(numbers(list).flatMap(([top, bottom], i) => (x[i] ? [[top * BigInt(x[i]), bottom]] : [])));

function statistic({ type, a, b }, x) {
  const [first, second] = [a, b].map((column) => numbers(column).filter((_, i) => x[i]));
  if (first.length === 0) return undefined;
  const k = parse(first.length);
  const [u, v] = [first, second].map((column) => {
    const mean = divide(sum(column), k);
    return column.map((entry) => subtract(entry, mean));
  });
  const [aa, ab, bb] = [
    [u, u],
    [u, v],
    [v, v],
  ].map(([p, q]) => sum(p.map((entry, i) => multiply(entry, q[i]))));
  if (type === 'covariance') return divide(ab, k);
  if (type === 'lts') return sign(aa) ? subtract(bb, divide(multiply(ab, ab), aa)) : bb;
  if (!sign(aa) || !sign(bb)) return undefined;
  return multiply(divide(multiply(ab, ab), multiply(aa, bb)), parse(type === 'r2' ? 1 : sign(ab)));
}

function scatter(points) {
  const squaresOf = (column) => {
    const mean = divide(sum(column), parse(column.length));
    return sum(column.map((entry) => multiply(subtract(entry, mean), subtract(entry, mean))));
  };
  return sum(points[0].map((_, c) => squaresOf(points.map((point) => numbers(point)[c]))));
}

function twoMeans({ points }, x) {
  const clusters = [0, 1].map((side) => points.filter((_, i) => x[i] === side));
  return clusters.some(({ length }) => length === 0) ? undefined : sum(clusters.map(scatter));
}

/** The number of rows left out, if the rest have a slope of the opposite sign. */
function fragility({ a, b }, x) {
  const slopeSign = (kept) => sign(statistic({ type: 'covariance', a, b }, kept) ?? ZERO);
  return slopeSign(x) === -slopeSign(x.map(() => 1)) ? parse(x.filter((kept) => !kept).length) : undefined;
}

function objective(p, x) {
  if (hasSeveral(p)) return fitValue(p, x);
  if (p.type === 'two-means') return twoMeans(p, x);
  if (p.type === 'fragility') return fragility(p, x);
  if (p.type === 'ratio') return divide(objective(p.numerator, x), objective(p.denominator, x));
  if (['covariance', 'correlation', 'r2', 'lts'].includes(p.type)) return statistic(p, x);
  const affine = (vector, shift = 0) => add(dot(vector, x), parse(shift));
  const y = (p.type === 'product' ? [p.a, p.b] : (p.factors ?? [])).map((factor, j) => affine(factor, p.shifts?.[j]));
  const terms = {
    matrix: () => p.q.map((row, i) => multiply(dot(row, x), parse(x[i]))),
    product: () => [multiply(y[0], y[1])],
    polynomial: () =>
      p.terms.map((term) =>
        Array(term.degree)
          .fill(affine(term.factor, term.shift))
          .reduce(multiply, parse(term.weight ?? 1)),
      ),
    quadratic: () =>
      p.form
        ? p.form.flatMap((row, a) => row.map((entry, b) => multiply(parse(entry), multiply(y[a], y[b]))))
        : y.map((value, j) => multiply(parse(p.weights?.[j] ?? 1), multiply(value, value))),
  };
  return sum([...terms[p.type](), affine(p.linear ?? [], p.constant)]);
}

export function sizeOf(p) {
  return p.numerator
    ? sizeOf(p.numerator)
    : (p.a ?? p.q ?? p.points ?? p.linear ?? p.terms?.[0].factor ?? p.factors[0]).length;
}

/** The exact objective at a selection, or undefined if that is not feasible. */
export function valueAt(p, selected) {
  const x = Array(sizeOf(p)).fill(0);
  for (const item of selected) x[item] = 1;
  const within = (count, k) => k === undefined || (count >= (k[0] ?? k) && count <= (k[1] ?? k));
  const feasible =
    within(selected.length, p.k) &&
    (p.groups ?? []).every(({ items, k }) => within(items.filter((item) => x[item]).length, k)) &&
    (p.equalities ?? []).every(({ row, value }) => compare(dot(row, x), parse(value)) === 0) &&
    (p.inequalities ?? []).every(
      ({ row, least, most }) =>
        (least === undefined || compare(dot(row, x), parse(least)) >= 0) &&
        (most === undefined || compare(dot(row, x), parse(most)) <= 0),
    );
  return feasible ? objective(p, p.domain === 'spin' ? x.map((bit) => 2 * bit - 1) : x) : undefined;
}

/** 1 if larger values are better, else −1. */
export const direction = (p) =>
  p.sense === 'min' || ['lts', 'two-means', 'fragility', 'classify'].includes(p.type) || p.at ? -1 : 1;

/** The optimum, all optimal selections and all local optima, by trying every point. */
export function exhaust(p) {
  const items = [...Array(sizeOf(p)).keys()];
  const selection = (mask) => items.filter((i) => (mask >> i) & 1);
  const values = Array.from({ length: 2 ** items.length }, (_, mask) => valueAt(p, selection(mask)));
  const feasible = [...values.keys()].filter((mask) => values[mask]);
  const beats = (a, b) => values[a] !== undefined && compare(values[a], values[b]) === direction(p);
  const best = feasible.reduce((a, b) => (beats(b, a) ? b : a), feasible[0]);
  const swaps = p.k !== undefined || p.groups?.length > 0 || p.equalities?.length > 0 || p.inequalities?.length > 0;
  const moves = (mask) => [
    ...items.map((i) => 1 << i),
    ...(swaps ? selection(mask).flatMap((i) => selection(~mask).map((j) => (1 << i) | (1 << j))) : []),
  ];
  return {
    best: values[best],
    bestOfSize: (k) =>
      values[
        feasible.filter((mask) => selection(mask).length === k).reduce((a, b) => (a < 0 || beats(b, a) ? b : a), -1)
      ],
    optima: feasible.filter((mask) => !beats(best, mask)).map(selection),
    localOptima: () => feasible.filter((mask) => !moves(mask).some((move) => beats(mask ^ move, mask))).map(selection),
  };
}

const affineRows = ({ normals, offsets }) => normals.map((normal, i) => [...normal, offsets?.[i] ?? 0].map(parse));

/** Adding a hyperplane adds as many chambers as the earlier ones cut it into. */
function countRows(rows) {
  const distinct = new Map();
  for (const row of rows) {
    const pivot = row.slice(0, -1).findIndex(sign);
    const scaled = pivot < 0 ? undefined : row.map((entry) => divide(entry, row[pivot]));
    if (scaled) distinct.set(scaled.join(' '), { row: scaled, pivot });
  }
  const planes = [...distinct.values()];
  const trace = ({ row, pivot }, other) =>
    other.row.map((entry, c) => subtract(entry, multiply(other.row[pivot], row[c])));
  return planes.reduce(
    (count, plane, i) => count + countRows(planes.slice(0, i).map((other) => trace(plane, other))),
    1,
  );
}

export const countByRestriction = (arrangement) => countRows(affineRows(arrangement));

/** The signs at a point. A point on a hyperplane gives a 0 that no chamber has. */
export function signsAt(arrangement, point) {
  const y = [...point, 1].map(parse);
  const side = (row) => sign(row.reduce((total, entry, c) => add(total, multiply(entry, y[c])), ZERO));
  return affineRows(arrangement)
    .map((row) => '-0+'[side(row) + 1])
    .join('');
}
