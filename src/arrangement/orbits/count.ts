// Counts by orbits: finds the Whitney numbers of an arrangement from one flat in each orbit of its symmetries.
// docs/orbits.md gives the mathematics.
//
// The stored flats of an orbit have weights that add up to the sum of |μ| over that orbit. There is usually just one.
// Rank by rank, each flat hands shares of its weight up to its covers, which are moved by symmetries so that those of one
// orbit meet. The flats of corank 3, the planes, are the last to be stored. This file drives that, in as many passes as
// the memory requires.
import { Checkpoint } from '../../backends/checkpoint.js';
import { CpuJob } from '../../backends/cpu/pool.js';
import { finishStep } from '../../backends/cpu/step.js';
import { scanRanks, type WalkTask } from '../../backends/scheduler.js';
import type { Session } from '../../backends/session.js';
import { checkEstimate } from '../estimate.js';
import { MOST_COLOURED } from './colours.js';
import { flatWork, LOTS, type FlatResult, type FlatTask, type Lots } from './flats-cpu.js';
import { FlatTable } from './flats.js';
import { forecast, orbitJobStep, secondsPerPlane, type OrbitJob, type Plan } from './plan.js';
import { fitsKernels, PlaneLane } from './planes-gpu.js';
import { addResidues, moduliFor, type Shape, type WhitneyResidues } from './whitney.js';

/** The flats of all ranks together need about this much, and twice as much may be reserved. */
const MEMORY_BYTES = 1.5 * 2 ** 30;
/** A table gets half of what those under it leave, but at least this share of the whole, and room for some flats. */
const LEAST_MEMORY_SHARE = 1 / 128;
const LEAST_TABLE_BYTES = 2048;
/** The next pass takes as many lots as should fill this share of its memory, but not many times more than the last. */
const INTENDED_FILL = 0.9;
const MOST_WIDENING = 8;
/** A scan this short is done on the calling thread before a worker could start. */
const BRIEF_SECONDS = 0.03;
const MOST_FLATS_PER_TASK = 2 ** 14;
/** For the progress: finding the planes takes about this share of the time, and each rank below that share again. */
const GATHERING_SHARE = 0.15;
/** The growth from one rank to the next says little of later ranks until there are this many flats. */
const FLATS_FOR_ESTIMATE = 2000;
const CHECKPOINT_VERSION = 4;

/** The lots of one rank that a pass takes. Those before `from` are done, and `to` is set once its flats are known to fit. */
type Pass = Pick<Lots, 'from'> & Partial<Lots>;

/** The state in a checkpoint. It holds no flats: a resumed job finds those of its open passes again. */
export interface OrbitState {
  method: 'orbits';
  /** What the finished passes and planes add up to. */
  whitney: WhitneyResidues;
  /** The open pass over the flats of rank 1, within it that over rank 2, and so on. */
  passes: Pass[];
  /** How many planes of the innermost pass are done. */
  planes: number;
}

/** The part of the whole job that some work makes up, for the progress. */
interface Span {
  start: number;
  length: number;
}

function within({ start, length }: Span, from: number, to: number): Span {
  return { start: start + from * length, length: (to - from) * length };
}

class OrbitCount {
  private readonly planeRank: number;
  private readonly cpu: CpuJob<OrbitJob, FlatTask, FlatResult>;
  private firstReport?: { fraction: number; seconds: number };
  private furthest = 0;
  /** One thread's time for the whole job, from the growth of the flats so far. */
  private estimate?: number;
  /** The number of flats of each rank so far, as its first pass shows it. */
  private readonly sizes = [1];
  private hasWarned = false;

  constructor(
    private readonly session: Session,
    private readonly plan: Plan,
    private readonly job: OrbitJob,
    private readonly state: OrbitState,
    private readonly checkpoint: Checkpoint<OrbitState> | undefined,
    private readonly memory: number,
  ) {
    this.planeRank = job.rows[0].length - 3;
    this.cpu = new CpuJob(flatWork, job, session);
  }

  async run(): Promise<void> {
    const { moduli } = this.job;
    const wholeSpace = new FlatTable(moduli);
    wholeSpace.add(Uint16Array.of(0, ...moduli.map(() => 1)));
    await this.save();
    try {
      if (this.planeRank > 0 || this.isFirstShard)
        await this.climb(wholeSpace, 0, this.memory, { start: 0, length: 1 });
    } finally {
      this.cpu.close();
      await this.save();
    }
    this.session.report(() => ({ fraction: 1, etaSeconds: 0 }), true);
  }

