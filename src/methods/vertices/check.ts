// Sees that shaders/vertices/reconstruct.wgsl passes up the best vertex of each range of ranks, and dismisses most others.
import { binomial } from '../../arrangement/subsets.js';
import type { KernelCheck } from '../../backends/gpu/check.js';
import type { RankRange } from '../../backends/ranks.js';
import { max } from '../../exact/bigint.js';
import { sampleModel, type Sample } from '../../model/samples.js';
import { ScaledModel } from '../../model/scaled.js';
import { vertexArrangement, vertexWork, type Candidates } from './reconstruct-cpu.js';
import { vertexLane } from './reconstruct-gpu.js';

const RANGES = 24n;

function vertexCheck(name: string, sample: Sample): KernelCheck {
  return {
    name,
    kernels: ['subsets/solve', 'subsets/classify', 'vertices/reconstruct'],
    async run(session, gpu) {
      const model = sampleModel(sample);
      const scaled = ScaledModel.of(model);
      const lowest = -scaled.largestUnder(scaled.upperBound);
      const job = { ...vertexArrangement(model), model, cutoff: lowest };
      const total = binomial(job.rows.length, job.rows[0].length - 1);
      let cutoff = lowest;
      let walked = 0n;
      const walk = (ranges: RankRange[], best: bigint): Candidates =>
        vertexWork.prepare(job)({ ranges, skip: 0, seconds: Infinity, best });
      const confirm = async (ranges: RankRange[]): Promise<Candidates> => {
        for (const { from, to } of ranges) walked += to - from;
        return walk(ranges, cutoff);
      };
      const lane = vertexLane(session, gpu, job, scaled, () => cutoff, confirm);
      try {
        for (let part = 0n; part < RANGES; part++) {
          const range = { from: (total * part) / RANGES, to: (total * (part + 1n)) / RANGES };
          // The best point is right at the cutoff, so any bound that is too low loses it.
          cutoff = walk([range], lowest).best?.value ?? lowest;
          let found = lowest;
          for (let { from } = range; from < range.to;) {
            const { reached, best } = await lane.take([{ from, to: range.to }], 0).result;
            found = max(found, best?.value ?? lowest);
            from = reached;
          }
          if (found !== cutoff) return `the best vertex of ranks ${range.from} to ${range.to} was dismissed`;
        }
      } finally {
        lane.close();
      }
      return 2n * walked < total ? undefined : `it left ${walked} of ${total} vertices to the CPU`;
    },
  };
}

export const VERTEX_CHECKS = [
  vertexCheck('Best vertices, with entries of 60 bits', { rank: 2, size: 90, bits: 60 }),
  vertexCheck('Best vertices, with ties and a size k', { rank: 2, size: 40, bits: 3, k: 13 }),
];
