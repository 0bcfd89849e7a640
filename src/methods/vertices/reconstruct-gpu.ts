// Sets up shaders/vertices/reconstruct.wgsl, which dismisses the vertices that cannot reach the cutoff.
import { wordCount } from '../../arrangement/reduce.js';
import { SubsetLane } from '../../arrangement/subsets-gpu.js';
import { packStruct } from '../../backends/gpu/layout.js';
import { MOST_BINDING_WORDS, type Gpu } from '../../backends/gpu/protocol.js';
import type { RankRange } from '../../backends/ranks.js';
import type { Lane } from '../../backends/scheduler.js';
import type { Session } from '../../backends/session.js';
import { GpuError } from '../../errors.js';
import type { ScaledModel } from '../../model/scaled.js';
import { fixedPointRows, type Candidates, type VertexJob } from './reconstruct-cpu.js';

/** No sum of scaled entries reaches 1, so in this fixed point every sum fits an i32. */
const FIXED_POINT = 2 ** 30;

/** For each eight consecutive rows, and each of their 256 subsets, the `width` sums of the columns. */
function byteSums(rows: number[][], width: number): Int32Array {
  const words = 4 * wordCount(rows.length) * 256 * width;
  if (words > MOST_BINDING_WORDS) throw new GpuError(`${rows.length} items are too many to enumerate on the GPU`);
  const sums = new Int32Array(words);
  for (let position = 0; 8 * position < rows.length; position++) {
    for (let byte = 1; byte < 256; byte++) {
      const row = rows[8 * position + 31 - Math.clz32(byte & -byte)] ?? [];
      const to = (position * 256 + byte) * width;
      const from = (position * 256 + (byte & (byte - 1))) * width;
      for (let c = 0; c < row.length; c++) sums[to + c] = sums[from + c] + row[c];
    }
  }
  return sums;
}

function objectiveTable(
  { model, sized }: VertexJob,
  { columns }: ScaledModel,
  rows: number[][],
  width: number,
): Uint32Array {
  const totals = new Int32Array(width);
  for (const row of rows) row.forEach((entry, c) => (totals[c] += entry));
  return packStruct('Objective', {
    least: model.groups[0].least,
    most: model.groups[0].most,
    duplicates: sized ? totals[columns.length] - rows.length : 0,
    // Each row is rounded by at most half a step. The rest covers the errors of f64 before that, and of f32 after it.
    sum_error: (rows.length + 1) / FIXED_POINT,
    totals,
    terms: columns.flatMap(({ offset, coefficients }) => [offset, coefficients[1], coefficients[2] ?? 0, 0]),
  });
}

/** The kernels dismiss the rays that cannot reach `best()`, and `walk` examines the rest on the threads. */
export function vertexLane(
  session: Session,
  gpu: Gpu,
  job: VertexJob,
  scaled: ScaledModel,
  best: () => bigint,
  walk: (ranges: RankRange[]) => Promise<Candidates>,
): Lane<Candidates> {
  const table = fixedPointRows(job, scaled, FIXED_POINT);
  const stride = scaled.rank + 2;
  const used = scaled.rank + 1 + Number(job.sized);
  const rows = job.items.map((_, row) => Array.from(table.subarray(row * stride, row * stride + used)));
  const quads = Math.ceil(used / 4);
  const constants = {
    R: scaled.rank,
    QUADS: quads,
    SIZED: job.sized,
    FIXED_POINT: `${1 / FIXED_POINT}f`,
  };
  return new SubsetLane<Candidates>(session, gpu, job.rows, {
    firstRow: 0,
    earlierRowsOnly: false,
    stages: [{ kernel: 'reconstruct', constants }],
    tables: {
      byte_sums: byteSums(rows, 4 * quads),
      objective: objectiveTable(job, scaled, rows, 4 * quads),
    },
    extend: () => ({ cutoff: scaled.below(best()) }),
    walk: (range) => walk([range]),
    async settle(to, _, passed) {
      const confirmed = passed.length > 0 ? await walk(passed) : undefined;
      const { exactTests = 0, faces = 0 } = confirmed?.stats ?? {};
      return { reached: to, seconds: 0, best: confirmed?.best, stats: { exactTests, faces } };
    },
  });
}
