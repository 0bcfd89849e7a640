import { GpuJob, readTally } from '../backends/gpu/job.js';
import { packStruct } from '../backends/gpu/layout.js';
import { COUNTER, MOST_BINDING_WORDS, type Batch, type Gpu, type Stage, type Words } from '../backends/gpu/protocol.js';
import { type RankRange } from '../backends/ranks.js';
import { adaptedSize, type Lane } from '../backends/scheduler.js';
import type { Session } from '../backends/session.js';
import { GpuError } from '../errors.js';
import { min } from '../exact/bigint.js';
import { columnExponents, minorBound, toFloat32, type Normals } from './normals.js';
import { wordCount } from './reduce.js';
import { binomial, rankOf, subsetAt } from './subsets.js';

const MOST_DIMENSIONS = 16;
/** Long enough to hide a round trip, and far from any watchdog. */
const BATCH_SECONDS = 0.06;
const BATCHES_IN_FLIGHT = 3;
const MOST_SLOTS = 2 ** 21;
const MOST_RANK = 2n ** 31n;
/** Keeps each invocation of classify.wgsl short, however many rows there are. */
const ROWS_PER_CHUNK = 2048;

/** What a use of the pipeline adds to solve.wgsl and classify.wgsl. */
export interface Finisher<Result> {
  /** Subsets are drawn from the rows from this one on. */
  firstRow: 0 | 1;
  /** Whether only the rows before a basis matter. */
  earlierRowsOnly: boolean;
  /** Rows to classify for a second time, with `inputStage`. */
  inputRows?: Normals;
  stages: Stage[];
  tables: Record<string, Words>;
  /** The most slots in a batch. */
  mostSlots?: number;
  /** A batch's further outputs and parameters. */
  extend(slots: number): { outputs?: Batch['outputs']; chamberCapacity?: number; goal?: number };
  /** Makes a batch's result from its outputs and the ranks that it passed up, in order. */
  settle(range: RankRange, outputs: Record<string, Uint32Array>, passed: RankRange[]): Promise<Result>;
}

export const inputStage: Stage = {
  kernel: 'classify',
  constants: { INPUT_ROWS: 'true' },
  bind: { row_quads: 'input_quads' },
};

function binomialTable(rows: number, dimension: number): Uint32Array {
  const table = new Uint32Array(rows * dimension).fill(1, 0, rows);
  for (let k = 1; k < dimension; k++) {
    for (let n = 1; n < rows; n++) {
      table[k * rows + n] = Math.min(0xffffffff, table[k * rows + n - 1] + table[(k - 1) * rows + n - 1]);
    }
  }
  return table;
}

/** Each coordinate of four rows side by side, as classify.wgsl loads them. */
function inQuads(table: Float32Array, dimension: number): Float32Array {
  const quads = new Float32Array(table.length + 3 * dimension);
  table.forEach((entry, i) => {
    const row = Math.floor(i / dimension);
    quads[4 * ((row >> 2) * dimension + (i % dimension)) + (row & 3)] = entry;
  });
  return quads;
}

/** The vertex pipeline: the host names a run of subsets, and kernels expand, solve, classify and finish them. */
export class VertexLane<Result> implements Lane<Result> {
  readonly slots = BATCHES_IN_FLIGHT;
  size: bigint;
  private readonly job: GpuJob;
  private readonly stages: Stage[];
  private readonly dimension: number;
  private readonly words: number;
  private readonly mostSlots: bigint;
  private readonly gap: number;
  private passCapacity = 63;

