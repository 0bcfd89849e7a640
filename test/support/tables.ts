// Tables with the columns that real ones have: dummies, counts, outliers, and values that are equal but for a rounding.
import { times, transpose } from './generate.js';

const bell = (roll) => (roll(-100, 100) + roll(-100, 100) + roll(-100, 100)) / 100;
const rounded = (value, places) => Number(value.toFixed(places));
const sumOfLastTwo = (row) => (row.at(-1) ?? 0) + (row.at(-2) ?? 0);

/** Each gives an entry from the earlier ones of its row. `own` has the row's number, and what was drawn for its row and column. */
const COLUMNS = {
  gauss: bell,
  float: (roll) => roll(-1e9, 1e9) / 7e8,
  uniform: (roll) => roll(0, 1000) / 1000,
  likert: (roll) => roll(1, 5),
  three: (roll) => roll(0, 2),
  dummy: (roll) => Number(roll(0, 9) < 4),
  rare: (roll) => Number(roll(0, 11) === 0),
  oneHot: (_, row, own) => Number(own.category === row.length),
  constant: () => 7,
  year: (roll) => roll(1990, 2024),
  age: (roll) => roll(18, 80),
  time: (roll) => 1.7e12 + 10 * roll(0, 1e9),
  index: (_, __, own) => own.index,
  heavy: (roll) => rounded(Math.exp(2.5 * bell(roll) + 5), 2),
  cauchy: (roll) => rounded(bell(roll) / (bell(roll) || 1), 3),
  count: (roll) => Math.floor(-Math.log(roll(1, 1000) / 1000) / 0.7),
  zeros: (roll) => (roll(0, 4) > 0 ? 0 : rounded(Math.exp(bell(roll) + 6), 2)),
  correlated: (roll, _, own) => rounded(own.common + bell(roll) / 20, 3),
  outlier: (roll, _, own) => (own.index === own.outlier ? 999_999_999 : bell(roll)),
  scale: (roll, _, own) => Number(`${bell(roll)}e${own.exponent}`),
  near: (roll) => roll(1, 3) * 0.1 + roll(0, 3) * 0.1,
  jitter: (roll) => roll(0, 3) + roll(-2, 2) * 1e-13,
  sum: (_, row) => rounded(sumOfLastTwo(row), 6),
  floatSum: (_, row) => sumOfLastTwo(row),
  unit: (_, row) => ((row.at(-1) ?? 1) * 2.54) / 7,
  roundedUnit: (_, row) => rounded((row.at(-1) ?? 1) * 2.20462, 2),
  square: (_, row, own) => rounded((row.at(-1) ?? own.index) ** 2, 8),
};

export const COLUMN_KINDS = Object.keys(COLUMNS);
const DERIVED = COLUMN_KINDS.slice(COLUMN_KINDS.indexOf('sum'));

/** A table with a column of each of these kinds. */
export function tableOf(roll, kinds, size) {
  const drawn = kinds.map(() => ({ outlier: roll(0, size - 1), exponent: roll.pick([-9, -4, 0, 5, 9]) }));
  return times(size, (index) => {
    const own = { index, category: roll(0, kinds.length - 1), common: bell(roll) };
    const row = [];
    kinds.forEach((kind, c) => row.push(COLUMNS[kind](roll, row, { ...own, ...drawn[c] })));
    return row;
  });
}

/** Kinds of columns that end with this one. A derived kind comes after others, and any other mostly after itself. */
export function kindsAround(roll, kind, width) {
  const before = () =>
    DERIVED.includes(kind) || roll(0, 2) === 0 ? roll.pick(['gauss', 'likert', 'dummy', 'near']) : kind;
  return [...times(width - 1, before), kind];
}

/** A classification whose classes follow the columns' ranks, with noise. */
export function classification(roll, points) {
  const ranks = transpose(points).map((column) =>
    column.map((entry) => column.filter((other) => other < entry).length),
  );
  const scores = points.map((_, i) => ranks.reduce((sum, column) => sum + column[i], roll(0, 2 * points.length)));
  const middle = scores.toSorted((a, b) => a - b)[points.length >> 1];
  return { type: 'classify', points, classes: scores.map((score) => Number(score >= middle)) };
}

/** A fit with this many predictors or controls. A column of this kind may be any of them, the treatment or the response. */
export function regression(roll, type, kind, size, width) {
  const isFragility = type === 'fragility';
  const table = tableOf(roll, kindsAround(roll, kind, width + (isFragility ? 2 : 1)), size);
  const shift = roll(0, width);
  const rows = table.map((row) => [...row.slice(shift), ...row.slice(0, shift)]);
  const a = rows.map((row) => row.slice(0, width));
  const b = rows.map((row) => row.at(-1));
  return isFragility
    ? { type, a: rows.map((row) => row[width]), b, controls: a }
    : { type, a, b, k: roll(width + 2, size) };
}

export const medianOf = (points) =>
  transpose(points).map((column) => column.toSorted((a, b) => a - b)[column.length >> 1]);
