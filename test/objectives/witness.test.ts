// A witness must lie strictly inside its chamber, also where floats cannot tell.
import { expect, test } from 'vitest';
import { fromIntegers } from '../../src/exact/int-vector.js';
import { offHyperplanes, pointInside, shortWitness } from '../../src/objectives/points/witness.js';
import { multiply, parse, sign, sum } from '../support/fraction.js';
import { dice, times, transpose } from '../support/generate.js';

const columnsOf = (rows) => transpose(rows).map(fromIntegers);
const signsAt = (rows, point) =>
  rows.map((row) => sign(sum(row.map((entry, c) => multiply(parse(entry), parse(point[c]))))));

/** Rows that are all positive at some point, each multiplied by its scale. */
function cone(seed, scaleOf = () => 1n) {
  const roll = dice(seed);
  const inside = times(3, () => roll(1, 99));
  const rows = times(8, (i) => times(3, () => BigInt(roll(-99, 99)) * scaleOf(i)));
  const signs = signsAt(rows, inside);
  return rows.map((row, i) => row.map((entry) => entry * BigInt(signs[i]))).filter((_, i) => signs[i] !== 0);
}

test('a point is inside a cone whose small rows underflow beside its large ones', () => {
  for (let seed = 0; seed < 10; seed++) {
    const rows = cone(seed, (i) => (i < 4 ? 1n : 10n ** 400n));
    expect(signsAt(rows, pointInside(columnsOf(rows), rows.length)), `seed ${seed}`).toEqual(rows.map(() => 1));
  }
});

test('a witness stays inside its chamber when it is rounded', () => {
  for (let seed = 0; seed < 10; seed++) {
    const rows = cone(seed);
    const columns = columnsOf(rows).map((integers) => ({ integers, denominator: 1n }));
    const witness = shortWitness(columns, new Int8Array(rows.length).fill(1), false, 3);
    expect(signsAt(rows, witness), `seed ${seed}`).toEqual(rows.map(() => 1));
  }
});

test('a point that is moved off the hyperplanes has the signs that are claimed for it', () => {
  for (let seed = 0; seed < 10; seed++) {
    const roll = dice(seed);
    const rows = times(8, () => [roll(-1, 1), roll(-99, 99), roll(-99, 99)]);
    const { point, signs } = offHyperplanes(columnsOf(rows), rows.length, [0n, 0n, 0n]);
    expect(signsAt(rows, point), `seed ${seed}`).toEqual([...signs]);
  }
});
