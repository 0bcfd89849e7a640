import type { Mutant } from '../index.js';

export default [
  {
    name: 'the safe range of a float that is split into limbs',
    file: 'src/exact/int-vector.ts',
    find: '!Number.isSafeInteger(rest);',
    replace: 'Math.abs(rest) > 2 ** 60;',
    killedBy: ['exact/exact', 'vectors of limbs'],
  },
] satisfies Mutant[];
