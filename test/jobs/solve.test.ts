import { solve } from 'topes';
import { describe, expect, test } from 'vitest';
import { parse, show } from '../support/fraction.js';
import { KINDS, problem, quadratic, times } from '../support/generate.js';
import { asSets, BACKENDS, casesFor, expectHonest, expectOptimal, ROUNDS } from '../support/harness.js';
import { exhaust } from '../support/oracle.js';

const optimumOf = (meta) => (meta.status === 'optimal' ? parse(meta.exact) : undefined);

describe.each(BACKENDS)('solve on the $backend', (options) => {
  const scale = ROUNDS * (options.backend === 'cpu' ? 3 : 0.4);

  test.each(['convex', 'signs', 'hard', 'polynomial', 'ratio', 'statistics', 'constraints', 'matrix'])(
    'proves the known optima in %s',
    async (name) => {
      for (const input of casesFor(options, name)) {
        const { meta } = input;
        const result = await solve(input, {
          ...options,
          method: 'prune',
          allOptima: true,
          localOptima: 'localOptima' in meta,
        });
        expectOptimal(input, result, optimumOf(meta), meta.name);
        if (meta.optima) expect(new Set(asSets(result.optima)).size, meta.name).toBe(meta.optima);
        expect(result.localOptima?.length, meta.name).toBe(meta.localOptima);
      }
    },
  );

  test('proves the convex optima by enumeration', async () => {
    for (const input of casesFor(options, 'convex')) {
      const result = await solve(input, { ...options, method: 'enumerate' });
      expectOptimal(input, result, optimumOf(input.meta), input.meta.name);
      expect(result.backend).toBe(options.backend);
    }
  });

  test.each([
    ['simple', 80],
    ['ratio', 20],
    ['statistic', 40],
  ])('agrees with exhaustive search on random %s problems', async (family, count) => {
    for (let seed = 0; seed < count * scale; seed++) {
      const input = problem(seed, family, 4 + (seed % (family === 'simple' ? 7 : 5)));
      const truth = exhaust(input);
      const label = `seed ${seed}`;
      const result = await solve(input, { ...options, allOptima: true, localOptima: true });
      expectOptimal(input, result, truth.best, label);
      expect(asSets(result.optima), label).toEqual(asSets(truth.optima));
      expect(asSets(result.localOptima.map(({ selected }) => selected)), label).toEqual(asSets(truth.localOptima()));
    }
  });

  test('agrees with exhaustive search when one item dwarfs the rest, so that floats cannot see them', async () => {
    for (let seed = 0; seed < 2 * scale; seed++) {
      const input = quadratic(seed, 14, [1, seed % 2 ? -1 : 2], seed % 3 ? 'ties' : 'generic', {
        k: seed % 4 ? undefined : 6,
      });
      input.linear[seed % 14] = '1e60';
      const truth = exhaust(input);
      const result = await solve(input, { ...options, allOptima: true });
      expectOptimal(input, result, truth.best, `seed ${seed}`);
      expect(asSets(result.optima)).toEqual(asSets(truth.optima));
    }
  });

  test('takes a problem with no items, or with nothing to gain', async () => {
    for (const method of ['prune', 'enumerate']) {
      for (const size of [0, 40]) {
        const input = { type: 'quadratic', factors: [Array(size).fill(0)], constant: 5 };
        expect(await solve(input, { ...options, method })).toMatchObject({ status: 'optimal', exact: '5' });
      }
    }
  });

  test('prunes to the value that enumeration finds, with 50 to 300 items', async () => {
    for (let seed = 0; seed < KINDS.length * scale; seed++) {
      const kind = KINDS[seed % KINDS.length];
      const hard = kind === 'scales' || kind === 'near' || kind === 'evens';
      const [size, weights, k] = [
        [300, [1], 100],
        [50, [1, 3, 2]],
        [70, [2, 1], 30],
        [200, [1, 1]],
        [60, [1, 1], [5, 20]],
      ][(seed + Math.floor(seed / 10)) % 5];
      const input = quadratic(seed, hard ? 50 : size, weights, kind, {
        k: hard && k ? 20 : k,
        domain: seed % 3 ? 'binary' : 'spin',
      });
      const enumerated = await solve(input, { ...options, method: 'enumerate' });
      expect(enumerated.status).toBe('optimal');
      expectOptimal(
        input,
        await solve(input, { ...options, method: 'prune' }),
        parse(enumerated.exact),
        `seed ${seed}`,
      );
    }
  });

  test('gives a valid bound at every early stop', async () => {
    const statuses = new Set();
    for (let seed = 0; seed < 20 * scale; seed++) {
      const small = { ...problem(seed, ['simple', 'ratio', 'statistic'][seed % 3], 8), equalities: undefined };
      const large = quadratic(seed, 400, [1, 2, 1, seed % 2 ? -1 : 1], 'wide', { k: seed % 3 ? 90 : undefined });
      const input = seed % 4 ? small : large;
      const optimum = seed % 4 ? exhaust(small).best : parse((await solve(large, { backend: 'cpu' })).exact);
      for (const stop of [{ timeLimit: 0 }, { gap: 0.5 }, { gap: 0.01 }, { signal: AbortSignal.abort() }]) {
        const result = await solve(input, { ...options, ...stop });
        statuses.add(result.status);
        if (result.status !== 'unknown') expectHonest(input, result, optimum, `seed ${seed}`);
      }
    }
    expect(statuses).toContain('bounded');
  });

  test('keeps within the gap, whatever the sign of the value, and its bound holds', async () => {
    const statuses = new Set();
    for (let seed = 0; seed < 3 * ROUNDS; seed++) {
      const input = quadratic(seed, 250, [1, 1, 1, 1, 1, 1, 1], 'generic', { constant: [0, -6e7, -1.3e7][seed % 3] });
      const optimum = parse((await solve(input)).exact);
      for (const gap of [0.02, 0.3, 2]) {
        const result = await solve(input, { ...options, gap });
        statuses.add(result.status);
        expectHonest(input, result, optimum, `seed ${seed}, gap ${gap}`);
        expect(result.bound - result.value).toBeLessThanOrEqual(gap * Math.abs(result.value));
      }
    }
    expect(statuses).toContain('bounded');
  });

  test('stops an enumeration early with a valid bound', async () => {
    const input = quadratic(1, 600, [1, 1, 1, 1], 'wide');
    const result = await solve(input, { ...options, method: 'enumerate', timeLimit: 0.2 });
    expect(result.status).toBe('bounded');
    expectHonest(input, result, parse((await solve(input)).exact));
  });

  test('gives the optimum for every size', async () => {
    for (const input of [
      quadratic(3, 8, [1, -1]),
      { ...problem(11, 'statistic', 6), groups: undefined, equalities: undefined },
    ]) {
      const { byK, exact } = await solve(input, { ...options, k: 'all' });
      const truths = times(9, (k) => ({ k, best: exhaust({ ...input, k }).best })).filter(({ best }) => best);
      expect(byK.map((entry) => [entry.k, entry.exact])).toEqual(truths.map(({ k, best }) => [k, show(best)]));
      expect(exact).toBe(show(exhaust({ ...input, k: [0, 8] }).best));
    }
  });

  test('returns the same one of many optima on every run', async () => {
    const input = quadratic(5, 60, [1, 1, 1], 'ties', { k: 20, domain: 'spin', linear: undefined });
    for (const method of ['prune', 'enumerate']) {
      const runs = await Promise.all(times(3, () => solve(input, { ...options, method })));
      expect(new Set(runs.map(({ selected }) => selected.join())).size).toBe(1);
    }
  });
});

