import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chambers, characteristic, countChambers, family, merge, surveyChambers } from 'topes';
import { expect, test } from 'vitest';
import { onFakeClock } from '../../support/clock.js';
import { times } from '../../support/generate.js';
import { collect, CPU, GPU, ROOT, scratch, topes } from '../../support/harness.js';
import { countWithin } from '../../support/symmetric.js';

const file = scratch();
const ORBITS = { ...CPU, method: 'orbits' };
const RESONANCE_7 = [1, -127, 7035, -215_439, 3_831_835, -37_769_977, 169_824_305, -135_677_633];

const inShards = (input, count, options) =>
  Promise.all(times(count, (index) => surveyChambers(input, { ...options, shard: { index, count } })));

test.each([
  ['resonance', 7],
  ['catalan', 4],
  ['braid', 4],
  ['braid', 3],
])('the shards of %s %i have residues and no count, and merge to the whole', async (name, n) => {
  const input = family(name, n);
  const parts = await inShards(input, 3, { ...ORBITS, polynomial: true });
  expect(parts.map((part) => ['count' in part, 'residues' in part])).toEqual(times(3, () => [false, true]));
  const { count, polynomial, bounded, symmetries } = await characteristic(input, ORBITS);
  expect(merge(JSON.parse(JSON.stringify(parts)))).toMatchObject({ count, polynomial, bounded, symmetries });
});

test('shards share out the planes, and may run on different backends', async () => {
  const input = family('resonance', 7);
  const parts = await inShards(input, 3, ORBITS);
  parts[1] = await surveyChambers(input, { ...GPU, method: 'orbits', shard: { index: 1, count: 3 } });
  const { stats } = await surveyChambers(input, ORBITS);
  expect(merge(parts)).toMatchObject({ count: 347_326_352, backend: 'gpu', stats: { planes: stats.planes } });
  expect(Math.max(...parts.map((part) => part.stats.planes))).toBeLessThan(stats.planes / 2);
});

test('parts that are damaged, or from two methods, are refused', async () => {
  const input = family('resonance', 5);
  const [first, second] = await inShards(input, 2, ORBITS);
  const [, enumerated] = await inShards(input, 2, CPU);
  expect(() => merge([first, enumerated], ['a', 'b'])).toThrow('a was counted by orbits and b by enumerate');
  const { residues } = second;
  const damaged = (change) => [first, { ...second, residues: { ...residues, ...change } }];
  const changed = residues.whitney.with(3, residues.whitney[3].with(0, (residues.whitney[3][0] + 1) % 100));
  expect(() => merge(damaged({ whitney: changed }))).toThrow(/spare modulus/);
  expect(() => merge(damaged({ whitney: changed.slice(1) }))).toThrow(/must be 5 lists/);
  expect(() => merge(damaged({ dimension: 6 }))).toThrow(/damaged/);
  expect(() => merge(damaged({ polynomial: true }))).toThrow(/different things/);
});

test('a count that is stopped again and again, in several passes, resumes to the same polynomial', async () => {
  const checkpoint = file('stopped.checkpoint');
  const states = [];
  let finished;
  for (let stopAt = 0.1; !finished; stopAt += 0.11) {
    const controller = new AbortController();
    const onProgress = ({ fraction }) => fraction > stopAt && fraction < 1 && controller.abort(new Error('enough'));
    const options = { ...CPU, checkpoint, onProgress, signal: controller.signal };
    // On this clock every result is reported.
    finished = await onFakeClock(100, () => countWithin(2 ** 14, family('resonance', 7), options)).catch((error) => {
      expect(error.message).toBe('enough');
      states.push(JSON.parse(readFileSync(checkpoint, 'utf8').split('\n')[1]));
    });
  }
  expect(finished.result.polynomial).toEqual(RESONANCE_7);
  expect(states.some(({ planes, passes }) => planes > 0 && passes.at(-1).from > 0)).toBe(true);
});

test('progress only rises, and ends at 1', async () => {
  const seen = [];
  await countChambers(family('resonance', 8), { ...CPU, onProgress: (progress) => seen.push(progress) });
  const fractions = seen.map(({ fraction }) => fraction);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(seen.at(-1)).toMatchObject({ fraction: 1, etaSeconds: 0 });
});

test('a checkpoint decides the method, and another method is refused by name', async () => {
  const input = family('resonance', 6);
  for (const [method, other] of [
    ['enumerate', 'orbits'],
    ['orbits', 'enumerate'],
  ]) {
    const checkpoint = file(`${method}.checkpoint`);
    await countChambers(input, { ...CPU, method, checkpoint });
    const resumed = await surveyChambers(input, { ...CPU, checkpoint });
    expect(resumed).toMatchObject({ method, count: 1_066_044 });
    expect(resumed.stats.vertices ?? resumed.stats.flats).toBeUndefined();
    await expect(countChambers(input, { method: other, checkpoint })).rejects.toThrow(`by the method ${other}`);
    await expect(countChambers(family('resonance', 5), { checkpoint })).rejects.toThrow(/another input/);
  }
});

test('a stored checkpoint and a stored shard by orbits still resume and merge', async () => {
  const input = family('resonance', 8);
  const checkpoint = file('stored.checkpoint');
  copyFileSync(join(ROOT, 'test/stored/orbits.checkpoint'), checkpoint);
  const resumed = await surveyChambers(input, { ...CPU, checkpoint });
  expect(resumed.count).toBe(419_172_756_930);
  expect(resumed.stats.planes).toBeLessThan(3000);
  const stored = JSON.parse(readFileSync(join(ROOT, 'test/stored/orbits-part-0.json'), 'utf8'));
  const fresh = await surveyChambers(input, { ...CPU, shard: { index: 1, count: 2 } });
  expect(merge([stored, fresh]).count).toBe(419_172_756_930);
});

test('a shard from before counts had methods merges with one that auto runs', async () => {
  const stored = JSON.parse(readFileSync(join(ROOT, 'test/stored/counted-part-0.json'), 'utf8'));
  const fresh = await surveyChambers(family('resonance', 6), { ...CPU, shard: { index: 1, count: 2 } });
  expect(merge([stored, fresh]).count).toBe(1_066_044);
});

test('what has no meaning by orbits is refused', async () => {
  const input = family('braid', 4);
  await expect(collect(chambers(input, ORBITS))).rejects.toThrow(/lists no chambers/);
  await expect(countChambers(input, { ...ORBITS, shard: { index: 0, count: 2 } })).rejects.toThrow(/surveyChambers/);
  const many = { normals: times(2 ** 15 + 1, (i) => [1, i, i * i]) };
  await expect(countChambers(many, ORBITS)).rejects.toThrow(/up to 32768 distinct hyperplanes/);
});

test('the command takes --method, and merges its shards', () => {
  const input = file('braid.json', family('braid', 5));
  const flags = ['chambers', input, '--method', 'orbits'];
  const parts = times(2, (i) =>
    file(`part-${i}.json`, topes([...flags, '--count', '--json', '--shard', `${i}/2`]).stdout),
  );
  expect(topes(['merge', ...parts]).stdout).toBe('120\n');
  expect(topes(flags)).toMatchObject({ status: 2, stderr: expect.stringMatching(/add --count or --polynomial/) });
});
