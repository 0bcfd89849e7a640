import { solve } from 'topes';
import { expect, test } from 'vitest';
import { dice, times } from '../../support/generate.js';
import { CPU } from '../../support/harness.js';

test('concave quartics of nearly equal factors are proved with little work', async () => {
  for (let seed = 0; seed < 3; seed++) {
    const roll = dice(seed);
    const shared = times(1000, () => roll(-1700, 1700));
    const factor = () => shared.map((entry) => (entry + roll(-200, 200)) / 1000);
    const terms = [2, 4, 4].map((degree) => ({ weight: degree === 2 ? 1 : -1, degree, factor: factor() }));
    const { status, stats } = await solve({ type: 'polynomial', terms }, { ...CPU, threads: 1, timeLimit: 60 });
    expect(status).toBe('optimal');
    expect(stats.work).toBeLessThan(2e8);
  }
});

test('entries of ±1 under a size k, whose scores tie, are proved with little work', async () => {
  const roll = dice(1);
  const factors = times(7, () => times(1000, () => roll.pick([-1, 1])));
  const { status, stats } = await solve({ type: 'quadratic', factors, k: 300 }, { ...CPU, threads: 1, timeLimit: 60 });
  expect(status).toBe('optimal');
  expect(stats.work).toBeLessThan(6e7);
});
