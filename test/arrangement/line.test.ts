import { describe, expect, test } from 'vitest';
import { Line } from '../../src/arrangement/line.js';
import { Tableau } from '../../src/arrangement/tableau.js';
import { dice, times } from '../support/generate.js';
import { blur, oriented, scaledRows } from '../support/levels.js';
import { determinant, entangled, integer, signOf, subsets } from '../support/minors.js';

/** The line of the last row, in three dimensions. Undefined if an earlier row is parallel to it. */
function lineOfLast(rows, prepare) {
  const tableau = new Tableau(rows, Infinity);
  if (!tableau.choose(0, rows.length - 1)) return undefined;
  prepare?.(tableau);
  const line = new Line(tableau);
  line.sort();
  return { line, rows };
}

const LINES = {
  'entangled rows': (roll) => lineOfLast(entangled(roll, 8, 3, roll.pick([3, 9, 12, 14, 20, 50, 70]))),
  // The three edges of a face are dependent, and these are as long as exact mode allows.
  'the edges of a tetrahedron': (roll) => {
    const corners = times(4, (j) => times(3, (c) => (j === 3 || j === c ? 2000n : -2000n) + integer(roll, 5)));
    return lineOfLast(subsets(4, 2).map(([a, b]) => corners[a].map((entry, c) => entry - corners[b][c])));
  },
  // Choosing a unit vector leaves the other rows as they are, so the floats' true errors are known.
  'blurred floats': (roll) => {
    const entries = entangled(roll, 7, 3, roll.pick([30, 48, 51, 52]));
    const flat = times(2, () => [integer(roll, 48), roll.pick([0n, 1n, -1n]), integer(roll, 48)]);
    const rows = [...entries, ...flat, [0n, 0n, 1n]];
    return lineOfLast(rows, ({ levels }) => blur(roll, levels[1], scaledRows(levels[1], rows)));
  },
};

describe.each(Object.keys(LINES))('on a line of %s', (kind) => {
  const lines = () => times(150, (seed) => LINES[kind](dice(seed))).filter(Boolean);

  test('crossings are in their exact order', () => {
    for (const { line, rows } of lines()) {
      const pairs = subsets(rows.length - 1, 2);
      const truth = pairs.map(([a, b]) => signOf(determinant([rows[a], rows[b], rows.at(-1)])));
      const signs = pairs.map(([a, b]) => line.determinant(a, b));
      expect(oriented(signs, truth)).toEqual(truth);
    }
  });

  test('volumes have their exact signs, prepared or not', () => {
    for (const { line, rows } of lines()) {
      const triples = subsets(rows.length - 1, 3);
      const truth = triples.map((triple) => signOf(determinant(triple.map((j) => rows[j]))));
      const signs = triples.map(([a, b, c]) => line.volume(a, b, c, 2));
      expect(oriented(signs, truth)).toEqual(truth);
      const prepared = triples.map(([a, b, c], t) => {
        const negatives = line.negativeVolumes(a, c, b, b)[b];
        return negatives < 0 ? signs[t] : negatives > 0 ? -1 : 1;
      });
      expect(prepared).toEqual(signs);
    }
  });
});

test('crossings are in their exact order when their slopes are neighbouring fractions', () => {
  for (let seed = 0; seed < 300; seed++) {
    const roll = dice(seed);
    // The convergents of a continued fraction come as close to each other as fractions of their size can.
    const rows = [
      [1n, 0n],
      [0n, 1n],
    ];
    for (const limit = 2n ** BigInt(roll(20, 50)); rows.at(-1)[1] < limit;) {
      const quotient = BigInt(roll(1, 2));
      rows.push(rows.at(-1).map((entry, c) => quotient * entry + rows.at(-2)[c]));
    }
    const tableau = new Tableau(rows, Infinity);
    const [root] = tableau.levels;
    if (!tableau.exact) blur(roll, root, scaledRows(root, rows));
    const line = new Line(tableau);
    line.sort();
    const pairs = subsets(rows.length, 2).slice(-60);
    const truth = pairs.map(([a, b]) => signOf(determinant([rows[a], rows[b]])));
    expect(pairs.map(([a, b]) => line.determinant(a, b))).toEqual(truth);
  }
});
