import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';
import { webAssembly } from './vite.config.js';

const SOURCE = [
  { find: /^topes$/, replacement: resolve('src/node/index.ts') },
  { find: './paths.js', replacement: resolve('test/support/paths.ts') },
];

/** V8 can count what threads and child processes run only if all of them load the same plain modules. */
const COVERED_MODULES = [
  { find: /^topes$/, replacement: resolve('.cache/coverage/modules/index.js') },
  { find: /^(\.\.\/)+src\//, replacement: `${resolve('.cache/coverage/modules')}/src/` },
];

/** These replace modules by stand-ins, which cannot be done to plain modules. */
const MOCKING_FILES = ['test/node/discovery.test.ts', 'test/node/remote-gpu.test.ts'];

/** `npm test` is quick. CI also runs the whole suite. */
const LEFT_OUT: Record<string, string[]> = {
  coverage: MOCKING_FILES,
  quick: ['test/jobs/crossed-options.test.ts', 'test/**/long-jobs.test.ts'],
};

const FILES: Record<string, string> = { system: 'test/system/*.test.ts', mutants: 'test/mutants/run.ts' };

// Tests import the source. Those in test/system import the built package. They need a browser, a registry or Slurm, or
// they kill processes, so they run on their own.
export default defineConfig(({ mode }) => ({
  plugins: [webAssembly()],
  resolve: { alias: mode === 'system' ? [] : mode === 'coverage' ? COVERED_MODULES : SOURCE },
  test: {
    include: [FILES[mode] ?? 'test/!(system)/**/*.test.ts'],
    exclude: LEFT_OUT[mode] ?? [],
    pool: 'forks',
    // Vitest would leave a core idle. The system tests time their stops, so they run one file at a time.
    maxWorkers: mode === 'system' ? 1 : availableParallelism(),
    minWorkers: 1,
    globalSetup: ['test/support/global-setup.ts'],
    setupFiles: ['test/support/setup.ts'],
    server: { deps: { external: [/\.cache\/coverage\//] } },
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
}));
