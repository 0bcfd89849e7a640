import { expect, test } from 'vitest';
import { fromIntegers } from '../../src/exact/int-vector.js';
import { reduceHalfspaces } from '../../src/model/halfspaces.js';
import { unitRows, whiten } from '../../src/model/whitening.js';
import { dice, times, transpose } from '../support/generate.js';

const columnsOf = (rows) => transpose(rows).map(fromIntegers);

test('a row keeps its direction beside one that is far larger', () => {
  const rows = unitRows(
    columnsOf([
      [2n ** 1200n, 1n],
      [3n, -5n],
    ]),
  );
  expect([...rows]).toEqual([0.5, 0, 3 / 8, -5 / 8]);
});

test('rows are merged if they are parallel, and not if they only look so in floats', () => {
  const big = 2n ** 70n;
  const rows = [
    [big, big],
    [-2n * big, -2n * big],
    [big, big + 1n],
    [1n, 0n],
  ];
  expect([...reduceHalfspaces(columnsOf(rows), fromIntegers([5, 1, 1, 1]), false).members]).toEqual([0, 2, 3]);
});

test('rows are merged even if another hyperplane has their hash', () => {
  const corners = times(16, (i) => [...times(4, (bit) => BigInt((i >> bit) & 1)), 1n]);
  const { members } = reduceHalfspaces(columnsOf([...corners, ...corners]), fromIntegers(times(32, () => 1)), false);
  expect([...members]).toEqual([...corners.keys()]);
});

test('an outlier in each column does not squeeze the other rows together', () => {
  const roll = dice(1);
  const rows = times(200, (i) => times(4, (j) => (i === j ? 10n ** 30n : j === 3 ? 100n : BigInt(roll(-99, 99)))));
  const floats = unitRows(whiten(columnsOf(rows.with(3, rows[4]))).columns);
  const typical = times(4, (j) => times(200, (i) => Math.abs(floats[4 * i + j])).sort((a, b) => a - b)[100]);
  expect(Math.min(...typical)).toBeGreaterThan(0.1);
});
