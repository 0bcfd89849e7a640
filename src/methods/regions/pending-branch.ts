import type { ItemList } from './item-stack.js';

/** A region on the depth-first stack. It shares its parent's list, less one branch on an item that is not yet applied. */
export class PendingBranch {
  list!: ItemList;
  readonly low: Float64Array;
  readonly high: Float64Array;
  readonly multipliers: Float64Array;
  bound = 0;
  /** How many entries of the path's limits hold for it. */
  limits = 0;
  /** The branch: where the item is in the list, or −1, and how many more of it may be taken. */
  position = -1;
  least = 0;
  most = 0;

  constructor(rank: number) {
    this.low = new Float64Array(rank);
    this.high = new Float64Array(rank);
    this.multipliers = new Float64Array(rank);
  }
}
