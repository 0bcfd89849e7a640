import { defineConfig, type UserConfig } from 'vite';

const node: UserConfig = {
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'dist/node',
    rollupOptions: {
      input: {
        index: 'src/node/index.ts',
        cli: 'src/cli/main.ts',
        worker: 'src/node/worker.ts',
        'gpu-process': 'src/node/gpu-process.ts',
      },
      output: { chunkFileNames: 'chunk-[hash].js' },
    },
  },
};

const browser: UserConfig = {
  build: {
    target: 'es2022',
    outDir: 'dist/browser',
    lib: { entry: 'src/browser/index.ts', formats: ['es'], fileName: 'index' },
    rollupOptions: { output: { inlineDynamicImports: true } },
  },
};

export default defineConfig(({ mode }) => ({ logLevel: 'warn', ...(mode === 'browser' ? browser : node) }));
