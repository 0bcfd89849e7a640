import { defineConfig } from 'vitest/config';

// Tests import the built package. Those in test/system need a browser, a registry or Slurm, or kill processes, and run on their own.
export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'system' ? 'test/system/*.test.js' : 'test/!(system)/*.test.js'],
    pool: 'forks',
    setupFiles: ['test/support/setup.js'],
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
}));
