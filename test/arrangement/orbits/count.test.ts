import { characteristic, countChambers, family, surveyChambers } from 'topes';
import { describe, expect, test } from 'vitest';
import { forecast } from '../../../src/arrangement/orbits/plan.js';
import { arrangement, dice, KINDS, table, times } from '../../support/generate.js';
import { BACKENDS, cases, CPU, GPU, ROUNDS } from '../../support/harness.js';
import { countByRestriction } from '../../support/oracle.js';
import { countWithin, disguised, planOf, symmetricRows } from '../../support/symmetric.js';

const ORBITS = { ...CPU, method: 'orbits' };
const enumerated = async (input) => (await characteristic(input, { ...CPU, method: 'enumerate' })).polynomial;

describe.each(BACKENDS)('a count by orbits on the $backend', (backend) => {
  const options = { ...backend, method: 'orbits' };
  /** A software adapter compiles the kernels anew for each arrangement, so it gets fewer. */
  const isWanted = (place) => backend === CPU || ROUNDS > 1 || place % 12 === 1;

  test.each(['symmetric', 'invariants'])('gives the known polynomials in %s', async (name) => {
    for (const { meta, ...input } of cases(name).filter((_, place) => isWanted(place))) {
      const { polynomial, bounded } = meta;
      expect(await characteristic(input, options), meta.name).toMatchObject({ polynomial, bounded, method: 'orbits' });
    }
  });

  test('agrees with enumeration on orbits of random rows, in skewed coordinates', async () => {
    let symmetric = 0;
    const seeds = times(Math.ceil(60 * ROUNDS), (seed) => seed).filter(isWanted);
    for (const seed of seeds) {
      const roll = dice(seed);
      const dimension = roll(3, 6);
      const rows = disguised(roll, symmetricRows(roll, dimension, 40 - 3 * dimension, roll.pick([1, 1, 2, 9, 1e6])));
      const isAffine = seed % 4 === 3;
      const input = isAffine
        ? { normals: rows.map((row) => row.slice(1)), offsets: rows.map(([first]) => first) }
        : { normals: rows };
      const { polynomial, symmetries } = await characteristic(input, options);
      expect(polynomial, `seed ${seed}`).toEqual(await enumerated(input));
      symmetric += Number(symmetries !== '1');
    }
    expect(symmetric).toBeGreaterThan(seeds.length / 2);
  });

  test('is right where the prime is larger than the table of buckets', async () => {
    const input = { normals: table(dice(4), 'generic', 24, 5).map((row) => row.map((entry) => entry % 4)) };
    expect(planOf(input).modular.prime).toBeGreaterThan(1000);
    const { polynomial, stats } = await characteristic(input, options);
    expect(polynomial).toEqual(await enumerated(input));
    expect(stats.batches > 0).toBe(backend === GPU);
  });

  test('is right on one plane with many lines', async () => {
    const normals = times(7 ** 3, (i) => times(3, (c) => (Math.floor(i / 7 ** c) % 7) - 3));
    expect((await characteristic({ normals }, options)).polynomial).toEqual(await enumerated({ normals }));
  });

  test('is right on flats too large to be coloured', async () => {
    // The polynomial of a Coxeter arrangement has its exponents as roots.
    const expected = times(9, (i) => 2 * i + 1).reduce(
      (product, root) => [...product, 0].map((term, k) => term - root * (product[k - 1] ?? 0)),
      [1],
    );
    expect((await characteristic(family('b', 9), options)).polynomial).toEqual(expected);
  });
});

test('a count by orbits agrees with deletion and restriction on random input of every kind', async () => {
  for (let seed = 0; seed < 6 * KINDS.length; seed++) {
    const input = arrangement(seed, 3 + (seed % 8), 1 + (seed % 4));
    expect(await countChambers(input, ORBITS), `seed ${seed}`).toBe(countByRestriction(input));
  }
});

test.each([
  [{ normals: [] }],
  [{ normals: [[0, 0]] }],
  [{ normals: [[], []], offsets: [-1, 2] }],
  [
    {
      normals: [
        [2, 0],
        [-1, 0],
      ],
    },
  ],
])('a count by orbits handles the trivial arrangement %#', async (input) =>
  expect((await characteristic(input, ORBITS)).polynomial).toEqual(await enumerated(input)),
);

