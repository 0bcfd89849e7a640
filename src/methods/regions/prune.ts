import { CpuJob, warmUp } from '../../backends/cpu/pool.js';
import { defineStep, runStep } from '../../backends/cpu/step.js';
import { scaledFloat } from '../../exact/float.js';
import { latticeOf } from '../../model/lattice.js';
import { better, featureValues, type Model, type Point } from '../../model/model.js';
import { ScaledModel } from '../../model/scaled.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import type { FeatureBox } from '../../types.js';
import { isCell, RoundSearch, type Cell, type PartResult, type SearchState } from '../boxes/index.js';
import { SCHEDULE } from '../schedule.js';
import { ScoreBound, scoresOnDevice, type Majorant } from '../scores/index.js';
import { isSubsetSum, subsetSumWork } from '../sums/index.js';
import { anneal } from './anneal.js';
import { isConvex, isSymmetric, majorantOver, mirrored } from './majorant.js';
import { pruneWork, type PruneTask } from './part-search.js';
import { rootRegion, type Region, type RegionJob } from './region.js';

type PruneState = SearchState<Region | Cell> & { majorant?: Majorant; nextWalk?: number; version?: number };

/** After this much work without a proof, a subset-sum problem gets methods of its own. */
const SUBSET_SUM_WORK = 2e5;
const WALKING_SHARE = 1 / 6;
const LONGEST_WALK = 4e7;
/** Several sums of small integers are seldom a hard subset sum, so those methods wait this long. */
const LATTICE_WORK = 3e8;
/** Of a model's entries, for the copies that each thread holds. */
const MOST_SWEPT_ENTRIES = 2 ** 21;

const annealStep = defineStep('anneal', anneal);
const peakStep = defineStep('peak', (model: Model, majorant: Majorant) =>
  new ScoreBound(model, majorant).estimatePeak(),
);

export const PRUNE_STEPS = [annealStep, peakStep];

/** Pruning of one model: regions at first, and cells where those are quicker. */
class Pruner extends RoundSearch<Region> {
  private readonly scaled: ScaledModel;
  private readonly cpu: CpuJob<RegionJob, PruneTask, PartResult<Region | Cell>>;
  private cells?: { majorant: Majorant; bound: ScoreBound; symmetric: boolean };
  private triedCells = false;
  private readonly stallWork: number;
  private nextWalk: number;

  constructor(
    private readonly model: Model,
    search: SearchRequest,
  ) {
    const rank = model.features.length;
    super(search, 500 + model.counts.length * (rank + 2), 3 * rank + 24);
    this.scaled = ScaledModel.of(model);
    this.cpu = new CpuJob(pruneWork, { model, aim: search.aim }, search.session);
    const { majorant, nextWalk } = (search.saved ?? {}) as Partial<PruneState>;
    this.stallWork = SCHEDULE.stallWork + SCHEDULE.stallPasses * this.pass;
    this.nextWalk = nextWalk ?? this.stallWork;
    if (!majorant) return;
    this.adopt(majorant, new ScoreBound(model, majorant));
    this.startRival([{ ...rootRegion(this.scaled), low: majorant.low, high: majorant.high }]);
  }

  protected async open(): Promise<void> {
    const { search, frontier } = this;
    const { session, shard } = search;
    if (this.pass > 2e5) warmUp(session.threads);
    frontier.reset([rootRegion(this.scaled)]);
    // Shards must divide alike on every backend.
    const leaveToGpu = session.gpu !== undefined && !shard && !search.isStopped();
    await this.step(leaveToGpu ? 0 : 1, { seed: true });
    if (leaveToGpu || shard) await this.turnToCells(leaveToGpu, search.overdue);
  }

  protected override advance(): Promise<void> {
    const { work, pass, model, search } = this;
    const sumsAreDue = this.ceiling === undefined && work > SUBSET_SUM_WORK + 30 * pass;
    if (sumsAreDue && search.aim === 'best' && isSubsetSum(model) && !this.waitsForLattice) return this.solveSums();
    if (work > this.nextWalk) return this.walk();
    const cellsAreDue = work > SCHEDULE.sweepWork + SCHEDULE.sweepPasses * pass;
    if (cellsAreDue && !this.triedCells && !search.shard) return this.turnToCells(false, search.signal);
    return super.advance();
  }

  protected override state(): PruneState {
    return {
      ...super.state(),
      nextWalk: this.nextWalk,
      ...(this.cells && { majorant: this.cells.majorant, version: 2 }),
    };
  }

