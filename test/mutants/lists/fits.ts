import type { Mutant } from '../index.js';

const BOUNDS = 'methods/fits/bounds';
const SEARCH = 'methods/fits/search';
const OUTWEIGHED =
  'The rest of the allowance is for the worst case and hides this term on any input that we could make. It is kept because the derivation needs it.';

export default [
  {
    name: 'the rounding of a slack in f64',
    file: 'src/methods/fits/bound.ts',
    find: 'fineError(list) * magnitude',
    replace: '0 * magnitude',
    killedBy: [BOUNDS, 'f64 slack'],
  },
  {
    name: "the rounding of a list's products",
    file: 'src/methods/fits/row-list.ts',
    find: '(30 + this.nesting) * ROUNDOFF',
    replace: '0 * ROUNDOFF',
    excuse: OUTWEIGHED,
  },
  {
    name: 'the rounding of a slack in f32',
    file: 'src/methods/fits/sweep.as.ts',
    find: ' * threshold + blurred;',
    replace: ' * threshold;',
    killedBy: [BOUNDS, 'f32 slacks'],
  },
  {
    name: 'the rounding of a slack on the device',
    file: 'shaders/fits/residuals.wgsl',
    find: 'return inputs + additions;',
    replace: 'return 0.0 * (inputs + additions);',
    killedBy: [BOUNDS, "device's slacks"],
  },
  {
    name: "the rounding of a residual's range",
    file: 'src/methods/fits/decide.ts',
    find: '(sides + 8) * ROUNDOFF',
    replace: '0 * ROUNDOFF',
    killedBy: [BOUNDS, 'decided by order'],
  },
  {
    name: 'the rounding of a Cholesky factor',
    file: 'src/methods/fits/least-squares.ts',
    find: '(order + 3) * ROUNDOFF * MOST_SQUARES',
    replace: '0 * ROUNDOFF * MOST_SQUARES',
    killedBy: [BOUNDS, 'singular'],
  },
  {
    name: "the rounding of a decided subset's products",
    file: 'src/methods/fits/least-squares.ts',
    find: 'order * (error + ',
    replace: 'order * (0 * error + ',
    killedBy: [BOUNDS, 'singular'],
  },
  {
    name: 'the spread of a cell',
    file: 'src/methods/fits/sweep.as.ts',
    find: 'return min(spread, stretch',
    replace: 'return min(spread / 64, stretch',
    killedBy: [SEARCH, 'cpu.* lts finds every optimum'],
  },
  {
    name: 'the bits that tell values apart',
    file: 'src/model/regression.ts',
    find: 'SPARE_BITS + 2 * squares',
    replace: 'SPARE_BITS + 0 * squares',
    killedBy: ['objectives/regression', 'sixtieth digit'],
  },
  {
    name: 'a subtable covers only lists of a larger table',
    file: 'src/methods/fits/subtables.ts',
    find: 'size < whole.length && ',
    replace: '',
    killedBy: [SEARCH, 'finds in a subtable'],
  },
  {
    name: 'the roots of a subtable',
    file: 'src/methods/fits/index.ts',
    find: 'frontier.settle([], this.register(set))',
    replace: 'frontier.settle([], this.register(set).slice(0, 0))',
    killedBy: [SEARCH, 'finds in a subtable'],
  },
  {
    name: 'a probe takes up new roots',
    file: 'src/methods/boxes/bound-probe.ts',
    find: 'if (roots.length > rootCount) frontier',
    replace: 'if (roots.length < 0) frontier',
    killedBy: [SEARCH, 'probe'],
  },
  {
    name: 'flats are seen across restarts',
    file: 'src/methods/fits/sweep.as.ts',
    find: 'hasHard = hasHard || isHard;',
    replace: 'hasHard = isHard && halvings < 0;',
    killedBy: [SEARCH, 'cpu.* known cases'],
    hangs: true,
  },
  {
    name: 'a table that never flips is settled',
    file: 'src/methods/fits/table.ts',
    find: 'TRIED_SUBSETS = 2000n',
    replace: 'TRIED_SUBSETS = 0n',
    killedBy: ['objectives/regression', 'many dummies'],
  },
  {
    name: 'the rows that a prefix may still take, in its reference',
    file: 'src/methods/fits/by-rows.ts',
    find: 'shape.shared === 0 || isFull ? more',
    replace: 'shape.shared >= 0 || isFull ? more',
    killedBy: [SEARCH, 'every optimum by rows'],
  },
  {
    name: "the rounding of a prefix's products",
    file: 'src/methods/fits/by-rows.ts',
    find: '(6 + MOST_ROWS) * ROUNDOFF',
    replace: '0 * ROUNDOFF',
    excuse: OUTWEIGHED,
  },
] satisfies Mutant[];
