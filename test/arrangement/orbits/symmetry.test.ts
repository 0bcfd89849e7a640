import { characteristic, family } from 'topes';
import { expect, test } from 'vitest';
import { colourTables } from '../../../src/arrangement/orbits/colours.js';
import { projectiveForm } from '../../../src/arrangement/orbits/projective.js';
import { findSymmetries, orderOf } from '../../../src/arrangement/orbits/symmetry.js';
import { dice, times } from '../../support/generate.js';
import { CPU } from '../../support/harness.js';
import { determinant, subsets } from '../../support/minors.js';
import { disguised, planOf, symmetricRows } from '../../support/symmetric.js';

const factorial = (n) => (n === 0 ? 1n : BigInt(n) * factorial(n - 1));

// The groups act on hyperplanes, so −1 does not count. F4 has a symmetry that swaps its long and short roots.
test.each([
  ['braid', 7, factorial(7)],
  ['b', 5, 2n ** 4n * factorial(5)],
  ['f', 4, 1152n],
  ['e', 6, 51_840n],
  ['e', 8, 348_364_800n],
  ['resonance', 6, factorial(7)],
  ['threshold', 6, 2n ** 6n * factorial(7)],
])('the whole group of %s %i is found, and a small prime, in any coordinates', (name, n, order) => {
  const { normals } = family(name, n);
  const plain = planOf({ normals });
  const hidden = planOf({ normals: disguised(dice(n), normals) });
  expect([orderOf(plain.chain), orderOf(hidden.chain)]).toEqual([order, order]);
  expect(hidden.modular.prime).toBeLessThanOrEqual(4 * plain.modular.prime);
});

test('the group is found though the primitive rows differ in length by twenty digits', () => {
  const normals = family('resonance', 4).normals.map(([first, ...rest]) => [
    BigInt(first),
    ...rest.map((entry) => BigInt(entry) * 10n ** 20n),
  ]);
  expect(orderOf(planOf({ normals: disguised(dice(1), normals) }).chain)).toBe(120n);
});

test('the group of a circuit is found under any scaling, though its position settles slowly', () => {
  const normals = [...times(16, (row) => times(16, (c) => Number(c === row))), times(16, (c) => (c > 0 ? 2 : 1))];
  expect(orderOf(planOf({ normals }).chain)).toBe(factorial(17));
});

test('the components of a direct sum are permuted too', () => {
  const block = family('b', 3).normals;
  const normals = [
    ...block.map((row) => [...row, 0, 0, 0, 0]),
    ...block.map((row) => [0, 0, 0, ...row, 0]),
    times(7, (c) => Number(c === 6)),
  ];
  expect(orderOf(planOf({ normals: disguised(dice(1), normals) }).chain)).toBe(2n * 24n * 24n);
});

test('symmetries are found where a subspace is too crowded for an isotropic position', () => {
  // The graph is a complete one on six vertices, and a seventh vertex that is joined to two of them.
  const normals = [
    ...family('braid', 6).normals.map((row) => [...row, 0]),
    [1, 0, 0, 0, 0, 0, -1],
    [0, 1, 0, 0, 0, 0, -1],
  ];
  expect(orderOf(planOf({ normals: disguised(dice(1), normals, true) }).chain)).toBe(96n);
});

test('a symmetry that holds only to twenty digits is not used', async () => {
  const normals = family('resonance', 4).normals.map((row) => row.map((entry) => BigInt(entry) * 10n ** 20n));
  normals[6][0] += 1n;
  const [orbits, enumerated] = await Promise.all(
    ['orbits', 'enumerate'].map((method) => characteristic({ normals }, { ...CPU, method })),
  );
  expect(orbits.polynomial).toEqual(enumerated.polynomial);
  expect(Number(orbits.symmetries)).toBeLessThan(120);
});

test('every element of a chain keeps the bases and the colours', () => {
  for (let seed = 0; seed < 12; seed++) {
    const roll = dice(seed);
    const normals = [...symmetricRows(roll, 4, 10, 2), ...times(4, (i) => times(4, (c) => Number(i === c)))];
    const { rows, chain, position } = planOf({ normals: disguised(roll, normals) });
    const { own, pairs, stride } = colourTables(chain, position, rows.length);
    const seenThrough = (images) => [
      subsets(rows.length, 4).map((subset) => determinant(subset.map((row) => rows[images[row]])) === 0n),
      Array.from(images, (first) => [own[first], Array.from(images, (second) => pairs[first * stride + second])]),
    ];
    const expected = seenThrough([...rows.keys()]);
    for (const images of chain.flatMap(({ transversal }) => transversal)) expect(seenThrough(images)).toEqual(expected);
  }
});

test('the colours of pairs are kept by the group even if the floats are noise', () => {
  const { rows, chain, position } = planOf(family('braid', 5));
  const roll = dice(1);
  const noise = { ...position, units: position.units.map(() => roll(-50, 50) / 100) };
  const { pairs, stride } = colourTables(chain, noise, rows.length);
  // Two edges of a complete graph meet or do not, and an edge with itself has 0.
  expect(
    new Set(rows.flatMap((_, first) => [...pairs.subarray(first * stride, first * stride + rows.length)])).size,
  ).toBeLessThanOrEqual(3);
});

test('a search that runs out of budget returns a subgroup', () => {
  const { rows, position } = planOf(family('threshold', 5));
  const orders = [0, 3e4, 1e9].map((budget) =>
    orderOf(
      findSymmetries(
        rows,
        position,
        rows.map(() => 0),
        budget,
      ),
    ),
  );
  expect([orders[0], orders[2] % orders[1], orders[2]]).toEqual([1n, 0n, 23_040n]);
  expect(orders[1] > 1n && orders[1] < orders[2]).toBe(true);
});

test('the projective form ignores coordinates and scaling, and sees a cross-ratio', () => {
  const lines = (last) => [[1n, 0n], [0n, 1n], [1n, 1n], last];
  const moved = lines([1n, 3n]).map(([x, y], i) => [(2n * x + y) * BigInt(i - 5), (x - 4n * y) * BigInt(i - 5)]);
  expect(projectiveForm(moved)).toBe(projectiveForm(lines([1n, 3n])));
  expect(projectiveForm(moved)).not.toBe(projectiveForm(lines([1n, -3n])));
});
