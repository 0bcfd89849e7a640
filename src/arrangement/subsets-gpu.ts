// Drives the kernels that visit an arrangement's vertices. Each subset of a batch has a slot. The kernels solve for its
// ray and find the side of every row, and then run a `Finisher`'s stages. What they cannot settle is passed up to the
// host.
import { adaptedSize, BATCH_SECONDS, GpuJob, readTally } from '../backends/gpu/job.js';
import { packStruct } from '../backends/gpu/layout.js';
import { COUNTER, MOST_BINDING_WORDS, type Batch, type Gpu, type Stage, type Words } from '../backends/gpu/protocol.js';
import type { RankRange } from '../backends/ranks.js';
import type { Lane } from '../backends/scheduler.js';
import type { Session } from '../backends/session.js';
import { GpuError } from '../errors.js';
import { columnExponents, minorBound, toFloat32, type Normals } from './normals.js';
import { Prefixes, type Runs } from './prefixes.js';
import { wordCount } from './reduce.js';
import { residueTable } from './residues.js';

const MOST_DIMENSIONS = 16;
const BATCHES_IN_FLIGHT = 3;
const MOST_SLOTS = 2 ** 21;
/** Keeps each invocation of classify.wgsl short, however many rows there are. */
const ROWS_PER_CHUNK = 2048;
/** A slot that is passed up takes this many words: the slot, and the place and length that a listing kept for it. */
const PASSED_WORDS = 3;
/** A subset that is passed up costs a thread about as much as this many consecutive ones, which share their work. */
const COST_OF_PASSING = 24;

/** A subset that the kernels could not settle. In a listing, `length` chambers from `place` on were kept for it. */
export interface Passed extends RankRange {
  place: number;
  length: number;
}

/** What a use of the pipeline adds to solve.wgsl and classify.wgsl. */
export interface Finisher<Result> {
  /** Subsets are drawn from the rows from this one on. */
  firstRow: 0 | 1;
  /** Whether only the rows before a basis matter. */
  earlierRowsOnly: boolean;
  /** The input's own hyperplanes, for a listing. `inputStage` finds their sides. */
  inputRows?: Normals;
  /** Each runs once for every slot, unless `threads` says otherwise. */
  stages: (Stage & { threads?(slots: number): number })[];
  tables: Record<string, Words>;
  /** The most slots in a batch. */
  mostSlots?: number;
  /** A batch's further buffers and parameters. */
  extend(slots: number): Partial<Pick<Batch, 'outputs' | 'scratch'>> & { chamberCapacity?: number; cutoff?: number };
  /** Whether an output was too small, so that the batch must be extended and run again. */
  overflowed?(outputs: Record<string, Uint32Array>, slots: number): boolean;
  /** Makes a batch's result from its outputs and what it passed up, in order. */
  settle(to: bigint, outputs: Record<string, Uint32Array>, passed: Passed[]): Promise<Result>;
  /** Walks ranks on the threads instead. */
  walk(range: RankRange, skip: number): Promise<Result>;
}

export const inputStage: Stage = {
  kernel: 'classify',
  constants: { INPUT_ROWS: true },
  bind: { row_quads: 'input_quads' },
};

