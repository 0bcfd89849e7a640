import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from '../support/fraction.js';
import { dice, quadratic, table } from '../support/generate.js';
import { expectHonest, launch, ROOT, scratch, topes, until } from '../support/harness.js';

const file = scratch();
const example = (name) => join(ROOT, 'examples', name);
const square = {
  normals: [
    [1, 0],
    [0, 1],
  ],
};

test('every example states a question and is answered', () => {
  for (const name of readdirSync(example('')).filter((entry) => entry.endsWith('.json'))) {
    const input = JSON.parse(readFileSync(example(name), 'utf8'));
    expect(input.meta.question).toContain('?');
    const [result] = topes([
      input.type ? 'solve' : input.normals ? 'chambers' : 'zonotope',
      example(name),
      '--json',
    ]).json();
    const isSubset = input.type && !input.points && !input.normals && input.type !== 'fragility';
    if (isSubset) expectHonest(input, result, parse(result.exact), name);
    const counts = { 'arrangement.json': 10, 'six-lines.json': 22, 'zonotope.json': 14 };
    expect(result.status ?? result.count, name).toBe(input.type ? 'optimal' : counts[name]);
  }
});

test.each([
  ['covariance', 15827.105625],
  ['r2', 0.95822085945],
  ['lts', 5531969.6321],
])('the best %s of 200 penguins is the published one', (type, value) => {
  const args = [
    'solve',
    example('penguins.csv'),
    '--type',
    type,
    '--columns',
    'flipper_length_mm,body_mass_g',
    '--k',
    '200',
  ];
  const run = topes([...args, '--json']);
  expect(run.json()[0].value / value).toBeCloseTo(1, 10);
  expect(run.json()[0].selected).not.toContain(3);
  expect(run.stderr).toMatch(/skipped 2 of 344 rows/);
  expect(topes(args).stdout).toMatch(
    /all rows .*body_mass_g = -5780.83\d* \+ 49.68\d* \* flipper_length_mm\nsubset .*\nleft out +142 of 342 rows/,
  );
});

test('a bad line is reported in its place, and the others still run', () => {
  const good = JSON.stringify({ type: 'product', a: [1, 2], b: [3, 4] });
  const run = topes(['solve', '-', '--json'], { input: [good, '{"type":', '', '{"type":"nope"}', good].join('\n') });
  expect(run.status).toBe(2);
  expect(run.json().map((line) => line.exact ?? /line \d/.exec(line.error)[0])).toEqual([
    '21',
    'line 2',
    'line 4',
    '21',
  ]);
});

test.each([
  [['solve', 'absent.json'], /cannot read absent.json: no such file/],
  [['solve', example('')], /cannot read/],
  [['solve', example('arrangement.json')], /arrangement.json: this is an arrangement/],
  [['solve', example('r2.json'), '--k', 'some'], /--k/],
  [['solve', example('r2.json'), '--columns', 'a,b'], /--columns applies to tables/],
  [['solve', example('ratio.json'), '--shard', '0/2'], /cannot be sharded/],
  [['solve', example('r2.json'), '--output', example('r2.json')], /named twice/],
  [['solve', example('r2.json'), '--frobnicate'], /unknown option/],
  [['chambers', example('arrangement.json'), '--shard', '2/2'], /I from 0/],
  [['chambers', example('arrangement.json'), '--checkpoint', 'unused'], /--output/],
])('bad usage %# exits with 2 and one clear message', (args, message) => {
  const run = topes(args);
  expect(run).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  expect(run.stderr).not.toMatch(/\n\s+at /);
});

test('chambers are spelt as text and as JSON', () => {
  const path = file('square.json', square);
  expect(topes(['chambers', path]).stdout).toBe('++\n--\n+-\n-+\n');
  expect(topes(['chambers', path, '--count']).stdout).toBe('4\n');
  expect(topes(['chambers', path, '--witness']).stdout).toBe('++ 1 1\n-- -1 -1\n+- 1 -1\n-+ -1 1\n');
  expect(topes(['chambers', path, '--json']).json()[0]).toMatchObject({
    count: 4,
    backend: 'cpu',
    chambers: [{ signs: '++' }, {}, {}, {}],
  });
  expect(topes(['zonotope', '-'], { input: '1 0\n0 0.5\n' }).stdout).toBe('1 1/2\n-1 -1/2\n1 -1/2\n-1 1/2\n');
});

test('an enumeration of years is refused with its estimate, and a closed pipe ends a forced one', async () => {
  const path = file('huge.json', { normals: table(dice(1), 'wide', 2000, 7) });
  expect(topes(['chambers', path, '--count'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/estimated [\d,.]+ (days|years).*--force/),
  });
  const { child, ended } = launch(['chambers', path, '--force']);
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

test('Ctrl-C returns the best point and a bound', async () => {
  const input = quadratic(1, 3000, Array(12).fill(1), 'wide');
  const checkpoint = file('interrupted.checkpoint');
  const { child, ended } = launch(['solve', file('long.json', input), '--json', '--checkpoint', checkpoint]);
  await until(() => readdirSync(file('')).includes('interrupted.checkpoint'));
  child.kill('SIGINT');
  const { status, stdout } = await ended;
  const result = JSON.parse(stdout);
  expect([status, result.status]).toEqual([0, 'bounded']);
  expectHonest(input, result, parse(result.exact));
});

test("a file's text cannot steer the terminal", () => {
  const run = topes(['solve', '-', '--type', 'lts', '--k', '2'], { input: '\x1b[2Jx,y\x9b\n1,2\n2,5\n4,NA\n3,1\n' });
  expect(run.stdout).toContain('[2Jx');
  expect([...run.stdout, ...run.stderr].filter((character) => '\x1b\x9b'.includes(character))).toEqual([]);
});
