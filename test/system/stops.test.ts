// Each of these jobs holds one computation that lasts for minutes or more. A job that misses its stop is killed, and fails.
import { existsSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { solve } from 'topes';
import { describe, expect, test } from 'vitest';
import { show } from '../support/fraction.js';
import { dice, quadratic, table, times } from '../support/generate.js';
import { launch, scratch, topes, until } from '../support/harness.js';
import { valueAt } from '../support/oracle.js';
import { answerAt } from '../support/point-oracle.js';
import { regression } from '../support/tables.js';

/** Far more than the promised two seconds, since this tells a stop from a hang, and measures nothing. */
const PATIENCE_MS = 15_000;

const file = scratch();
const roll = dice(1);
const longNumber = () => `${roll.pick(['', '-'])}1${times(180, () => roll(0, 9)).join('')}`;
const classify = (points) => ({ type: 'classify', points, classes: points.map(() => roll(0, 1)) });

function trial() {
  const { a, b, controls } = regression(roll, 'fragility', 'gauss', 400, 16);
  return { type: 'fragility', a, b: b.map((entry, i) => entry + a[i]), controls };
}

const JOBS = [
  ['many columns', classify(table(roll, 'floats', 500, 16)), []],
  ['many ties', classify(table(roll, 'ties', 3000, 7)), []],
  ['the depth of every row', { type: 'depth', points: table(roll, 'ties', 2000, 8) }, []],
  [
    'a matrix of 40 items',
    {
      type: 'matrix',
      q: table(roll, 'generic', 40, 40).map((row) => row.map(() => roll(0, 9) - 5e3)),
      linear: Array(40).fill(2e5),
    },
    [],
  ],
  ['a matrix to approximate', { type: 'matrix', q: table(roll, 'generic', 1000, 1000) }, ['--rank', '32']],
  [
    'long numbers',
    { type: 'quadratic', factors: times(32, () => times(200, longNumber)), weights: times(32, (j) => (-1) ** j) },
    [],
  ],
  ['a division into shards', quadratic(1, 100_000, Array(8).fill(1), 'wide'), ['--shard', '0/200']],
  ['many predictors', { ...regression(roll, 'lts', 'gauss', 300, 12), k: 160 }, []],
  ['many predictors of R²', { ...regression(roll, 'r2', 'gauss', 300, 12), k: 160 }, []],
  ['many controls', trial(), []],
  ['every size', { type: 'two-means', points: table(roll, 'floats', 30_000, 3) }, ['--k', 'all']],
  ['local optima by trial', { type: 'two-means', points: table(roll, 'floats', 16, 30) }, ['--local-optima']],
];

function expectPointAndBound(input, result) {
  expect(['bounded', 'optimal']).toContain(result.status);
  expect(result.bound).toBeTypeOf('number');
  const at = input.points?.[result.depths?.indexOf(result.value)];
  const value =
    input.points && result.witness ? answerAt({ ...input, at }, result.witness).value : valueAt(input, result.selected);
  expect(show(value)).toBe(result.exact);
}

async function outcomeOf({ child, ended }) {
  const timer = setTimeout(() => child.kill('SIGKILL'), PATIENCE_MS);
  const outcome = await ended;
  clearTimeout(timer);
  return outcome;
}

describe.each(JOBS)('a solve with %s', (name, input, flags) => {
  const args = ['solve', file(`${name}.json`, input), '--json', ...flags];

  test('answers at its time limit', () => {
    const run = topes([...args, '--time-limit', '0.5'], { timeout: PATIENCE_MS, killSignal: 'SIGKILL' });
    expect(run.status).toBe(0);
    expectPointAndBound(input, run.json()[0]);
  });

  test('answers a signal, and saves its checkpoint', async () => {
    const checkpoint = file(`${name}.checkpoint`);
    const job = launch([...args, '--checkpoint', checkpoint]);
    await pause(2500);
    job.child.kill(roll.pick(['SIGINT', 'SIGTERM']));
    const { status, stdout } = await outcomeOf(job);
    expect(status).toBe(0);
    expectPointAndBound(input, JSON.parse(stdout));
    expect(existsSync(checkpoint)).toBe(true);
  });
});

test("the library answers its caller's signal", async () => {
  const [, input] = JOBS[0];
  expectPointAndBound(input, await solve(input, { signal: AbortSignal.timeout(500) }));
});

test.each([
  ['chambers', 'normals', ['--count']],
  ['zonotope', 'generators', ['--volume']],
])('topes %s stops while it works on long numbers', async (command, key, flags) => {
  const input = file(`${command}.json`, { [key]: times(60, () => times(32, longNumber)) });
  const job = launch([command, input, '--force', ...flags]);
  await pause(1500);
  job.child.kill('SIGINT');
  expect(await outcomeOf(job)).toMatchObject({ status: 130, stdout: '' });
});

test('a second Ctrl-C ends a process that cannot finish its answer', async () => {
  const checkpoint = file('blocked.checkpoint');
  const input = file('blocked.json', quadratic(1, 100_000, Array(10).fill(1), 'wide', { k: 90_000 }));
  const { child } = launch(['solve', input, '--json', '--checkpoint', checkpoint]);
  // With this k even the answer of a job stopped in its set-up is longer than a pipe holds, and nobody reads it.
  child.stdout.pause();
  const exit = new Promise((resolve) => child.on('exit', (_, signal) => resolve(signal)));
  await until(() => existsSync(checkpoint));
  child.kill('SIGINT');
  await pause(3000);
  child.kill('SIGINT');
  expect(await exit).toBe('SIGINT');
  child.stdout.destroy();
});
