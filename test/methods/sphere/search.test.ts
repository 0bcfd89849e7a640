// Quadratics of full rank against exhaustive search, and against known optima at sizes where that is out of reach. A good
// first point can hide a node that is wrongly dropped, so most tests also list all optima.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { merge, solve } from 'topes';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { qubo, QUBO_KINDS } from '../../../bench/qubos.js';
import { zeros } from '../../../src/exact/int-vector.js';
import { Split } from '../../../src/methods/pairs/parts.js';
import { SCHEDULE } from '../../../src/methods/schedule.js';
import { Walker } from '../../../src/methods/sphere/expand-cpu.js';
import { toDomain } from '../../../src/model/domain.js';
import { parse } from '../../support/fraction.js';
import { dice, KINDS, problem, table, times } from '../../support/generate.js';
import { graphOf } from '../../support/graphs.js';
import {
  asSets,
  BACKENDS,
  CPU,
  expectHonest,
  expectOptimal,
  GPU,
  ROOT,
  ROUNDS,
  scratch,
} from '../../support/harness.js';
import { exhaust } from '../../support/oracle.js';

const USUAL = { ...SCHEDULE };
afterEach(() => void Object.assign(SCHEDULE, USUAL));

const file = scratch();
const quiet = { ...CPU, threads: 1, onWarning: () => {} };
const [, ...lines] = readFileSync(join(ROOT, 'bench/full-rank.tsv'), 'utf8').trim().split('\n');
const KNOWN = lines.map((line) => line.split('\t')).map(([kind, size, value]) => ({ kind, size: Number(size), value }));
const optimumOf = (kind, size) => parse(KNOWN.find((row) => row.kind === kind && row.size === size).value);

/** Sends the smallest problem to the decoder, and has it split every node, or most, or none. */
function force(treeNodes) {
  Object.assign(SCHEDULE, { fewSelections: 0, mostSelections: 0, smallQuadratic: 2, treeNodes });
}

async function expectAllOptima(input, options, label) {
  const result = await solve(input, { ...quiet, ...options, allOptima: true });
  const { best, optima } = exhaust(input);
  expectOptimal(input, result, best, label);
  expect(asSets(result.optima), label).toEqual(asSets(optima));
  return result;
}

/** A matrix of 10 items with any sense, domain and constraints. Some items are unused, and the rest may fall apart. */
function awkward(seed) {
  const roll = dice(seed);
  const { sense, domain, k, groups, equalities } = problem(seed, 'simple', 10);
  const parts = times(10, () => roll(0, seed % 3));
  const q = table(roll, KINDS[seed % 8], 10, 10).map((row, i) =>
    row.map((entry, j) => (parts[i] === parts[j] && (parts[i] < 2 || (i === j && i % 2)) ? entry : 0)),
  );
  const row = times(10, (i) => (parts[i] === parts[0] ? roll(-9, 9) : 0));
  const inequalities = roll(0, 2) ? undefined : [{ row, least: roll(-9, 3), most: roll.pick([undefined, 5]) }];
  return { type: 'matrix', q, sense, domain, k, groups, equalities, inequalities };
}

describe.each(BACKENDS)('on the $backend', (backend) => {
  const onCpu = backend === CPU;

  test.each(QUBO_KINDS)('small models of the kind %s have all their optima found', async (kind) => {
    for (let seed = 0; seed < ROUNDS * (onCpu ? 3 : 1); seed++) {
      force(onCpu ? [0, 1e-3, 2][seed % 3] : 2e-3);
      const input = qubo(kind, { tour: 9, colour: 12 }[kind] ?? 10, seed, seed % 2 ? 1e9 : 1);
      await expectAllOptima(input, backend, `seed ${seed}`);
    }
  });

  test('awkward entries, parts and constraints have all their optima found', async () => {
    let searched = 0;
    const count = ROUNDS * (onCpu ? 60 : 9);
    for (let seed = 0; seed < count; seed++) {
      force(seed % 2 && onCpu ? 0 : 1e-3);
      const { stats } = await expectAllOptima(awkward(seed), backend, `seed ${seed}`);
      searched += Number(stats.treeNodes > 0);
    }
    expect(searched).toBeGreaterThan(count / 4);
  });

  test.each(KNOWN.filter(({ size }) => size <= (onCpu ? 100 : 36)))('$kind $size is proved', async ({ kind, size }) => {
    const input = qubo(kind, size);
    const result = await solve(input, { ...quiet, ...backend });
    expectOptimal(input, result, optimumOf(kind, size));
    expect(result).toMatchObject({ method: 'dense', backend: backend.backend });
  });
});

