import { expect, test } from 'vitest';
import { fromIntegers } from '../../src/exact/int-vector.js';
import { reduceHalfspaces, unitRows } from '../../src/model/halfspaces.js';
import { transpose } from '../support/generate.js';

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
  expect([...reduceHalfspaces(columnsOf(rows), fromIntegers([5, 1, 1, 1])).members]).toEqual([0, 2, 3]);
});
