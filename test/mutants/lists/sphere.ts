import type { Mutant } from '../index.js';

const BANDS = 'src/methods/sphere/bands.ts';
const COSTS = 'src/methods/sphere/costs.ts';
const FACTOR = 'src/methods/sphere/factor.ts';
const TREE = 'src/methods/sphere/tree.ts';
const BOUNDS = 'methods/sphere/bounds';
const SEARCH = 'methods/sphere/search';

export default [
  {
    name: 'the conversion of the entries',
    file: COSTS,
    find: 'ROUNDOFF * sumOfMagnitudes(costs) + UNDERFLOW',
    replace: 'UNDERFLOW',
    killedBy: [BOUNDS, 'cost in floats'],
  },
  {
    name: 'underflow in the entries and their factor',
    file: COSTS,
    find: 'sumOfMagnitudes(costs) + UNDERFLOW',
    replace: 'sumOfMagnitudes(costs)',
    excuse:
      'If one entry underflows, the others add up to about a half, and the spare half of their rounding is far more.',
  },
  {
    name: 'the dropped bits of a band',
    file: BANDS,
    find: ' + dropped,',
    replace: ',',
    killedBy: [BOUNDS, 'a band holds'],
  },
  {
    name: 'the conversion of a cutoff',
    file: COSTS,
    find: '2 * ROUNDOFF * Math.abs(cost) + UNDERFLOW',
    replace: 'UNDERFLOW',
    killedBy: [BOUNDS, 'safe side'],
  },
  {
    name: "the conversion of a node's floor",
    file: COSTS,
    find: 'valueAt(from, floor), -1',
    replace: 'valueAt(from, floor), 1',
    killedBy: [BOUNDS, 'safe side'],
  },
  {
    name: 'underflow in a cutoff',
    file: COSTS,
    find: 'Math.abs(cost) + UNDERFLOW',
    replace: 'Math.abs(cost)',
    killedBy: [BOUNDS, 'safe side'],
  },
  {
    name: 'the symmetry of a constraint',
    file: BANDS,
    find: 'isSymmetric: vector.at(-1) === 0n',
    replace: 'isSymmetric: true',
    killedBy: [SEARCH, 'a cut keeps'],
  },
  {
    name: 'the opposite points of a listing',
    file: 'src/methods/sphere/index.ts',
    find: 'isSymmetric && !quadratic.isListing',
    replace: 'isSymmetric',
    killedBy: [SEARCH, 'cpu.*kind cut'],
  },
  {
    name: 'the rounding of the shifted matrix',
    file: FACTOR,
    find: '(bands.length / 2 + 2) * magnitude + partialSums',
    replace: 'partialSums',
    killedBy: [BOUNDS, 'shifted matrix'],
  },
  {
    name: 'the rounding of the sum of shifts',
    file: FACTOR,
    find: ' * magnitude + partialSums',
    replace: ' * magnitude',
    killedBy: [BOUNDS, 'long sum of shifts'],
  },
  {
    name: 'the rounding of the factor',
    file: FACTOR,
    find: 'form.error + error + factorError',
    replace: 'form.error + error',
    killedBy: [BOUNDS, 'floor allows'],
  },
  {
    name: "the shifts' error in the floor",
    file: FACTOR,
    find: 'form.error + error + factorError',
    replace: 'form.error + factorError',
    killedBy: [BOUNDS, 'floor allows'],
  },
  {
    name: "the form's error in the floor",
    file: FACTOR,
    find: 'form.error + error + factorError',
    replace: 'error + factorError',
    killedBy: [BOUNDS, 'floor allows'],
  },
  {
    name: 'the rounding of the table to whole numbers',
    file: TREE,
    find: ' + (level + 1) / 2;',
    replace: ';',
    killedBy: [BOUNDS, 'rows are within'],
  },
  {
    name: "the rounding of the table's sums",
    file: TREE,
    find: '2 * ROUNDOFF * unitsPerRoot * sumOfMagnitudes(row) + ',
    replace: '',
    killedBy: [BOUNDS, 'rows are within'],
  },
  {
    name: "the table's error in the radius",
    file: TREE,
    find: ' * unitsPerRoot + tableError',
    replace: ' * unitsPerRoot',
    killedBy: [BOUNDS, 'cpu.*among rows'],
  },
  {
    name: 'the rounding of the squares',
    file: TREE,
    find: '(4 * levels + 5) * F32_ROUNDOFF',
    replace: '0',
    killedBy: [BOUNDS, 'rounded in f32'],
  },
  {
    name: 'the finest unit',
    file: TREE,
    find: 'LEAST_RADIUS = 2 ** -40',
    replace: 'LEAST_RADIUS = 2 ** -200',
    killedBy: [BOUNDS, 'radius of 0'],
  },
  {
    name: 'a level that outgrows its room',
    file: 'src/methods/sphere/expand-gpu.ts',
    find: 'outputs.counts[level] > room',
    replace: 'room < 0 * level',
    killedBy: [BOUNDS, 'outgrows'],
  },
  {
    name: 'the node of a tree that the device gave up',
    file: 'src/methods/sphere/device-trees.ts',
    find: 'else open.push({ ...handed.node, isForThreads: true });',
    replace: '',
    killedBy: [SEARCH, 'cannot finish'],
  },
  {
    name: 'the quotas of a leaf',
    file: 'src/methods/sphere/findings.ts',
    find: '!meetsQuotas(domain, x) || ',
    replace: '',
    killedBy: [SEARCH, 'range of sizes'],
  },
  {
    name: 'the ranges of a leaf',
    file: 'src/methods/sphere/findings.ts',
    find: ' || !meetsRanges(domain, x)',
    replace: '',
    killedBy: [SEARCH, 'cpu.*awkward'],
  },
  {
    name: 'a range with no entries',
    file: 'src/methods/pairs/parts.ts',
    find: 'supports[r].length === 0 &&',
    replace: 'supports[r].length < 0 &&',
    killedBy: [SEARCH, 'no entries'],
  },
  {
    name: 'the searches that a checkpoint began with',
    file: 'src/methods/journal.ts',
    find: 'if (!this.isCommitted) this',
    replace: 'this',
    killedBy: ['jobs/stored', 'full rank'],
  },
  {
    name: 'the kind of search that a checkpoint holds',
    file: 'src/methods/maximiser.ts',
    find: 'recorded ? this.journal?.unfinishedKind : undefined',
    replace: 'undefined',
    killedBy: ['jobs/stored', 'full rank'],
  },
] satisfies Mutant[];
