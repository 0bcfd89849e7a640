// Compares shaders/fits/residuals.wgsl with the slack of bound.ts, and sees that steer.wgsl finds good thresholds.
import type { KernelCheck } from '../../backends/gpu/check.js';
import type { Gpu } from '../../backends/gpu/protocol.js';
import { fromIntegers } from '../../exact/int-vector.js';
import { randomIntegers, seededRandom } from '../../exact/random.js';
import type { Regression } from '../../model/regression.js';
import { compareCells, randomCell, splitOnDevice, type Cell, type CellTrial } from '../boxes/index.js';
import { CellBound } from './bound.js';
import { Heap } from './heap.js';
import { facesOf } from './nodes.js';
import { deviceTableOf, residualsOnDevice } from './residuals-gpu.js';
import { RowList } from './row-list.js';
import { levelOf, shapeOf, tableOf } from './table.js';

const ROWS = 300;
const KERNELS = ['fits/steer', 'fits/residuals', 'boxes/sift'];
/** As in a search, each side is halved up to this often. */
const HALVINGS = 12;
/** Slacks are about 1 in size, and the kernel's allowance is under this. */
const MOST_ALLOWANCE = 1e-2;
/** After it was steered this often, a threshold should be better than its half and its double. */
const STEERING_TURNS = 5;

function trialOf(kind: Regression['kind'], gpu: Gpu): CellTrial & { slackOf(cell: Cell): number } {
  const random = seededRandom(1);
  const [control, treatment, noise] = [0, 1, 2].map(() => randomIntegers(random, ROWS, 40));
  const response = treatment.map((entry, i) => entry + noise[i] / 2n);
  const columns = [control.map(() => 1n), control, treatment, response].map(fromIntegers);
  const counts = Int32Array.from(control, (_, i) => 1 + (i % 3));
  const regression = { kind, columns, counts, k: 1.5 * ROWS, bits: kind === 'fragility' ? 0 : 200 };
  const shape = shapeOf(regression);
  const table = tableOf(regression, Int32Array.from(counts.keys()))!;
  const trees = facesOf(shape.sides);
  const bound = residualsOnDevice(regression, { table: deviceTableOf(regression)!, thin: 0 }, trees, undefined, gpu);
  const slackOf = (cell: Cell): number => {
    const list = RowList.of(new Heap(), shape, table);
    const place = { centre: trees[cell.tree].centre(cell), depth: cell.depth };
    const own = new CellBound(list, trees[cell.tree], place, levelOf(regression, table));
    const multiples = Array.from({ length: shape.width }, (_, a) => cell.fit?.[a] ?? Number(a === shape.width - 1));
    // The two sides bound the spread in different ways, so the kernel's is put in.
    return own.slack(own.scores(multiples), cell.threshold) - own.spread + bound.fields(cell.depth).base;
  };
  const twin = (child: Cell): [number, number] => {
    const slack = slackOf(child);
    return [slack - 2 ** -30, slack + MOST_ALLOWANCE * (1 + Math.abs(slack))];
  };
  return { trees, bound: { ...bound, lastDepth: HALVINGS * (shape.sides - 1) }, twin, slackOf };
}

export const FIT_CHECKS: KernelCheck[] = [
  {
    name: 'Slacks of trimmed fits',
    kernels: KERNELS,
    run: (session, gpu) => compareCells(session, gpu, trialOf('lts', gpu)),
  },
  {
    name: 'Slacks of fits with a control',
    kernels: KERNELS,
    run: (session, gpu) => compareCells(session, gpu, trialOf('fragility', gpu)),
  },
  {
    name: 'Thresholds of fits',
    kernels: ['fits/steer', 'boxes/sift'],
    async run(session, gpu) {
      const trial = trialOf('lts', gpu);
      const cell = randomCell(seededRandom(1), trial.trees, trial.bound.lastDepth);
      for (let turn = 0; turn < STEERING_TURNS; turn++)
        cell.threshold = (await splitOnDevice(session, gpu, trial, [cell]))[0].threshold;
      const near = [1 / 2, 2].map((factor) => trial.slackOf({ ...cell, threshold: factor * cell.threshold }));
      const loss = trial.slackOf(cell) - Math.min(...near);
      return cell.threshold > 0 && loss <= 0 ? undefined : `the threshold ${cell.threshold} is far from the best`;
    },
  },
];
