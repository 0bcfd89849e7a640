// A GPU's part in the main search. Each of its lanes borrows coarse cells, descends from them on the device, and returns
// the cells that it could not discard.
import { isCell, type Cell } from './cell.js';
import { DeviceLane } from './device-lane.js';
import type { Node } from './frontier.js';
import type { Search } from './search.js';

/** Under `auto`, a search looks for a hardware GPU after this much work a thread, about what opening one takes. */
export const RECRUIT_WORK = 3e8;
const MOST_DRAWN_CELLS = 1000;

export class Device<N extends Node> {
  private lanes: DeviceLane[] = [];
  private hasLooked = false;
  /** Descents that the round must wait for. Each resolves to the call that gives its cells to the search. */
  private inStep: Promise<() => void>[] = [];
  /** Descents that run across rounds, and give their cells to the search as soon as they end. */
  private readonly atOwnPace = new Set<Promise<void>>();
  private failure?: { error: unknown };
  private isClosed = false;

  constructor(private readonly search: Search<N>) {}

  get hasLanes(): boolean {
    return this.lanes.length > 0;
  }

  get isUsable(): boolean {
    return this.lanes.some((lane) => lane.isUsable);
  }

  get isBusy(): boolean {
    return this.lanes.some((lane) => lane.isBusy);
  }

  /** Whether the node is a cell that is coarse enough for the device's arithmetic to split. */
  canTake(node: N | Cell): boolean {
    return isCell(node) && node.waitingAfter === undefined && node.depth < this.lanes[0].bound.lastDepth;
  }

  /** Opens the lanes, once the search has cells and either was given a GPU or has lasted long enough to look for one. */
  async recruit(): Promise<void> {
    const { sweep, work, request } = this.search;
    const { session } = request;
    if (!sweep || this.hasLooked || (!session.gpu && work < RECRUIT_WORK * session.threads)) return;
    this.hasLooked = true;
    const { hasOwnPace } = this;
    const joined = Promise.resolve(session.gpu ?? session.offeredGpu(!hasOwnPace)).then(async (gpu) => {
      const bound = gpu && (await sweep.onDevice(gpu));
      if (!gpu || !bound) return;
      // On hardware, one lane works while the other waits for its count.
      const length = gpu.software ? 1 : 2;
      this.lanes = Array.from({ length }, () => new DeviceLane(session, gpu, sweep.trees, bound, hasOwnPace));
    });
    if (session.gpu || !hasOwnPace) await joined;
  }

  startDescents(): void {
    for (const lane of this.lanes) {
      const cells = lane.isUsable && !lane.isBusy ? this.borrowCells(lane.batchSize) : [];
      if (cells.length === 0) continue;
      const descent = this.descend(lane, cells);
      if (this.hasOwnPace) this.follow(descent);
      else this.inStep.push(descent);
    }
  }

  /** Waits for the descents that keep step. If the threads were idle, waits for any other, so that the loop does not spin. */
  async endRound(threadsWorked: boolean): Promise<void> {
    for (const descent of this.inStep.splice(0)) {
      const settle = await descent;
      settle();
    }
    if (!threadsWorked && this.atOwnPace.size > 0) await Promise.race(this.atOwnPace);
    if (this.failure) throw this.failure.error;
  }

  close(): void {
    for (const lane of this.lanes) lane.close();
    this.isClosed = true;
  }

  /** Where all optima are compared, the answer does not depend on when the device reports. */
  private get hasOwnPace(): boolean {
    return this.search.sweep?.representative !== undefined;
  }

  /** One descent takes cells of one subdivision. */
  private borrowCells(count: number): Cell[] {
    let tree: number | undefined;
    const suits = (node: N | Cell): boolean => {
      if (!isCell(node) || !this.canTake(node)) return false;
      tree ??= node.tree;
      return node.tree === tree;
    };
    return this.search.proof.frontier.lend(count, suits) as Cell[];
  }

  private follow(descent: Promise<() => void>): void {
    const followed: Promise<void> = descent
      .then((settle) => settle())
      .catch((error: unknown) => void (this.failure = { error }))
      .finally(() => this.atOwnPace.delete(followed));
    this.atOwnPace.add(followed);
  }

  private async descend(lane: DeviceLane, cells: Cell[]): Promise<() => void> {
    const { search } = this;
    const { frontier } = search.proof;
    const fixed = frontier.cutoff();
    const steering = this.hasOwnPace
      ? { cutoff: frontier.cutoff, onHint: (hint: Cell) => this.climbFrom(hint) }
      : { cutoff: () => fixed };
    lane.isBusy = true;
    try {
      // A descent that was given up returns no cells, and then all that it borrowed stay open.
      const { open = cells, work } = await lane.run(cells, steering, () => this.isClosed);
      return () => {
        lane.isBusy = false;
        if (this.isClosed) return;
        search.request.session.options.onRegions?.(open.slice(0, MOST_DRAWN_CELLS).map(search.sweep!.outline));
        search.absorb(frontier, cells, [{ open, work, points: [], boxes: [], stats: {} }]);
      };
    } catch (error) {
      return () => void (this.failure = { error });
    }
  }

  /** A device finds no points, only promising cells. */
  private async climbFrom(hint: Cell): Promise<void> {
    const { search } = this;
    const [{ best }] = await search.space.runLight([{ ...search.task(search.proof.frontier, [], 0), hint }]);
    if (best) search.proof.offer(best);
  }
}
