import { fingerprint } from '../../backends/checkpoint.js';
import { warmUp } from '../../backends/cpu/pool.js';
import type { Gpu } from '../../backends/gpu/protocol.js';
import { breatheIfDue, unlessAborted } from '../../backends/stop.js';
import { max, min } from '../../exact/bigint.js';
import { better, type Point } from '../../model/model.js';
import { requireWithinBound } from '../../model/outcome.js';
import { keyOf, packCounts, packPoint, unpackCounts, unpackPoint } from '../../model/packing.js';
import type { PackedCounts, PackedPoint } from '../../model/packing.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import type { FeatureBox, Stats } from '../../types.js';
import { SCHEDULE } from '../schedule.js';
import { isCell, type Cell, type Subdivision } from './cell.js';
import { DeviceLane } from './device-lane.js';
import { Frontier, type Part } from './frontier.js';
import type { DeviceBound } from './sift-gpu.js';

export type { Part };

export interface PartTask<P> {
  regions: P[];
  floor?: bigint;
  /** In units of very roughly a nanosecond. */
  budget: number;
  /** Stop collecting after this many points. */
  room: number;
  /** Go on wanting points that equal the best, and return the first of them in a fixed order. */
  ties?: boolean;
  /** Split each region once, rather than search the first ones to the end. */
  broad?: boolean;
  /** Look for a good point first: from scratch, or from a cell's centre. */
  seed?: boolean;
  hint?: Cell;
  /** How many examined boxes to report. */
  record?: number;
}

export interface PartResult<P> {
  open: P[];
  best?: Point;
  points: Int32Array[];
  boxes: FeatureBox[];
  work: number;
  /** The part of the work which suggests that cells suit the problem badly. */
  strain?: number;
  stats: Stats;
}

export interface SearchState<P> {
  regions: P[];
  best?: PackedPoint;
  points: PackedCounts[];
  work: number;
  ceiling?: string;
  division?: { basis: string; bound?: string };
  tied?: boolean;
}

/** The cells that a search has turned to. */
export interface Sweep {
  trees: Subdivision[];
  roots: Cell[];
  /** Undefined if the device could decide nothing. */
  onDevice(gpu: Gpu): DeviceBound | undefined;
  /**
   * Whether optima are few enough to compare them all. The answer then does not depend on the course of the search,
   * and a device can run at its own pace. Otherwise every round waits for it.
   */
  fewOptima: boolean;
}

const TASKS_PER_THREAD = 3;
const MOST_PARTS_PER_TASK = 64;
const MOST_CELLS_PER_TASK = 256;
/** A round with less work than this starts on the calling thread. */
const INLINE_WORK = 6e6;
const WARM_UP_WORK = 1e7;
/** Under `auto`, a search looks for a hardware GPU after this much work a thread, about what opening one takes. */
const RECRUIT_WORK = 3e8;
const PARTS_PER_SHARD = 12;
const CELLS_PER_SHARD = 96;
/** Every shard repeats the division, so past this work it makes do with fewer cells. */
const DIVISION_WORK = 2e7;
const RECORDED_PER_TASK = 1000;

/**
 * A search in rounds. A round's tasks start from the same best point and are limited by counted work, not by time, so
 * the course of the search is the same on every run, and the state between rounds is a checkpoint.
 */
export abstract class RoundSearch<P extends Part> {
  protected readonly frontier: Frontier<P | Cell>;
  protected best?: Point;
  protected work = 0;
  protected ceiling?: bigint;
  protected division?: SearchState<P>['division'];
  protected sweep?: Sweep;
  private readonly points = new Map<string, Int32Array>();
  /** Whether the best point came from the sweep, so that those that equal it must be compared with it. */
  private tied = false;
  private lanes?: DeviceLane[];
  private readonly descents = new Set<Promise<void>>();
  /** A second search, for points above a level that is far easier to refute. Each one that ends lowers the ceiling. */
  private ladder?: { level: bigint; frontier: Frontier<P | Cell> };
  private ladderWork = 0;
  /** The same search by other parts than cells, in case those suit it far better. The first to end ends both. */
  protected rival?: Frontier<P | Cell>;
  private hasSwept = false;
  private rivalCredit = SCHEDULE.rivalWork;
  private readonly ended = new AbortController();
  private failure?: { error: unknown };

