// Numbers at the edges of the quick readers, against the oracle's reading of the same text.
import { expect, test } from 'vitest';
import { toBigInts } from '../../src/exact/int-vector.js';
import { plainNumberIn } from '../../src/formats/cells.js';
import { timesOf } from '../../src/formats/entries.js';
import { parseJson } from '../../src/formats/json.js';
import { readInequalities } from '../../src/input/constraints.js';
import { ItemReader } from '../../src/input/items.js';
import { readNumber, readRow, readVector } from '../../src/input/numbers.js';
import { compare, fraction, multiply, parse, show } from '../support/fraction.js';
import { dice, times } from '../support/generate.js';

/** Whole floats whose binary values are not the decimals that print them. */
const UNSAFE = [1e23, -(2 ** 70), 2 ** 60, 1.23456789e25];

const digits = (roll, length) => times(length, () => roll(1, 9)).join('');
const LONG_TEXTS = times(300, (seed) => digits(dice(seed), 1 + (seed % 30)));

const expected = (list) => list.map((value) => show(parse(value)));
const over = (integers, denominator) => integers.map((integer) => show(fraction(integer, denominator)));

function vectorOf(list) {
  const { integers, denominator } = readVector(list, String);
  return over(toBigInts(integers), denominator);
}

test('a float past 2^53 means the decimal that prints it, alone, in a vector and in a row', () => {
  expect(UNSAFE.map((value) => `${readNumber(value, 'it')}`)).toEqual(expected(UNSAFE));
  expect(vectorOf(UNSAFE)).toEqual(expected(UNSAFE));
  const { integers, denominator } = readRow(UNSAFE, 'it');
  expect(over(integers, denominator)).toEqual(expected(UNSAFE));
});

test('text of any length keeps all its digits, in every reader', () => {
  for (const text of LONG_TEXTS) {
    expect(`${readNumber(text, 'it')}`).toBe(text);
    expect(`${parseJson(text)}`).toBe(text);
    expect(`${plainNumberIn(text, '.')}`).toBe(text);
    const decimals = [text, `-0.${text}`, `${text}e-40`];
    expect(vectorOf(decimals)).toEqual(expected(decimals));
  }
});

test("a file's entry is doubled exactly", () => {
  const entries = [2 ** 53 - 1, 2 ** 52 + 1, 999_999_999_999_999, '0.1'];
  for (const factor of [2, -2, 101])
    for (const entry of entries) expect(parse(timesOf(entry, factor))).toEqual(multiply(parse(entry), parse(factor)));
});

test('a vector whose scales would need over a gibibyte is refused', () => {
  const list = ['1e-999', '1e999'].concat(Array(1e6).fill(0));
  expect(() => void readVector(list, String)).toThrow(/differ so much in scale/);
});

test('an inequality in whole numbers admits exactly the sums that the given one does', () => {
  const row = [7, 7, 7, 7, -7, -7, -7];
  for (const limits of [{ least: '2.5' }, { most: '-2.5' }, { least: '-1e30', most: '1e30' }]) {
    const [{ low, high }] = readInequalities([{ row, ...limits }], new ItemReader());
    const { least = -99, most = 99 } = limits;
    for (let sum = -21n; sum <= 28n; sum++) {
      const isMet = compare(parse(sum), parse(least)) >= 0 && compare(parse(sum), parse(most)) <= 0;
      expect(sum >= low && sum <= high, `${sum}`).toBe(isMet);
    }
  }
});