test('a tree that the device cannot finish goes back to the threads', async () => {
  // A tree gets room on the device by its estimate, so with this one it outgrows that.
  const estimate = vi.spyOn(Walker.prototype, 'estimateWidths').mockImplementation(function () {
    return times(this.tree.levels + 1, () => 1);
  });
  const input = qubo('cut', 60);
  const result = await solve(input, { ...quiet, ...GPU, allOptima: true }).finally(() => estimate.mockRestore());
  expectOptimal(input, result, optimumOf('cut', 60));
  expect(result.optima.length).toBeGreaterThan(1);
  expect(result.backend).toBe('gpu');
});

test('a cut keeps its best point under a size, whether or not that size is half', async () => {
  force(1e-3);
  for (let k = 1; k <= 5; k++) {
    for (let seed = 0; seed < 3; seed++) {
      // The first and the last item are equal, which is symmetric, or only the last is taken, which is not.
      const row = times(10, (i) => Number(i === 9) - Number(i === 0));
      const input = { ...qubo('cut', 10, seed), k, equalities: [{ row, value: seed % 2 }] };
      expectOptimal(input, await solve(input, quiet), exhaust(input).best, `k ${k}, seed ${seed}`);
    }
  }
});

test('a range of sizes holds, though better points lie just outside it', async () => {
  force(2);
  for (let seed = 0; seed < 6; seed++) {
    const input = qubo('dense', 11, seed);
    const size = exhaust(input).optima[0].length;
    await expectAllOptima({ ...input, k: seed % 2 ? [0, size - 1] : [size + 1, 11] }, {}, `seed ${seed}`);
  }
});

test('a constraint with no entries can still rule out every point', async () => {
  const input = { ...qubo('dense', 20), equalities: [{ row: times(20, () => 0), value: 1 }] };
  expect((await solve(input, quiet)).status).toBe('infeasible');
  // Counting shows that first, but the search must not rest on it.
  const ranges = [{ vector: zeros(2), low: 1n, high: 1n }];
  const domain = { ...toDomain({ size: 2, groups: [], equalities: [] }), ranges };
  expect(new Split(graphOf([1n, 1n], []), domain).isInfeasible).toBe(true);
});

test.each([
  ['cluster', 40],
  ['independent', 50],
  ['knapsack', 40],
  ['tour', 36],
  ['colour', 40],
])('penalties of 10⁹ leave the best point of %s %d, and take no more work', async (kind, size) => {
  const mild = await solve(qubo(kind, size, 1, 100), quiet);
  const input = qubo(kind, size, 1, Math.round(1e9 / ({ knapsack: 200, tour: 200 }[kind] ?? 8)));
  const steep = await solve(input, quiet);
  expectHonest(qubo(kind, size, 1, 100), { ...steep, exact: mild.exact }, parse(mild.exact));
  expect(steep.status).toBe('optimal');
  expect(steep.stats.work).toBeLessThan(10 * mild.stats.work);
});

describe.each([
  ['one huge gain', (q, huge) => (q[0][1] = -huge)],
  ['huge entries that conflict', (q, huge) => Object.assign(q[0], { 1: -huge, 2: -huge }) && (q[1][2] = 3n * huge)],
  ['items ranked by their weights', (q, huge) => times(6, (i) => (q[i][i] = (-huge) ** BigInt(i + 1)))],
])('%s', (_, plant) => {
  const withHuge = (size, huge) => {
    const input = qubo('dense', size);
    plant(input.q, huge);
    return input;
  };

  test('hides no optimum', async () => {
    force(1e-3);
    await expectAllOptima(withHuge(10, 10n ** 20n));
  });

  test('does not send a small model to have every point valued in integers', async () => {
    const { stats } = await solve(withHuge(21, 10n ** 100n), { ...quiet, allOptima: true });
    expect(stats.treeNodes).toBeGreaterThan(0);
  });

  test('leaves the best point as it grows, at no great cost', async () => {
    const results = [];
    for (const digits of [5n, 12n, 15n, 17n, 60n]) results.push(await solve(withHuge(40, 10n ** digits), quiet));
    for (const { status, selected, stats } of results) {
      expect({ status, selected }).toEqual({ status: 'optimal', selected: results[0].selected });
      expect(stats.work).toBeLessThan(1e8);
    }
  });
});