  constructor(
    private readonly session: Session,
    gpu: Gpu,
    private readonly rows: Normals,
    private readonly finisher: Finisher<Result>,
  ) {
    const dimension = (this.dimension = rows[0].length);
    if (dimension > MOST_DIMENSIONS) {
      throw new GpuError(`the kernels solve systems of up to ${MOST_DIMENSIONS} unknowns, and this needs ${dimension}`);
    }
    const { inputRows, firstRow, earlierRowsOnly } = finisher;
    const minors = minorBound(rows, dimension);
    // A nonzero ratio of minors is at least this, once it is large enough for f32 to make use of.
    const gap = (this.gap = minors < 2 ** 20 ? 0.99 / minors : 0);
    const exponents = columnExponents(rows);
    const normals = toFloat32(rows, exponents, gap > 0);
    const tables: Record<string, Words> = {
      ...finisher.tables,
      normals,
      row_quads: inQuads(normals, dimension),
      residues: Uint32Array.from(rows.flat(), (entry) => Number(BigInt.asUintN(32, entry))),
      binomials: binomialTable(rows.length, dimension),
    };
    if (inputRows) tables.input_quads = inQuads(toFloat32(inputRows, exponents, gap > 0), dimension);

    const constants: Record<string, Stage['constants']> = {
      solve: { FIRST_ROW: `${firstRow}u` },
      classify: { INPUT_ROWS: 'false', EARLIER_ROWS_ONLY: 'false', ROWS_PER_CHUNK: `${ROWS_PER_CHUNK}u` },
      canonical: { SMALL_MINORS: `${minors < 2 ** 32}` },
      reconstruct: { SMALL_MINORS: `${minors < 2 ** 32}` },
      chambers: { FIRST_ROW: `${firstRow}u` },
    };
    const first: Stage[] = [
      { kernel: 'solve', constants: {} },
      { kernel: 'classify', constants: { EARLIER_ROWS_ONLY: `${earlierRowsOnly}` } },
    ];
    this.stages = [...first, ...finisher.stages].map((stage) => ({
      ...stage,
      constants: { D: `${dimension}u`, ...constants[stage.kernel], ...stage.constants },
    }));
    this.job = new GpuJob(session, gpu, { stages: this.stages, tables });

    this.words = wordCount(Math.max(rows.length, inputRows?.length ?? 0));
    const fitting = Math.floor(MOST_BINDING_WORDS / Math.max(2 * this.words + 1, dimension + 1) / 16) * 8;
    this.mostSlots = BigInt(Math.max(1, Math.min(MOST_SLOTS, fitting, finisher.mostSlots ?? Infinity)));
    this.size = BigInt(Math.ceil(2 ** 22 / (rows.length + 256)));
  }

  async run([range]: RankRange[]): Promise<Result> {
    const { session } = this;
    const { batch, slots, signTests } = session.onHost(() => this.describe(range));
    const { outputs, kernelSeconds } = await this.job.run(batch);
    const { from } = range;
    const [passedCount] = outputs.passed;
    if (passedCount >= outputs.passed.length) {
      this.passCapacity = Math.max(this.passCapacity, 2 * passedCount);
      return this.run([range]);
    }
    const size = adaptedSize(BigInt(slots), kernelSeconds, BATCH_SECONDS);
    if (BigInt(2 * slots) > this.size || size > this.size) this.size = min(size, this.mostSlots);

    const leftF32 = readTally(outputs.tallies, COUNTER.LEFT_F32);
    session.count({ subsets: slots, gpuSignTests: signTests, leftF32, passedUp: passedCount });
    const passed = Array.from(outputs.passed.slice(1, 1 + passedCount).sort(), (slot) => from + BigInt(slot));
    const singles = passed.map((rank) => ({ from: rank, to: rank + 1n }));
    return this.finisher.settle({ from, to: from + BigInt(slots) }, outputs, singles);
  }

  close(): void {
    this.job.close();
  }

  /** Ranks pass 2^32, so a batch stays within the subsets that share enough of their largest elements. */
  private describe({ from, to }: RankRange): { batch: Batch; slots: number; signTests: number } {
    const { dimension, rows, finisher, passCapacity } = this;
    const universe = rows.length - finisher.firstRow;
    const subset = subsetAt(from, dimension - 1, universe);
    let expanded = dimension - 1;
    while (rankOf(subset.slice(0, expanded)) >= MOST_RANK) expanded--;
    const firstRank = rankOf(subset.slice(0, expanded));
    const sharing = binomial(subset[expanded] ?? universe, expanded) - firstRank;
    const slots = Number(min(min(to - from, sharing), this.mostSlots));
    const stride = 8 * Math.ceil(slots / 8);
    const inputRows = finisher.inputRows?.length ?? 0;
    const { outputs, chamberCapacity = 0, goal = 0 } = finisher.extend(slots);

    const params = packStruct('Batch', {
      slots,
      stride,
      two: 2,
      first_rank: Number(firstRank),
      expanded,
      rows: rows.length,
      input_rows: inputRows,
      pass_capacity: passCapacity,
      chamber_capacity: chamberCapacity,
      goal,
      gap: this.gap,
      prefix: Array.from({ length: MOST_DIMENSIONS }, (_, k) => subset[k - 1] ?? 0),
    });
    const dispatches = this.stages.map(({ kernel, bind }, stage) =>
      kernel === 'classify'
        ? { stage, threads: stride / 8, chunks: Math.ceil((bind ? inputRows : rows.length) / ROWS_PER_CHUNK) }
        : { stage, threads: slots, chunks: 1 },
    );
    const scratch = { bases: dimension * stride, rays: (dimension + 1) * stride, signs: (2 * this.words + 1) * stride };
    const batch = { inputs: { params }, outputs: { ...outputs, passed: passCapacity + 1 }, scratch, dispatches };
    // An estimate where rows are cut off: in three dimensions at the smallest element, else at the second largest.
    const earlier = dimension > 3 ? subset[dimension - 3] : ((dimension - 2) * subset[dimension - 2]) / 2;
    return { batch, slots, signTests: slots * ((finisher.earlierRowsOnly ? earlier : rows.length) + inputRows) };
  }
}
