import { expect, test } from 'vitest';
import { COUNTERS } from '../../src/backends/gpu/protocol.js';
import { paramsOf, probe, runOnDriver } from '../support/driver.js';
import { times } from '../support/generate.js';
import { ADAPTER } from '../support/harness.js';
import { besideBundle } from '../support/paths.js';

test.each([
  ['drops a submission', 'drop', /did not run a batch/],
  ['runs none of the kernels of a submission', 'cut', /work items/],
])('a device that %s is noticed, and the count is right', (_, fault, warning) => {
  // Points of a parabola: no three of these planes share a line, so n of them make n (n − 1) + 2 chambers.
  const normals = times(500, (i) => [1, i, i * i]);
  const library = besideBundle('index.js');
  const [{ answer, warnings }] = runOnDriver('own-device.js', { library, fault, backend: 'auto', normals });
  expect(answer).toBe(500 * 499 + 2);
  expect(warnings.join()).toMatch(warning);
});

test('an invocation counts as finished exactly if its loops ran to their end', () => {
  // llvmpipe's entry point has no subtotals.
  const isDirect = /llvmpipe/i.test(ADAPTER);
  const finished = isDirect ? 'atomicLoad(&tallies[FINISHED])' : 'atomicLoad(&subtotals[FINISHED])';
  const tallies = isDirect && { tallies: new Uint32Array(COUNTERS) };
  const { found } = probe(
    { kernel: 'offsets', constants: { FAN: 2, PASS: 0 } },
    {
      body: `var state = 0u;
        for (var turn = 0u; turn < given[0]; turn++) { state = 3u * state + 1u; }
        finish();
        found[0] = state;
        found[1] = ${finished};`,
      count: 1,
      type: 'u32',
      given: [100_000],
      found: 2,
      buffers: { params: paramsOf({}), ...tallies },
    },
  );
  const expected = Number(((3n ** 100_000n - 1n) / 2n) % 2n ** 32n);
  expect(found[1]).toBe(found[0] === expected ? 1 : 0);
});