  /** Every shard finds all flats below the planes, and only the first adds their weights to its sums. */
  private get isFirstShard(): boolean {
    return (this.session.options.shard?.index ?? 0) === 0;
  }

  private lotsOfRank(rank: number): Lots {
    const { shard } = this.session.options;
    if (!shard || rank < this.planeRank) return { from: 0, to: LOTS };
    const boundary = (index: number): number => Math.floor((LOTS * index) / shard.count);
    return { from: boundary(shard.index), to: boundary(shard.index + 1) };
  }

  /** Adds to the sums all the weight that these flats hand up, through every higher rank. */
  private async climb(flats: FlatTable, rank: number, memory: number, span: Span): Promise<void> {
    if (rank === this.planeRank) return this.addPlanes(flats, span);
    const { state } = this;
    const all = this.lotsOfRank(rank + 1);
    const spanOf = ({ from, to }: Lots): Span =>
      within(span, (from - all.from) / (all.to - all.from), (to - all.from) / (all.to - all.from));
    const gatheringShare = GATHERING_SHARE ** (this.planeRank - rank);
    const capacity = Math.max(memory / 2, LEAST_MEMORY_SHARE * this.memory, LEAST_TABLE_BYTES);

    state.passes[rank] ??= { from: all.from };
    for (let width = LOTS; state.passes[rank].from < all.to;) {
      const pass = state.passes[rank];
      const lots = { from: pass.from, to: pass.to ?? Math.min(all.to, pass.from + width) };
      const taken = lots.to - lots.from;
      // A resumed pass must be taken as it was, and one lot cannot be divided.
      const limit = pass.to !== undefined || taken === 1 ? Infinity : capacity;
      const { covers, reached } = await this.gather(flats, rank, lots, limit, within(spanOf(lots), 0, gatheringShare));
      if (covers.bytes > limit) {
        // Later flats repeat many covers of earlier ones, so lots in proportion to the flats that fitted will fit too.
        width = Math.ceil(taken * Math.min(1 / 2, reached / flats.count));
        continue;
      }
      pass.to = lots.to;
      if (rank + 1 === this.sizes.length) this.estimateWith((covers.count * LOTS) / taken);
      await this.climb(covers, rank + 1, memory - covers.bytes, within(spanOf(lots), gatheringShare, 1));

      // Nothing waits between these changes, so a checkpoint has all of them or none.
      if (this.isFirstShard || rank + 1 === this.planeRank) this.addToRank(rank + 1, covers.totalWeight());
      state.passes.splice(rank, Infinity, { from: lots.to });
      state.planes = 0;
      this.session.count({ passes: Number(rank + 1 === this.planeRank) });
      width = Math.ceil(taken * Math.min(MOST_WIDENING, (INTENDED_FILL * capacity) / covers.bytes));
    }
  }

  /** The covers of the flats in these lots. It stops short, at the flat `reached`, once they need more than `limit`. */
  private async gather(
    flats: FlatTable,
    rank: number,
    lots: Lots,
    limit: number,
    span: Span,
  ): Promise<{ covers: FlatTable; reached: number }> {
    const covers = new FlatTable(this.job.moduli);
    for await (const result of this.scan(flats, 0, { rank, lots }, span)) {
      covers.add(result.covers!);
      if (covers.bytes > limit) return { covers, reached: Number(result.reached) };
    }
    return { covers, reached: flats.count };
  }

  private async addPlanes(planes: FlatTable, span: Span): Promise<void> {
    const { state, planeRank, job } = this;
    for await (const { sums, reached } of this.scan(planes, state.planes, { rank: planeRank }, span)) {
      this.addToRank(planeRank + 1, sums!);
      this.addToRank(planeRank + 2, sums!.slice(job.moduli.length));
      state.planes = Number(reached);
    }
  }