  /** `pass` is the work of one pass over every item. */
  constructor(
    protected readonly search: SearchRequest,
    protected readonly pass: number,
    private readonly numbersInPart: number,
  ) {
    const saved = search.saved as SearchState<P> | undefined;
    this.frontier = new Frontier<P | Cell>(saved?.regions ?? [], numbersInPart);
    if (!saved) return;
    [this.best, this.work, this.division] = [unpackPoint(saved.best), saved.work, saved.division];
    this.ceiling = saved.ceiling === undefined ? undefined : BigInt(saved.ceiling);
    this.tied = saved.tied ?? false;
    this.collect(saved.points.map(unpackCounts));
  }

  /** Finds a good point and the first parts. The frontier covers the whole problem from its first statement on. */
  protected abstract open(): Promise<void>;
  protected abstract runLight(tasks: PartTask<P | Cell>[]): Promise<PartResult<P | Cell>[]>;
  protected abstract runOnThread(task: PartTask<P | Cell>): Promise<PartResult<P | Cell>>;
  /** A float at most the scaled floor, and the largest value that a scaled bound allows. */
  protected abstract goalFor(floor: bigint | undefined): number;
  protected abstract largestUnder(bound: number): bigint;
  protected abstract close(): void;

  async run(): Promise<SearchResult> {
    const { search, frontier } = this;
    try {
      // A search that is cut off while it begins has a bound, but no state to resume from.
      const hasBegun = search.saved ?? (await unlessAborted(this.begin(), search.overdue));
      if (!hasBegun) return { best: this.best, open: this.bound(), points: [] };
      while (!frontier.isEmpty && this.points.size < search.room && !this.hasEnough()) {
        if (frontier.isFull && this.rival) this.yieldToRival();
        if (frontier.isFull) {
          search.session.warn('the search stopped because its open regions filled their memory');
          break;
        }
        await search.save(() => this.state(), false);
        await unlessAborted(this.advance(), search.signal);
        await breatheIfDue();
      }
      await search.save(() => this.state(), true);
    } finally {
      this.close();
      for (const lane of this.lanes ?? []) lane.close();
      this.ended.abort();
    }
    const { basis, bound } = this.division ?? {};
    const division =
      basis === undefined ? undefined : { basis, bound: bound === undefined ? undefined : BigInt(bound) };
    return { best: this.best, open: this.bound(), points: [...this.points.values()], division };
  }

  protected state(): SearchState<P | Cell> {
    const { frontier, work, division, tied } = this;
    const points = [...this.points.values()].map(packCounts);
    const ceiling = this.ceiling?.toString();
    return { regions: frontier.parts, best: packPoint(this.best), points, work, ceiling, division, tied };
  }

  protected task(regions: (P | Cell)[], budget: number): PartTask<P | Cell> {
    const { room, session } = this.search;
    const record = session.options.onRegions ? RECORDED_PER_TASK : 0;
    return { regions, budget, room, floor: this.floor, ties: this.comparesOptima, record };
  }

  private async begin(): Promise<true> {
    await this.open();
    if (this.search.shard) await this.divide(this.search.shard);
    return true;
  }

  protected advance(): Promise<void> {
    const { ladderWork, work, sweep, best } = this;
    if (this.rival && this.rivalCredit > 0 && this.hasSwept && !this.isClosing) return this.advanceRival();
    const due = this.isClosing || ladderWork < SCHEDULE.ladderShare * (work - SCHEDULE.ladderWork);
    return sweep && best && due && this.search.aim === 'best' && this.nextRung() ? this.climbLadder() : this.round();
  }

  /** Runs the next part alone, with this budget. */
  protected async step(budget: number, more?: Partial<PartTask<P | Cell>>): Promise<void> {
    const parts = this.frontier.lend(1);
    this.absorb(parts, await this.runLight([{ ...this.task(parts, budget), ...more }]));
  }

