// Lowers the bound that a stopped sweep reports. A sweep goes depth first, so its own bound stays high until near its end.
// A probe sweeps all cells again for points above a much higher level, which is far quicker, and proves that level.
import { SCHEDULE } from '../schedule.js';
import type { Cell } from './cell.js';
import type { Frontier, Node } from './frontier.js';
import type { Strategy } from './rounds.js';
import type { Search } from './search.js';
import { roundOnThreads } from './threads.js';

interface Probe<N extends Node> {
  level: bigint;
  frontier: Frontier<N | Cell>;
}

export class BoundProbe<N extends Node> implements Strategy {
  private current?: Probe<N>;
  private work = 0;

  constructor(private readonly search: Search<N>) {}

  isDue(): boolean {
    const { search } = this;
    const hasShare = search.isClosing || this.work < SCHEDULE.probeShare * (search.work - SCHEDULE.probeWork);
    if (!search.sweep || search.request.aim !== 'best' || !hasShare) return false;
    return this.current !== undefined || this.nextLevel() !== undefined;
  }

  async takeTurn(): Promise<void> {
    const { search } = this;
    this.current ??= this.probeAt(this.nextLevel()!);
    const { level, frontier } = this.current;
    const before = search.work;
    await roundOnThreads(search, frontier);
    this.work += search.work - before + search.space.passWork;
    if (frontier.isEmpty) search.proof.boundRestBy(level);
    if (frontier.isEmpty || search.proof.incumbent!.value >= level) this.current = undefined;
  }

  /** Three quarters of the way from the incumbent to the upper bound, unless the main search already looks that high. */
  private nextLevel(): bigint | undefined {
    const { incumbent, upperBound, waived } = this.search.proof;
    if (!incumbent || upperBound === undefined) return undefined;
    const level = incumbent.value + (3n * (upperBound - incumbent.value)) / 4n;
    return level > waived! ? level : undefined;
  }

  /** Its cutoff is fixed, whatever the incumbent and the gap become, so that its end proves the level. */
  private probeAt(level: bigint): Probe<N> {
    const { search } = this;
    const cutoff = { value: level + 1n, scaled: search.space.scale.below(level + 1n) };
    return { level, frontier: search.frontierOf(search.sweep!.roots, () => cutoff) };
  }
}
