import type { Mutant } from '../index.js';

const LOOPS_ARE_NEVER_CUT =
  'SwiftShader never cuts a loop short. Where a driver does, the tally of finished invocations refuses the ' +
  'batch, so no answer is wrong. The limit lets such a job finish on the device.';

export default [
  {
    name: "the allowance in a task's cutoff",
    file: 'src/methods/vertices/reconstruct-cpu.ts',
    find: 'this.scaled.below(best) - this.allowance',
    replace: 'this.scaled.below(best)',
    killedBy: ['methods/vertices', 'a thread .* long integers'],
  },
  {
    name: 'the allowance in the cutoff after a face',
    file: 'src/methods/vertices/reconstruct-cpu.ts',
    find: 'this.scaled.below(this.found!.value) - this.allowance',
    replace: 'this.scaled.below(this.found!.value)',
    killedBy: ['methods/vertices', 'overrate'],
  },
  {
    name: "the rows' rounding to fixed point in f64",
    file: 'src/methods/vertices/reconstruct-cpu.ts',
    find: 'job.rows.length / FIXED_POINT + ',
    replace: '',
    killedBy: ['methods/vertices', 'thousands'],
  },
  {
    name: 'the rounding of a value in f64',
    file: 'src/methods/vertices/reconstruct-cpu.ts',
    find: ' + scaled.rounding);',
    replace: ');',
    excuse:
      'With its factor 16, the term for the rows is at least 128 ROUNDOFF, which covers this one unless dozens of ' +
      'features depend on a few rows. It is kept for those.',
  },
  {
    name: 'exact sums in f64',
    file: 'src/methods/vertices/reconstruct-cpu.ts',
    find: 'FIXED_POINT = 2 ** 50',
    replace: 'FIXED_POINT = 2 ** 70',
    killedBy: ['methods/vertices', 'thousands'],
  },
  {
    name: 'the allowance in a cutoff from a float value',
    file: 'src/methods/vertices/reconstruct-cpu.ts',
    find: 'best - 2 * this.allowance',
    replace: 'best',
    killedBy: ['methods/vertices', 'overrate'],
  },
  {
    name: "the rounding of a threshold's charges in f64",
    file: 'src/methods/vertices/reconstruct-cpu.ts',
    find: ' + (count + 4) * this.scaled.rounding * Math.abs(threshold) * units',
    replace: '',
    killedBy: ['methods/vertices', 'a thread .* millions'],
  },
  {
    name: "a part of a row's duplicates on a thread",
    file: 'src/methods/vertices/reconstruct-cpu.ts',
    find: 'items] > 1) return Infinity',
    replace: 'items] > Infinity) return Infinity',
    killedBy: ['methods/vertices', 'a thread .* of duplicates'],
  },
  {
    name: "the tied items' squares on a thread",
    file: 'src/methods/vertices/reconstruct-cpu.ts',
    find: ' + curvature * spread[c] * spread[c]',
    replace: '',
    killedBy: ['methods/vertices', 'a thread .* long integers'],
  },
  {
    name: "the rows' rounding to fixed point on the device",
    file: 'src/methods/vertices/reconstruct-gpu.ts',
    find: '(rows.length + 1) / FIXED_POINT',
    replace: '0',
    killedBy: ['methods/vertices', 'device .* giant'],
  },
  {
    name: 'the duplicates in a feasible size',
    file: 'src/methods/vertices/reconstruct-gpu.ts',
    find: 'sized ? totals[columns.length] - rows.length : 0',
    replace: '0',
    killedBy: ['methods/vertices', 'device .* of duplicates'],
  },
  {
    name: "fixed point in a feature's reach",
    file: 'shaders/vertices/reconstruct.wgsl',
    find: ' + step + objective.sum_error',
    replace: ' + step',
    killedBy: ['methods/vertices', 'device .* giant'],
  },
  {
    name: 'the rounding of a value in f32',
    file: 'shaders/vertices/reconstruct.wgsl',
    find: ' - 4.0 * rounding * size',
    replace: '',
    killedBy: ['methods/vertices', 'device .* long integers'],
  },
  {
    name: 'flushed subnormals in a value',
    file: 'shaders/vertices/reconstruct.wgsl',
    find: ' - FLUSHED;',
    replace: ';',
    excuse:
      'The scaled model has a coefficient near 1, so the spare half of the allowance for fixed point is above ' +
      '2^-62, which covers this. It is kept so that the kernel does not rest on that scaling.',
  },
  {
    name: "the rounding of a threshold's charges in f32",
    file: 'shaders/vertices/reconstruct.wgsl',
    find: ' + rounding * top.y',
    replace: '',
    killedBy: ['methods/vertices', 'device .* millions'],
  },
  {
    name: "a part of a row's duplicates on the device",
    file: 'shaders/vertices/reconstruct.wgsl',
    find: ' && (!SIZED || items_in(tied) == i32(tied_rows))',
    replace: '',
    killedBy: ['methods/vertices', 'device .* of duplicates'],
  },
  {
    name: "the tied items' squares on the device",
    file: 'shaders/vertices/reconstruct.wgsl',
    find: ' + term.curvature * step * step',
    replace: '',
    killedBy: ['methods/vertices', 'device .* long integers'],
  },
  {
    name: 'small minors in a dependent subset',
    file: 'shaders/vertices/reconstruct.wgsl',
    find: 'SMALL_MINORS && tied_rows == params.rows',
    replace: 'tied_rows == params.rows',
    killedBy: ['methods/vertices', 'device .* only modulo'],
  },
  {
    name: 'the incomplete sums of too many ties',
    file: 'shaders/vertices/reconstruct.wgsl',
    find: 'tied_rows == MOST_TURNS || ',
    replace: '',
    killedBy: ['methods/vertices', 'more items are tied'],
  },
  {
    name: 'the most turns for tied items',
    file: 'shaders/vertices/reconstruct.wgsl',
    find: ' && tied_rows < MOST_TURNS',
    replace: '',
    excuse: LOOPS_ARE_NEVER_CUT,
  },
  {
    name: 'the most turns for thresholds',
    file: 'shaders/vertices/reconstruct.wgsl',
    find: 'SIZED && affordable &&',
    replace: 'SIZED &&',
    excuse: LOOPS_ARE_NEVER_CUT,
  },
  {
    name: 'the rounding of the bound at the mean threshold',
    file: 'shaders/vertices/reconstruct.wgsl',
    find: ' + rounding * rough.y',
    replace: '',
    excuse: 'The allowance on the cutoff has two sizes for this. It is kept because the bound is then plain to check.',
  },
] satisfies Mutant[];