test('a huge penalty on a few items of a sparse model does not hide the rest', async () => {
  const withPenalty = (penalty) => {
    const roll = dice(1);
    const small = (i, j) => BigInt(j >= i && roll(0, 19) === 0 ? roll(-9, 9) : 0);
    const penalised = (i, j) => (j < i || j >= 9 ? 0n : i === j ? 7n * penalty : -2n * penalty);
    const q = times(32, (i) => times(32, (j) => small(i, j) + penalised(i, j) + BigInt(j === i + 1)));
    return solve({ type: 'matrix', q, constant: -16n * penalty }, { ...quiet, timeLimit: 60 });
  };
  expect(await withPenalty(10n ** 17n)).toMatchObject({ status: 'optimal', exact: (await withPenalty(1000n)).exact });
});

test('a size, groups and rows give what the same penalties do', async () => {
  // In these models the penalty is a multiple of the steepness, so with none it is the objective alone.
  const size = await solve({ ...qubo('cluster', 80, 1, 0), k: 20 }, quiet);
  expect(size).toMatchObject({ status: 'optimal', value: Number(optimumOf('cluster', 80)[0]) + 20 ** 3 });
  const groups = times(8, (town) => ({ items: times(8, (step) => 8 * town + step), k: 1 }));
  const equalities = times(8, (step) => ({ row: times(64, (item) => Number(item % 8 === step)), value: 1 }));
  const tour = await solve({ ...qubo('tour', 64, 1, 0), groups, equalities }, quiet);
  expect(tour).toMatchObject({ status: 'optimal', value: Number(optimumOf('tour', 64)[0]) + 16 * 200 });
  const { q } = qubo('independent', 40);
  const edges = q.flatMap((row, i) => row.flatMap((entry, j) => (entry > 0 ? [[i, j]] : [])));
  const inequalities = edges.map((ends) => ({ row: q.map((_, i) => Number(ends.includes(i))), most: 1 }));
  const input = { ...qubo('independent', 40, 1, 0), inequalities };
  expectOptimal(input, await solve(input, quiet), optimumOf('independent', 40));
});

test('more factors than items, and a ratio of two matrices, are solved', async () => {
  force(1e-3);
  const roll = dice(1);
  await expectAllOptima({ type: 'quadratic', factors: table(roll, 'floats', 45, 9), domain: 'spin' });
  const matrix = (constant) => ({ type: 'matrix', q: table(roll, 'generic', 10, 10), constant });
  await expectAllOptima({ type: 'ratio', numerator: matrix(0), denominator: matrix(3000) });

  // At the best ratio, no point has an excess over it.
  Object.assign(SCHEDULE, USUAL);
  const [top, bottom] = times(2, () => table(roll, 'generic', 50, 50));
  const parts = { numerator: { type: 'matrix', q: top }, denominator: { type: 'matrix', q: bottom, constant: 9000 } };
  const [p, q] = parse((await solve({ type: 'ratio', ...parts }, quiet)).exact).map(Number);
  const excess = { type: 'matrix', q: top.map((row, i) => row.map((entry, j) => q * entry - p * bottom[i][j])) };
  expect(await solve(excess, quiet)).toMatchObject({ status: 'optimal', value: 9000 * p });
});

test('a model that uses few of its variable numbers is solved as if the others were not there', async () => {
  const entries = qubo('cut', 60).q.flatMap((row, i) => row.map((entry, j) => [97 * i, 97 * j, entry]));
  const result = await solve({ type: 'matrix', sense: 'min', q: { size: 6000, entries } }, quiet);
  expect(result).toMatchObject({ status: 'optimal', value: Number(optimumOf('cut', 60)[0]) });
});

