// Adds up planes on the device, with the kernels in shaders/orbits/.
import { adaptedSize, BATCH_SECONDS, GpuJob } from '../../backends/gpu/job.js';
import { packStruct } from '../../backends/gpu/layout.js';
import { MOST_BINDING_WORDS, type Gpu } from '../../backends/gpu/protocol.js';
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
/** With more, the buckets of one plane might not fit a binding, nor a line's loops llvmpipe's limit. */
const MOST_HYPERPLANES = 4096;
/** A dispatch has at most 65,535 workgroups of 64, and this many traces also fit one binding. */
const MOST_INVOCATIONS = 4_000_000;
/** The sizes of the structs in planes.wgsl. */
const WORDS = { trace: 7, line: 2, chosen: 3, resultsHeader: 2, totalsHeader: 2 };
/** Lines take their buckets in blocks of this many, so that 32 bits can count what a batch needs. */
const BLOCK = 32;
const MOST_BLOCKS = MOST_BINDING_WORDS / BLOCK;
/** A batch gets this many times the room that as many planes of recent batches needed. */
const SPARE_ROOM = 1.5;

export function fitsKernels({ modular, rows }: OrbitJob): boolean {
  return modular !== undefined && rows.length <= MOST_HYPERPLANES;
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

/** Adds up the planes' `Totals`. The work is the number of crossings, as on the threads. */
function addTotals(totals: Uint32Array, moduli: readonly number[]): { sums: number[]; work: number } {
  const sums = new Array<number>(2 * moduli.length).fill(0);
  let work = 0;
  for (let at = 0; at < totals.length; at += WORDS.totalsHeader + sums.length) {
    work += totals[at] * totals[at + 1];
    for (let index = 0; index < sums.length; index++) sums[index] += totals[at + WORDS.totalsHeader + index];
  }
  return { sums: sums.map((sum, index) => sum % moduli[index % moduli.length]), work };
}

export class PlaneLane implements Lane<FlatResult> {
  readonly slots = BATCHES_IN_FLIGHT;
  readonly ready: Promise<unknown>;
  private readonly device: GpuJob;
  private readonly routines: Routines;
  private readonly mostPlanes: number;
  /** In planes. It adapts to the time that batches take. */
  private batchSize: number;
  /** What a plane needed in recent batches. */
  private readonly needs: { chosen: number; blocks: number };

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
      BLOCK,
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
    this.needs = { chosen: rows.length / 4, blocks: rows.length ** 2 / (4 * BLOCK) };
    this.batchSize = Math.min(this.mostPlanes, Math.ceil((2 ** 20 * session.caution) / rows.length ** 2));
    // Drivers put off compiling until a kernel has work, so a lane that joins the threads first runs one plane.
    this.ready = session.gpu ? Promise.resolve() : this.run(0, 1);
  }

  take([range]: RankRange[]): { to: bigint; result: Promise<FlatResult> } {
    const from = Number(range.from);
    const fitting = Math.max(1, Math.floor(MOST_BLOCKS / (SPARE_ROOM * this.needs.blocks)));
    const to = Math.min(Number(range.to), from + Math.min(this.batchSize, fitting));
    return { to: BigInt(to), result: this.run(from, to) };
  }

  close(): void {
    this.device.close();
  }

  /** If the batch lacks room, the result covers no planes, and the scheduler offers them again. */
  private async run(from: number, to: number): Promise<FlatResult> {
    const { rows, moduli } = this.job;
    const count = to - from;
    const threads = count * rows.length;
    const { needs } = this;
    const chosen = Math.min(threads, Math.ceil(SPARE_ROOM * needs.chosen * count));
    const blocks = Math.min(MOST_BLOCKS, Math.ceil(SPARE_ROOM * needs.blocks * count));
    const { outputs, seconds } = await this.device.run({
      inputs: {
        params: packStruct('PlaneBatch', { planes: count, chosen, blocks, two: 2 }),
        planes: this.session.onHost(() => this.describe(from, to)),
      },
      outputs: { results: WORDS.resultsHeader + count * (WORDS.totalsHeader + 2 * moduli.length) },
      scratch: {
        traces: WORDS.trace * threads,
        lines: WORDS.line * threads,
        chosen: WORDS.chosen * threads,
        buckets: BLOCK * blocks,
      },
      dispatches: [threads, threads, threads, chosen].map((size, stage) => ({ stage, threads: size, chunks: 1 })),
    });
    const [neededChosen, neededBlocks] = outputs.results;
    needs.chosen = Math.max(neededChosen / count, (3 / 4) * needs.chosen, 1);
    needs.blocks = Math.max(neededBlocks / count, (3 / 4) * needs.blocks, 1);
    if (neededChosen > chosen || neededBlocks > blocks)
      return { sums: moduli.flatMap(() => [0, 0]), reached: BigInt(from), seconds, stats: {} };

    // A batch that was cut short by the end of the planes says little of a full one.
    if (2 * count > this.batchSize)
      this.batchSize = Math.min(this.mostPlanes, adaptedSize(count, seconds, BATCH_SECONDS * this.session.caution));
    const { sums, work } = addTotals(outputs.results.subarray(WORDS.resultsHeader), moduli);
    return { sums, reached: BigInt(to), seconds, stats: { flats: count, planes: count, work } };
  }

  /** The buffer `planes`. The host finds each plane's basis, which on the device would be one long loop. */
  private describe(from: number, to: number): Uint32Array {
    const { rows, moduli } = this.job;
    const { prime } = this.job.modular!;
    const { calls, flat, flatBasis } = this.routines;
    const dimension = rows[0].length;
    const basisStride = padded(dimension);
    const records = this.planes.slice(from, to);
    const recordsAt = (to - from) * (1 + 3 * dimension);
    const buffer = new Uint32Array(recordsAt + records.length);
    buffer.set(records, recordsAt);
    for (let start = 0, at = 0; start < records.length; at += 1 + 3 * dimension) {
      const length = recordLength(records, start, moduli.length);
      for (let i = 0; i < length; i++) flat[i] = records[start + i];
      calls.findFlatBasis(dimension - 3);
      buffer[at] = recordsAt + start;
      for (let vector = 0; vector < 3; vector++) {
        for (let c = 0; c < dimension; c++) {
          const entry = flatBasis[vector * basisStride + c];
          buffer[at + 1 + vector * dimension + c] = entry < 0 ? entry + prime : entry;
        }
      }
      start += length;
    }
    return buffer;
  }
}
