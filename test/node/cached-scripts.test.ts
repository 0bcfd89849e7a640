import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { cachePath, compile, readCache, runScript } from '../../src/node/cached-scripts.js';
import { scratch } from '../support/harness.js';
import { besideBundle } from '../support/paths.js';

const file = scratch();

/** Writes a script, and beside it the cache of `cached`. */
function script(name, text, cached = text) {
  const path = file(name);
  const source = Buffer.from(cached);
  writeFileSync(path, text);
  writeFileSync(cachePath(path), Buffer.concat([source, compile(path, source).createCachedData()]));
  return path;
}

test.each(['cli.cjs', 'worker.cjs'])('V8 accepts the cache that the build made for %s', (name) => {
  const path = fileURLToPath(besideBundle(name));
  const source = readFileSync(path);
  expect(compile(path, source, readCache(path, source)).cachedDataRejected).toBe(false);
});

test('a script that was changed runs as it is now, though its length is the same', () => {
  expect(runScript(script('changed.cjs', 'exports.answer = 2;', 'exports.answer = 1;'))).toEqual({ answer: 2 });
});

test('a script runs without a cache, and with one that was cut short', () => {
  writeFileSync(file('bare.cjs'), 'exports.answer = 3;');
  expect(runScript(file('bare.cjs'))).toEqual({ answer: 3 });
  const path = script('cut.cjs', 'exports.answer = 4;');
  writeFileSync(cachePath(path), readFileSync(cachePath(path)).subarray(0, -20));
  expect(runScript(path)).toEqual({ answer: 4 });
});

test('a script that two others ask for runs once', () => {
  script('shared.cjs', 'exports.list = [];');
  script('second.cjs', "require('./shared.cjs').list.push(2);");
  const first = script('first.cjs', "require('./second.cjs'); exports.list = require('./shared.cjs').list;");
  expect(runScript(first)).toEqual({ list: [2] });
});
