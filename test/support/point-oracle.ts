// Exhaustive search for the types that choose a point. It tries every pattern of signs, by Fourier–Motzkin elimination.
import { add, compare, divide, multiply, parse, sign, subtract, sum } from './fraction.js';
import { direction } from './oracle.js';

const negated = (row) => row.map(([top, bottom]) => [-top, bottom]);

/** Whether some y makes row · y positive for every row. */
function hasSolution(rows) {
  if (rows.length === 0) return true;
  if (rows.some((row) => !row.some(sign))) return false;
  const withSign = (wanted) => rows.filter(([first]) => sign(first) === wanted);
  const cancel = (up, down) => up.map((entry, c) => subtract(divide(entry, up[0]), divide(down[c], down[0])));
  const combined = withSign(1).flatMap((up) => withSign(-1).map((down) => cancel(up, down)));
  return hasSolution([...withSign(0), ...combined].map((row) => row.slice(1)));
}

/** The signs of the rows in each chamber of a central arrangement that lies on the positive side of the walls. */
function signPatterns(rows, walls) {
  if (!hasSolution(walls)) return [];
  if (rows.length === 0) return [[]];
  const [row, ...rest] = rows;
  const sides = row.some(sign) ? [1, -1] : [0];
  return sides.flatMap((side) => {
    const more = side === 0 ? [] : [side > 0 ? row : negated(row)];
    return signPatterns(rest, [...walls, ...more]).map((signs) => [side, ...signs]);
  });
}

/** The problem's rows, what lifts a witness into their space, and whether a row with this sign is selected. */
function rowsOf({ type, normals, offsets, points, classes, at }) {
  if (type === 'halfspaces')
    return {
      rows: normals.map((row, i) => [...row, offsets?.[i] ?? 0].map(parse)),
      lift: [1],
      selects: (side) => side > 0,
    };
  if (type === 'classify')
    return {
      rows: points.map((row) => [...row, 1].map(parse)),
      lift: [],
      selects: (side, i) => side > 0 !== Boolean(classes[i]),
    };
  const rows = points.map((row) => row.map((entry, c) => subtract(parse(entry), parse(at[c]))));
  return { rows, lift: [], selects: (side) => side >= 0 };
}

function answerFor(problem, signs) {
  const { selects } = rowsOf(problem);
  const selected = [...signs.keys()].filter((i) => selects(signs[i], i));
  return { selected, value: sum(selected.map((i) => parse(problem.weights?.[i] ?? 1))) };
}

/** The selected rows at a witness, and their value. */
export function answerAt(problem, witness) {
  const { rows, lift } = rowsOf(problem);
  const y = [...witness, ...lift].map(parse);
  const sideOf = (row) => sign(row.map((entry, c) => multiply(entry, y[c])).reduce(add));
  return answerFor(problem, rows.map(sideOf));
}

export function bestOfAllChambers(problem) {
  const { rows, lift } = rowsOf(problem);
  const walls = lift.map(() => rows[0].map((_, c) => parse(Number(c === rows[0].length - 1))));
  const values = signPatterns(rows, walls).map((signs) => answerFor(problem, signs).value);
  return values.reduce((a, b) => (compare(b, a) === direction(problem) ? b : a));
}
