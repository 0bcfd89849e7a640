import type { Mutant } from '../index.js';

export default [
  {
    name: 'the largest price',
    file: 'src/methods/pairs/spectral.ts',
    find: 'Math.abs(price) * graph.size < 2 ** 48',
    replace: 'Number.isFinite(price)',
    killedBy: ['methods/pairs/spectral', 'prices'],
  },
  {
    name: 'what a factor in floats can hide',
    file: 'src/methods/pairs/spectral.ts',
    find: ' * (1 + (diagonal.length + 5) ** 2 * ROUNDOFF)',
    replace: '',
    killedBy: ['methods/pairs/spectral', 'no false bound'],
  },
  {
    name: 'underflow in a factor',
    file: 'src/methods/pairs/spectral.ts',
    find: 'ROUNDOFF) + 1;',
    replace: 'ROUNDOFF);',
    excuse:
      "The weights are whole numbers, so the trace is far above what underflow can lose, and its own allowance covers that. Demmel's bound assumes no underflow, so the term is kept.",
  },
  {
    name: 'the rounding up of a trace',
    file: 'src/methods/pairs/spectral.ts',
    find: 'total += Math.ceil(await',
    replace: 'total += (await',
    excuse:
      'The value that it bounds is a whole number, which rounding cannot pass. This keeps the total exact, which is easier to check.',
  },
  {
    name: 'underflow in the shifts of a large matrix',
    file: 'src/methods/pairs/spectral.ts',
    find: 'error: UNDERFLOW',
    replace: 'error: 0',
    excuse: 'The weights are whole numbers, so the allowance for the factor is far above what underflow can lose.',
  },
] satisfies Mutant[];
