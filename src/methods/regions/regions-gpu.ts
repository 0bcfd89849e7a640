import { GpuJob } from '../../backends/gpu/job.js';
import type { Batch, Gpu, Stage, Words } from '../../backends/gpu/protocol.js';
import type { Session } from '../../backends/session.js';
import { GpuError } from '../../errors.js';
import { powerOfTwo, UNDERFLOW } from '../../exact/float.js';
import { groupStart, groupTotals, type Model } from '../../model/model.js';
import type { ScaledModel } from '../../model/scaled.js';
import type { Aim } from '../../model/search-request.js';
import { Box } from './box.js';
import { toArray, type Region } from './region.js';

// These repeat shaders/shared/screen.wgsl and shaders/regions.wgsl.
const ROUNDS = 3;
const GRID = 512;
const PROBES_PER_GROUP = ROUNDS * 3 * 7;
const [GAIN_LOW, GAIN_HIGH, PRICE, OPEN, REACH] = [0, 1, 2, 3, 4];

const ITEMS_PER_CHUNK = 4096;
/** Both keep the fixed-point sums inside an i32, and the chunks inside one dispatch. */
const MOST_UNITS = 2 ** 22;
const MOST_CHUNKS = 2 ** 14;
const REACH_SCALE = 2 ** 30;
const MOST_PROBE_WORDS = 2 ** 24;
const BATCH_SECONDS = 0.06;
const BATCHES_IN_FLIGHT = 3;
/** Below this many undecided items, the host finishes a region sooner than another round trip would. */
const FEW_ITEMS = 24;

/** Bounds and classifies regions on the GPU, splits those that survive, and marks those that the CPU should finish. */
export class RegionScreen {
  private readonly job: GpuJob;
  private readonly box: Box;
  private readonly slopes: Float64Array;
  private readonly stages: Stage[];
  private readonly chunkCount: number;
  private readonly gainScale: number;
  private readonly units: number;
  private readonly sized: boolean;
  /** For each column, its largest entry. The table holds entries over this. */
  private readonly largest: number[];
  /** A kernel reads every item for every region; the CPU only the undecided ones, which this many times fewer outweighs. */
  private readonly advantage: number;
  private batchSize: number;

  constructor(
    private readonly session: Session,
    gpu: Gpu,
    private readonly model: Model,
    private readonly scaled: ScaledModel,
    aim: Aim,
  ) {
    const { counts, groups, moves } = model;
    const { rank, columns } = scaled;
    const totals = groupTotals(model, counts);
    this.units = totals.reduce((sum, total) => sum + total, 0);
    this.sized = groups.some(({ least, most }, g) => least > 0 || most < totals[g]);
    this.box = new Box(scaled);
    this.slopes = new Float64Array(rank);
    this.largest = columns.map(({ entries }) =>
      entries.reduce((top, entry) => Math.max(top, Math.abs(entry)), UNDERFLOW),
    );
    this.advantage = gpu.software ? 8 : 128;
    this.batchSize = Math.ceil(2 ** 22 / (counts.length + 256));

    const chunks: number[] = [];
    let mostUnits = 1;
    groups.forEach(({ end, least, most }, g) => {
      for (let start = groupStart(groups, g); start < end; start += ITEMS_PER_CHUNK) {
        const stop = Math.min(end, start + ITEMS_PER_CHUNK);
        chunks.push(start, stop, g, least, most, Number(start === groupStart(groups, g)));
        mostUnits = Math.max(
          mostUnits,
          counts.subarray(start, stop).reduce((sum, count) => sum + count),
        );
      }
    });
    this.chunkCount = chunks.length / 6;
    if (this.units > MOST_UNITS || this.chunkCount > MOST_CHUNKS) {
      throw new GpuError(`the region kernels take up to ${MOST_UNITS} items in about ${MOST_CHUNKS} groups`);
    }
    // A lead is little over 2, so a chunk's gain stays under 2^30.
    this.gainScale = powerOfTwo(Math.min(22, Math.clz32(mostUnits) - 4));

    const items = new Float32Array(counts.length * (rank + 2));
    columns.forEach(({ entries }, j) =>
      entries.forEach((entry, i) => (items[i * (rank + 2) + j] = entry / this.largest[j])),
    );
    counts.forEach((count, i) => (items[i * (rank + 2) + rank + 1] = count));
    const tables: Record<string, Words> = {
      items,
      chunks: Uint32Array.from(chunks),
      reach_scales: Float32Array.from(this.largest, (largest) => largest * REACH_SCALE),
    };
    const swaps = aim !== 'above' && moves !== 'none';
    const constants = { R: `${rank}u`, FLIPS: `${swaps && moves === 'flips and swaps'}` };
    const rounds = Array.from({ length: this.sized ? ROUNDS : 0 }, (_, round): Stage => {
      tables[`round${round}`] = Uint32Array.of(round);
      return { kernel: 'thresholds', constants, bind: { round: `round${round}` } };
    });
    this.stages = [
      ...rounds,
      { kernel: 'regions', constants: { ...constants, SIZED: `${this.sized}`, SWAPS: `${swaps}` } },
    ];
    this.job = new GpuJob(session, gpu, { stages: this.stages, tables });
  }

  /** Returns what is left of the regions, which does not depend on how they fall into batches. */
  async screen(regions: readonly Region[], goal: number, signal: AbortSignal): Promise<Region[]> {
    const survivors: Region[][] = [];
    let next = 0;
    const drive = async (): Promise<void> => {
      while (next < regions.length && !signal.aborted) {
        const fitting = MOST_PROBE_WORDS / (this.sized ? PROBES_PER_GROUP * this.model.groups.length : 1);
        const batch = regions.slice(next, (next += Math.floor(Math.min(this.batchSize, fitting))));
        const open: Region[] = [];
        survivors.push(open);
        await this.screenBatch(batch, goal, open);
      }
    };
    await Promise.all(Array.from({ length: BATCHES_IN_FLIGHT }, drive));
    return survivors.flat();
  }

