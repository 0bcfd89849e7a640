import type { Mutant } from '../index.js';

export default [
  {
    name: 'the unit of roundoff',
    file: 'src/exact/float.ts',
    find: 'ROUNDOFF = 2 ** -52',
    replace: 'ROUNDOFF = 2 ** -55',
    killedBy: ['exact/float', 'stated error'],
  },
  {
    name: 'the allowance for underflow',
    file: 'src/exact/float.ts',
    find: 'UNDERFLOW = 1e-280',
    replace: 'UNDERFLOW = 0',
    killedBy: ['exact/float', 'stated error'],
  },
  {
    name: 'powers of two from their bits',
    file: 'src/exact/float.ts',
    find: 'return powerBits.getFloat64(0);',
    replace: 'return 2 ** exponent;',
    excuse:
      "V8's powers of two are exact. The language does not promise that, and the library also runs in other engines.",
  },
  {
    name: 'the size of a limb',
    file: 'src/exact/int-vector.ts',
    find: 'LIMB_BITS = 24',
    replace: 'LIMB_BITS = 28',
    killedBy: ['exact/exact', 'vectors of limbs'],
  },
  {
    name: 'the number of products in one sum',
    file: 'src/exact/int-vector.ts',
    find: 'PRODUCTS_PER_SUM = 63',
    replace: 'PRODUCTS_PER_SUM = 630',
    killedBy: ['exact/exact', 'largest limbs'],
  },
  {
    name: 'the number of limbs in a product by floats',
    file: 'src/exact/int-vector.ts',
    find: 'MANY_LIMBS = 24',
    replace: 'MANY_LIMBS = 2400',
    killedBy: ['exact/exact', 'largest limbs'],
  },
  {
    name: 'the safe range of a float that is split into limbs',
    file: 'src/exact/int-vector.ts',
    find: '!Number.isSafeInteger(rest);',
    replace: 'Math.abs(rest) > 2 ** 60;',
    killedBy: ['exact/exact', 'vectors of limbs'],
  },
  {
    name: "the leading bits of Lehmer's step",
    file: 'src/exact/bigint.ts',
    find: 'LEADING_BITS = 50',
    replace: 'LEADING_BITS = 200',
    killedBy: ['exact/exact', 'gcd'],
    hangs: true,
  },
  {
    name: "the test that Lehmer's quotient is the true one",
    file: 'src/exact/bigint.ts',
    find: 'if (quotient !== Math.floor((high + q) / (low + s))) break;',
    replace: 'if (low === 0) break;',
    killedBy: ['exact/exact', 'gcd'],
    hangs: true,
  },
  {
    name: 'the sticky bit of a rounded fraction',
    file: 'src/exact/rational.ts',
    find: ' | (top % bottom === 0n ? 0n : 1n)',
    replace: '',
    killedBy: ['exact/exact', 'past the middle'],
  },
  {
    name: 'digits for an integer that a float cannot hold',
    file: 'src/exact/bigint.ts',
    find: 'Number.isSafeInteger(Number(value)) ?',
    replace: 'Number.isFinite(Number(value)) ?',
    killedBy: ['exact/exact', 'as its digits'],
  },
] satisfies Mutant[];
