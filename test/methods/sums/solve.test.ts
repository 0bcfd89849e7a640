import { solve } from 'topes';
import { describe, test } from 'vitest';
import { parse } from '../../support/fraction.js';
import { dice, quadratic, times } from '../../support/generate.js';
import { BACKENDS, expectOptimal, ROUNDS } from '../../support/harness.js';

/** For each sum of `factor` that some selection has, the most that `linear` can then add. */
function bestBySum(factor, linear) {
  let best = new Map([[0, 0]]);
  factor.forEach((entry, i) => {
    const next = new Map(best);
    for (const [sum, gain] of best)
      next.set(sum + entry, Math.max(gain + linear[i], best.get(sum + entry) ?? -Infinity));
    best = next;
  });
  return best;
}

describe.each(BACKENDS)('optima that must hit a sum, on the $backend', (options) => {
  test('a polynomial that peaks inside its range agrees with dynamic programming', async () => {
    for (let seed = 0; seed < 20 * ROUNDS; seed++) {
      const roll = dice(seed);
      const size = roll(30, 90);
      const factor = times(size, () => roll(-300, 300) * (seed % 5 ? 1 : 3));
      const linear = times(size, () => (seed % 2 ? roll(-1e6, 1e6) : 0));
      const degree = roll.pick([2, 4, 4, 6]);
      const terms = [
        { weight: -roll.pick([1, 1e6]), factor, degree, shift: roll(-200, 200) },
        { weight: roll(0, 5e8), factor, degree: roll(1, degree - 1), shift: roll(-200, 200) },
      ];
      const valueOf = ([sum, gain]) =>
        terms.reduce(
          (total, term) => total + BigInt(term.weight) * BigInt(sum + term.shift) ** BigInt(term.degree),
          BigInt(gain),
        );
      const optimum = Array.from(bestBySum(factor, linear), valueOf).reduce((a, b) => (a > b ? a : b));
      const input = { type: 'polynomial', terms, linear };
      expectOptimal(input, await solve(input, options), parse(`${optimum}`), `seed ${seed}`);
    }
  });

  test('equalities give the same optimum as steep penalties, and as mixtures of themselves', async () => {
    for (let seed = 0; seed < 4 * ROUNDS; seed++) {
      const roll = dice(seed);
      const free = quadratic(seed, 120, [1, 1], 'generic', { k: seed % 2 ? 60 : undefined });
      const rows = times(2, () => times(120, () => roll(0, 30)));
      const equal = (row) => ({ row, value: row.reduce((sum, entry, i) => sum + (i % 2) * entry, 0) });
      const mixed = (multiple) => equal(rows[0].map((entry, i) => multiple * entry + rows[1][i]));
      const penalised = {
        ...free,
        factors: [...free.factors, ...rows],
        weights: [1, 1, -1e9, -1e9],
        shifts: [0, 0, ...rows.map((row) => -equal(row).value)],
      };
      const { exact } = await solve({ ...free, equalities: rows.map(equal) }, options);
      for (const input of [penalised, { ...free, equalities: [1000, 1001, 1000].map(mixed) }]) {
        expectOptimal(input, await solve(input, options), parse(exact), `seed ${seed}`);
      }
    }
  });

  test('a partition is found when one side must take nearly all of the heavy items', async () => {
    const roll = dice(1);
    const weights = times(600, () => roll(1, 1e6));
    const input = { type: 'quadratic', factors: [weights], domain: 'spin', sense: 'min', k: 185 };
    const parity = weights.reduce((sum, weight) => sum + weight) % 2;
    expectOptimal(input, await solve(input, options), parse(`${parity}`));
  });
});
