// The strategy that works on the proof's own frontier, with the threads and any device together.
import type { Cell } from './cell.js';
import type { Device } from './device.js';
import type { Node } from './frontier.js';
import type { Strategy } from './rounds.js';
import type { Search } from './search.js';
import { roundOnThreads } from './threads.js';

export class MainSearch<N extends Node> implements Strategy {
  /** Whether cells have had a round, which shows how well they suit the problem. */
  hasSwept = false;

  constructor(
    private readonly search: Search<N>,
    private readonly device: Device<N>,
  ) {}

  isDue(): boolean {
    return !this.search.proof.frontier.isFull;
  }

  async takeTurn(): Promise<void> {
    const { search, device } = this;
    const { frontier } = search.proof;
    await device.recruit();
    device.startDescents();
    // A GPU that the caller asked for does all that it can, and the threads only finish.
    const leavesToDevice = search.request.session.gpu !== undefined && device.isUsable;
    const isHandedOn = leavesToDevice ? (node: N | Cell): boolean => !device.canTake(node) : undefined;
    const broad = search.isClosing && !search.sweep && !frontier.isCrowded;
    const threadsWorked = await roundOnThreads(search, frontier, { isHandedOn, broad });
    await device.endRound(threadsWorked);
    if (search.sweep && (threadsWorked || !device.isBusy)) this.hasSwept = true;
  }
}
