import { existsSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compare, multiply, parse } from '../support/fraction.js';
import { quadratic, times } from '../support/generate.js';
import { CLI, launch, ROOT, scratch, topes, until } from '../support/harness.js';

const file = scratch();
const penguins = (...flags) =>
  topes(['solve', 'examples/penguins.csv', '--columns', 'bill_length_mm,bill_depth_mm', ...flags], { cwd: ROOT });

test('an interrupted solve and its resumption each say so', async () => {
  const args = [
    'solve',
    file(
      'long.json',
      quadratic(
        1,
        300,
        times(20, () => 1),
      ),
    ),
    '--checkpoint',
    file('long.checkpoint'),
  ];
  topes([...args, '--time-limit', '0.3']);
  expect(existsSync(file('long.checkpoint'))).toBe(true);
  const { child, ended } = launch(args);
  let said = '';
  child.stderr.on('data', (data) => (said += data));
  await until(() => said.includes('resumed from'));
  child.kill('SIGINT');
  expect(await ended).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^status +bounded/),
    stderr: expect.stringMatching(/interrupted/),
  });
});

test('JSON has the line, and tells rows left out from rows skipped', () => {
  const [{ line, leftOut, skipped }] = penguins('--type', 'lts', '--k', '340', '--json').json();
  expect([Object.keys(line), leftOut.length, skipped]).toEqual([['slope', 'intercept'], 2, [3, 271]]);
});

test('infeasible says why', () =>
  expect(penguins('--type', 'lts', '--k', '344').stdout).toMatch(/344.*only 342 usable rows/));

test('a stopped run over all sizes says how many are proved', () => {
  const input = file(
    'sizes.json',
    quadratic(
      1,
      200,
      times(10, () => 1),
    ),
  );
  expect(topes(['solve', input, '--k', 'all', '--time-limit', '0.2']).stdout).toMatch(
    /^status +\d+ of 201 sizes proved/,
  );
});

test.each([
  [{ factors: [[1e200, 2e200]] }, '9e+400'],
  [{ factors: [[1e200, 2e200]], weights: [-1], sense: 'min' }, '-9e+400'],
  [{ factors: [[1e-200, 2e-200]] }, '9e-400'],
])('a value past the range of floats is printed as it is: %j', (body, text) => {
  const { stdout } = topes(['solve', '-'], { input: JSON.stringify({ type: 'quadratic', ...body }) });
  expect(stdout.match(/^value +(.*)/m)[1]).toBe(text);
});

test('a bound past the range of floats is rounded away from the value', () => {
  const input = file('huge.json', quadratic(1, 200, Array(10).fill('1e400'), 'wide'));
  const stopped = (...flags) => topes(['solve', input, '--time-limit', '0', ...flags]);
  const printed = parse(stopped().stdout.match(/^bound +(.*)/m)[1]);
  const exact = parse(stopped('--json').json()[0].exactBound);
  expect(compare(printed, exact)).toBeGreaterThanOrEqual(0);
  expect(compare(printed, multiply(exact, parse('1.000000000000001')))).toBe(-1);
});

test('the build leaves the command runnable, as npm link needs', () => expect(statSync(CLI).mode & 0o111).toBe(0o111));
