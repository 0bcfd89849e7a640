// Runs the command and the worker from V8's code cache. Compiling them is a quarter of a short job's time, and Node 20 has no
// such cache for modules, so the build makes CommonJS scripts of them, each with its cache.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';

const modules = new Map<string, { exports: object }>();

export const cachePath = (path: string): string => `${path}.cache`;

/** V8 ignores the cache of another version, or one made under other flags, and compiles the source instead. */
export function compile(path: string, source: Buffer, cachedData?: Buffer): Script {
  const wrapped = `(function (exports, require, module, __filename) {${source.toString()}\n})`;
  return new Script(wrapped, { filename: path, cachedData });
}

/** A cache starts with a copy of its source, since V8 would accept it for any source of that length. */
export function readCache(path: string, source: Buffer): Buffer | undefined {
  if (!existsSync(cachePath(path))) return undefined;
  const cache = readFileSync(cachePath(path));
  return source.equals(cache.subarray(0, source.length)) ? cache.subarray(source.length) : undefined;
}

/** Does what `require` does, for a script and for those beside it that it asks for. */
export function runScript(path: string): object {
  const known = modules.get(path);
  if (known) return known.exports;
  const module = { exports: {} };
  modules.set(path, module);
  const requireOther = createRequire(path);
  const require = (name: string): unknown =>
    name.startsWith('./') ? runScript(join(dirname(path), name)) : requireOther(name);
  const source = readFileSync(path);
  const run = compile(path, source, readCache(path, source)).runInThisContext();
  run(module.exports, require, module, path);
  return module.exports;
}