  /** Of the points that a symmetry of the problem makes equal, the one that stands for them. */
  protected canonical(point: Point): Point {
    return point;
  }

  protected improve(point: Point | undefined): void {
    const least = this.best ? this.best.value + 1n : this.search.floor;
    if (!point) return;
    requireWithinBound(point.value, this.ceiling);
    if (point.value >= (least ?? point.value)) [this.best, this.tied] = [point, this.comparesOptima];
    if (this.tied) this.best = better(this.best, this.canonical(point));
  }

  protected absorb(lent: (P | Cell)[], results: PartResult<P | Cell>[], frontier = this.frontier): void {
    const { session } = this.search;
    for (const { best, points, work, strain = 0, stats, boxes } of results) {
      this.improve(best);
      this.collect(points);
      this.work += work;
      if (frontier === this.frontier && this.sweep) this.rivalCredit += SCHEDULE.rivalShare * work + strain;
      session.count({ ...stats, work });
      if (boxes.length > 0) session.options.onRegions?.(boxes);
    }
    // An empty ladder proves that no point passes its level, so it must keep the parts that the gap lets others drop.
    const goal = frontier === this.ladder?.frontier ? this.goalFor(this.ladder.level + 1n) : this.goal;
    const left = results.flatMap(({ open }) => open);
    frontier.settle(lent, left, goal);
    const [bound, floor] = [this.bound(), this.floor];
    if (!this.tied && (bound === undefined || (floor !== undefined && bound < floor))) this.frontier.reset([]);
  }

  /**
   * Records a proved bound on every point of the problem, in a shard too. The ladder and the rival leave out the points
   * that were waived before they began, so they give no bound under `waived(best)`, which never falls.
   */
  protected lowerCeiling(bound: bigint): void {
    requireWithinBound(this.best?.value, bound);
    this.ceiling = min(bound, this.ceiling ?? bound);
  }

  protected get goal(): number {
    return this.goalFor(this.floor);
  }

  private get comparesOptima(): boolean {
    return Boolean(this.sweep?.fewOptima) && this.search.aim === 'best';
  }

  private get isClosing(): boolean {
    const { session } = this.search;
    return session.seconds > SCHEDULE.closingTime * (session.options.timeLimit ?? Infinity);
  }

  /** Points up to this value are no longer looked for: they are no better than the best, or are within the gap. */
  private waived({ value }: Point): bigint {
    return this.work > SCHEDULE.strictWork ? this.search.tolerated(value) : value;
  }

  private get floor(): bigint | undefined {
    if (!this.best) return this.search.floor;
    const waived = this.waived(this.best);
    return this.tied && waived === this.best.value ? waived : waived + 1n;
  }

  /** Bounds the open parts and the waived points. Undefined if none of them can beat the best. */
  private bound(): bigint | undefined {
    const { best, frontier } = this;
    const open = frontier.isEmpty ? undefined : this.largestUnder(frontier.bound);
    const capped = (value: bigint): bigint => min(value, this.ceiling ?? value);
    if (!best) return open === undefined ? undefined : capped(open);
    const bound = capped(max(open ?? best.value, this.waived(best)));
    return bound > best.value ? bound : undefined;
  }

  private hasEnough(): boolean {
    const { search, best } = this;
    const bound = this.bound() ?? best!.value;
    // What a device that runs at its own pace has found so far must not decide when a loop of searches moves on.
    const enough =
      search.update(best?.value, bound) && (!this.tied || !this.lanes?.length || search.update(undefined, bound));
    return enough || this.work >= search.workLimit || search.isStopped();
  }

