// Deno's WebGPU is wgpu, so this also puts the kernels through a second shader front end.
import { execFileSync } from 'node:child_process';
import { dirname } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { quadratic, times } from '../support/generate.js';
import { cases, CLI, scratch, topes } from '../support/harness.js';

const file = scratch();
const run = (command, args) =>
  execFileSync(command, args, {
    cwd: dirname(file('package.json')),
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: 2 ** 26,
  });

beforeAll(() => {
  file('package.json', { private: true });
  run('npm', ['install', '--no-audit', '--no-fund', 'deno@2']);
});

test.each([
  [
    'solve',
    [
      quadratic(
        1,
        200,
        times(6, () => 1),
      ),
      quadratic(
        2,
        200,
        times(4, () => 1),
        'wide',
        { k: 50 },
      ),
      cases('deepest')[0],
    ],
    [],
  ],
  ['solve', [quadratic(1, 40, [1, 1], 'generic', { k: 9 })], ['--method', 'enumerate']],
  ['chambers', cases('arrangements').slice(0, 8), []],
])('%s on Deno’s adapter agrees with the CPU (%#)', (command, inputs, flags) => {
  const args = [
    command,
    file('inputs.jsonl', inputs.map((input) => `${JSON.stringify(input)}\n`).join('')),
    '--json',
    ...flags,
  ];
  const printed = run(file('node_modules/.bin/deno'), [
    'run',
    '-A',
    '--unstable-webgpu',
    CLI,
    ...args,
    '--backend',
    'gpu',
  ]);
  const results = printed
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const answers = (all) => all.map(({ exact, chambers }) => exact ?? chambers);
  expect(answers(results)).toEqual(answers(topes(args).json()));
  expect(results.some(({ stats }) => stats.batches > 0)).toBe(true);
});
