// A witness must lie strictly inside its chamber, also where floats cannot tell.
import { expect, test, vi } from 'vitest';
import { fromIntegers } from '../../src/exact/int-vector.js';
import { Rational } from '../../src/exact/rational.js';
import { offHyperplanes, pointInside, shortWitness, spellDecimal } from '../../src/objectives/points/witness.js';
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

test('a witness is found in few passes, however thin its chamber is', () => {
  const thin = 10n ** 3000n;
  const rows = [
    [3n * thin, -thin],
    [-3n * thin, thin + 1n],
    [0n, 1n],
  ];
  const columns = columnsOf(rows).map((integers) => ({ integers, denominator: 1n }));
  const divide = vi.spyOn(Rational.prototype, 'divide');
  const witness = shortWitness(columns, new Int8Array(3).fill(1), true, 1, [2n * thin + 1n, 6n * thin]);
  expect(divide.mock.calls.length).toBeLessThan(300);
  divide.mockRestore();
  expect(signsAt(rows, witness.map(spellDecimal))).toEqual([1, 1, 1]);
});

test('a decimal is spelt with no digit to spare', () => {
  const texts = ['0', '-7', '1200', '0.5', '-0.0625', '10.008', `0.${'0'.repeat(500)}3`];
  expect(texts.map((text) => spellDecimal(Rational.of(...parse(text))))).toEqual(texts);
});
