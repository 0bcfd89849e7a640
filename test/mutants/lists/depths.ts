import type { Mutant } from '../index.js';

export default [
  {
    name: 'the rounding of an angle',
    file: 'src/methods/depths/angles.ts',
    find: 'POSITION_ERROR = 5 * ROUNDOFF',
    replace: 'POSITION_ERROR = 0',
    killedBy: ['methods/depths', 'round badly'],
  },
  {
    name: 'the underflow of an angle',
    file: 'src/methods/depths/angles.ts',
    find: ' + UNDERFLOW)',
    replace: ')',
    killedBy: ['methods/depths', 'underflow'],
  },
  {
    name: 'the exact bucket of an angle near an edge',
    file: 'src/methods/depths/angles.ts',
    find: 'bucket = this.exactBucket(p)',
    replace: 'bucket = Math.floor(position) || 0',
    killedBy: ['methods/depths', 'round badly'],
  },
  {
    name: 'the exact order of close angles',
    file: 'src/methods/depths/angles.ts',
    find: '> doubts[p] + doubts[q]',
    replace: '> 0',
    killedBy: ['methods/depths', 'round badly'],
  },
  {
    name: 'passing the points of one line together',
    file: 'src/methods/depths/angles.ts',
    find: 'if (isLastOnLine) least',
    replace: 'least',
    killedBy: ['methods/depths', 'every depth'],
  },
] satisfies Mutant[];
