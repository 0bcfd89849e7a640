// What the commands print and write, beyond a plain answer.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PROBLEM_TYPES } from '../../src/objectives/index.js';
import { scratch, topes } from '../support/harness.js';

const file = scratch();
const hexagon = file('hexagon.json', {
  generators: [
    [1, 0],
    [0, 1],
    [1, 1],
  ],
});

test("a hexagon's facets and area are the same as text, as JSON and for cdd", () => {
  const lines = topes(['zonotope', hexagon, '--facets', '--volume']).stdout.trim().split('\n');
  expect(lines.pop()).toBe('volume 12');
  expect(lines.sort()).toEqual(['-1 0', '-1 1', '0 -1', '0 1', '1 -1', '1 0'].map((normal) => `${normal} <= 2`));
  expect(topes(['zonotope', hexagon, '--facets', '--json']).json()[0].facets).toHaveLength(6);
  topes(['zonotope', hexagon, '--facets', '--output', file('hexagon.ine')]);
  expect(readFileSync(file('hexagon.ine'), 'utf8')).toMatch(/begin\n\s*6\s+3 \w+\s*\n(2 -?[01] -?[01]\n){6}end\n$/);
});

test('a listing for NumPy has a row of packed signs for each chamber', () => {
  topes([
    'chambers',
    file('axes.json', {
      normals: [
        [1, 0],
        [0, 1],
      ],
    }),
    '--output',
    file('signs.npy'),
  ]);
  const bytes = readFileSync(file('signs.npy'));
  expect(bytes.toString('latin1')).toMatch(/'shape': \(\s*4, 1\)/);
  expect(new Set(bytes.subarray(-4)).size).toBe(4);
});

test('the help names every type of problem', () => {
  const { stdout } = topes(['solve', '--help']);
  expect(PROBLEM_TYPES.filter(({ name }) => !new RegExp(`^  ([\\w-]+, )*${name}\\b`, 'm').test(stdout))).toEqual([]);
});

test('the depth of every row is printed', () =>
  expect(topes(['solve', file('line.json', { type: 'depth', points: [[1], [2], [3]] })]).stdout).toMatch(
    /^depths +1 2 1$/m,
  ));