  /** Every shard grows the same first parts, on any machine, and keeps its share of them. */
  private async divide({ index, count }: { index: number; count: number }): Promise<void> {
    const { frontier } = this;
    const wanted = count > 1 ? Math.min(2 ** 14, (this.sweep ? CELLS_PER_SHARD : PARTS_PER_SHARD) * count) : 0;
    const enough = (): number => (this.work > DIVISION_WORK ? Math.min(wanted, PARTS_PER_SHARD * count) : wanted);
    for (let step = 0; !frontier.isEmpty && frontier.parts.length < enough() && step < 8 * wanted; step++)
      await this.step(1);
    const basis = await fingerprint([frontier.parts, this.best?.value]);
    this.division = { basis, bound: this.bound()?.toString() };
    frontier.reset(frontier.parts.filter((_, place) => place % count === index));
  }

  private collect(points: Int32Array[]): void {
    for (const point of points) if (this.points.size < this.search.room) this.points.set(keyOf(point), point);
  }

  protected startRival(parts: P[]): void {
    this.rival = new Frontier<P | Cell>(parts, this.numbersInPart);
  }

  private async advanceRival(): Promise<void> {
    const rival = this.rival!;
    const before = this.work;
    await this.onThreads(rival, undefined, { record: 0 }, Math.max(this.rivalCredit, 24 * this.pass));
    this.rivalCredit -= this.work - before + this.pass;
    if (rival.isEmpty) this.frontier.reset([]);
    else if (rival.isFull) this.rival = undefined;
    else if (this.best) this.lowerCeiling(max(this.largestUnder(rival.bound), this.waived(this.best)));
  }

  private yieldToRival(): void {
    this.frontier.reset(this.rival!.parts);
    this.frontier.settle([], [], this.goal);
    this.rival = undefined;
  }

  private nextRung(): boolean {
    if (this.ladder) return true;
    const { value } = this.best!;
    const level = value + (3n * ((this.bound() ?? value) - value)) / 4n;
    if (level <= this.waived(this.best!)) return false;
    this.ladder = { level, frontier: new Frontier<P | Cell>([...this.sweep!.roots], this.numbersInPart) };
    return true;
  }

  private async climbLadder(): Promise<void> {
    const { level, frontier } = this.ladder!;
    const before = this.work;
    await this.onThreads(frontier, undefined, { floor: level + 1n, record: 0 });
    this.ladderWork += this.work - before + this.pass;
    if (!frontier.isEmpty && this.best!.value < level) return;
    if (frontier.isEmpty) this.lowerCeiling(max(level, this.best!.value));
    this.ladder = undefined;
  }

  private async round(): Promise<void> {
    const { search, sweep, descents } = this;
    await this.recruit();
    const lanes = this.lanes?.filter(({ isUsable }) => isUsable) ?? [];
    const isCoarse = (part: P | Cell): boolean => isCell(part) && part.depth < lanes[0].bound.lastDepth;
    const started = lanes.flatMap((lane) => (lane.isBusy ? [] : (this.descend(lane, isCoarse) ?? [])));
    // A GPU that the caller asked for does all that it can, and the threads finish.
    const suits = lanes.length > 0 && search.session.gpu ? (part: P | Cell): boolean => !isCoarse(part) : undefined;
    const broad = this.isClosing && !sweep && !this.frontier.isCrowded;
    const worked = await this.onThreads(this.frontier, suits, { broad });
    if (!sweep?.fewOptima) for (const { report } of started) (await report)();
    else if (!worked && descents.size > 0) await Promise.race(descents);
    this.hasSwept = Boolean(sweep) && (worked || !this.lanes?.some(({ isBusy }) => isBusy) || this.hasSwept);
    if (this.failure) throw this.failure.error;
  }

  private async recruit(): Promise<void> {
    const { sweep, search } = this;
    const { session } = search;
    if (!sweep || this.lanes || (!session.gpu && this.work < RECRUIT_WORK * session.threads)) return;
    this.lanes = [];
    const joined = Promise.resolve(session.gpu ?? session.offeredGpu(!sweep.fewOptima)).then((gpu) => {
      const bound = gpu && sweep.onDevice(gpu);
      // On hardware, one frontier works while the other waits for its count.
      const length = bound ? (gpu.software ? 1 : 2) : 0;
      this.lanes = Array.from({ length }, () => new DeviceLane(session, gpu!, sweep.trees, bound!, sweep.fewOptima));
    });
    if (session.gpu || !sweep.fewOptima) await joined;
  }

