// A region that a depth-first search has yet to come back to.
import type { ItemList } from './item-stack.js';

/** A region on the depth-first stack. It shares its parent's list, to which its own branch is applied on its turn. */
export class PendingBranch {
  list!: ItemList;
  readonly low: Float64Array;
  readonly high: Float64Array;
  readonly multipliers: Float64Array;
  bound = 0;
  /** The search keeps the limits of its whole path in one array. This many of them, from the first, are this region's. */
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
