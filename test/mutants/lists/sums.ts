import type { Mutant } from '../index.js';

export default [
  {
    name: "the bits of a sum's low part",
    file: 'src/methods/sums/meet-in-the-middle.ts',
    find: 'LOW_BITS = 47n',
    replace: 'LOW_BITS = 48n',
    killedBy: ['methods/sums/subset-sums', 'negative terms'],
  },
  {
    name: 'the bits of a whole sum',
    file: 'src/methods/sums/meet-in-the-middle.ts',
    find: 'MOST_SUM_BITS = 96',
    replace: 'MOST_SUM_BITS = 128',
    killedBy: ['methods/sums/subset-sums', 'too long'],
  },
  {
    name: 'the largest weight of a table',
    file: 'src/methods/sums/balanced-sums.ts',
    find: ' && 2 * Math.sqrt(items) * tableBytes <= MOST_BYTES',
    replace: '',
    killedBy: ['methods/sums/subset-sums', 'not practical'],
  },
  {
    name: "the width of a table's entries",
    file: 'src/methods/sums/balanced-sums.ts',
    find: 'weights.length < 0xffff ? Uint16Array : Int32Array',
    replace: 'Uint16Array',
    killedBy: ['methods/sums/subset-sums', '16 bits'],
    hangs: true,
  },
] satisfies Mutant[];
