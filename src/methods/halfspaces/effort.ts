// The budget of one cell's search. Around a tie that search cannot pause and go on later, so when the budget is spent it
// is given up, and the cell is left open for a later task with a larger budget.
import { requireWatchdog } from '../../backends/cpu/brief.js';
import { SCHEDULE } from '../schedule.js';

/** The work that is thrown away is then at most a third of the last limit. */
const GROWTH = 4;
/** Work in integers is counted roughly, so a cell that takes more than this may take any time. */
const BRIEF_WORK = 1e6;

export class EffortSpent extends Error {}

/** Counts the work on one cell, with all the searches nested in it. */
export class Effort {
  readonly limit: number;
  private spent = 0;

  /** `earlier` is the limit at which this cell was last given up. */
  constructor(earlier = 0) {
    this.limit = Math.max(SCHEDULE.firstCellEffort, GROWTH * earlier);
  }

  /** Throws `EffortSpent` once the total passes the limit. */
  charge(work: number): void {
    this.spent += work;
    if (this.spent > BRIEF_WORK) requireWatchdog();
    if (this.spent > this.limit) throw new EffortSpent();
  }
}
