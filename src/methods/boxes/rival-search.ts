// Searches the same points as a sweep, by the nodes that the cells replaced, in case those suit the problem far better. It
// has the proof's cutoff, so whichever of the two ends first ends both.
import { SCHEDULE } from '../schedule.js';
import type { Cell } from './cell.js';
import type { Frontier, Node } from './frontier.js';
import type { Strategy } from './rounds.js';
import type { Search } from './search.js';
import { roundOnThreads } from './threads.js';

/** A turn is not worth taking with less work than this many passes over the items. */
const LEAST_PASSES = 24;

export class RivalSearch<N extends Node> implements Strategy {
  private frontier?: Frontier<N | Cell>;
  private hasRetired = false;
  private work = 0;

  constructor(
    private readonly search: Search<N>,
    private readonly main: { hasSwept: boolean },
  ) {}

  isDue(): boolean {
    const { search } = this;
    if (!search.sweep?.rivalRoots || this.hasRetired) return false;
    return search.proof.frontier.isFull || (this.credit > 0 && this.main.hasSwept && !search.isClosing);
  }

  async takeTurn(): Promise<void> {
    const { search } = this;
    const { proof, space } = search;
    this.frontier ??= search.frontierOf(search.sweep!.rivalRoots!, proof.frontier.cutoff);
    const { frontier } = this;
    if (proof.frontier.isFull) return this.takeOver(frontier);

    const before = search.work;
    await roundOnThreads(search, frontier, { mostWork: Math.max(this.credit, LEAST_PASSES * space.passWork) });
    this.work += search.work - before + space.passWork;
    if (frontier.isEmpty) this.takeOver(frontier);
    else if (frontier.isFull) this.retire();
    // The rival began with all that was still wanted, so its highest open node bounds that.
    else if (proof.incumbent) proof.boundRestBy(space.scale.largestUnder(frontier.bound));
  }

  private get credit(): number {
    return SCHEDULE.rivalWork + this.search.rivalShare - this.work;
  }

  /** The rival's open nodes cover all that is still wanted, so they can stand in for the cells. */
  private takeOver({ nodes }: Frontier<N | Cell>): void {
    const { frontier } = this.search.proof;
    frontier.replace(nodes);
    frontier.settle([], []);
    this.retire();
  }

  private retire(): void {
    this.frontier = undefined;
    this.hasRetired = true;
  }
}