  protected runLight(tasks: PruneTask[]): Promise<PartResult<Region | Cell>[]> {
    return this.cpu.runLight(tasks.map((task) => this.completed(task)));
  }

  protected runOnThread(task: PruneTask): Promise<PartResult<Region | Cell>> {
    return this.cpu.run(this.completed(task));
  }

  protected goalFor(floor: bigint | undefined): number {
    return this.search.aim === 'stable' ? -Infinity : this.scaled.below(floor);
  }

  protected largestUnder(bound: number): bigint {
    return this.scaled.largestUnder(bound);
  }

  protected override canonical(point: Point): Point {
    return this.cells?.symmetric ? better(point, mirrored(this.model, point))! : point;
  }

  protected override outlines(cells: Cell[]): FeatureBox[] {
    return cells.map((cell) => this.cells!.bound.boxOf(cell));
  }

  protected close(): void {
    const { model, best, scaled, search } = this;
    this.cpu.close();
    if (!best || !search.session.options.onRegions) return;
    const point = featureValues(model, best.counts).map((value, j) => scaledFloat(value, scaled.exponents[j]));
    search.session.options.onRegions([{ low: point, high: point, best: true }]);
  }

  private completed(task: PruneTask): PruneTask {
    return { ...task, majorant: this.cells?.majorant, onLattice: this.work > this.stallWork && !isConvex(this.model) };
  }

  private get waitsForLattice(): boolean {
    return this.model.features.length > 1 && this.work < LATTICE_WORK && latticeOf(this.model) !== undefined;
  }

  /** Climbing already finds the good points of a convex problem. */
  private async walk(): Promise<void> {
    const { model, best, work, search } = this;
    const length = Math.min(LONGEST_WALK, WALKING_SHARE * work);
    if (best && search.aim === 'best' && !isConvex(model)) {
      const seed = Math.round(work) % 2 ** 31;
      const point = await runStep(search.session, search.signal, annealStep, model, best.counts, length, seed);
      if (search.signal.aborted) return;
      this.absorb([], [{ best: point, open: [], points: [], boxes: [], work: length, stats: {} }]);
    }
    this.nextWalk = work + length / WALKING_SHARE / 2 + (length === LONGEST_WALK ? work / 16 : 0);
  }

  /** Replaces the regions by one cell around them all, if cells promise more; `forDevice`, if they promise anything. */
  private async turnToCells(forDevice: boolean, signal: AbortSignal): Promise<void> {
    const { model, frontier, search } = this;
    this.triedCells = true;
    const regions = frontier.parts.filter((part): part is Region => !isCell(part));
    const fits = model.counts.length * model.features.length <= MOST_SWEPT_ENTRIES * (forDevice ? 2 : 1);
    if (regions.length === 0 || !fits || (search.aim !== 'best' && search.aim !== 'optima')) return;
    const majorant = majorantOver(model, regions, this.isHalved());
    const rank = majorant.bends.filter(Boolean).length;
    const convex = isConvex(model);
    if (rank < (forDevice ? 1 : SCHEDULE.leastSweptRank + (convex ? 0 : 1))) return;
    const bound = new ScoreBound(model, majorant);
    if (!convex) majorant.peak = await runStep(search.session, signal, peakStep, model, majorant);
    if (signal.aborted) return;
    if (bound.lastDepthFor(this.goal) < (convex || forDevice ? 1 : 3 * rank)) return;
    this.adopt(majorant, bound);
    this.startRival(regions);
    frontier.reset([bound.root(frontier.bound)]);
  }

  private isHalved(): boolean {
    return this.search.aim === 'best' && this.model.features.length > 0 && isSymmetric(this.model);
  }

  private adopt(majorant: Majorant, bound: ScoreBound): void {
    this.triedCells = true;
    this.cells = { majorant, bound, symmetric: this.isHalved() };
    this.sweep = {
      trees: [bound.tree],
      roots: [bound.root(this.scaled.ceiling)],
      onDevice: (gpu) => scoresOnDevice(bound, gpu, this.goal),
      fewOptima: isConvex(this.model),
    };
  }

  private async solveSums(): Promise<void> {
    const job = new CpuJob(subsetSumWork, this.model, this.search.session);
    const stop = (): void => job.close();
    this.search.signal.addEventListener('abort', stop);
    const result = await job.run(null).finally(() => (this.search.signal.removeEventListener('abort', stop), stop()));
    this.lowerCeiling(result.ceiling);
    this.improve(result.best);
    this.absorb([], []);
  }
}

export function prune(model: Model, search: SearchRequest): Promise<SearchResult> {
  return new Pruner(model, search).run();
}