/** C(n, k) at k · rows + n, capped at 2^32 − 1. */
export function binomialTable(rows: number, dimension: number): Uint32Array {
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
export class SubsetLane<Result> implements Lane<Result> {
  readonly slots = BATCHES_IN_FLIGHT;
  readonly ready: Promise<unknown>;
  hinders = false;
  /** Batches go to the last job. The one with primes is slower, so it is added only once many ties need it. */
  private readonly jobs: GpuJob[];
  private withPrimes?: () => GpuJob;
  private readonly prefixes: Prefixes;
  private readonly stages: Finisher<Result>['stages'];
  private readonly dimension: number;
  private readonly words: number;
  private readonly mostSlots: number;
  private readonly gap: number;
  /** In slots. It adapts to the time that batches take. */
  private batchSize: number;
  /**
   * How many elements of a subset the kernel works out. With fewer, the host can leave out more subsets that have no
   * vertex.
   */
  private expanded: number;
  /** How many slots a batch can pass up. At first they and their count just fill the smallest buffer, of 64 words. */
  private passCapacity = 21;
  /** The work that recent batches saved the threads, in subsets: their slots, less the cost of what they passed up. */
  private saving = 0;

  constructor(
    private readonly session: Session,
    private readonly gpu: Gpu,
    private readonly rows: Normals,
    private readonly finisher: Finisher<Result>,
  ) {
    const dimension = rows[0].length;
    this.dimension = dimension;
    if (dimension > MOST_DIMENSIONS) {
      throw new GpuError(
        `the kernels solve systems of up to ${MOST_DIMENSIONS} unknowns, and this needs ${dimension}`,
        true,
      );
    }
    const { inputRows, firstRow, earlierRowsOnly } = finisher;
    const minors = minorBound(rows, dimension);
    // Minors are integers, so a nonzero ratio of two is at least 1 / minors. The gap stays a little under that, whatever
    // the rounding to f32. With larger minors no error bound in f32 is small enough to make use of it.
    const gap = minors < 2 ** 20 ? 0.99 / minors : 0;
    this.gap = gap;
    const exponents = columnExponents(rows);
    const normals = toFloat32(rows, exponents, gap > 0);
    const binomials = binomialTable(rows.length, dimension);
    this.prefixes = new Prefixes(rows, firstRow, binomials);
    const { residues, primes } = residueTable(rows, minors);
    const tables: Record<string, Words> = {
      ...finisher.tables,
      normals,
      row_quads: inQuads(normals, dimension),
      residues,
      binomials,
    };
    if (inputRows) tables.input_quads = inQuads(toFloat32(inputRows, exponents, gap > 0), dimension);

    const modular = { SMALL_MINORS: minors < 2 ** 32, PRIMES: 0, PASSED_WORDS };
    const constants: Record<string, Stage['constants']> = {
      solve: { FIRST_ROW: firstRow, HAS_LISTS: this.prefixes.hasLists },
      classify: { INPUT_ROWS: false, EARLIER_ROWS_ONLY: false, ROWS_PER_CHUNK },
      canonical: modular,
      reconstruct: { SMALL_MINORS: modular.SMALL_MINORS, PASSED_WORDS },
      chambers: { FIRST_ROW: firstRow, PASSED_WORDS },
    };
    const first: Stage[] = [
      { kernel: 'solve', constants: {} },
      { kernel: 'classify', constants: { EARLIER_ROWS_ONLY: earlierRowsOnly } },
    ];
    this.stages = [...first, ...finisher.stages];
    const stages = this.stages.map(({ kernel, bind, constants: own }) => ({
      kernel,
      bind,
      constants: { D: dimension, ...constants[kernel], ...own },
    }));
    this.jobs = [new GpuJob(session, gpu, { stages, tables })];
    if (primes > 0 && earlierRowsOnly) {
      const proving = stages.map((stage) =>
        stage.kernel === 'canonical' ? { ...stage, constants: { ...stage.constants, PRIMES: primes } } : stage,
      );
      this.withPrimes = () => new GpuJob(session, gpu, { stages: proving, tables });
    }
    this.expanded = gpu.software ? this.prefixes.leastExpanded : Math.min(this.prefixes.mostExpanded, 3);

    this.words = wordCount(Math.max(rows.length, inputRows?.length ?? 0));
    const fitting = Math.floor(MOST_BINDING_WORDS / Math.max(2 * this.words + 1, dimension + 1) / 16) * 8;
    this.mostSlots = Math.max(1, Math.min(MOST_SLOTS, fitting, finisher.mostSlots ?? Infinity));
    this.batchSize = Math.min(
      this.mostSlots,
      Math.ceil((2 ** 22 * session.caution) / (rows.length + 2 * dimension ** 3)),
    );
    // Drivers put off compiling until a kernel has work. A lane that joins the threads therefore runs one subset first,
    // so that no real batch waits for the compiler. On a GPU that the caller asked for, there is nothing else to wait
    // for.
    this.ready = session.gpu ? Promise.resolve() : this.compute(this.prefixes.runs({ from: 0n, to: 1n }, 1, 1), 1);
  }

  take([range]: RankRange[], skip: number): { to: bigint; result: Promise<Result> } {
    // The kernels cannot start in the middle of a subset's chambers, so the threads finish such a subset.
    if (skip > 0)
      return { to: range.from + 1n, result: this.finisher.walk({ from: range.from, to: range.from + 1n }, skip) };
    const { expanded } = this;
    const began = performance.now();
    const runs = this.session.onHost(() => this.prefixes.runs(range, expanded, this.batchSize));
    return {
      to: runs.to,
      result: this.run({ from: range.from, to: runs.to }, runs, expanded, (performance.now() - began) / 1000),
    };
  }

  close(): void {
    for (const job of this.jobs) job.close();
    this.withPrimes = undefined;
  }

  private async run(range: RankRange, runs: Runs, expanded: number, hostSeconds: number): Promise<Result> {
    const { session, finisher, prefixes } = this;
    const { slots } = runs;
    if (slots === 0) return finisher.walk(range, 0);
    const { outputs, seconds } = await this.compute(runs, expanded);
    const [passedCount] = outputs.passed;
    const fitting = adaptedSize(slots, seconds, BATCH_SECONDS * session.caution);
    if (2 * slots > this.batchSize || fitting > this.batchSize) this.batchSize = Math.min(fitting, this.mostSlots);
    const leftF32 = readTally(outputs.tallies, COUNTER.LEFT_F32);
    if (expanded === this.expanded && 2 * slots > this.batchSize / 8)
      this.adaptPrefixes(slots / Number(range.to - range.from), leftF32 / slots, hostSeconds / seconds);
    this.saving = this.saving / 2 + slots - COST_OF_PASSING * passedCount;
    this.hinders ||= this.saving < -(2 ** 15);
    session.count({ subsets: slots, leftF32, passedUp: passedCount });
    if (this.isSwamped(passedCount, slots)) return finisher.walk(range, 0);

    const passed = Array.from({ length: passedCount }, (_, p): Passed => {
      const [slot, place, length] = outputs.passed.subarray(1 + PASSED_WORDS * p);
      const from = prefixes.rankOfSlot(runs, expanded, slot);
      return { from, to: from + 1n, place, length };
    });
    return finisher.settle(
      range.to,
      outputs,
      passed.sort((a, b) => (a.from < b.from ? -1 : 1)),
    );
  }

  /** Whether the threads would walk the whole batch sooner than they would settle what it passed up. */
  private isSwamped(passed: number, slots: number): boolean {
    return passed > 256 && COST_OF_PASSING * passed > slots;
  }

  /**
   * The host tests longer prefixes while ties suggest that many subsets have no vertex, as long as it keeps ahead of
   * the device.
   */
  private adaptPrefixes(sentShare: number, tiesPerSlot: number, hostShare: number): void {
    const affordable = this.gpu.software ? Infinity : 0.3;
    if (hostShare > affordable || (sentShare > 0.9 && tiesPerSlot < 0.05)) this.expanded++;
    else if (tiesPerSlot > 0.25 && hostShare < affordable / 8) this.expanded--;
    this.expanded = Math.max(this.prefixes.leastExpanded, Math.min(this.prefixes.mostExpanded, this.expanded));
  }

  /** Runs a batch, and runs it again if an output was too small or if the kernel with primes would settle much more. */
  private async compute(
    runs: Runs,
    expanded: number,
  ): Promise<{ outputs: Record<string, Uint32Array>; seconds: number }> {
    for (;;) {
      const job = this.jobs.at(-1)!;
      const result = await job.run(this.session.onHost(() => this.describe(runs, expanded)));
      const { passed } = result.outputs;
      if (this.withPrimes && passed[0] > 64 + runs.slots / 256) {
        this.jobs.push(this.withPrimes());
        this.withPrimes = undefined;
      }
      if (job !== this.jobs.at(-1) && passed[0] > 64) continue;
      if (this.isSwamped(passed[0], runs.slots)) return result;
      const fits = PASSED_WORDS * passed[0] < passed.length;
      if (!fits) this.passCapacity = Math.max(this.passCapacity, 2 * passed[0]);
      if (!this.finisher.overflowed?.(result.outputs, runs.slots) && fits) return result;
    }
  }

  private describe({ table, count, slots }: Runs, expanded: number): Batch {
    const { dimension, rows, finisher, passCapacity } = this;
    const stride = 8 * Math.ceil(slots / 8);
    const inputRows = finisher.inputRows?.length ?? 0;
    const { outputs, scratch, chamberCapacity = 0, cutoff = 0 } = finisher.extend(slots);
    const params = packStruct('Batch', {
      slots,
      stride,
      two: 2,
      dimension,
      runs: count,
      expanded,
      rows: rows.length,
      input_rows: inputRows,
      pass_capacity: passCapacity,
      chamber_capacity: chamberCapacity,
      cutoff,
      gap: this.gap,
    });
    const dispatches = this.stages.map(({ kernel, bind, threads }, stage) =>
      kernel === 'classify'
        ? { stage, threads: stride / 8, chunks: Math.ceil((bind ? inputRows : rows.length) / ROWS_PER_CHUNK) }
        : { stage, threads: threads?.(slots) ?? slots, chunks: 1 },
    );
    // With `earlierRowsOnly` this is an estimate: the rows end at a subset's second largest element, taken at its mean.
    this.session.count({
      gpuSignTests:
        slots * ((finisher.earlierRowsOnly ? (rows.length * (dimension - 2)) / dimension : rows.length) + inputRows),
    });
    return {
      inputs: { params, runs: table },
      outputs: { ...outputs, passed: PASSED_WORDS * passCapacity + 1 },
      scratch: {
        ...scratch,
        bases: dimension * stride,
        rays: (dimension + 1) * stride,
        signs: (2 * this.words + 1) * stride,
      },
      dispatches,
    };
  }
}
