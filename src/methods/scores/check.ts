// Compares shaders/scores/scores.wgsl with the formula of score-bound.ts.
import type { KernelCheck } from '../../backends/gpu/check.js';
import { sampleModel, type Sample } from '../../model/samples.js';
import { ScaledModel } from '../../model/scaled.js';
import { compareCells, type Cell } from '../boxes/index.js';
import { ScoreBound } from './score-bound.js';
import { scoresOnDevice } from './scores-gpu.js';

function boundInF64(bound: ScoreBound, cell: Cell, threshold: number): number {
  const { columns, middle, counts, slopes, bends, quota } = bound;
  const centre = bound.tree.centre(cell);
  let sum = bound.constant + bound.spread(cell.depth) + threshold * (quota?.most ?? 0);
  centre.forEach((u, side) => (sum += (slopes[side] - bends[side] * u) * u));
  middle.forEach((own, i) => {
    const score = centre.reduce((total, u, side) => total + u * columns[side][i], own);
    sum += Math.max(0, score - threshold * counts[i]);
  });
  return sum;
}

function scoreCheck(name: string, sample: Sample): KernelCheck {
  return {
    name,
    kernels: ['scores/scores', 'boxes/sift'],
    run(session, gpu) {
      const model = sampleModel(sample);
      const columns = ScaledModel.of(model).columns.slice(0, sample.rank);
      const bound = new ScoreBound(model, {
        low: columns.map(() => -1 / 4),
        high: columns.map(() => 1 / 4),
        slopes: columns.map(() => 0),
        bends: columns.map(({ coefficients }) => coefficients[2]),
        constant: 0,
      });
      // A power of two is not rounded on its way to the device.
      const threshold = sample.k ? 2 ** Math.floor(Math.log2(bound.drift(0) / 4)) : 0;
      return compareCells(session, gpu, {
        trees: [bound.tree],
        bound: scoresOnDevice(bound, gpu, -Infinity)!,
        threshold,
        twin(child) {
          const own = boundInF64(bound, child, threshold);
          // The device goes only so deep that its allowances stay under about the spread of the level above.
          return [own - bound.allowance, own + bound.spread(child.depth - 4)];
        },
      });
    },
  };
}

export const SCORE_CHECKS = [
  scoreCheck('Bounds of cells, with entries of 70 bits', { rank: 5, size: 700, bits: 70 }),
  scoreCheck('Bounds of cells, with a size k', { rank: 5, size: 700, bits: 70, k: 200 }),
];
