// Sizes at which a search turns to cells, to the lattice and to walks.
import { solve } from 'topes';
import { expect, test } from 'vitest';
import { parse } from '../support/fraction.js';
import { dice, KINDS, quadratic, table, times } from '../support/generate.js';
import { BACKENDS, cases, CPU, expectOptimal, ROUNDS } from '../support/harness.js';
import { valueAt } from '../support/oracle.js';

/** The same objective as a matrix, which at this size is searched by its pairs, with no features at all. */
function asMatrix({ factors, weights, linear, ...rest }) {
  const items = [...factors[0].keys()];
  const entry = (i, j) =>
    factors.reduce((sum, factor, f) => sum + BigInt(weights[f]) * BigInt(factor[i]) * BigInt(factor[j]), 0n);
  // Ten more items, which only cost, raise the rank.
  const costs = (i, j) =>
    i >= items.length && j >= items.length ? -BigInt(1 + ((i * i * j * j) % 11) + 99 * (i === j)) : 0n;
  const q = times(items.length + 10, (i) =>
    times(items.length + 10, (j) => (i in items && j in items ? entry(i, j) : costs(i, j))),
  );
  return { ...rest, type: 'matrix', q, linear: [...linear, ...times(10, () => 0)] };
}

test.each(BACKENDS)('cells on the $backend agree with branching on pairs', async (options) => {
  let cells = 0;
  for (const [seed, kind] of ['generic', 'ties', 'wide', 'near', 'evens', 'twins'].entries()) {
    const input = quadratic(
      seed,
      30,
      times(options === CPU ? 12 : 7, () => 1),
      kind,
    );
    const result = await solve(input, options);
    const truth = await solve(asMatrix(input));
    expectOptimal(input, result, parse(truth.exact), kind);
    cells += result.stats.cells ?? result.stats.gpuRegions ?? 0;
  }
  expect(cells).toBeGreaterThan(0);
});

test.each(KINDS.filter((kind) => kind !== 'scales'))(
  'pruning at rank 4 agrees with enumeration on %s data',
  async (kind) => {
    const input = { ...quadratic(2, 50, [1, 1, 2, 1], kind), linear: undefined, domain: 'spin' };
    expectOptimal(input, await solve(input), parse((await solve(input, { method: 'enumerate' })).exact));
  },
);

test('the known problems in small integers are proved', async () => {
  for (const input of cases('small-integers'))
    expectOptimal(input, await solve(input), parse(input.meta.exact), input.meta.name);
});

test('products of small integers in many groups agree with a table of all reachable sums', async () => {
  for (let seed = 0; seed < 8; seed++) {
    const roll = dice(seed);
    const [a, b] = table(roll, 'ties', 2, 360).map((row) =>
      row.map((entry) => (seed % 2 ? entry || 1 : Math.abs(entry))),
    );
    const groups = times(120, (g) => ({ items: [3 * g, 3 * g + 1, 3 * g + 2], k: 1 }));
    const input = { type: 'product', a, b, groups, shifts: [roll(-3, 3), roll(-3, 3)] };
    let sums = new Set([500_500]);
    for (const { items } of groups)
      sums = new Set([...sums].flatMap((sum) => items.map((i) => sum + 1000 * a[i] + b[i])));
    const values = [...sums].map(
      (sum) => (Math.floor(sum / 1000) - 500 + input.shifts[0]) * ((sum % 1000) - 500 + input.shifts[1]),
    );
    expectOptimal(
      input,
      await solve(input),
      parse(values.reduce((most, value) => Math.max(most, value))),
      `seed ${seed}`,
    );
  }
});

test('the nearest sum of a few ratings equals the best of all triples', async () => {
  for (let seed = 0; seed < 2 * ROUNDS; seed++) {
    const roll = dice(seed);
    const factors = times(4, () => times(45, () => roll(1, 5)));
    const input = {
      type: 'quadratic',
      factors,
      shifts: times(4, () => -roll(5000, 13_000) / 1000),
      sense: 'min',
      k: 3,
    };
    const triples = times(45, (i) => times(i, (j) => times(j, (k) => [k, j, i]))).flat(2);
    const least = triples
      .map((triple) => valueAt(input, triple))
      .reduce((a, b) => (a[0] * b[1] <= b[0] * a[1] ? a : b));
    expectOptimal(input, await solve(input), least, `seed ${seed}`);
  }
});
