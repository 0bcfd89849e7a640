// A search that goes depth first proves a good bound only near its end, so one that is stopped would report a poor one. A
// bound probe repeats the search for points above a much higher level. That is far quicker, and proves the level a bound.
// This runs such probes one after another, within a share of the effort.

/** Does a little of one probe. When the probe has proved its level, the step reports that bound itself. */
export type ProbeStep = () => Promise<{ cost: number; isOver: boolean }>;

export class Probes {
  private current?: ProbeStep;
  private spent = 0;

  /** `start` returns undefined if there is no level between the best value and the bound that is worth a probe. */
  constructor(private readonly start: () => ProbeStep | undefined) {}

  /** Whether there is a step to take, if all probes together may have cost this much by now. */
  isDue(share: number): boolean {
    if (this.spent >= share) return false;
    this.current ??= this.start();
    return this.current !== undefined;
  }

  async takeStep(): Promise<void> {
    const { cost, isOver } = await this.current!();
    this.spent += cost;
    if (isOver) this.current = undefined;
  }
}
