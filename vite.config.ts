import { chmodSync, readFileSync } from 'node:fs';
import { defineConfig, type Plugin, type UserConfig } from 'vite';

const WASM_SUFFIX = '?wasm';
const modules = new Map<string, Promise<string>>();

async function compile(path: string): Promise<string> {
  const { compileString } = await import('assemblyscript/asc');
  const options = { optimizeLevel: 3, enable: ['simd'], runtime: 'stub', initialMemory: 1 };
  // A decorator on a function is not TypeScript, so the source, which is linted as that, has a comment in its place.
  const source = readFileSync(path, 'utf8').replaceAll('// inline', '@inline');
  const { binary, stderr } = await compileString(source, options);
  if (!binary) throw new Error(stderr.toString());
  return `export default '${Buffer.from(binary).toString('base64')}';`;
}

/** Embeds the SIMD loops, so that the bundles load no file at run time. */
export const webAssembly = (): Plugin => ({
  name: 'assemblyscript',
  enforce: 'pre',
  load(id) {
    if (!id.endsWith(WASM_SUFFIX)) return undefined;
    if (!modules.has(id)) modules.set(id, compile(id.slice(0, -WASM_SUFFIX.length)));
    return modules.get(id);
  },
});

/** `npm link` sets the command's run bit once, and every build replaces the file. */
const runnableCommand = (): Plugin => ({
  name: 'runnable-command',
  writeBundle: ({ dir }) => chmodSync(`${dir}/cli.js`, 0o755),
});

const node: UserConfig = {
  // Fewer files and no CommonJS make the command start sooner.
  ssr: { noExternal: ['commander', 'fflate', 'papaparse'] },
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
  plugins: mode === 'browser' ? [webAssembly()] : [webAssembly(), runnableCommand()],
  worker: { plugins: () => [webAssembly()] },
  ...(mode === 'browser' ? browser : node),
}));
