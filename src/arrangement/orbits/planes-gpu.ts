// Adds up planes on the device, with the kernels in shaders/orbits/.
import { adaptedSize, BATCH_SECONDS, GpuJob } from '../../backends/gpu/job.js';
import { packStruct } from '../../backends/gpu/layout.js';
import type { Gpu } from '../../backends/gpu/protocol.js';
import type { RankRange } from '../../backends/ranks.js';
import type { Lane } from '../../backends/scheduler.js';
import type { Session } from '../../backends/session.js';
import { MOST_COLOURED, padded } from './colours.js';
import type { FlatResult } from './flats-cpu.js';
import { recordLength, type FlatTable } from './flats.js';
import type { OrbitJob } from './plan.js';
import { loadRoutines, reciprocalTable, type Routines } from './routines.js';
import { inversesUpTo } from './whitney.js';

const KERNELS = ['orbits/restrict', 'orbits/lines', 'orbits/shares', 'orbits/points'];
const BATCHES_IN_FLIGHT = 3;
/** An invocation's buckets, with its other variables, must fit the 8 KiB of private memory that every device has. */
const MOST_BUCKETS = 1920;
/** A dispatch has at most 65,535 workgroups of 64, and this many traces also fit one binding. */
const MOST_INVOCATIONS = 4_000_000;
/** The sizes of the structs in planes.wgsl. */
const WORDS = { trace: 7, line: 2, chosen: 2, resultsHeader: 2 };
/** `work` in planes.wgsl counts crossings in this unit. */
const WORK_UNIT = 64;

/** One for each place on a line, or else enough to leave a hash table half empty. */
function bucketCount({ rows, modular }: OrbitJob): number {
  return Math.min(modular!.prime + 1, 2 * rows.length);
}

export function fitsKernels(job: OrbitJob): boolean {
  return job.modular !== undefined && bucketCount(job) <= MOST_BUCKETS;
}

/** The job's tables in one buffer, and the constants that say where each starts. */
function packTables(job: OrbitJob): { tables: Uint32Array; starts: Record<string, number> } {
  const { rows, colours, moduli } = job;
  const { prime, residues } = job.modular!;
  const dimension = rows[0].length;
  const parts: Record<string, ArrayLike<number>> = {
    // The rows are transposed, so that neighbouring invocations read neighbouring words.
    ROWS_AT: residues.map((_, at) => residues[(at % rows.length) * dimension + Math.floor(at / rows.length)]),
    INVERSES_AT: inversesUpTo(prime - 1, prime),
    OWN_COLOURS_AT: colours.own,
    PAIRS_AT: new Uint32Array(colours.pairs.buffer),
    MODULI_AT: moduli,
    RECIPROCALS_AT: new Uint32Array(reciprocalTable(job).buffer),
  };
  const tables = new Uint32Array(Object.values(parts).reduce((sum, part) => sum + part.length, 0));
  const starts: Record<string, number> = {};
  let at = 0;
  for (const [name, part] of Object.entries(parts)) {
    starts[name] = at;
    tables.set(part, at);
    at += part.length;
  }
  return { tables, starts };
}

export class PlaneLane implements Lane<FlatResult> {
  readonly slots = BATCHES_IN_FLIGHT;
  readonly ready: Promise<unknown>;
  private readonly device: GpuJob;
  private readonly routines: Routines;
  private readonly mostPlanes: number;
  /** In planes. It adapts to the time that batches take. */
  private batchSize: number;

  constructor(
    private readonly session: Session,
    gpu: Gpu,
    private readonly job: OrbitJob,
    private readonly planes: FlatTable,
  ) {
    const { rows, moduli, colours, modular } = job;
    const { tables, starts } = packTables(job);
    const constants = {
      D: rows[0].length,
      HYPERPLANES: rows.length,
      PRIME: modular!.prime,
      BUCKETS: bucketCount(job),
      MODULI: moduli.length,
      MODULUS_PAIRS: moduli.length / 2,
      PAIR_STRIDE: colours.stride,
      MOST_COLOURED,
      ...starts,
    };
    const stages = KERNELS.map((kernel) => ({ kernel, constants }));
    this.device = new GpuJob(session, gpu, { stages, tables: { tables } });
    this.routines = loadRoutines({ ...job, moves: [] });
    this.mostPlanes = Math.floor(MOST_INVOCATIONS / Math.max(rows.length, 4 * (rows[0].length + moduli.length)));
    this.batchSize = Math.min(this.mostPlanes, Math.ceil((2 ** 20 * session.caution) / rows.length ** 2));
    // Drivers put off compiling until a kernel has work, so a lane that joins the threads first runs one plane.
    this.ready = session.gpu ? Promise.resolve() : this.run(0, 1);
  }

  take([range]: RankRange[]): { to: bigint; result: Promise<FlatResult> } {
    const from = Number(range.from);
    const to = Math.min(Number(range.to), from + this.batchSize);
    return { to: BigInt(to), result: this.run(from, to) };
  }

  close(): void {
    this.device.close();
  }

  private async run(from: number, to: number): Promise<FlatResult> {
    const { rows, moduli } = this.job;
    const count = to - from;
    const threads = count * rows.length;
    const totalsWords = 1 + 2 * moduli.length;
    const { outputs, seconds } = await this.device.run({
      inputs: this.session.onHost(() => this.describe(from, to)),
      outputs: { results: WORDS.resultsHeader + count * totalsWords },
      scratch: { traces: WORDS.trace * threads, lines: WORDS.line * threads, chosen: WORDS.chosen * threads },
      dispatches: KERNELS.map((_, stage) => ({ stage, threads, chunks: 1 })),
    });
    // A batch that was cut short by the end of the planes says little of a full one.
    if (2 * count > this.batchSize)
      this.batchSize = Math.min(this.mostPlanes, adaptedSize(count, seconds, BATCH_SECONDS * this.session.caution));

    const { results } = outputs;
    const sums = new Array<number>(2 * moduli.length).fill(0);
    for (let at = WORDS.resultsHeader; at < results.length; at += totalsWords)
      for (let index = 0; index < sums.length; index++) sums[index] += results[at + 1 + index];
    return {
      sums: sums.map((sum, index) => sum % moduli[index % moduli.length]),
      reached: BigInt(to),
      seconds,
      stats: { flats: count, planes: count, work: WORK_UNIT * results[1] },
    };
  }

  /** The inputs of a batch. The host finds each plane's basis, a small elimination that would be one long loop on the device. */
  private describe(from: number, to: number): Record<string, Uint32Array> {
    const { rows, moduli } = this.job;
    const { prime } = this.job.modular!;
    const { calls, flat, flatBasis } = this.routines;
    const dimension = rows[0].length;
    const basisStride = padded(dimension);
    const records = this.planes.slice(from, to);
    const planes = new Uint32Array((to - from) * (1 + 3 * dimension));
    for (let start = 0, at = 0; start < records.length; at += 1 + 3 * dimension) {
      const length = recordLength(records, start, moduli.length);
      for (let i = 0; i < length; i++) flat[i] = records[start + i];
      calls.findFlatBasis(dimension - 3);
      planes[at] = start;
      for (let vector = 0; vector < 3; vector++) {
        for (let c = 0; c < dimension; c++) {
          const entry = flatBasis[vector * basisStride + c];
          planes[at + 1 + vector * dimension + c] = entry < 0 ? entry + prime : entry;
        }
      }
      start += length;
    }
    const params = packStruct('PlaneBatch', { planes: to - from, two: 2 });
    return { params, planes, records: new Uint32Array(records) };
  }
}
