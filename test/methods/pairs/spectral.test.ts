import { expect, test } from 'vitest';
import { factors, pricesAt, traceBound } from '../../../src/methods/pairs/spectral.js';
import { toDomain } from '../../../src/model/domain.js';
import { isAtMost, plus } from '../../support/dyadic.js';
import { dice, times } from '../../support/generate.js';
import { graphOf } from '../../support/graphs.js';

// With positive weights, the highest zᵀ A z is their sum, and D − A is singular when D holds the rows' sums.
test('a diagonal that is just too small proves no false bound, though floats may factor it', async () => {
  const size = 6;
  let factored = 0;
  for (let seed = 0; seed < 300; seed++) {
    const roll = dice(seed);
    const lower = times(size, (i) => times(i, () => roll(2 ** 29, 2 ** 30) * 2 ** 30 + roll(0, 2 ** 30)));
    const rows = times(size, (i) => {
      const places = Int32Array.from(times(size - 1, (j) => j + Number(j >= i)));
      return { places, weights: Float64Array.from(places, (j) => lower[Math.max(i, j)][Math.min(i, j)]) };
    });
    const diagonal = Float64Array.from(rows, ({ weights }) => weights.reduce((a, b) => a + b));
    if (!(await factors({ rows }, diagonal, () => false))) continue;
    factored++;
    expect(isAtMost(plus(...rows.flatMap(({ weights }) => [...weights])), traceBound(diagonal)), `${seed}`).toBe(true);
  }
  expect(factored).toBeGreaterThan(20);
});

test('the prices of a quota keep the sums of the spectral bound exact', () => {
  // The hub of a star gains nearly all the weight, and a price is charged for every item.
  const size = 255;
  const graph = graphOf(
    times(size, () => 0n),
    times(size - 1, (i) => [0, i + 1, 2n ** 60n - 2n ** 30n]),
  );
  const domain = toDomain({ size, k: { least: size - 1, most: size - 1 }, groups: [], equalities: [] });
  const { prices } = pricesAt(graph, domain, new Int32Array(size).fill(1, 1));
  expect(4 * prices.reduce((sum, price) => sum + Math.abs(price), 0)).toBeLessThan(2 ** 53);
});
