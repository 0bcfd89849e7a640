// Each float bound of the search over fits against the same bound in exact arithmetic.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { fromIntegers } from '../../../src/exact/int-vector.js';
import { Rational } from '../../../src/exact/rational.js';
import { CellBound } from '../../../src/methods/fits/bound.js';
import { decideByOrder } from '../../../src/methods/fits/decide.js';
import { Heap } from '../../../src/methods/fits/heap.js';
import { isPositiveDefinite } from '../../../src/methods/fits/least-squares.js';
import { facesOf } from '../../../src/methods/fits/nodes.js';
import { deviceTableStep, residualsOnDevice } from '../../../src/methods/fits/residuals-gpu.js';
import { RowList } from '../../../src/methods/fits/row-list.js';
import { sweep } from '../../../src/methods/fits/sweep.js';
import { levelOf, shapeOf, tableOf } from '../../../src/methods/fits/table.js';
import { descend, openSession, randomCell } from '../../support/descend.js';
import { absolute, greatest, isAtMost, minus, plus, product } from '../../support/dyadic.js';
import { dice, times } from '../../support/generate.js';
import { outputOf } from '../../support/step.js';

const KINDS = ['lts', 'r2', 'fragility'];

function setUp(roll, kind, size = 23) {
  const [x, z] = times(2, () => times(size, () => roll(-999, 999)));
  const y = z.map((entry) => entry + roll(-499, 499));
  const counts = Int32Array.from(x, () => roll(1, 3));
  const k = Math.round(1.5 * size);
  const regression = {
    kind,
    columns: [x.map(() => 1), x, z, y].map(fromIntegers),
    counts,
    k,
    bits: kind === 'fragility' ? 0 : 90,
  };
  const table = tableOf(regression, Int32Array.from(counts.keys()));
  const shape = shapeOf(regression);
  const faces = facesOf(shape.sides);
  const multiples = times(shape.width, (a) => (a < shape.shared ? roll(-99, 99) / 701 : Number(a === shape.width - 1)));
  return { regression, table, shape, faces, multiples, list: RowList.of(new Heap(), shape, table) };
}

/** The slack of bound.ts without its spread, which each test adds. */
function exactSlack({ counts, columns }, { need, squares, ratio }, { centre, multiples, threshold }) {
  const combined = (factors, i) => plus(...factors.map((factor, j) => product(factor, columns[j][i])));
  const t = centre.at(-1);
  const gains = Array.from(counts, (count, i) => {
    const r = combined(centre, i);
    const e = combined(multiples, i);
    return product(count, greatest([0, minus(plus(threshold, product(ratio, t, t, e, e)), product(r, r))]));
  });
  return minus(plus(product(t, t, squares), ...gains), product(need, threshold));
}

function exactSpread({ counts, columns }, radii) {
  const inner = (a, b) => plus(...Array.from(counts, (count, i) => product(count, columns[a][i], columns[b][i])));
  return plus(...radii.flatMap((p, a) => radii.map((q, b) => product(p, q, absolute(inner(a, b))))));
}

function expectAbove(slack, table, level, cell, radii, closeness) {
  const truth = plus(exactSlack(table, level, cell), exactSpread(table, radii));
  expect(isAtMost(truth, slack)).toBe(true);
  expect(isAtMost(slack, plus(truth, closeness))).toBe(true);
}

test.each(KINDS)('the f64 slack of %s is just above the exact one', (kind) => {
  for (let seed = 0; seed < 12; seed++) {
    const roll = dice(seed);
    const { regression, table, faces, multiples, list } = setUp(roll, kind);
    const level = levelOf(regression, table);
    const tree = roll(0, faces.length - 1);
    const place = { depth: 40, centre: faces[tree].centre(randomCell(roll, faces, tree, 40)) };
    const bound = new CellBound(list, faces[tree], place, level);
    const threshold = roll(1, 999) / 9973;
    const slack = bound.slack(bound.scores(multiples), threshold);
    expectAbove(slack, table, level, { ...place, multiples, threshold }, bound.radii, 1e-10);
  }
});

