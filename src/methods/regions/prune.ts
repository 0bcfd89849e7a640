import { fingerprint } from '../../backends/checkpoint.js';
import { CpuJob, warmUp } from '../../backends/cpu/pool.js';
import type { Gpu } from '../../backends/gpu/protocol.js';
import { breatheIfDue } from '../../backends/session.js';
import { max, min } from '../../exact/bigint.js';
import type { Model, Point } from '../../model/model.js';
import {
  keyOf,
  packCounts,
  packPoint,
  unpackCounts,
  unpackPoint,
  type PackedCounts,
  type PackedPoint,
} from '../../model/packing.js';
import { ScaledModel } from '../../model/scaled.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import { isSubsetSum, subsetSumWork } from '../sums/index.js';
import { Frontier } from './frontier.js';
import { rootRegion, type Region, type RegionJob, type RegionResult, type RegionTask } from './region.js';
import { regionWork } from './regions-cpu.js';
import { RegionScreen } from './regions-gpu.js';

interface PruneState {
  regions: Region[];
  best?: PackedPoint;
  points: PackedCounts[];
  work: number;
  ceiling?: string;
  division?: { basis: string; bound?: string };
}

const TASKS_PER_THREAD = 3;
const MOST_REGIONS_PER_TASK = 64;
const MOST_BUDGET = 2.5e7;
/** A round with less work than this runs on the calling thread. */
const INLINE_WORK = 6e6;
const WARM_UP_WORK = 1e7;
/** After this much work without a proof, a subset-sum problem gets methods of its own. */
const SUBSET_SUM_WORK = 2e5;
/** Under `auto`, a search with this much work and this many items looks for a hardware GPU. */
const RECRUIT_WORK = 4e9;
const RECRUIT_ITEMS = 2000;
/** A search this short goes for the proof, whatever gap is allowed. */
const STRICT_WORK = 1e7;
/** After this share of the time limit, the search turns from the proof to lowering its bound. */
const CLOSING_TIME = 0.8;
const MOST_SCREENED = 2 ** 13;
const REGIONS_PER_SHARD = 12;
const RECORDED_PER_TASK = 1000;

/**
 * The region search, in rounds. A round's tasks start from the same best point and are limited by counted work, not by
 * time, so the course of the search is the same on every run, and the state between rounds is a checkpoint.
 */
class Pruner {
  private readonly scaled: ScaledModel;
  private readonly cpu: CpuJob<RegionJob, RegionTask, RegionResult>;
  private readonly frontier: Frontier;
  private readonly points = new Map<string, Int32Array>();
  /** The work of one pass over every item. */
  private readonly pass: number;
  private screen?: RegionScreen;
  private best?: Point;
  private work = 0;
  private ceiling?: bigint;
  private division?: PruneState['division'];

  constructor(
    private readonly model: Model,
    private readonly search: SearchRequest,
  ) {
    const { aim, session } = search;
    const saved = search.saved as PruneState | undefined;
    this.scaled = ScaledModel.of(model);
    this.cpu = new CpuJob(regionWork, { model, aim }, session.threads);
    this.pass = 500 + model.counts.length * (model.features.length + 2);
    this.frontier = new Frontier(saved?.regions ?? [rootRegion(this.scaled)]);
    if (!saved) return;
    [this.best, this.work, this.division] = [unpackPoint(saved.best), saved.work, saved.division];
    this.ceiling = saved.ceiling === undefined ? undefined : BigInt(saved.ceiling);
    this.collect(saved.points.map(unpackCounts));
  }