test('a rounded matrix of risks goes straight to its approximation', async () => {
  const roll = dice(2);
  const [factor, linear] = times(2, () => times(50, () => roll(-999, 999)));
  const q = factor.map((a) => factor.map((b) => (Math.round((a * b) / 7) / 1000).toFixed(3)));
  const input = { type: 'matrix', sense: 'min', q, linear, k: 12 };
  const result = await solve(input, quiet);
  expect(result).toMatchObject({ status: 'optimal', method: 'prune' });
  expect(result.stats.treeNodes).toBeUndefined();
});

test('local optima of many factors are refused past 16 items', async () => {
  const input = { type: 'quadratic', factors: table(dice(1), 'generic', 40, 17) };
  await expect(solve(input, { ...quiet, localOptima: true })).rejects.toThrow('up to 16 items');
});

test('every size is solved', async () => {
  force(1e-3);
  const input = qubo('dense', 10);
  const { bestOfSize } = exhaust(input);
  const { byK } = await solve(input, { ...quiet, k: 'all' });
  expect(byK.map(({ exact }) => parse(exact))).toEqual(times(11, bestOfSize));
});

/** Copies of models on the diagonal of one matrix, with unused items between them. */
function sideBySide(models) {
  const size = models.reduce((sum, { q }) => sum + q.length + 3, 0);
  const q = times(size, () => times(size, () => 0));
  let first = 0;
  for (const model of models) {
    model.q.forEach((row, i) => row.forEach((entry, j) => (q[first + i][first + j] = entry)));
    first += model.q.length + 3;
  }
  return { type: 'matrix', sense: 'min', q };
}

describe('a job of three parts', () => {
  const input = sideBySide([qubo('cluster', 32), qubo('independent', 50), qubo('cut', 60)]);
  const optimum = parse(-531 - 15 - 530);
  const splitOften = () => (SCHEDULE.treeNodes = 0.01);

  test('ends by itself with a bound, and goes on from its checkpoint when it is given time', async () => {
    const checkpoint = file('parts');
    const warnings = [];
    let work = 0;
    for (const patience of [4.5e7, 3e8]) {
      SCHEDULE.patience = patience;
      SCHEDULE.treeNodes = 0.0005;
      const result = await solve(input, { ...quiet, checkpoint, onWarning: (warning) => warnings.push(warning) });
      expect(result.status).toBe('bounded');
      expectHonest(input, result, optimum);
      const stored = JSON.parse(readFileSync(checkpoint, 'utf8').split('\n')[1]).current.search.work;
      expect(stored).toBeGreaterThan(work);
      work = stored;
    }
    expect(warnings).toEqual(times(2, () => expect.stringMatching(/--time-limit buys a longer try/)));
    splitOften();
    expectOptimal(input, await solve(input, { ...quiet, checkpoint, timeLimit: 200 }), optimum);
  });

  test('stops within its gap', async () => {
    splitOften();
    const result = await solve(input, { ...quiet, gap: 0.02 });
    expect(result.status).toBe('bounded');
    expectHonest(input, result, optimum);
    expect(result.bound / result.value).toBeLessThan(1.02);
  });

  test('is honest wherever it is stopped', async () => {
    splitOften();
    for (const timeLimit of [0, 0.02, 0.1]) expectHonest(input, await solve(input, { ...quiet, timeLimit }), optimum);
  });

  test('is divided among shards, on any number of threads', async () => {
    SCHEDULE.treeNodes = 0.05;
    const parts = [];
    for (const index of [0, 1])
      parts.push(await solve(input, { ...quiet, threads: 1 + index, shard: { index, count: 2 } }));
    for (const part of parts) expectHonest(input, part, optimum);
    expect(parts.map(({ status }) => status)).toEqual(['bounded', 'bounded']);
    expectOptimal(input, merge(parts), optimum);
  });
});

test('shards of small problems find the optimum between them, with no first point', async () => {
  for (let seed = 0; seed < 12 * ROUNDS; seed++) {
    force(0);
    const input = awkward(seed);
    const parts = [];
    for (const index of [0, 1, 2]) parts.push(await solve(input, { ...quiet, shard: { index, count: 3 } }));
    expectOptimal(input, merge(parts), exhaust(input).best, `seed ${seed}`);
  }
});
