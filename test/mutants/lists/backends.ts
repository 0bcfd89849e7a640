import type { Mutant } from '../index.js';

export default [
  {
    name: 'the serial number of a batch',
    file: 'src/backends/gpu/device.ts',
    find: '[0] !== serial)',
    replace: '[0] < 0)',
    killedBy: ['backends/device', 'drops a submission'],
  },
  {
    name: 'the tally of finished invocations',
    file: 'src/backends/gpu/job.ts',
    find: 'finished !== expected',
    replace: 'finished > expected',
    killedBy: ['backends/device', 'none of the kernels'],
  },
  {
    name: 'the loop that shows a cut-off invocation',
    file: 'shaders/shared/finish.wgsl',
    find: 'tally(FINISHED, turns)',
    replace: 'tally(FINISHED, 1u)',
    excuse:
      'SwiftShader never cuts a loop short. With TOPES_ADAPTER=llvmpipe, the test of finished invocations in ' +
      'backends/device fails without it.',
  },
  {
    name: 'the job of a checkpoint',
    file: 'src/backends/checkpoint.ts',
    find: 'header.job !== job',
    replace: 'false',
    killedBy: ['backends/checkpoint', 'another input'],
  },
  {
    name: 'the checksum of a checkpoint',
    file: 'src/backends/checkpoint.ts',
    find: ' || header.checksum !== (await sha256(new TextEncoder().encode(body)))',
    replace: '',
    killedBy: ['backends/checkpoint', 'changed count'],
  },
  {
    name: 'the version of a checkpoint',
    file: 'src/backends/checkpoint.ts',
    find: '!VERSIONS.includes(header.version as number)',
    replace: 'false',
    killedBy: ['backends/checkpoint', 'later format'],
  },
] satisfies Mutant[];