test.each(KINDS)('the f32 slacks of %s are just above the exact ones', (kind) => {
  let seen = 0;
  for (let seed = 0; seed < 8; seed++) {
    const roll = dice(seed);
    const { regression, table, faces, multiples, list } = setUp(roll, kind);
    // With so high a level every cell stays open.
    const level = { ...levelOf(regression, table), squares: 9 };
    const face = faces.at(-1);
    const centre = face.centre(randomCell(roll, faces, faces.length - 1, 28));
    const start = { depth: 28, centre, multiples, review: 'done', slack: 1, threshold: 0.03, width: 0.01 };
    for (const cell of sweep(list, face, start, level, 0).open) {
      expectAbove(cell.slack, table, level, cell, face.radii[cell.depth], 1e-3);
      seen++;
    }
  }
  expect(seen).toBe(32);
});

let session;
beforeAll(async () => void (session = await openSession()));
afterAll(() => session?.close?.());

test.each(KINDS)("the device's slacks of %s are just above the exact ones", async (kind) => {
  const roll = dice(1);
  const { regression, table, shape, faces } = setUp(roll, kind, 300);
  const prepared = outputOf(deviceTableStep, regression, undefined);
  const bound = residualsOnDevice(regression, prepared, faces, undefined, session.gpu);
  const tree = faces.length - 1;
  const cells = times(2, () => randomCell(roll, faces, tree, 28));
  const open = await descend(session, faces, bound, cells, { lastDepth: 32 });
  expect(open).toHaveLength(32);
  for (const cell of open) {
    const multiples = times(shape.width, (a) => cell.fit?.[a] ?? Number(a === shape.width - 1));
    const place = { centre: faces[tree].centre(cell), multiples, threshold: cell.threshold };
    expectAbove(cell.bound, table, levelOf(regression, table), place, faces[tree].radii[32], 1e-2);
  }
});

function listOf(columns, counts) {
  const shape = {
    sides: columns.length,
    shared: 0,
    width: columns.length,
    spanning: columns.length,
    isSizeFixed: true,
  };
  const table = { rows: Int32Array.from(counts.keys()), counts, columns, unit: Rational.ONE };
  return RowList.of(new Heap(), shape, table);
}

test('rows whose residuals are equal but for rounding are not decided by order', () => {
  for (let seed = 0; seed < 20; seed++) {
    const roll = dice(seed);
    const entries = times(3, () => roll(1, 999) / 997);
    const list = listOf(
      times(3, (c) => times(3, (row) => entries[(c + row) % 3])),
      Int32Array.of(1, 1, 1),
    );
    const ranges = list.rangesWithin();
    decideByOrder({ list, level: { need: 1 }, radii: [0, 0, 0], residualsAt: list.combination([1, 1, 1]) }, ranges);
    expect([list.heap.read(ranges.leastAt, 3), list.heap.read(ranges.mostAt, 3)]).toEqual([
      [0, 0, 0],
      [1, 1, 1],
    ]);
  }
});

test('a matrix that is singular, or within its error of that, is not called positive definite', () => {
  for (let seed = 0; seed < 40; seed++) {
    const roll = dice(seed);
    const vectors = times(4, () => times(3, () => roll(-500, 500) / 1024));
    const products = vectors.map((p) => vectors.map((q) => p.reduce((sum, entry, c) => sum + entry * q[c], 0)));
    const raised = products.map((row, a) => row.with(a, row[a] + 1e-9));
    expect([
      isPositiveDefinite(products, 4, 0),
      isPositiveDefinite(raised, 4, 1e-9),
      isPositiveDefinite(raised, 4, 0),
    ]).toEqual([false, false, true]);
  }
});

test('selection agrees with sorting, with counts and ties', () => {
  for (let seed = 0; seed < 60; seed++) {
    const roll = dice(seed);
    const range = roll.pick([1, 5, 1e6]);
    const values = times(roll.pick([1, 2, 7, 95, 401, 3000]), () => roll(-range, range));
    const counts = Int32Array.from(values, () => roll.pick([1, 1, 1, 2, 40]));
    const sorted = values.flatMap((value, i) => Array(counts[i]).fill(value)).sort((a, b) => a - b);
    const list = listOf([values], counts);
    for (const place of [1, sorted.length, roll(1, sorted.length), roll(1, sorted.length)])
      expect(list.valueAtPlace(list.at, place)).toBe(sorted[place - 1]);
  }
});