  close(): void {
    this.job.close();
  }

  private async screenBatch(regions: Region[], goal: number, open: Region[]): Promise<void> {
    const { session } = this;
    const { batch, scales } = session.onHost(() => this.describe(regions));
    const { outputs, kernelSeconds } = await this.job.run(batch);
    if (2 * regions.length > this.batchSize) {
      this.batchSize = Math.max(32, regions.length * Math.min(4, BATCH_SECONDS / kernelSeconds));
    }
    const verdicts = new Int32Array(outputs.verdicts.buffer, outputs.verdicts.byteOffset, outputs.verdicts.length);
    const stride = 4 * Math.ceil(regions.length / 4);
    session.count({ gpuRegions: regions.length, gpuSignTests: regions.length * this.model.counts.length });
    const verdict = new Int32Array(REACH + 2 * this.scaled.rank);
    session.onHost(() => {
      for (let r = 0; r < regions.length; r++) {
        for (let field = 0; field < verdict.length; field++) verdict[field] = verdicts[field * stride + r];
        this.judge(regions[r], scales[r], goal, verdict, open);
      }
    });
  }

  /** Fits the box to a region, and sets the slopes of its bound. */
  private enter(region: Region): void {
    const { box, slopes } = this;
    box.set(region.low, region.high);
    box.fit();
    for (let j = 0; j < slopes.length; j++) slopes[j] = box.startingSlope(j, region.slopes[j]);
  }

  private describe(regions: Region[]): { batch: Batch; scales: Float64Array } {
    const { box, largest, scaled, slopes } = this;
    const { rank } = scaled;
    const quads = Math.ceil(regions.length / 4);
    const table = new Float32Array(2 * (rank + 1) * 4 * quads);
    const fields = new Float64Array(2 * (rank + 1));
    const scales = new Float64Array(regions.length);
    fields[rank] = scaled.linearSlope * largest[rank];
    for (let r = 0; r < regions.length; r++) {
      this.enter(regions[r]);
      let size = Math.abs(fields[rank]) + UNDERFLOW;
      for (let j = 0; j < rank; j++) {
        box.slopeRange(j, 2 * largest[j]);
        fields[j] = slopes[j] * largest[j];
        fields[rank + 1 + j] = (box.slopeRadius + Math.abs(slopes[j] - box.middleSlope)) * largest[j];
        size += Math.abs(fields[j]) + fields[rank + 1 + j];
      }
      scales[r] = 1.01 * size;
      for (let f = 0; f < fields.length; f++) table[f * 4 * quads + r] = fields[f] / scales[r];
    }
    const params = Uint32Array.of(quads, 2, 0, 0);
    new Float32Array(params.buffer)[2] = this.gainScale;
    const batch: Batch = {
      inputs: { params, regions: table },
      outputs: { verdicts: (REACH + 2 * rank) * 4 * quads },
      scratch: {},
      cleared: { probes: this.sized ? PROBES_PER_GROUP * this.model.groups.length * 4 * quads : 4 },
      dispatches: this.stages.map((_, stage) => ({ stage, threads: quads, chunks: this.chunkCount })),
    };
    return { batch, scales };
  }

  /** Adds what is left of a region after the kernels' verdict: nothing, itself for the CPU, or its two halves. */
  private judge(region: Region, scale: number, goal: number, verdict: Int32Array, open: Region[]): void {
    const { box, scaled, slopes } = this;
    const { rank, columns, rounding } = scaled;
    const items = this.model.counts.length;
    this.enter(region);
    const gain = (verdict[GAIN_HIGH] * 2 ** 15 + verdict[GAIN_LOW]) / this.gainScale;
    const price = (2 * verdict[PRICE]) / GRID;
    let own = scale * (gain + price + rounding * (gain + Math.abs(price)));
    for (let j = 0; j < rank; j++) {
      own +=
        box.conjugate(j, slopes[j]) +
        slopes[j] * columns[j].offset +
        rounding * Math.abs(slopes[j]) * columns[j].magnitude;
    }
    const bound = Math.min(region.bound, own);
    const gap = (own - goal) * (1 + rounding);
    const looseness = box.totalLooseness();
    if (bound < goal || !box.keepWithin(gap, slopes)) return;

    // Each item's entry was cut to a whole number, after four roundings in f32.
    const reachError = items / REACH_SCALE + 2 ** -20;
    for (let j = 0; j < rank; j++) {
      const low = columns[j].offset + verdict[REACH + j] / REACH_SCALE - reachError;
      if (!box.narrow(j, low, columns[j].offset + verdict[REACH + rank + j] / REACH_SCALE + reachError)) return;
    }
    box.fit();
    const side = box.loosestSide();
    const blur = scale * this.units * (1 / this.gainScale + 2 ** -16);
    const few = verdict[OPEN] <= FEW_ITEMS || verdict[OPEN] * this.advantage < items;
    const screened = side < 0 || few || looseness < blur || (gap < Infinity && 8 * looseness < gap);
    const { limits, effort } = region;
    const lower = {
      low: toArray(box.low),
      high: toArray(box.high),
      slopes: toArray(slopes),
      limits,
      bound,
      effort,
      screened,
    };
    open.push(lower);
    if (screened) return;
    open.push({
      low: lower.low.with(side, box.upperStart(side)),
      high: lower.high,
      slopes: lower.slopes,
      limits,
      bound,
      effort,
      screened,
    });
    lower.high = lower.high.with(side, box.lowerEnd(side));
  }
}
