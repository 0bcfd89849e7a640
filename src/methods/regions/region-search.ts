// The branch and bound over regions that one task runs. It is exact for any model.
import { pinned } from '../../model/face.js';
import { latticeOf } from '../../model/lattice.js';
import { ScaledModel } from '../../model/scaled.js';
import { Bounder } from './bounder.js';
import { Box } from './box.js';
import { CoarseSearch } from './coarse-search.js';
import { searchFace } from './face-search.js';
import { Findings } from './findings.js';
import { ItemStack, type ItemList } from './item-stack.js';
import { LatticeBound } from './lattice-bound.js';
import { PendingBranch } from './pending-branch.js';
import { toArray, type Region, type RegionJob, type RegionResult, type RegionTask } from './region.js';
import { Relaxation } from './relaxation.js';
import { Repair } from './repair.js';
import { ThinRegion } from './thin-region.js';

/** A long list is copied only once it has lost this share, which keeps a path's lists a geometric series. */
const SHORT_LIST = 512;
const WORTH_COPYING = 0.75;
/** Each restatement in fresh coordinates resolves about 50 more bits, so this many cover numbers of some 700 digits. */
const MOST_NESTING = 48;
const FEWEST_UNITS_TO_RESTATE = 12;
const MANY_ITEMS = 32;
/** A thread takes about as long to lay out the items and their grid as for this many passes over them. */
const GRID_PASSES = 48;

/** Depth-first search of regions, within a budget: classify, contract, bound, split (docs/method.md). */
export class RegionSearch {
  readonly scaled: ScaledModel;
  private readonly box: Box;
  private readonly stack: ItemStack;
  private readonly relaxation: Relaxation;
  private readonly findings: Findings;
  private readonly bounder: Bounder;
  private readonly coarseSearch: CoarseSearch;
  private readonly thinRegion: ThinRegion;
  private readonly repair: Repair;
  private readonly moves: { flips: boolean; swaps: boolean };
  private readonly branches: PendingBranch[] = [];
  private latticeBound?: LatticeBound;
  private depth = 0;
  private limits: number[] = [];
  private readonly multipliers: Float64Array;
  private task!: RegionTask;
  private origin!: Region;
  private result!: RegionResult;

  constructor(
    private readonly job: RegionJob,
    private readonly nesting = 0,
  ) {
    const { model, aim } = job;
    this.scaled = ScaledModel.of(model);
    this.box = new Box(this.scaled);
    this.stack = new ItemStack(model, this.scaled, nesting);
    this.relaxation = new Relaxation(this.scaled, this.stack, this.box);
    this.findings = new Findings(model, this.scaled, aim);
    this.bounder = new Bounder(model, this.scaled, this.stack, this.box, this.relaxation, this.findings);
    this.coarseSearch = new CoarseSearch(
      model,
      this.scaled,
      this.stack,
      this.box,
      this.relaxation,
      this.bounder,
      this.findings,
    );
    this.thinRegion = new ThinRegion(this.scaled, this.stack, this.box, this.relaxation, this.findings);
    this.repair = new Repair(model, this.scaled, this.stack, this.box, this.relaxation, this.findings);
    this.multipliers = new Float64Array(this.scaled.rank);
    const swaps = aim !== 'above' && model.moves !== 'none';
    this.moves = { swaps, flips: swaps && model.moves === 'flips and swaps' };
  }

  run(task: RegionTask): RegionResult {
    const { relaxation, findings } = this;
    this.task = task;
    const result: RegionResult = { open: [], points: [], boxes: [], work: 0, stats: { regions: 0 } };
    this.result = result;
    relaxation.work = 0;
    relaxation.itemTests = 0;
    this.stack.claim();
    findings.reset(task.cutoff, task.ties);
    this.repair.reset();
    const lattice = task.onLattice ? latticeOf(this.job.model) : undefined;
    this.latticeBound =
      lattice && (this.latticeBound ?? new LatticeBound(this.job.model, this.scaled, lattice, this.box, findings));
    if (task.seed && this.job.aim === 'best') this.bounder.seed();
    if (this.job.aim === 'best') for (const multipliers of task.starts ?? []) this.bounder.climbFrom(multipliers);
    const budget = task.budget + relaxation.work;
    for (const region of task.nodes) {
      if (region.bound < findings.scaledCutoff) continue;
      if (relaxation.work < budget && findings.points.length < task.capacity)
        this.explore(region, task.broad ? 0 : budget);
      else result.open.push(task.budget === 0 ? this.contracted(region) : region);
    }
    result.best = findings.settle();
    result.points = findings.points;
    result.work = relaxation.work;
    Object.assign(result.stats, { itemTests: relaxation.itemTests, exactEvaluations: findings.exactEvaluations });
    return result;
  }

  /** The region, cut down to what all the items can reach. */
  private contracted(region: Region): Region {
    const { box } = this;
    box.set(region.low, region.high);
    return this.relaxation.contract(this.stack.root, false)
      ? { ...region, low: toArray(box.low), high: toArray(box.high) }
      : region;
  }

