import type { Mutant } from '../index.js';

export default [
  {
    name: 'the bits of an exact sum of weights',
    file: 'src/methods/halfspaces/faces.ts',
    find: 'EXACT_BITS = 50',
    replace: 'EXACT_BITS = 70',
    killedBy: ['methods/halfspaces/bounds', 'long weights'],
  },
  {
    name: "the rounding of weights in a cell's bound",
    file: 'src/methods/halfspaces/undecided-cpu.ts',
    find: 'this.total = faces.above(total)',
    replace: 'this.total = faces.scaled(total)',
    killedBy: ['methods/halfspaces/bounds', 'long weights'],
  },
  {
    name: "the rounding of a chamber's weight",
    file: 'src/methods/halfspaces/enumerate.ts',
    find: 'let weight = allowance',
    replace: 'let weight = 0 * allowance',
    killedBy: ['methods/halfspaces/bounds', 'every chamber'],
  },
  {
    name: 'the rounding of weights on the device',
    file: 'src/methods/halfspaces/undecided-gpu.ts',
    find: 'base: allowance * scale',
    replace: 'base: 0 * allowance',
    excuse:
      'The kernel that completes the bound adds 2^-20 of it for f32, which is far more. This keeps the two apart.',
  },
  {
    name: 'the rounding of the cutoff',
    file: 'src/methods/halfspaces/faces.ts',
    find: ' - 2 * ROUNDOFF - UNDERFLOW',
    replace: '',
    killedBy: ['methods/halfspaces/bounds', 'scaled cutoff'],
  },
  {
    name: "the margin on a row's sign",
    file: 'src/methods/halfspaces/undecided-cpu.ts',
    find: '2 * width * (width * (CELL_BITS + 1) + 4) * ROUNDOFF + UNDERFLOW',
    replace: '0',
    killedBy: ['methods/halfspaces/bounds', 'threads a row that is positive'],
  },
  {
    name: 'dropping exactly the rows that were counted as lost',
    file: 'src/methods/halfspaces/undecided-cpu.ts',
    find: '+(highest > -move) &',
    replace: '+(value > -reach) &',
    killedBy: ['methods/halfspaces/bounds', 'lost twice'],
  },
  {
    name: 'the largest weight on the device',
    file: 'src/methods/halfspaces/undecided-gpu.ts',
    find: 'MOST_WEIGHT = 2 ** 22',
    replace: 'MOST_WEIGHT = 2 ** 25',
    killedBy: ['methods/halfspaces/bounds', 'overflow'],
  },
  {
    name: 'the rounding up of weights on the device',
    file: 'src/methods/halfspaces/undecided-gpu.ts',
    find: 'Math.ceil(weights[i] * scale)',
    replace: 'Math.round(weights[i] * scale)',
    killedBy: ['methods/halfspaces/bounds', 'one step'],
  },
  {
    name: "the margin on a row's sign on the device",
    file: 'shaders/halfspaces/undecided.wgsl',
    find: '.z + WIDER',
    replace: '.z',
    killedBy: ['methods/halfspaces/bounds', 'device a row that is positive'],
  },
] satisfies Mutant[];
