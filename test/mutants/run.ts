// Applies each mutant to a copy of the project, and runs the tests that own it. They must pass without it and fail with it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { MUTANTS } from './index.js';

const COPIED = ['src', 'shaders', 'test', 'bench', 'docs', 'examples', 'package.json', 'tsconfig.json'];
const CONFIGS = ['vite.config.ts', 'vitest.config.ts'];
const MOST_SECONDS = 120;
/** A mutant that only breaks the code says nothing about the allowance. */
const BROKEN_CODE = /ReferenceError|SyntaxError|while parsing WGSL|does not compile/;

const copy = mkdtempSync(join(tmpdir(), 'topes-mutants-'));
for (const path of [...COPIED, ...CONFIGS]) cpSync(path, join(copy, path), { recursive: true });
symlinkSync(resolve('node_modules'), join(copy, 'node_modules'));
afterAll(() => rmSync(copy, { recursive: true, force: true }));

/** The number of tests that passed and the messages of those that failed, or undefined if they did not end in time. */
async function runTests([file, pattern], seconds) {
  const report = join(copy, 'report.json');
  rmSync(report, { force: true });
  const selection = [`test/${file}.test.ts`, '-t', pattern];
  const flags = ['--bail=1', '--reporter=json', `--outputFile=${report}`];
  const options = { cwd: copy, stdio: 'ignore', detached: true };
  const child = spawn(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...selection, ...flags], options);
  const killGroup = () => process.kill(-child.pid, 'SIGKILL');
  const timer = setTimeout(killGroup, 1000 * seconds);
  process.once('SIGINT', killGroup);
  await once(child, 'close');
  process.off('SIGINT', killGroup);
  clearTimeout(timer);
  if (!existsSync(report)) return undefined;
  const { numPassedTests, testResults } = JSON.parse(readFileSync(report, 'utf8'));
  const failures = testResults.flatMap((result) => result.assertionResults).flatMap((result) => result.failureMessages);
  return { passed: numPassedTests, failures };
}

const secondsUnmutated = new Map();

/** Checks that the tests pass as the source stands, and returns how long they take. */
async function baseline(owner) {
  if (!secondsUnmutated.has(`${owner}`)) {
    const began = performance.now();
    const result = await runTests(owner, MOST_SECONDS);
    expect(result?.failures, 'the tests, without the mutant').toEqual([]);
    expect(result.passed, 'the number of tests that match').toBeGreaterThan(0);
    secondsUnmutated.set(`${owner}`, (performance.now() - began) / 1000);
  }
  return secondsUnmutated.get(`${owner}`);
}

async function expectKilled({ file, find, replace, killedBy, hangs }) {
  const seconds = await baseline(killedBy);
  const path = join(copy, file);
  const source = readFileSync(path, 'utf8');
  expect(source.split(find), 'the text around the mutant').toHaveLength(2);
  writeFileSync(path, source.split(find).join(replace));
  const limit = hangs ? 3 * seconds + 10 : MOST_SECONDS;
  const result = await runTests(killedBy, limit).finally(() => writeFileSync(path, source));
  if (hangs && !result) return;
  expect(result, 'the result of the tests, in time').toBeDefined();
  expect(result.failures, 'the failures, with the mutant').not.toEqual([]);
  expect(result.failures.join('\n')).not.toMatch(BROKEN_CODE);
}

for (const mutant of MUTANTS) {
  if (mutant.excuse) test.skip(`${mutant.name} (excused: ${mutant.excuse})`);
  else test(mutant.name, () => expectKilled(mutant));
}
