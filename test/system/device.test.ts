import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { adapters, chambers, countChambers, solve } from 'topes';
import { expect, test } from 'vitest';
import { runOnDriver } from '../support/driver.js';
import { arrangement, dice, quadratic, table, times } from '../support/generate.js';
import { collect, CPU, flagsOf, GPU, launch, ROOT, scratch, topes, until } from '../support/harness.js';

const file = scratch();

function withOwnDevice(fault, backend) {
  const inputs = { problem: quadratic(1, 150, [1, 1, 1], 'wide'), normals: table(dice(1), 'wide', 120, 4) };
  return runOnDriver('own-device.js', { library: 'topes', fault, backend, ...inputs });
}

test.each([
  ['none', 'gpu', /^$/],
  ['destroy', 'auto', /on the CPU/],
  ['destroy', 'gpu', /redoing the work on the GPU/],
  ['drop', 'auto', /did not run a batch.*on the CPU/],
  ['cut', 'gpu', /work items.*redoing/],
])("the caller's device, with the fault %s under %s, gives the right answers", (fault, backend, warning) => {
  for (const { answer, expected, warnings } of withOwnDevice(fault, backend)) {
    expect(answer).toBe(expected);
    expect(warnings.join()).toMatch(warning);
  }
});

test('a driver that crashes mid-run is restarted', async () => {
  const input = { normals: table(dice(2), 'wide', 1200, 3) };
  const { child, ended } = launch([
    'chambers',
    file('crash.json', input),
    ...flagsOf(GPU),
    '--count',
    '--checkpoint',
    file('crash.checkpoint'),
  ]);
  // The checkpoint is first written once the device is open.
  await until(() => existsSync(file('crash.checkpoint')));
  execFileSync('pkill', ['-KILL', '-P', `${child.pid}`]);
  expect(await ended).toMatchObject({
    status: 0,
    stdout: `${1200 * 1199 + 2}\n`,
    stderr: expect.stringMatching(/lost; redoing/),
  });
});

test('an interrupt ends the command and its driver, even while a large kernel is being compiled', async () => {
  const input = file('wide.json', arrangement(0, 40, 15));
  const args = ['chambers', input, '--count', '--force', '--checkpoint', file('wide.checkpoint'), ...flagsOf(GPU)];
  const { child, ended } = launch(args, { MESA_SHADER_CACHE_DISABLE: 'true' });
  await until(() => existsSync(file('wide.checkpoint')));
  await pause(1500);
  const drivers = execFileSync('pgrep', ['-d,', '-P', `${child.pid}`], { encoding: 'utf8' }).trim();
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ status: 130 });
  const states = () => spawnSync('ps', ['-o', 'stat=', '-p', drivers], { encoding: 'utf8' }).stdout;
  await expect.poll(states, { timeout: 10_000 }).not.toMatch(/^[RSD]/m);
});

test('more than 65,535 hyperplanes or items give the same answers as the CPU', async () => {
  const warnings = [];
  const onBoth = async (job) =>
    expect(await job({ ...GPU, onWarning: (warning) => warnings.push(warning) })).toEqual(await job(CPU));
  const lines = times(70_000, (i) => [i - 35_000, 1 + (i % 7) * 100_003]);
  const slice = { index: 5, count: 400 };
  await onBoth((options) => countChambers({ normals: lines }, options));
  await onBoth((options) => collect(chambers({ normals: lines }, { ...options, shard: slice })));
  // All but one of these planes meet in one line, so one vertex ties with every row.
  const pencil = { normals: [[0, 0, 1], ...lines.map((line) => [...line, 0])] };
  await onBoth((options) => collect(firstOf(chambers(pencil, options), 4)));
  const problem = quadratic(3, 70_000, [1], 'wide');
  await onBoth(
    async (options) =>
      (await solve(problem, { ...options, method: 'enumerate', shard: { index: 0, count: 20 } })).exact,
  );
  await onBoth(async (options) => (await solve({ ...problem, k: 20_000 }, options)).exact);
  expect(warnings).toEqual([]);
});

async function* firstOf(stream, count) {
  for await (const entry of stream) {
    yield entry;
    if (--count === 0) return;
  }
}

test('the command finds an adapter by itself, prints no driver noise, and exits', () => {
  const run = topes(['solve', join(ROOT, 'examples/quadratic.json'), '--backend', 'gpu', '--json'], {
    env: { PATH: process.env.PATH, HOME: process.env.HOME },
  });
  expect(run).toMatchObject({ status: 0, stderr: '' });
  expect(run.json()[0]).toMatchObject({ status: 'optimal', backend: 'gpu', adapter: expect.any(String) });
});

test('doctor lists and tests every adapter, and an unknown one is refused', async () => {
  const [report] = topes(['doctor', '--json']).json();
  expect(report.adapters.map(({ name, software }) => ({ name, software }))).toEqual(await adapters());
  expect(new Set([report.cpu, ...report.adapters].map(({ selfTest }) => selfTest))).toEqual(new Set(['passed']));
  await expect(solve(quadratic(1, 5, [1]), { backend: 'gpu', adapter: 'no such card' })).rejects.toThrow(
    /the choices are 0: /,
  );
});
