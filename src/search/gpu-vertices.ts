import { VertexLane } from '../arrangement/gpu-batches.js';
import { wordCount } from '../arrangement/reduce.js';
import type { Lane } from '../arrangement/scan.js';
import type { RankRange } from '../arrangement/subsets.js';
import { MOST_BINDING_WORDS, type Gpu } from '../backends/gpu/protocol.js';
import type { Session } from '../backends/session.js';
import { GpuError } from '../errors.js';
import type { ScaledModel } from './scaled.js';
import { fixedPointRows, type Candidates, type VertexJob } from './vertex-walker.js';

const FIXED_POINT = 2 ** 30;

/** The sums of every subset of each eight rows. */
function byteSums(table: Float64Array, rows: number, width: number): Int32Array {
  const words = 4 * wordCount(rows) * 256 * width;
  if (words > MOST_BINDING_WORDS) throw new GpuError(`${rows} items are too many to enumerate on the GPU`);
  const sums = new Int32Array(words);
  for (let position = 0; 8 * position < rows; position++) {
    for (let byte = 1; byte < 256; byte++) {
      const row = 8 * position + 31 - Math.clz32(byte & -byte);
      const [to, from] = [byte, byte & (byte - 1)].map((subset) => (position * 256 + subset) * width);
      for (let c = 0; c < width && row < rows; c++) sums[to + c] = sums[from + c] + table[row * width + c];
    }
  }
  return sums;
}

/** The struct Objective of shaders/reconstruct.wgsl. */
function objectiveTable({ model, rows }: VertexJob, { columns }: ScaledModel, table: Float64Array): Int32Array {
  const width = columns.length + 1;
  const integers = new Int32Array(4 + 4 * width);
  const floats = new Float32Array(integers.buffer);
  table.forEach((entry, i) => (integers[4 + 4 * (i % width) + 3] += entry));
  integers.set([model.groups[0].least, model.groups[0].most, integers[integers.length - 1] - rows.length]);
  floats[3] = (rows.length + 1) / FIXED_POINT;
  columns.forEach(({ offset, coefficients }, j) =>
    floats.set([offset, coefficients[1], coefficients[2] ?? 0], 4 + 4 * j),
  );
  return integers;
}

/** The kernels dismiss the rays that cannot reach `best()`, and `confirm` examines the rest on the host. */
export function vertexLane(
  session: Session,
  gpu: Gpu,
  job: VertexJob,
  scaled: ScaledModel,
  best: () => bigint,
  confirm: (ranges: RankRange[]) => Candidates,
): Lane<Candidates> {
  const table = fixedPointRows(job, scaled, FIXED_POINT);
  const constants = { R: `${scaled.rank}u`, SIZED: `${job.sized}`, FIXED_POINT: '0x1p-30f' };
  return new VertexLane<Candidates>(session, gpu, job.rows, {
    firstRow: 0,
    earlierRowsOnly: false,
    stages: [{ kernel: 'reconstruct', constants }],
    tables: {
      byte_sums: byteSums(table, job.rows.length, scaled.rank + 2),
      objective: objectiveTable(job, scaled, table),
    },
    extend() {
      const goal = scaled.below(best());
      // Lowered by more than rounding to f32, and the kernel's subtractions from it, can raise it.
      return { goal: goal - Math.abs(goal) * 2 ** -20 };
    },
    async settle({ to }, _, passed) {
      const confirmed = passed.length > 0 ? session.onHost(() => confirm(passed)) : undefined;
      const { exactTests = 0, faces = 0 } = confirmed?.stats ?? {};
      return { reached: to, seconds: 0, best: confirmed?.best, stats: { exactTests, faces } };
    },
  });
}
