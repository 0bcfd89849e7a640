import { countChambers } from 'topes';
import { expect, test } from 'vitest';
import { estimateStep } from '../../src/arrangement/estimate.js';
import { dice, table, times } from '../support/generate.js';
import { CPU } from '../support/harness.js';
import { outputOf } from '../support/step.js';

test('the estimate of the vertices of rows in general position is about the number of their subsets', () => {
  const rows = times(30, (t) => [1n, BigInt(t), BigInt(t * t)]);
  expect(outputOf(estimateStep, rows) / ((30 * 29) / 2)).toBeCloseTo(1, 0);
});

test('crossings that crowd into one bucket are still put in order', async () => {
  const far = table(dice(1), 'wide', 3, 3);
  const crowd = table(dice(2), 'wide', 150, 3).map(([a, b, c]) => [1e13 + a, b, c]);
  const size = far.length + crowd.length;
  expect(await countChambers({ normals: [...crowd, ...far] }, CPU)).toBe(size * size - size + 2);
});
