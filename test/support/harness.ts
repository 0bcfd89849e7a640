import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect } from 'vitest';
import { compare, parse, show } from './fraction.js';
import { direction, valueAt } from './oracle.js';
import { besideBundle } from './paths.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = fileURLToPath(besideBundle('cli.js'));

/** SwiftShader comes from npm on Linux x64. A missing adapter fails the GPU tests; they are never skipped. */
export const ADAPTER =
  process.env.TOPES_ADAPTER || (process.platform === 'linux' && process.arch === 'x64' ? 'swiftshader' : '0');
export const GPU = { backend: 'gpu', adapter: ADAPTER };
export const CPU = { backend: 'cpu' };
export const BACKENDS = [CPU, GPU];
export const flagsOf = ({ backend, adapter }) => ['--backend', backend, ...(adapter ? ['--adapter', adapter] : [])];

/** `npm test` gives the costliest tests fewer or smaller problems. CI also runs them in full. */
export const IS_QUICK = import.meta.env.MODE === 'quick';

/** TOPES_ROUNDS=20 makes the property tests that much longer. */
export const ROUNDS = Number(process.env.TOPES_ROUNDS ?? (IS_QUICK ? 0.35 : 1));

export function cases(name) {
  const lines = readFileSync(join(ROOT, `test/cases/${name}.jsonl`), 'utf8')
    .trim()
    .split('\n');
  // JSON.parse would round long numbers.
  return lines.map((line) => JSON.parse(line.replace(/(?<=[[,:])-?[\d.]{16,}(e[+-]?\d+)?/g, '"$&"')));
}

const STRIDE = IS_QUICK ? 30 : 5;

/** A software adapter is slow, so unless the run is a long one it gets only some cases. The two adapters get different ones. */
export const casesFor = ({ backend }, name) =>
  cases(name).filter(
    (_, place) => backend === 'cpu' || ROUNDS > 1 || place % STRIDE === (ADAPTER === 'llvmpipe' ? 2 : 0),
  );

export async function collect(stream) {
  const all = [];
  for await (const entry of stream) all.push(entry);
  return all;
}

export const asSets = (selections) => selections.map((selected) => selected.join()).sort();

/** The result is a feasible point with its true value, and its status and bound are honest about `optimum`. */
export function expectHonest(problem, result, optimum, label) {
  if (optimum === undefined) return expect(result.status, label).toBe('infeasible');
  expect(show(valueAt(problem, result.selected)), label).toBe(result.exact);
  if (result.status === 'optimal') return expect(result.exact, label).toBe(show(optimum));
  expect(result.status, label).toBe('bounded');
  for (const bound of [result.exactBound, result.bound]) {
    expect(direction(problem) * compare(parse(bound), optimum), label).toBeGreaterThanOrEqual(0);
  }
}

export function expectOptimal(problem, result, optimum, label) {
  expect(result.status, label).toBe(optimum === undefined ? 'infeasible' : 'optimal');
  expectHonest(problem, result, optimum, label);
}

/** A folder that is removed after the test file. The function gives a path in it, and writes the file if given contents. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'topes-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name, contents) => {
    const path = join(folder, name);
    const raw = typeof contents === 'string' || contents instanceof Uint8Array;
    if (contents !== undefined) writeFileSync(path, raw ? contents : JSON.stringify(contents));
    return path;
  };
}

export function topes(args, options = {}) {
  const run = spawnSync(process.execPath, [CLI, ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    timeout: 120_000,
    ...options,
  });
  return {
    ...run,
    json: () =>
      run.stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
  };
}

/** Starts the command. `ended` resolves to its status and output. */
export function launch(args, env = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) child[name].on('data', (data) => (output[name] += data));
  return { child, ended: new Promise((resolve) => child.on('close', (status) => resolve({ status, ...output }))) };
}

export async function until(condition) {
  while (!(await condition())) await new Promise((resolve) => setTimeout(resolve, 10));
}