  /** Searches one region depth first. What the budget does not cover goes to the result's open regions. */
  private explore(region: Region, budget: number): void {
    const { stack, relaxation, findings, coarseSearch } = this;
    this.origin = region;
    this.limits = [...region.limits];
    const list = this.applyLimits(region.limits);
    this.box.set(region.low, region.high);
    if (!list || !relaxation.contract(list, false)) return;
    this.multipliers.set(region.multipliers);
    this.process(list, region.bound);
    // A postponed region would repeat the coarse search, perhaps on a thread that must first build the grid. So the task runs
    // on if that search went far. Otherwise the incumbent may be poor, and a long search depth first would be wasted.
    const { farWork } = coarseSearch;
    if (budget > 0 && farWork > 0) budget += 2 * farWork + GRID_PASSES * relaxation.passWork(list);
    while (this.depth > 0) {
      const branch = this.branches[--this.depth];
      this.limits.length = branch.limits;
      if (branch.bound < findings.scaledCutoff) continue;
      // Coming back to a region means reading every item again, so small ones may run over the budget.
      const allowed = 16 * branch.list.size < stack.root.size ? 2 * budget : budget;
      const proceed =
        relaxation.work < allowed && findings.points.length < this.task.capacity && stack.hasRoomAfter(branch.list);
      this.resume(branch, proceed);
    }
  }

  private applyLimits(limits: number[]): ItemList | undefined {
    const { stack } = this;
    if (limits.length === 0) return stack.root;
    stack.keepAll(stack.root);
    for (let i = 0; i < limits.length; i += 3) stack.limit(limits[i], limits[i + 1], limits[i + 2]);
    return stack.narrow(stack.root);
  }

  private resume(
    { list, low, high, multipliers, bound, position, least, most }: PendingBranch,
    proceed: boolean,
  ): void {
    const { stack, box } = this;
    box.set(low, high);
    this.multipliers.set(multipliers);
    if (position >= 0) {
      const { heap } = stack.columns;
      const base = heap[list.column(stack.baseColumn) + position];
      this.limits.push(heap[list.column(stack.itemColumn) + position], base + least, base + most);
    }
    if (!proceed) return this.postpone(bound, this.origin.effort);
    if (position < 0) return this.process(list, bound);
    stack.keepAll(list);
    stack.limit(position, least, most);
    const narrowed = stack.narrow(list);
    this.relaxation.spend(list, 2);
    if (narrowed && this.relaxation.contract(narrowed, false)) this.process(narrowed, bound);
  }

  private postpone(bound: number, effort: number): void {
    const { box, multipliers, limits } = this;
    this.result.open.push({
      low: toArray(box.low),
      high: toArray(box.high),
      multipliers: toArray(multipliers),
      limits: [...limits],
      bound,
      effort,
    });
  }

  /** Bounds and narrows the current region, until it is discarded, finished, or split onto the stack. */
  private process(list: ItemList, bound: number): void {
    const { box, stack, relaxation, findings, multipliers } = this;
    this.result.stats.regions++;
    if (this.result.boxes.length < (this.task.record ?? 0))
      this.result.boxes.push({ low: toArray(box.low), high: toArray(box.high) });
    // Shards must divide as in every release, and their division may start nested searches.
    if (!this.task.isDividing && this.nesting === 0)
      bound = Math.min(bound, this.coarseSearch.shrink(list, multipliers));
    if (bound < findings.scaledCutoff) return;
    for (;;) {
      if (list.size === 0) return this.finishPoint(list);
      let gap = Infinity;
      if (findings.aim !== 'stable') {
        const own = this.bounder.bound(list, multipliers, this.task.isDividing);
        bound = Math.min(bound, own);
        if (bound < findings.scaledCutoff) return;
        // A wanted point may lose at most this much against the bound. The factor covers the subtraction's rounding.
        gap = (own - findings.scaledCutoff) * (1 + this.scaled.rounding);
        const upperBound = this.latticeBound ? box.withoutConjugates(own, multipliers) : 0;
        if (!box.keepWithin(gap, multipliers) || !this.keepLatticePoints(upperBound)) return;
      }
      const open = relaxation.classify(list, multipliers, gap, this.moves);
      const before = list;
      if (open < list.size && (list.size <= SHORT_LIST || open < WORTH_COPYING * list.size)) {
        const narrowed = stack.narrow(list);
        relaxation.spend(list, 2);
        if (!narrowed) return;
        list = narrowed;
      }
      if (!relaxation.contract(list, list === before)) return;
      if (list.size === 0) return this.finishPoint(list);
      if (gap < Infinity && list.size >= FEWEST_UNITS_TO_RESTATE && this.bounder.isExactlyBelowCutoff()) return;
      if (gap < 16 * relaxation.allowance && this.restate(list, bound)) return;

      const side = this.chooseSide(list, gap);
      if (side >= 0) return this.splitSide(list, side, bound);
      // The steps below read the scores, and a narrowed list has none until it is bounded again.
      if (list !== before && gap < Infinity) continue;
      if (gap < Infinity && this.thinRegion.finish(list, gap, this.task.budget, this.task.capacity)) return;
      this.repair.attempt(list, multipliers);
      return this.splitItem(list, gap, bound);
    }
  }

