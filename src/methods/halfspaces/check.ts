// Compares shaders/halfspaces/undecided.wgsl with the same weights in f64.
import type { KernelCheck } from '../../backends/gpu/check.js';
import { fromIntegers } from '../../exact/int-vector.js';
import { randomIntegers, seededRandom } from '../../exact/random.js';
import { compareCells, type Cell } from '../boxes/index.js';
import { Faces } from './faces.js';
import { undecidedOnDevice } from './undecided-gpu.js';

const ROWS = 600;
/** These are far above the roundings of f64, and of the kernel. */
const MARGINS = { f64: 2 ** -45, f32: 2 ** -14 };

/** The weight of the rows that are above `level` somewhere in the cell. */
function weightAbove({ trees, rows, weights, width }: Faces, cell: Cell, level: number): number {
  const centre = trees[cell.tree].centre(cell);
  const radii = trees[cell.tree].radii[cell.depth];
  return weights.reduce((total, weight, i) => {
    const row = rows.subarray(i * width, (i + 1) * width);
    const highest = row.reduce((sum, entry, j) => sum + entry * centre[j] + Math.abs(entry) * radii[j], 0);
    return highest > level ? total + weight : total;
  }, 0);
}

export const HALFSPACE_CHECK: KernelCheck = {
  name: 'Weights of halfspaces that graze their cells',
  kernels: ['halfspaces/undecided', 'boxes/sift'],
  run(session, gpu) {
    const random = seededRandom(1);
    // Rows of small whole numbers pass through the corners of cells. A change that f32 cannot hold tips them in or out.
    const column = (): bigint[] =>
      randomIntegers(random, ROWS, 2).map((entry, i) => (entry << 30n) + BigInt((i % 3) - 1 || 2));
    const faces = Faces.of({
      columns: [column(), column(), column()].map(fromIntegers),
      weights: fromIntegers(randomIntegers(random, ROWS, 30).map((weight) => weight + 2n ** 31n)),
    });
    const bound = undecidedOnDevice(faces, gpu);
    return compareCells(session, gpu, {
      trees: faces.trees,
      bound,
      twin: (child) => [weightAbove(faces, child, MARGINS.f64), weightAbove(faces, child, -MARGINS.f32) + MARGINS.f32],
    });
  },
};