test('enumeration refuses what it cannot prove, with the reason', async () => {
  await expect(solve(quadratic(1, 6, [1, -1]), { method: 'enumerate' })).rejects.toThrow(/not convex/);
  const groups = [{ items: [0, 1], k: 1 }];
  await expect(solve(quadratic(1, 6, [1], 'generic', { groups }), { method: 'enumerate' })).rejects.toThrow(/groups/);
});

test('a list says when it was cut short', async () => {
  const input = { type: 'quadratic', factors: [Array(60).fill(1)], k: 30 };
  const cut = await solve(input, { allOptima: true, localOptima: true, limit: 7 });
  expect(cut).toMatchObject({ exact: '900', optimaTruncated: true, localOptimaTruncated: true });
  expect(new Set(asSets(cut.optima)).size).toBe(7);
  expect(await solve({ ...input, k: 1 }, { allOptima: true, limit: 60 })).toMatchObject({ optimaTruncated: false });
});

test('a denominator that is not positive is an error that shows where', async () => {
  const linear = (entries, constant) => ({ type: 'quadratic', factors: [], linear: entries, constant });
  const input = { type: 'ratio', numerator: linear([1, 2, 3], 0), denominator: linear([4, -1, -2], 3) };
  await expect(solve(input)).rejects.toThrow('it is 0 at the selection [1, 2]');
  expect(await solve({ ...input, k: 1 })).toMatchObject({ exact: '3', selected: [2] });
});

test('progress closes in on the optimum from both sides', async () => {
  const seen = [];
  const { value } = await solve(quadratic(2, 3000, [1, 1, 1, 1], 'wide'), {
    onProgress: (progress) => seen.push(progress),
  });
  expect(seen.length).toBeGreaterThan(1);
  expect(seen.every(({ best, bound }) => best <= value && value <= bound)).toBe(true);
  expect(seen.at(-1).gap).toBe(0);
});
