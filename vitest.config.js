import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { webAssembly } from './vite.config.ts';

// Most tests import the built package. Those that reach inside import the source, which borrows the build's workers.
// Those in test/system need a browser, a registry or Slurm, or kill processes, and run on their own.
export default defineConfig(({ mode }) => ({
  plugins: [webAssembly()],
  resolve: {
    alias: [{ find: './paths.js', replacement: fileURLToPath(new URL('test/support/paths.js', import.meta.url)) }],
  },
  test: {
    include: [mode === 'system' ? 'test/system/*.test.js' : 'test/!(system)/*.test.js'],
    pool: 'forks',
    setupFiles: ['test/support/setup.js'],
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
}));
