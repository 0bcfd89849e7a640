import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { host, openBrowser } from '../support/browser.js';
import { dice, table } from '../support/generate.js';
import { ROOT, scratch } from '../support/harness.js';

const file = scratch();
const run = (cwd, command, args, env) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe', env: { ...process.env, ...env } });
const tool = (name) => join(ROOT, 'node_modules/.bin', name);

/** Long enough on the CPU to need the worker threads. */
const arrangement = { normals: table(dice(1), 'wide', 200, 4) };
const program = (backends) => `
  import { countChambers, solve, type Problem, type SolveResult } from 'topes';
  const problem: Problem = { type: 'quadratic', factors: [[3, -2, 2], new Float64Array([2, 3, 3])], domain: 'spin' };
  // @ts-expect-error The types must be real, not any.
  const wrong: Problem = { type: 'nonsense' };
  void wrong;
  async function main(): Promise<string> {
    const answers: unknown[] = [];
    for (const backend of ${JSON.stringify(backends)} as const) {
      const result: SolveResult = await solve(problem, { backend });
      answers.push(result.backend, result.exact, await countChambers(${JSON.stringify(arrangement)}, { backend }));
    }
    return answers.join(' ');
  }
  void main().then((text) => console.log(text));`;
const EXPECTED = 'cpu 73 2627200 gpu 73 2627200';

/** The working tree, as a repository of its own. */
function snapshot() {
  const folder = file('source');
  for (const path of run(ROOT, 'git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'])
    .split('\0')
    .filter(Boolean)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    cpSync(join(ROOT, path), join(folder, path));
  }
  for (const args of [
    ['init'],
    ['add', '.'],
    ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-m', 'Snapshot'],
  ])
    run(folder, 'git', args);
  return `git+${pathToFileURL(folder)}`;
}

const pack = () =>
  join(
    file(''),
    run(ROOT, 'npm', ['pack', '--silent', '--pack-destination', file('')])
      .trim()
      .split('\n')
      .pop(),
  );

describe.each([
  ['npm pack', pack],
  ['a git URL', snapshot],
])('installed from %s', (name, source) => {
  const app = file(name.replaceAll(' ', '-'));
  const topes = (...args) => run(app, join(app, 'node_modules/.bin/topes'), args);

  beforeAll(async () => {
    await pause(50);
    mkdirSync(app);
    writeFileSync(join(app, 'package.json'), '{"type": "module", "private": true}');
    writeFileSync(join(app, 'main.ts'), program(['cpu', 'gpu']));
    run(app, 'npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', source()]);
  });

  test('the command runs, also from Python', () => {
    expect(
      JSON.parse(topes('solve', 'node_modules/topes/examples/lts.json', '--json', '--backend', 'gpu')),
    ).toMatchObject({ status: 'optimal', backend: 'gpu' });
    const PATH = [join(app, 'node_modules/.bin'), process.env.PATH].join(delimiter);
    expect(run(app, 'python3', ['node_modules/topes/examples/solve.py'], { PATH })).toBe('optimal 221/4 [0, 2]\n');
  });

  test('the typed import compiles and runs', () => {
    run(app, tool('tsc'), ['--strict', '--module', 'nodenext', '--target', 'es2022', 'main.ts']);
    expect(run(app, process.execPath, ['main.js']).trim()).toBe(EXPECTED);
  });

  test('a Vite app bundles it', async () => {
    writeFileSync(join(app, 'index.html'), '<script type="module" src="./main.ts"></script>');
    run(app, tool('vite'), ['build', '--base', './']);
    const site = await host(join(app, 'dist'));
    const browser = await openBrowser(true);
    try {
      const page = await browser.newPage();
      const logged = page.waitForEvent('console', {
        predicate: (message) => message.type() === 'log',
        timeout: 120_000,
      });
      await page.goto(site.url);
      expect((await logged).text()).toBe(EXPECTED);
    } finally {
      await browser.close();
      site.close();
    }
  });

  // The report takes a minute, so only one of the two installs makes it.
  if (source === pack)
    test('its report finds every kernel sound on every adapter, and names no path', () => {
      topes('doctor', '--report', 'report.md');
      const report = readFileSync(join(app, 'report.md'), 'utf8');
      expect(report).toMatch(/Adapter 0: every kernel agrees[^]*\| driver \|[^]*\| maxBufferSize \| \d+/);
      for (const text of ['FAILED', app, homedir()]) expect(report).not.toContain(text);
    });

  test('where Dawn cannot load, the CPU still works and the GPU says why', () => {
    rmSync(join(app, 'node_modules/webgpu/dist'), { recursive: true });
    const problem = 'node_modules/topes/examples/quadratic.json';
    expect(topes('solve', problem)).toMatch(/optimal[^]*cpu/);
    expect(() => topes('solve', problem, '--backend', 'gpu')).toThrow(/Dawn could not be loaded/);
    expect(topes('doctor')).toMatch(/self-test passed[^]*Dawn could not be loaded/);
  });
});
