import { expect, test } from 'vitest';
import { Tableau } from '../../src/arrangement/tableau.js';
import { dice, times } from '../support/generate.js';
import { blur, scaledRows } from '../support/levels.js';
import { areDependent, determinant, entangled, integers, inUnits, signOf, sizeOf } from '../support/minors.js';

/** Whether the floats are within their column's error of top / bottom, and within its size of zero. */
function isWithinBounds({ values, size, error }, at, [top, bottom]) {
  const c = at % error.length;
  const miss = sizeOf(inUnits(values[at]) * bottom - top);
  return miss <= inUnits(error[c]) * sizeOf(bottom) && Math.abs(values[at]) <= size[c];
}

test('the first error bound covers the rounding of long integers', () => {
  for (let seed = 0; seed < 20; seed++) {
    const rows = entangled(dice(seed), 8, 3, 70);
    const [root] = new Tableau(rows, Infinity).levels;
    const truth = scaledRows(root, rows).flat();
    expect(truth.filter((exact, at) => !isWithinBounds(root, at, [exact, 1n]))).toEqual([]);
  }
});

test('the running error bound covers a step of exact elimination', () => {
  for (let seed = 0; seed < 400; seed++) {
    const roll = dice(seed);
    const rows = times(12, () => integers(roll, 3, 50));
    const tableau = new Tableau(rows, Infinity);
    const [root, next] = tableau.levels;
    const truth = scaledRows(root, rows);
    // A short pivot row magnifies its own errors, and one that is short in a single column magnifies only the others'.
    const shift = roll.pick([0, 0, 4]);
    const shifts = roll.pick([times(3, () => shift), times(3, () => 20 * roll(0, 1)).with(roll(0, 2), 0)]);
    truth[0] = truth[0].map((entry, c) => entry >> BigInt(shifts[c]));
    shifts.forEach((bits, c) => (root.values[c] /= 2 ** bits));
    blur(roll, root, truth);
    tableau.choose(0, 0);

    const column = next.pivotColumn;
    const pivot = truth[0][column];
    const eliminated = truth.flatMap((row) => {
      const others = [0, 1].map((c) => (c === column ? 2 : c));
      const rest = others.map((c) => [row[c] * pivot - row[column] * truth[0][c], pivot]);
      return [...rest, [row[column] * BigInt(signOf(pivot)), 1n]];
    });
    const wrong = eliminated.filter((exact, at) => !isWithinBounds(next, at, exact));
    expect(wrong, `seed ${seed}`).toEqual([]);
  }
});

/** Calls `visit` with the chosen rows at every line, and checks on the way which rows the tableau accepts. */
function visitLines(tableau, visit, chosen = []) {
  const { rows, dimension } = tableau;
  if (chosen.length === dimension - 2) return visit(chosen);
  const spans = (some, row) => areDependent([...some, row].map((j) => rows[j]));
  for (let row = 0; row < (chosen.at(-1) ?? rows.length); row++) {
    const isRepeat = (earlier) => !spans(chosen, earlier) && spans([...chosen, row], earlier);
    const isNew = !spans(chosen, row) && !times(row, isRepeat).includes(true);
    expect(tableau.choose(chosen.length, row)).toBe(isNew);
    if (isNew) visitLines(tableau, visit, [...chosen, row]);
  }
}

/** Entangled rows of any length. For every other seed, the first level is blurred. */
function tableauOf(seed, dimension, wholeLevels) {
  const roll = dice(seed);
  const tableau = new Tableau(entangled(roll, 8, dimension, roll.pick([3, 6, 11, 15, 30, 50, 70])), wholeLevels);
  const [root] = tableau.levels;
  if (seed % 2 && !tableau.exact) blur(roll, root, scaledRows(root, tableau.rows));
  return tableau;
}

test('rows vanish exactly where they are dependent, and their coefficients have the exact signs', () => {
  for (let seed = 0; seed < 40; seed++) {
    const tableau = tableauOf(seed, 4, Infinity);
    const { rows } = tableau;
    visitLines(tableau, (chosen) => {
      const basis = chosen.map((j) => rows[j]);
      const onLine = rows.map((row) => areDependent([...basis, row]));
      expect(Array.from(tableau.vanishedAt, (level) => level <= 2)).toEqual(onLine);
      // By Cramer's rule, on any two columns in which the chosen rows are independent.
      const pairs = times(16, (i) => (some) => determinant(some.map((row) => [row[i >> 2], row[i & 3]])));
      const minor = pairs.find((pair) => pair(basis) !== 0n);
      for (const j of [...rows.keys()].filter((j) => onLine[j])) {
        const expected = [0, 1].map((k) => signOf(minor(basis.with(k, rows[j])) * minor(basis)));
        expect([tableau.sign(2, j, 3), tableau.sign(2, j, 2)], `seed ${seed}`).toEqual(expected);
      }
    });
  }
});

test('a row that a line dropped is on it exactly if it is parallel to the chosen row', () => {
  for (let seed = 0; seed < 200; seed++) {
    const tableau = tableauOf(seed, 3, 0);
    const { rows } = tableau;
    visitLines(tableau, ([chosen]) => {
      const expected = rows.map((row) => areDependent([rows[chosen], row]));
      expect(
        times(rows.length, (j) => tableau.isOnLine(j)),
        `seed ${seed}`,
      ).toEqual(expected);
    });
  }
});

test('a pivot that floats cannot see has its exact column and sign', () => {
  for (let seed = 0; seed < 100; seed++) {
    const roll = dice(seed);
    // The second row differs from a multiple of the third only by a unit vector, far under the rounding errors.
    const [other, another, third] = times(3, () => integers(roll, 4, 70));
    const step = times(4, () => 0n).with(roll(0, 3), roll.pick([1n, -1n]));
    const second = third.map((entry, c) => 7n * entry + step[c]);
    const tableau = new Tableau([other, second, third, another, step], Infinity);
    expect([tableau.choose(0, 2), tableau.choose(1, 1)]).toEqual([true, true]);
    expect([...tableau.vanishedAt].map((level) => level <= 2)).toEqual([false, true, true, false, true]);
    expect([tableau.sign(2, 4, 2), tableau.sign(2, 4, 3)]).toEqual([1, -1]);
  }
});