test('a count by orbits is right in the highest dimension', async () => {
  // Four hyperplanes in three coordinates make 14 chambers, and each other coordinate doubles them.
  const normals = [...times(32, (i) => times(32, (c) => Number(i === c))), times(32, (c) => Number(c < 3))];
  expect(await countChambers({ normals, offsets: normals.map(() => 0) }, ORBITS)).toBe(14 * 2 ** 29);
});

test('the count does not depend on the group, the colours, the arithmetic or the memory', async () => {
  const input = family('resonance', 5);
  const expected = await enumerated(input);
  for (const change of [
    (plan) => ({ ...plan, chain: plan.chain.slice(2) }),
    (plan) => ({ ...plan, chain: [] }),
    (plan) => ({ ...plan, chain: [], position: undefined }),
    (plan) => ({ ...plan, modular: undefined }),
  ]) {
    expect((await countWithin(2 ** 20, input, CPU, change)).polynomial).toEqual(expected);
  }
  const blind = (plan) => ({ ...plan, chain: [], position: undefined });
  expect((await countWithin(2 ** 20, input, GPU, blind)).polynomial).toEqual(expected);
});

test('colours that would wrap round in 16 bits decide nothing', async () => {
  const pencil = times(260, (i) => [1, i, 0, 0, 0]);
  const input = { normals: [...pencil, [0, 0, 1, 0, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 1], [0, 1, 1, 1, 1]] };
  // If all normals seem parallel, every pair adds about 252 to a colour.
  const asParallel = (plan) => {
    const units = plan.position.units.map((_, at) => Number(at % 5 === 0));
    return { ...plan, chain: [], position: { ...plan.position, units } };
  };
  expect((await countWithin(2 ** 24, input, CPU, asParallel)).polynomial).toEqual(await enumerated(input));
});

test('flats that do not fit are taken in several passes', async () => {
  const input = family('resonance', 8);
  const { polynomial, stats } = await countWithin(2 ** 16, input, CPU);
  expect(polynomial.reduce((sum, coefficient) => sum + Math.abs(coefficient), 0)).toBe(419_172_756_930);
  expect(stats.passes).toBeGreaterThan(4);
});

test('auto counts by orbits where that is faster, and enumerates generic or small input', async () => {
  const methodOf = async (input, more) => (await surveyChambers(input, { ...CPU, ...more })).method;
  expect(await surveyChambers(family('resonance', 7), CPU)).toMatchObject({
    count: 347_326_352,
    method: 'orbits',
    symmetries: '40320',
  });
  expect(await methodOf(family('resonance', 4))).toBe('enumerate');
  expect(await methodOf({ normals: table(dice(1), 'wide', 45, 6) })).toBe('enumerate');
  expect(await methodOf(family('resonance', 6), { shard: { index: 0, count: 50 } })).toBe('enumerate');
  expect(await methodOf(family('threshold', 7), { shard: { index: 0, count: 50 } })).toBe('orbits');
});

test('a count past 2^53 is exact, and countChambers refuses to round it', async () => {
  const input = { normals: [...family('b', 16).normals] };
  const exactCount = `${times(16, (i) => BigInt(2 * i + 2)).reduce((a, b) => a * b)}`;
  expect(await surveyChambers(input, CPU)).toMatchObject({ exactCount, count: Number(exactCount) });
  await expect(countChambers(input, CPU)).rejects.toThrow(/surveyChambers/);
});

test('a count by orbits that would take too long is refused once its growth is known', async () => {
  await expect(countChambers(family('resonance', 9), { ...CPU, maxEstimatedSeconds: 0.01 })).rejects.toThrow(
    /orbits of flats, an estimated/,
  );
});

test('a forecast follows growth that slows, and counts the middle ranks', () => {
  const rows = (count, width) => times(count, () => times(width, () => 1n));
  // These are the flats of the complete graph on 13 vertices, which has 27,644,437 in all.
  const { flats } = forecast({ rows: rows(78, 12), chain: [] }, [1, 78, 2431, 39_325, 359_502]);
  expect(flats).toBeGreaterThan(27_644_437 / 8);
  expect(flats).toBeLessThan(27_644_437 * 2);
  // In general position, 34 rows of rank 32 have far more flats of rank 17 than planes.
  const binomials = [1, 34, 561, 5984, 46_376, 278_256, 1_344_904, 5_379_616, 18_156_204];
  expect(forecast({ rows: rows(34, 32), chain: [] }, binomials).flats).toBeGreaterThan(2 ** 34 / 4);
});
