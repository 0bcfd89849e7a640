import { defineConfig } from 'vitest/config';

// Tests import the built package. Those in test/system need a browser, a registry or Slurm, and run on their own.
export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'system' ? 'test/system/*.test.js' : 'test/!(system)/*.test.js'],
    pool: 'forks',
    // Many tests keep only one core busy.
    maxWorkers: 2,
    minWorkers: 1,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
}));
