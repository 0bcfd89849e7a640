import { readFileSync } from 'node:fs';
import { defineConfig, type Plugin, type UserConfig } from 'vite';

const COLUMNS = 'virtual:columns.wasm';
let columnsModule: Promise<string> | undefined;

async function compileColumns(): Promise<string> {
  const { compileString } = await import('assemblyscript/asc');
  const source = readFileSync(new URL('src/methods/regions/item-loops.as.ts', import.meta.url), 'utf8');
  const { binary, stderr } = await compileString(source, {
    optimizeLevel: 3,
    enable: ['simd'],
    runtime: 'stub',
    initialMemory: 1,
  });
  if (!binary) throw new Error(stderr.toString());
  return `export default '${Buffer.from(binary).toString('base64')}';`;
}

/** Embeds the SIMD loops, so that the bundles load no file at run time. */
const webAssembly = (): Plugin => ({
  name: 'columns',
  resolveId: (id) => (id === COLUMNS ? `\0${COLUMNS}` : undefined),
  load: (id) => (id === `\0${COLUMNS}` ? (columnsModule ??= compileColumns()) : undefined),
});

const node: UserConfig = {
  // Fewer files and no CommonJS make the command start sooner.
  ssr: { noExternal: ['commander', 'papaparse'] },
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

export default defineConfig(({ mode }) => ({
  logLevel: 'warn',
  plugins: [webAssembly()],
  worker: { plugins: () => [webAssembly()] },
  ...(mode === 'browser' ? browser : node),
}));