  /** Works through the flats from place `first` on, and yields the results in order. A stop throws. */
  private async *scan(
    flats: FlatTable,
    first: number,
    request: Pick<FlatTask, 'rank' | 'lots'>,
    span: Span,
  ): AsyncGenerator<FlatResult> {
    const { session, job, cpu } = this;
    const { signal } = session.options;
    const task = (walk: WalkTask): FlatTask => {
      const from = Number(walk.ranges[0].from);
      const to = Math.min(Number(walk.ranges[0].to), from + MOST_FLATS_PER_TASK);
      return { ...walk, ...request, records: flats.slice(from, to) };
    };
    const isBrief = flats.count * secondsPerPlane(this.plan) < BRIEF_SECONDS;
    const run = async (some: FlatTask): Promise<FlatResult> =>
      isBrief ? (await cpu.runLight([some]))[0] : cpu.run(some);
    const results = scanRanks<FlatTask, FlatResult>(session, {
      ranges: first < flats.count ? [{ from: BigInt(first), to: BigInt(flats.count) }] : [],
      skip: 0,
      // The threads keep the job's tables from one scan to the next.
      cpu: { run, runLight: (some) => cpu.runLight(some), close: () => undefined },
      task,
      gpuLane: !request.lots && fitsKernels(job) ? (gpu) => new PlaneLane(session, gpu, job, flats) : undefined,
      arrived: ({ covers }) => covers?.byteLength ?? 0,
      signal,
    });
    for await (const result of results) {
      yield result;
      this.report(span.start + (span.length * Number(result.reached)) / flats.count, !request.lots);
      if (this.checkpoint?.due) await this.save();
    }
    signal?.throwIfAborted();
  }

  private addToRank(rank: number, residues: readonly number[]): void {
    addResidues(this.state.whitney[rank], residues, this.job.moduli);
  }

  private async save(): Promise<void> {
    await this.checkpoint?.save(this.state, CHECKPOINT_VERSION);
  }

  /** From the first planes on, the time that is left follows from the pace. Until then it is only estimated. */
  private report(fraction: number, isAmongPlanes: boolean): void {
    const { seconds, threads, options } = this.session;
    if (isAmongPlanes) this.firstReport ??= { fraction, seconds };
    const first = this.firstReport;
    // A pass that does not fit starts again, but the progress that is shown does not go back.
    this.furthest = Math.max(this.furthest, fraction);
    let etaSeconds = this.estimate && (this.estimate * (1 - fraction)) / (threads * (options.shard?.count ?? 1));
    if (first && fraction > first.fraction)
      etaSeconds = ((seconds - first.seconds) * (1 - fraction)) / (fraction - first.fraction);
    this.session.report(() => ({ fraction: this.furthest, etaSeconds }));
  }

  /** Takes the size of the next rank. As soon as the job seems to need days, it is refused or the caller is warned. */
  private estimateWith(size: number): void {
    this.sizes.push(size);
    if (size < FLATS_FOR_ESTIMATE) return;
    const { flats, seconds } = forecast(this.plan, this.sizes);
    this.estimate = seconds;
    const clause = `by its first ranks, this count has about ${flats.toPrecision(2)} orbits of flats`;
    this.hasWarned ||= checkEstimate(this.session, clause, seconds);
  }
}

/**
 * The residues of the Whitney numbers, or a shard's part of them, and what identifies the division into shards.
 * `identity` says which arrangement it is. There is no plan under rank 3, where the flats are the hyperplanes.
 */
export async function countByOrbits(
  session: Session,
  shape: Shape,
  plan: Plan | undefined,
  identity: unknown,
  memory = MEMORY_BYTES,
): Promise<{ whitney: WhitneyResidues; division: unknown }> {
  const { checkpoint: path, shard = { index: 0, count: 1 } } = session.options;
  const moduli = moduliFor(shape);
  const known = shard.index > 0 ? [] : plan ? [1] : [1, shape.hyperplanes];
  const whitney = Array.from({ length: shape.rank }, (_, rank) =>
    moduli.map((modulus) => (known[rank] ?? 0) % modulus),
  );
  if (!plan) return { whitney, division: [identity, 'orbits'] };

  const job = await finishStep(session, orbitJobStep, plan, moduli);
  // The colours decide which shard has a flat and what its lines add. The moves decide the flats' order within a pass.
  const division = [identity, job.colours, MOST_COLOURED];
  const checkpoint = path ? await Checkpoint.open<OrbitState>(path, [division, job.moves, shard], session) : undefined;
  const state = checkpoint?.saved ?? { method: 'orbits', whitney, passes: [], planes: 0 };
  await new OrbitCount(session, plan, job, state, checkpoint, memory).run();
  return { whitney: state.whitney, division };
}
