import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { merge, solve } from 'topes';
import { describe, expect, test } from 'vitest';
import { parse } from '../support/fraction.js';
import { dice, problem, quadratic, table, times } from '../support/generate.js';
import { BACKENDS, expectHonest, expectOptimal, ROOT, scratch, topes } from '../support/harness.js';
import { exhaust } from '../support/oracle.js';

const file = scratch();

test('a checkpoint that is damaged, or from another input, is refused and left untouched', () => {
  const path = file('guarded.checkpoint');
  const input = file('guarded.json', quadratic(1, 20, [1, 1]));
  expect(topes(['solve', input, '--checkpoint', path]).status).toBe(0);
  const saved = readFileSync(path, 'utf8');
  for (const [text, flags, message] of [
    [saved, ['--k', '3'], /another input or other options/],
    [saved.slice(0, -9), [], /damaged/],
    [saved.replace('true', 'false'), [], /damaged/],
    [saved.replace('"version":1', '"version":99'), [], /version 99/],
    ['my thesis', [], /not a checkpoint/],
  ]) {
    writeFileSync(path, text);
    expect(topes(['solve', input, '--checkpoint', path, ...flags])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
    expect(readFileSync(path, 'utf8')).toBe(text);
  }
});

test.each([
  ['solve', 'pruned', []],
  ['solve', 'enumerated', ['--method', 'enumerate']],
  ['chambers', 'counted', ['--count']],
  ['solve', 'swept', []],
  ['solve', 'fitted', []],
])('a stored checkpoint of %s (%s) resumes', (command, name, flags) => {
  const stored = (ending) => join(ROOT, `test/stored/${name}.${ending}`);
  copyFileSync(stored('checkpoint'), file(name));
  // Only a shard still sweeps the same box as the release that stored the checkpoint, so only its work can be compared.
  const afresh = name === 'swept' ? ['--shard', '0/1'] : [];
  const [whole, resumed] = [afresh, ['--checkpoint', file(name)]].map(
    (more) => topes([command, stored('json'), '--json', ...flags, ...more]).json()[0],
  );
  expect([resumed.status, resumed.exact, resumed.count]).toEqual([whole.status, whole.exact, whole.count]);
  expect(resumed.stats.regions ?? resumed.stats.vertices).toBeLessThan(whole.stats.regions ?? whole.stats.vertices);
});

describe.each(BACKENDS)('shards on the $backend', (options) => {
  const inShards = (input, count, more) =>
    Promise.all(times(count, (index) => solve(input, { ...options, ...more, shard: { index, count } })));

  test.each(['prune', 'enumerate'])('merge to the optimum by %s', async (method) => {
    for (const input of [
      quadratic(1, 70, [1, 1, 1], 'wide'),
      quadratic(2, 60, [-1, -1], 'generic', { k: 20, sense: 'min' }),
    ]) {
      expectOptimal(input, merge(await inShards(input, 7, { method })), parse((await solve(input)).exact));
    }
  });

  test('merge to the optimum of any simple problem, and no part claims more than it knows', async () => {
    for (let seed = 0; seed < 30; seed++) {
      const input = problem(seed, 'simple', 9);
      const parts = await inShards(input, 3);
      const { best } = exhaust(input);
      expectOptimal(input, merge(parts), best, `seed ${seed}`);
      for (const part of parts) if (part.status !== 'unknown') expectHonest(input, part, best, `seed ${seed}`);
    }
  });

  test('that stopped early merge to a bound', async () => {
    const input = quadratic(5, 500, Array(5).fill(1), 'wide');
    const result = merge(await inShards(input, 2, { timeLimit: 0 }));
    expect(result.status).toBe('bounded');
    expectHonest(input, result, parse((await solve(input)).exact));
  });
});

test('merge joins the parts of a listing, and refuses parts that are missing, repeated or foreign', () => {
  const [input, other] = [1, 2].map((seed) =>
    file(`lines${seed}.json`, { normals: table(dice(seed), 'generic', 9, 3) }),
  );
  const part = (path, index) =>
    file(`${index}${path === input}.json`, topes(['chambers', path, '--json', '--shard', `${index}/3`]).stdout);
  const parts = times(3, (index) => part(input, index));
  const sorted = (text) => text.split('\n').sort();
  expect(sorted(topes(['merge', ...parts]).stdout)).toEqual(sorted(topes(['chambers', input]).stdout));
  expect(topes(['merge', ...parts, '--json']).json()[0]).toMatchObject({
    count: 74,
    chambers: expect.objectContaining({ length: 74 }),
  });
  for (const [given, message] of [
    [parts.slice(1), /1 of 3 shards are missing: 0/],
    [[...parts, parts[1]], /shard 1\/3 is repeated/],
    [parts.with(2, part(other, 2)), /from another input/],
    [[input], /not the result of a shard/],
  ]) {
    expect(topes(['merge', ...given])).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  }
});

test('a statistic that is stopped among sizes with no correlation still has a point', async () => {
  const input = { type: 'r2', a: [1, 2, 4, 7], b: [2, 1, 5, 3] };
  expectHonest(input, await solve(input, { k: 'all', timeLimit: 0 }), parse(1));
});

test.each([
  ['quadratic.json'],
  ['penguins.csv', '--type', 'lts', '--columns', 'flipper_length_mm,body_mass_g', '--k', '200'],
])("the merged shards of %s have a whole run's floats, and can be printed", (name, ...flags) => {
  const solve = ['solve', join(ROOT, 'examples', name), ...flags, '--json'];
  const parts = [0, 1].map((index) => file(`floats-${index}.json`, topes([...solve, '--shard', `${index}/2`]).stdout));
  const [{ value, features, line, largestResidual }] = topes(solve).json();
  const [merged] = topes(['merge', ...parts, '--json']).json();
  expect([merged.value, merged.features, merged.line, merged.largestResidual]).toEqual([
    value,
    features,
    line,
    largestResidual,
  ]);
  expect(topes(['merge', ...parts])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`value     ${value}`),
  });
});
