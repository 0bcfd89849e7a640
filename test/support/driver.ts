// Starts scripts that open a device of their own on the adapter under test. Drivers read their environment as a process
// starts, so a test cannot open one in its own process.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'vitest';
import { packStruct } from '../../src/backends/gpu/layout.js';
import { assemble, bindingsOf } from '../../src/backends/gpu/wgsl.js';
import { findSwiftShader, MANIFEST } from '../../src/node/swiftshader.js';
import { ADAPTER, ROOT } from './harness.js';

/** Runs a script of this folder, which reads JSON and prints JSON. Its input also gets Dawn's `flags`. */
export function runOnDriver(script, input) {
  const folder = ADAPTER === 'swiftshader' ? findSwiftShader() : undefined;
  const vulkan = folder && { VK_ICD_FILENAMES: join(folder, MANIFEST), LD_LIBRARY_PATH: folder };
  const flags = ADAPTER === 'llvmpipe' ? ['backend=opengles'] : [];
  const run = spawnSync(process.execPath, [join(ROOT, 'test/support', script)], {
    env: { ...process.env, EGL_PLATFORM: 'surfaceless', ...vulkan },
    input: JSON.stringify({ ...input, flags }),
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    timeout: 200_000,
  });
  expect(run.status, run.stderr).toBe(0);
  return JSON.parse(run.stdout);
}

/**
 * Calls functions of a real kernel on the device. `body` is WGSL that runs once for each `index` under `count`, reads
 * the array `given` and writes the array `found`, both of `type`. `buffers` are all the kernel's own that it uses.
 * Returns what `found` and those buffers then hold.
 */
export function probe(stage, { body, count, type = 'f32', given, found, buffers = {} }) {
  const code = `${assemble(stage, ADAPTER)}
    @group(0) @binding(20) var<storage> given: array<${type}>;
    @group(0) @binding(21) var<storage, read_write> found: array<${type}>;
    @compute @workgroup_size(1)
    fn probe(@builtin(global_invocation_id) id: vec3u) {
      let index = id.x;
      ${body}
    }`;
  const Numbers = type === 'f32' ? Float32Array : Uint32Array;
  const all = Object.entries({ ...buffers, given: Numbers.from(given), found: new Numbers(found) });
  const bindings = all.map(([name, { buffer }]) => ({
    binding: bindingsOf(code).find((binding) => binding.name === name).binding,
    words: [...new Uint32Array(buffer)],
  }));
  const contents = runOnDriver('probe-kernel.js', { code, count, bindings });
  all.forEach(([, { buffer }], b) => new Uint32Array(buffer).set(contents[b]));
  return Object.fromEntries(all);
}

/** The buffer `params` of the kernels of subsets. Fields that are not given are zero. */
export function paramsOf(fields) {
  return packStruct('Batch', new Proxy({ two: 2, ...fields }, { get: (known, name) => known[name] ?? 0 }));
}
