// Checkpoints and shards that the release 5fb2426 wrote, for each method and each type of problem.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { merge, solve } from 'topes';
import { describe, expect, test } from 'vitest';
import { quadratic } from '../../bench/instances.js';
import { qubo } from '../../bench/qubos.js';
import { onFakeClock } from '../support/clock.js';
import { CPU, ROOT, scratch } from '../support/harness.js';

const file = scratch();
const lines = readFileSync(join(ROOT, 'test/stored/5fb2426.jsonl'), 'utf8').trim().split('\n');
const stateIn = (text) => JSON.parse(text.split('\n')[1]);

describe.each(lines.map((line) => JSON.parse(line)))(
  '$name',
  ({ name, problem, options, result, checkpoint, part }) => {
    const common = { ...options, ...CPU, threads: 1 };

    test('resumes from its checkpoint to the same result', async () => {
      const path = file(name, checkpoint);
      expect(await solve(problem, { ...common, checkpoint: path })).toMatchObject(result);
      // A search is recorded only if all those before it were recognised.
      const before = stateIn(checkpoint);
      const after = stateIn(readFileSync(path, 'utf8'));
      expect(after.done.slice(0, before.done.length)).toEqual(before.done);
      expect(after.current).toBeUndefined();
      // A stored search that is not recognised gives the same result too, but only by being done again on every run.
      // The clock stands still, since time alone can start a probe. Depths in the plane store no witness, and search for it.
      const { result: again } = await onFakeClock(0, () => solve(problem, { ...common, checkpoint: path }));
      expect(again.stats.searches).toBe(result.depths ? 1 : undefined);
    });

    if (!part) return;
    test('merges its first shard with a second that is run now', async () => {
      const second = await solve(problem, { ...common, shard: { index: 1, count: 2 } });
      expect(merge([part, second])).toMatchObject({ status: 'optimal', exact: result.exact });
    });
  },
);

describe('what that release stored of a quadratic of full rank', () => {
  const stored = JSON.parse(readFileSync(join(ROOT, 'test/stored/full-rank.json'), 'utf8'));
  const common = { ...CPU, threads: 1 };

  test.each([
    ['tabu', qubo('cut', 60), {}],
    ['sizes', qubo('sparse', 44), { k: 'all' }],
    ['penalty', qubo('cluster', 80), {}],
  ])('resumes to a proof: %s', async (name, problem, options) => {
    const values = ({ status, exact, byK = [] }) => [status, exact, ...byK.map((own) => own.exact)];
    const checkpoint = file(name, stored[name]);
    const resumed = await solve(problem, { ...common, ...options, checkpoint });
    expect(values(resumed)).toEqual(values(await solve(problem, { ...common, ...options })));
    expect(resumed.status).toBe('optimal');
    // A job that had gone far keeps its own searches, so that each stored one is found in its place.
    expect(stateIn(readFileSync(checkpoint, 'utf8')).usesNewSearches).toBe(name !== 'sizes' || undefined);
  });

  test('goes on by features, where a new job would take pairs', async () => {
    const problem = quadratic(new Array(18).fill(1), 44);
    const checkpoint = file('factors', stored.factors);
    expect((await solve(problem, { ...common, checkpoint, timeLimit: 0.2 })).method).toBe('prune');
    expect((await solve(problem, common)).method).toBe('dense');
  });

  test('merges its first shard with a second that is run now', async () => {
    const second = await solve(qubo('dense', 30), { ...common, shard: { index: 1, count: 2 } });
    expect(merge([stored.part, second])).toMatchObject({ status: 'optimal', exact: stored.part.exact });
  });
});
