import { createHash } from 'node:crypto';
import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, relative } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import {
  defineConfig,
  type BuildEnvironmentOptions,
  type EnvironmentOptions,
  type Plugin,
  type UserConfig,
} from 'vite';
import { cachePath, compile as compileScript } from './src/node/cached-scripts.js';

const WASM_SUFFIX = '?wasm';
const WASM_CACHE = 'node_modules/.cache/assemblyscript';
/** With no `abort` to call, a module traps instead, and needs no imports. */
const COMPILER_OPTIONS = '--optimizeLevel 3 --enable simd --runtime stub --initialMemory 2 --use abort='.split(' ');

/** The compiler asks for a module by its path from the project's root, with forward slashes. */
const moduleName = (path: string): string => relative('.', path).replaceAll('\\', '/');

/** A module's source and that of the modules that it imports, by name. */
function sourcesOf(path: string, sources: Record<string, string> = {}): Record<string, string> {
  if (moduleName(path) in sources) return sources;
  // A decorator on a function is not TypeScript, so the source, which is linted as that, has a comment in its place.
  const source = readFileSync(path, 'utf8').replaceAll('// inline', '@inline');
  sources[moduleName(path)] = source;
  for (const [, name] of source.matchAll(/ from '(\..+)';/g)) sourcesOf(`${dirname(path)}/${name}.ts`, sources);
  return sources;
}

/** Compiling takes seconds, so each result is kept under a hash of all that it depends on. */
async function compile(path: string): Promise<Buffer> {
  const sources = sourcesOf(path);
  const { version } = createRequire(import.meta.url)('assemblyscript/package.json') as { version: string };
  const hash = createHash('sha256').update(JSON.stringify([version, COMPILER_OPTIONS, sources]));
  const cached = `${WASM_CACHE}/${hash.digest('hex')}.wasm`;
  if (existsSync(cached)) return readFileSync(cached);

  const { main } = await import('assemblyscript/asc');
  let binary = Buffer.alloc(0);
  const { error, stderr } = await main([moduleName(path), '--outFile', 'binary', ...COMPILER_OPTIONS], {
    readFile: (name) => sources[name] ?? null,
    writeFile: (_, contents) => void (binary = Buffer.from(contents)),
  });
  if (error) throw new Error(stderr.toString());
  mkdirSync(WASM_CACHE, { recursive: true });
  writeFileSync(`${cached}.${process.pid}`, binary);
  renameSync(`${cached}.${process.pid}`, cached);
  return binary;
}

/** Embeds the SIMD loops, so that the bundles load no file at run time. */
export const webAssembly = (): Plugin => ({
  name: 'assemblyscript',
  enforce: 'pre',
  async load(id) {
    if (!id.endsWith(WASM_SUFFIX)) return undefined;
    const binary = await compile(id.slice(0, -WASM_SUFFIX.length));
    return `export default '${binary.toString('base64')}';`;
  },
});

const SCRIPT_ENTRIES = { cli: 'src/cli/main.ts', worker: 'src/node/worker.ts' };
const MODULE_ENTRIES = { index: 'src/node/index.ts', 'gpu-process': 'src/node/gpu-process.ts' };

/** V8 would compile a function only once it is called. The flag is put back first, since a cache records all flags. */
function writeCache(path: string): void {
  const source = readFileSync(path);
  setFlagsFromString('--no-lazy');
  const script = compileScript(path, source);
  setFlagsFromString('--lazy');
  writeFileSync(cachePath(path), Buffer.concat([source, script.createCachedData()]));
}

const codeCaches = (): Plugin => ({
  name: 'code-caches',
  writeBundle: ({ dir }, files) => Object.keys(files).forEach((name) => writeCache(`${dir}/${name}`)),
});

/** `npm link` sets the command's run bit once, and every build replaces the file. */
const launchers = (): Plugin => ({
  name: 'launchers',
  writeBundle({ dir }) {
    chmodSync(`${dir}/cli.js`, 0o755);
    copyFileSync(`${dir}/cli.js`, `${dir}/worker.js`);
  },
});

/** Fewer files make everything start sooner. */
const forNode = (build: BuildEnvironmentOptions): EnvironmentOptions => ({
  resolve: { noExternal: ['commander', 'fflate', 'papaparse', /^d3-/, 'internmap'] },
  build: { ssr: true, ...build },
});

/** The library and the GPU process are modules. The command and the worker are scripts, for src/node/cached-scripts.ts. */
const node: UserConfig = {
  build: { target: 'node20', outDir: 'dist/node' },
  environments: {
    modules: forNode({
      rollupOptions: {
        input: { ...MODULE_ENTRIES, cli: 'src/node/launcher.ts' },
        output: { chunkFileNames: 'chunk-[hash].js' },
        plugins: [launchers()],
      },
    }),
    scripts: forNode({
      emptyOutDir: false,
      rollupOptions: {
        input: SCRIPT_ENTRIES,
        output: {
          format: 'cjs',
          entryFileNames: '[name].cjs',
          chunkFileNames: 'chunk-[hash].cjs',
          dynamicImportInCjs: false,
        },
        plugins: [codeCaches()],
      },
    }),
  },
  builder: {
    async buildApp(builder) {
      await builder.build(builder.environments.modules);
      await builder.build(builder.environments.scripts);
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

/** The GPU process ends by being killed, so it writes its counts as it goes. */
const KEEP_COUNTS = `setInterval((await import('node:v8')).takeCoverage, 2000).unref();`;

/** The Node build with a module for each source file, so that tests can import any of them and V8 can count their lines. */
function coverage(): UserConfig {
  const files = readdirSync('src', { recursive: true, encoding: 'utf8' }).map((file) => `src/${file}`);
  const entries = { ...SCRIPT_ENTRIES, ...MODULE_ENTRIES, paths: 'src/node/paths.ts' };
  const others = files.filter((file) => /(?<!\.as|\.d)\.ts$/.test(file) && !Object.values(entries).includes(file));
  const input = { ...entries, ...Object.fromEntries(others.map((file) => [file.slice(0, -'.ts'.length), file])) };
  const footer = ({ name }: { name: string }): string => (name === 'gpu-process' ? KEEP_COUNTS : '');
  return {
    build: {
      ssr: true,
      target: 'node20',
      outDir: '.cache/coverage/modules',
      sourcemap: true,
      rollupOptions: { input, treeshake: false, output: { preserveModules: true, footer } },
    },
  };
}

export default defineConfig(({ mode }) => ({
  logLevel: 'warn',
  plugins: [webAssembly()],
  worker: { plugins: () => [webAssembly()] },
  ...(mode === 'browser' ? browser : mode === 'coverage' ? coverage() : node),
}));