  /** Starts a descent. One at its own pace reports by itself; else the round calls what `report` resolves to. */
  private descend(
    lane: DeviceLane,
    isCoarse: (part: P | Cell) => boolean,
  ): { report: Promise<() => void> } | undefined {
    const { frontier, descents, search } = this;
    const ownPace = this.sweep!.fewOptima;
    let tree: number | undefined;
    const cells = frontier.lend(
      lane.appetite,
      (part) => isCoarse(part) && (tree ??= (part as Cell).tree) === (part as Cell).tree,
    ) as Cell[];
    if (cells.length === 0) return undefined;
    lane.isBusy = true;
    const { goal } = this;
    const onHint = async (hint: Cell): Promise<void> => {
      const [{ best }] = await this.runLight([{ ...this.task([], 0), hint }]);
      this.improve(best);
    };
    const steering = ownPace ? { goal: () => this.goal, onHint } : { goal: () => goal };
    const report = lane.run(cells, steering, this.ended.signal).then(
      ({ open = cells, work }) =>
        () => {
          lane.isBusy = false;
          if (this.ended.signal.aborted) return;
          if (search.session.options.onRegions)
            search.session.options.onRegions(this.outlines(open.slice(0, RECORDED_PER_TASK)));
          this.absorb(cells, [{ open, work, points: [], boxes: [], stats: {} }]);
        },
      (error: unknown) => () => void (this.failure = { error }),
    );
    if (ownPace) {
      const descent: Promise<void> = report.then((settle) => void (descents.delete(descent), settle()));
      descents.add(descent);
    }
    return { report };
  }

  /** Cells as `onRegions` draws them. */
  protected outlines(cells: Cell[]): FeatureBox[] {
    return cells.map((cell) => {
      const tree = this.sweep!.trees[cell.tree];
      const [low, high] = [-1, 1].map((side) => tree.centre(cell).map((u, j) => u + side * tree.radii[cell.depth][j]));
      return { low, high };
    });
  }

  /** One round of tasks. Returns whether there was anything to do. */
  private async onThreads(
    frontier: Frontier<P | Cell>,
    suits: ((part: P | Cell) => boolean) | undefined,
    more: Partial<PartTask<P | Cell>>,
    allowed = Infinity,
  ): Promise<boolean> {
    const { search, pass } = this;
    const { session } = search;
    const width = TASKS_PER_THREAD * session.threads;
    // Budgets grow with the work done, so early rounds spread good points and parts quickly.
    const budget = Math.min(
      allowed / width,
      Math.max(SCHEDULE.mostTaskWork, 10 * SCHEDULE.leastTaskPasses * pass),
      Math.max(SCHEDULE.leastTaskPasses * pass, this.work / width / 2),
    );
    const most = more.broad ? Infinity : this.sweep ? MOST_CELLS_PER_TASK : MOST_PARTS_PER_TASK;
    const parts = frontier.lend(width * Math.max(1, Math.min(most, Math.floor(budget / pass / 8))), suits);
    const tasks = Array.from({ length: Math.min(width, parts.length) }, (_, t) => ({
      ...this.task(
        parts.filter((_, place) => place % width === t),
        budget,
      ),
      ...more,
    }));
    if (tasks.length === 0) return false;

    const isHeavy = (part: Part): boolean => (part.effort ?? 0) >= INLINE_WORK;
    // What a device hands on is mostly settled in one pass.
    const light =
      tasks.length * budget < INLINE_WORK || (suits && this.lanes?.length && parts.length * pass < INLINE_WORK / 8);
    const inline = light && !parts.some(isHeavy);
    if (this.work > WARM_UP_WORK && !session.gpu) warmUp(session.threads);
    const results = await (inline ? this.runLight(tasks) : Promise.all(tasks.map((task) => this.runOnThread(task))));
    if (!search.signal.aborted) this.absorb(parts, results, frontier);
    return true;
  }
}
