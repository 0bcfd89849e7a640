import { expect, test } from 'vitest';
import { PlaneClassifier } from '../../src/arrangement/chambers/classify-cpu.js';
import { Tableau } from '../../src/arrangement/tableau.js';
import { dice, times } from '../support/generate.js';
import { blur, oriented, scaledRows } from '../support/levels.js';
import { cofactors, dot, entangled, signOf, subsets, withLongRow } from '../support/minors.js';

function blurred(roll) {
  const rows = entangled(roll, 9, 3, roll.pick([20, 30, 48, 70]));
  const tableau = new Tableau(rows, Infinity);
  const [root] = tableau.levels;
  blur(roll, root, scaledRows(root, rows));
  return tableau;
}

const PLANES = {
  'entangled rows': (roll) => new Tableau(entangled(roll, 9, 3, roll.pick([2, 6, 8, 9, 30, 70])), Infinity),
  'blurred floats': blurred,
  'floats whose products underflow in f32': (roll) => {
    const tableau = blurred(roll);
    const [{ values, size, error }] = tableau.levels;
    for (const floats of [values, size, error]) floats.set(floats.map((float) => float * 2 ** -46));
    return tableau;
  },
  'small minors with long entries': (roll) => {
    const tableau = new Tableau(withLongRow(roll, 12, 4), Infinity);
    tableau.choose(0, 11);
    return tableau;
  },
};

test.each(Object.keys(PLANES))('every hyperplane has its exact side at each vertex of a plane of %s', (kind) => {
  for (let seed = 0; seed < 60; seed++) {
    const tableau = PLANES[kind](dice(seed));
    const { rows, dimension } = tableau;
    const chosen = dimension > 3 ? [rows.at(-1)] : [];
    const count = rows.length - chosen.length;
    const arrangement = { rowOf: Int32Array.from(times(count, (j) => j)), reversed: new Uint8Array(count) };
    const classifier = new PlaneClassifier(tableau, arrangement, 1);
    classifier.reserve(0);
    const { bits, span, outputAt } = classifier;
    bits.fill(0, 0, outputAt);
    // The bits that belong to no hyperplane are known to be tied.
    bits[2 * span] = -1 << count;
    classifier.load();

    const signs = [];
    const truth = [];
    for (const [a, b] of subsets(count, 2)) {
      classifier.classify(a, b, 2 * span, true);
      signs.push(...times(count, (j) => ((bits[span] >> j) & 1 ? 0 : (bits[0] >> j) & 1 ? 1 : -1)));
      const vertex = cofactors([rows[a], rows[b], ...chosen]);
      truth.push(...times(count, (j) => signOf(dot(rows[j], vertex))));
    }
    expect(oriented(signs, truth), `seed ${seed}`).toEqual(truth);
  }
});