  private keepLatticePoints(upperBound: number): boolean {
    const { latticeBound, findings } = this;
    if (!latticeBound) return true;
    findings.settle();
    const any = latticeBound.contract(this.multipliers, upperBound);
    this.relaxation.work += latticeBound.work;
    return any;
  }

  private finishPoint(list: ItemList): void {
    const { findings } = this;
    findings.estimate(list.fixed);
    if (findings.value + findings.error < findings.scaledCutoff) return;
    findings.offer(this.stack.countsWith(list));
    this.relaxation.spend(this.stack.root, findings.aim === 'stable' ? 200 : 4);
  }

  /** The side to split, or −1 if branching on an item promises more. */
  private chooseSide(list: ItemList, gap: number): number {
    const { box, scaled } = this;
    const few = 2 + scaled.rank * (gap < Infinity ? 0.5 : 3);
    if (list.size <= few && list.units <= 2 * list.size) return -1;
    box.fit();
    if (gap < Infinity) {
      const looseness = box.totalLooseness();
      // Until a good point is found, the gap says little. A side then comes first if it outweighs a few items' scores.
      const loose =
        8 * looseness > gap || (list.size > MANY_ITEMS && looseness > 4 * this.relaxation.scoreSpread(list));
      const side = loose && looseness > this.relaxation.allowance ? box.loosestSide() : -1;
      if (side < 0) return -1;
      // Where a few items make up a feature, its values are far apart, and boxes much finer than that hold no point.
      const share = list.largest[side] / list.mass[side];
      return box.high[side] - box.low[side] > 2 * list.largest[side] * share * share ? side : -1;
    }
    // With no bound to tighten, split the side that blurs the scores most, while it is wider than a move.
    let best = -1;
    let widest = 0;
    for (let j = 0; j < scaled.rank && this.moves.swaps; j++) {
      box.slopeRange(j, 0);
      const blur = box.slopeRadius * list.mass[j];
      if (blur > widest && box.high[j] - box.low[j] > list.largest[j] && box.canSplit(j)) {
        best = j;
        widest = blur;
      }
    }
    return best;
  }

  private push(list: ItemList, bound: number): PendingBranch {
    this.branches[this.depth] ??= new PendingBranch(this.scaled.rank);
    const branch = this.branches[this.depth];
    this.depth++;
    for (let j = 0; j < this.scaled.rank; j++) {
      branch.low[j] = this.box.low[j];
      branch.high[j] = this.box.high[j];
      branch.multipliers[j] = this.multipliers[j];
    }
    branch.list = list;
    branch.bound = bound;
    branch.limits = this.limits.length;
    branch.position = -1;
    return branch;
  }

  /** The half that holds the last maximiser comes first, which climbs towards good points. */
  private splitSide(list: ItemList, side: number, bound: number): void {
    const end = this.box.lowerEnd(side);
    const start = this.box.upperStart(side);
    const upperFirst = this.relaxation.sums[side] > end;
    const later = this.push(list, bound);
    const sooner = this.push(list, bound);
    (upperFirst ? later : sooner).high[side] = end;
    (upperFirst ? sooner : later).low[side] = start;
  }

  private splitItem(list: ItemList, gap: number, bound: number): void {
    const { position, wanted } = this.bounder.chooseItem(list, gap);
    const capacity = this.stack.columns.heap[list.column(this.stack.capacityColumn) + position];
    const half = Math.floor((capacity - 1) / 2);
    for (const upper of wanted ? [false, true] : [true, false]) {
      const branch = this.push(list, bound);
      branch.position = position;
      branch.least = upper ? half + 1 : 0;
      branch.most = upper ? capacity : half;
    }
  }

  /** Once rounding hides what is left of the gap, solves the undecided items as a problem of their own. */
  private restate(list: ItemList, bound: number): boolean {
    const { relaxation, findings, task } = this;
    const blind = 64 * relaxation.allowance > this.scaled.unit && list.units >= FEWEST_UNITS_TO_RESTATE;
    if (!blind || this.nesting === MOST_NESTING) return false;
    const { model, worth } = pinned(this.job.model, this.box.onlyValues());
    if (list.units === this.stack.root.units && model === this.job.model) return false;
    const budget = Math.max(task.budget, this.origin.effort);
    findings.settle();
    const inner = {
      cutoff: findings.cutoff === undefined ? undefined : findings.cutoff - worth,
      budget,
      capacity: task.capacity,
      ties: task.ties,
    };
    const { points, work, finished } = searchFace(
      { ...this.job, model },
      this.stack.faceOf(list),
      inner,
      this.nesting + 1,
    );
    for (const point of points) findings.offer(point);
    relaxation.work += work;
    if (!finished) this.postpone(bound, 4 * budget);
    return true;
  }
}
