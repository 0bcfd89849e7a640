import type { Mutant } from '../index.js';

/** Removing a redundant allowance would change bounds in their last bits. */
const KEPT = 'It is kept so that shards divide exactly as those of earlier releases do.';

const NEAREST = 'Both adapters round to nearest, which leaves half of those charges spare. WGSL allows any rounding.';

export default [
  {
    name: 'the widening of the cube',
    file: 'src/methods/scores/score-bound.ts',
    find: 'return (high[j] - low[j]) / 2 + 4 * ROUNDOFF;',
    replace: 'return (high[j] - low[j]) / 2;',
    excuse: `A point just outside the cube adds its distance times the side's swing, which the allowance for f64 covers. ${KEPT}`,
  },
  {
    name: 'the allowance for f64',
    file: 'src/methods/scores/score-bound.ts',
    find: 'this.constant = constant + this.allowance',
    replace: 'this.constant = constant',
    killedBy: ['methods/scores/bounds', 'own numbers'],
  },
  {
    name: "the rounding of a cell's box",
    file: 'src/methods/scores/score-bound.ts',
    find: '[side] + 4 * ROUNDOFF;',
    replace: '[side];',
    killedBy: ['methods/scores/bounds', 'handed on'],
  },
  {
    name: 'the scaling of scores for f32',
    file: 'src/methods/scores/scores-cpu.ts',
    find: 'powerOfTwo(Math.min(900, -Math.ceil(Math.log2(Math.max(...largest)))))',
    replace: '1',
    killedBy: ['methods/scores/bounds', 'scores are too large'],
  },
  {
    name: 'the allowance for f32 on the threads',
    file: 'src/methods/scores/scores-cpu.as.ts',
    find: '<f64>(3 * (depth - list.born) + BLOCK + 8)',
    replace: '0',
    killedBy: ['methods/scores/bounds', 'rounding of f32'],
  },
  {
    name: "the rounding of the threshold's terms on the threads",
    file: 'src/methods/scores/scores-cpu.as.ts',
    find: '<f64>(rank + 8) * f64.EPSILON',
    replace: '0',
    killedBy: ['methods/scores/bounds', 'huge threshold'],
  },
  {
    name: "the allowances at a cell's own threshold",
    file: 'src/methods/scores/scores-cpu.as.ts',
    find: ' + allowances + centreSum',
    replace: ' + centreSum',
    killedBy: ['methods/scores/bounds', 'threshold of its own'],
  },
  {
    name: "the list's range for a cell's own threshold",
    file: 'src/methods/scores/scores-cpu.as.ts',
    find: 'max(list.lowest, min(list.highest, threshold + nextShift))',
    replace: 'threshold + nextShift',
    killedBy: ['methods/scores/bounds', 'threshold of its own'],
  },
  {
    name: 'the error of fixed point',
    file: 'src/methods/scores/scores-gpu.ts',
    find: 'FIXED_POINT_ERROR = 4 * 0.5 + 1 + 0.5',
    replace: 'FIXED_POINT_ERROR = 0',
    killedBy: ['methods/scores/bounds', 'fixed point'],
  },
  {
    name: "the largest sum of a chunk's scores",
    file: 'src/methods/scores/scores-gpu.ts',
    find: 'MOST_SUM = 2 ** 31',
    replace: 'MOST_SUM = 2 ** 32',
    killedBy: ['methods/scores/bounds', 'overflow'],
  },
  {
    name: 'the error of a score in f32',
    file: 'src/methods/boxes/sift-gpu.ts',
    find: '(rank + 5) * 2 ** -23',
    replace: '(rank + 5) * 2 ** -53',
    killedBy: ['methods/scores/bounds', 'terms cancel'],
  },
  {
    name: "each side's share of a score's error",
    file: 'shaders/boxes/sift.wgsl',
    find: ' + term.z * abs(u)',
    replace: '',
    killedBy: ['methods/scores/bounds', 'terms cancel'],
  },
  {
    name: "the middle's share of a score's error",
    file: 'src/methods/scores/scores-gpu.ts',
    find: ' + error * massOf(middle)',
    replace: '',
    excuse: `This term matters only where it cancels against others, whose errors are charged. ${NEAREST}`,
  },
  {
    name: "the parent's share of a score's error",
    file: 'src/methods/scores/scores-gpu.ts',
    find: 'sum + 2 * term.error * tree.radii[Math.max(0, depth - 4)][j]',
    replace: 'sum',
    excuse: `A parent is much farther out than its child only beside the origin, where the other charges are about as large. ${NEAREST}`,
  },
  {
    name: "the threshold's share of a score's error",
    file: 'shaders/boxes/sift.wgsl',
    find: ' + SCORE_ERROR * abs(threshold) * params.units',
    replace: '',
    excuse: `This term matters only where it cancels against others, whose errors are charged. ${NEAREST}`,
  },
  {
    name: 'declining terms that overflow f32',
    file: 'src/methods/scores/scores-gpu.ts',
    find: ' || !(Math.abs(constant) + usual / error < 1e30)',
    replace: '',
    killedBy: ['methods/scores/bounds', 'declined'],
  },
  {
    name: "the rounding of a bound's last sum",
    file: 'shaders/boxes/sift.wgsl',
    find: 'f32(params.chunks + 2u * R + 12u) * 0x1p-23f',
    replace: '0.0',
    killedBy: ['methods/scores/bounds', 'large constant'],
  },
  {
    name: 'redoing a step whose survivors overflow',
    file: 'src/methods/boxes/sift-gpu.ts',
    find: 'if (to.filled + survivors > to.capacity) return 0;',
    replace: 'if (to.filled + survivors > to.capacity) to.filled = to.capacity - survivors;',
    killedBy: ['methods/scores/bounds', 'no child is lost'],
  },
  {
    name: 'writing no survivor past the capacity',
    file: 'shaders/boxes/sift.wgsl',
    find: ' && place < params.capacity',
    replace: '',
    excuse:
      'These adapters keep a stray write away from the cells that are in use. WebGPU lets it land anywhere in the buffer.',
  },
] satisfies Mutant[];
