// The report of a copy of the package, some of whose kernels are broken on purpose. package.test.ts runs a sound one.
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, scratch, topes } from '../support/harness.js';

const file = scratch();

/** None of these changes an ordinary answer, and the first only takes away an allowance for rounding. */
const BREAKS = {
  'halfspaces/undecided': ['params.sides[j].z + WIDER', 'params.sides[j].z'],
  'scores/scores': ['owed += second;', 'owed += second / 2;'],
  'sphere/expand': ['parent_sum + dot(floats, floats)', 'parent_sum + 1.02 * dot(floats, floats)'],
};

test('each kernel that disagrees with its twin is named, and the exit status is 1', () => {
  cpSync(join(ROOT, 'dist/node'), file('dist/node'), { recursive: true });
  cpSync(join(ROOT, 'package.json'), file('package.json'));
  symlinkSync(join(ROOT, 'node_modules'), file('node_modules'));
  for (const name of readdirSync(file('dist/node'))) {
    const path = file(`dist/node/${name}`);
    const broken = Object.values(BREAKS).reduce(
      (code, [from, to]) => code.replace(from, to),
      readFileSync(path, 'utf8'),
    );
    writeFileSync(path, broken);
  }
  const args = [file('dist/node/cli.js'), 'doctor', '--report', file('report.md'), '--json'];
  const run = spawnSync(process.execPath, args, { encoding: 'utf8' });
  expect(run.status).toBe(1);
  const expected = Object.keys(BREAKS).map((kernel) => `the kernel ${kernel} disagrees with the CPU`);
  for (const { faults } of JSON.parse(run.stdout).adapters)
    expect(faults.filter((fault) => fault.startsWith('the kernel')).sort()).toEqual(expected);
  for (const fault of expected)
    expect(readFileSync(file('report.md'), 'utf8')).toContain(`Adapter 0: FAILED: ${fault}`);
}, 300_000);

test('a report that cannot be written is refused at once', () => {
  const run = topes(['doctor', '--report', file('missing/report.md')]);
  expect(run).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(/missing/) });
});