  async run(): Promise<SearchResult> {
    const { search, frontier } = this;
    const { session } = search;
    try {
      if (!search.saved) await this.open();
      this.useGpu(session.gpu);
      while (frontier.regions.length > 0 && this.points.size < search.room) {
        const enough = search.update(this.best?.value, this.bound()!);
        if (enough || this.work >= search.workLimit || search.isStopped()) break;
        if (frontier.isFull) {
          session.warn('the search stopped because its open regions filled their memory');
          break;
        }
        await search.save(() => this.state(), false);
        if (this.wantsSubsetSum()) await this.solveSums();
        else await this.round();
      }
      await search.save(() => this.state(), true);
    } finally {
      this.cpu.close();
      this.screen?.close();
    }
    const bound = this.division?.bound;
    const division = this.division && {
      basis: this.division.basis,
      bound: bound === undefined ? undefined : BigInt(bound),
    };
    return { best: this.best, open: this.bound(), points: [...this.points.values()], division };
  }

  /** Points up to this value are no longer looked for: they are no better than the best, or are within the gap. */
  private waived({ value }: Point): bigint {
    return this.work > STRICT_WORK ? this.search.tolerated(value) : value;
  }

  private get floor(): bigint | undefined {
    return this.best ? this.waived(this.best) + 1n : this.search.floor;
  }

  private get goal(): number {
    return this.search.aim === 'stable' ? -Infinity : this.scaled.below(this.floor);
  }

  /** Bounds the open regions and the waived points. Undefined if none of them can beat the best. */
  private bound(): bigint | undefined {
    const { best, frontier } = this;
    const open = frontier.regions.length > 0 ? this.scaled.largestUnder(frontier.bound) : undefined;
    const capped = (value: bigint): bigint => min(value, this.ceiling ?? value);
    if (!best) return open === undefined ? undefined : capped(open);
    const bound = capped(max(open ?? best.value, this.waived(best)));
    return bound > best.value ? bound : undefined;
  }

  private state(): PruneState {
    const { frontier, work, division } = this;
    const points = [...this.points.values()].map(packCounts);
    return {
      regions: frontier.regions,
      best: packPoint(this.best),
      points,
      work,
      ceiling: this.ceiling?.toString(),
      division,
    };
  }

  private task(regions: Region[], budget: number): RegionTask {
    const { room, session } = this.search;
    return { regions, budget, room, floor: this.floor, record: session.options.onRegions ? RECORDED_PER_TASK : 0 };
  }

  /** A good point and a first bound, which even the shortest time limit returns. */
  private async open(): Promise<void> {
    const { session, shard } = this.search;
    if (this.pass > 2e5 && !session.gpu) warmUp(session.threads);
    const leaveToGpu = session.gpu !== undefined && !shard && !this.search.isStopped();
    this.absorb(1, [this.cpu.runHere({ ...this.task(this.frontier.regions, leaveToGpu ? 0 : 1), seed: true })]);
    if (shard) await this.divide(shard);
  }

  /** Every shard grows the same first regions, on any machine, and keeps its share of them. */
  private async divide({ index, count }: { index: number; count: number }): Promise<void> {
    const { frontier } = this;
    const wanted = count > 1 ? REGIONS_PER_SHARD * count : 0;
    for (let step = 0; frontier.regions.length > 0 && frontier.regions.length < wanted && step < 8 * wanted; step++) {
      this.absorb(1, [this.cpu.runHere(this.task(frontier.next(1), 1))]);
    }
    const basis = await fingerprint([frontier.regions, this.best?.value]);
    this.division = { basis, bound: this.bound()?.toString() };
    frontier.regions = frontier.regions.filter((_, place) => place % count === index);
  }

  private wantsSubsetSum(): boolean {
    const due = this.ceiling === undefined && this.work > SUBSET_SUM_WORK + 30 * this.pass;
    return due && this.search.aim === 'best' && isSubsetSum(this.model);
  }

  private async solveSums(): Promise<void> {
    const job = new CpuJob(subsetSumWork, this.model, 1);
    const result = await this.unlessStopped(job.run(null)).finally(() => job.close());
    if (!result) return;
    this.ceiling = result.ceiling;
    this.improve(result.best);
    this.absorb(0, []);
  }

  private useGpu(gpu: Gpu | undefined): void {
    try {
      if (gpu) this.screen = new RegionScreen(this.search.session, gpu, this.model, this.scaled, this.search.aim);
    } catch (error) {
      this.search.session.fallBack(error);
    }
  }

  private async round(): Promise<void> {
    const { frontier, search, pass } = this;
    const { session } = search;
    if (!this.screen && this.work > RECRUIT_WORK && this.model.counts.length >= RECRUIT_ITEMS) {
      this.useGpu(await session.offeredGpu());
    }
    const width = TASKS_PER_THREAD * session.threads;
    // Budgets grow with the work done, so early rounds spread good points and regions quickly.
    const budget = Math.min(Math.max(MOST_BUDGET, 40 * pass), Math.max(4 * pass, this.work / width / 2));
    const broad = session.seconds > CLOSING_TIME * (session.options.timeLimit ?? Infinity) && !frontier.isCrowded;
    const perTask = Math.max(1, Math.min(broad ? Infinity : MOST_REGIONS_PER_TASK, Math.floor(budget / pass / 8)));
    const regions = frontier.next(this.screen ? MOST_SCREENED : width * perTask);
    const coarse = this.screen ? regions.filter(({ screened }) => !screened) : [];
    const fine = this.screen ? regions.filter(({ screened }) => screened) : regions;
    // With a GPU, the CPU takes its regions only from the front of the line.
    const due = fine.slice(0, coarse.length > 0 ? width : width * perTask);
    const tasks = Array.from({ length: Math.min(width, due.length) }, (_, t) => ({
      ...this.task(
        due.filter((_, place) => place % width === t),
        budget,
      ),
      broad,
    }));

    if (this.work > WARM_UP_WORK) warmUp(session.threads);
    const inline = tasks.length * budget < INLINE_WORK && due.every(({ effort }) => effort < INLINE_WORK);
    const outcome = await this.unlessStopped(
      Promise.all([
        this.screenAll(coarse),
        ...tasks.map((task) => (inline ? this.cpu.runHere(task) : this.cpu.run(task))),
      ]),
    );
    if (!outcome || search.signal.aborted) return;
    const [screened, ...results] = outcome;
    if (coarse.length > 0) session.options.onRegions?.(coarse.map(({ low, high }) => ({ low, high })));
    this.absorb(regions.length, results, [...screened, ...fine.slice(due.length)]);
    await breatheIfDue();
  }

  private async screenAll(regions: Region[]): Promise<Region[]> {
    try {
      if (regions.length > 0) return await this.screen!.screen(regions, this.goal, this.search.signal);
    } catch (error) {
      if (this.search.signal.aborted) throw error;
      this.search.session.fallBack(error);
      this.screen?.close();
      this.screen = undefined;
    }
    return regions;
  }

  private unlessStopped<T>(work: Promise<T>): Promise<T | undefined> {
    const { signal } = this.search;
    return new Promise((resolve, reject) => {
      const stop = (): void => resolve(undefined);
      signal.addEventListener('abort', stop);
      work.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
    });
  }

  private improve(point: Point | undefined): void {
    const least = this.best ? this.best.value + 1n : this.search.floor;
    if (point && point.value >= (least ?? point.value)) this.best = point;
  }

  private collect(points: Int32Array[]): void {
    for (const point of points) if (this.points.size < this.search.room) this.points.set(keyOf(point), point);
  }

  private absorb(taken: number, results: RegionResult[], others: Region[] = []): void {
    const { session } = this.search;
    for (const { best, points, work, stats, boxes } of results) {
      this.improve(best);
      this.collect(points);
      this.work += work;
      session.count({ ...stats, work });
      if (boxes.length > 0) session.options.onRegions?.(boxes);
    }
    this.frontier.replace(taken, [...results.flatMap(({ open }) => open), ...others], this.goal);
    const [bound, floor] = [this.bound(), this.floor];
    if (bound === undefined || (floor !== undefined && bound < floor)) this.frontier.regions = [];
  }
}

export function prune(model: Model, search: SearchRequest): Promise<SearchResult> {
  return new Pruner(model, search).run();
}
