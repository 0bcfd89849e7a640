// The open nodes of one search, which tasks borrow and replace by what they leave unsearched.
import { isCell } from './cell.js';

/** An open piece of a search: a cell, or whatever else its tasks leave unfinished. It is plain data. */
export interface Node {
  /** No point here that the search wants has a scaled value above this. */
  bound: number;
  /** The node's branches on items, if it has any. Only their number matters here, as memory. */
  limits?: number[];
  /** Set once a search of the node has run out of budget, to the work that its next search may take. */
  effort?: number;
}

/** In numbers held. Past the first size the search goes depth first, which stops the growth; at the second it stops. */
const CROWDED = 2 ** 22;
const FULL = 2 ** 25;
/** A cell takes nanoseconds to bound, so sorting many of them would cost more than it saves. */
const CROWDED_CELLS = 2 ** 13;

/** What a frontier is looking for. Its tasks are given `value`, and a node with a bound under `scaled` is dropped. */
export interface Cutoff {
  value: bigint | undefined;
  scaled: number;
}

/** An empty frontier proves that no point of its first nodes reaches its own cutoff, apart from those that tasks reported. */
export class Frontier<N extends Node> {
  isCrowded = false;
  isFull = false;
  /** Nodes that a task is working on. They stay open until it reports. */
  private readonly lent = new Set<N[]>();

  /** `waiting` is in the order of the search, last first. The cutoff is read afresh each time, since it rises. */
  constructor(
    private waiting: N[],
    readonly cutoff: () => Cutoff,
    private readonly numbersPerNode: number,
  ) {}

  get nodes(): N[] {
    return this.waiting.concat(...this.lent);
  }

  get isEmpty(): boolean {
    return this.waiting.length + this.lent.size === 0;
  }

  get bound(): number {
    return this.nodes.reduce((highest, { bound }) => Math.max(highest, bound), -Infinity);
  }

  /** The next few nodes that suit the borrower, who must `settle` them. */
  lend(count: number, suits: (node: N) => boolean = () => true): N[] {
    const taken: N[] = [];
    const passed: N[] = [];
    while (taken.length < count && this.waiting.length > 0) {
      const node = this.waiting.pop()!;
      (suits(node) ? taken : passed).push(node);
    }
    if (passed.length > 0) this.waiting = this.waiting.concat(passed.reverse());
    if (taken.length > 0) this.lent.add(taken);
    return taken;
  }

  /** Replaces lent nodes by what is left of them, and drops all that cannot reach the cutoff. */
  settle(lent: N[], open: N[]): void {
    const { scaled } = this.cutoff();
    this.lent.delete(lent);
    this.waiting = this.waiting.concat(open.toReversed()).filter(({ bound }) => bound >= scaled);
    const size = this.waiting.reduce((sum, { limits }) => sum + this.numbersPerNode + (limits?.length ?? 0), 0);
    this.isFull = size > FULL;
    this.isCrowded = size >= CROWDED || (this.waiting.length > CROWDED_CELLS && isCell(this.waiting[0]));
    if (!this.isCrowded) this.waiting.sort((a, b) => a.bound - b.bound);
  }

  /** The caller answers for the new nodes covering all that is still wanted. */
  replace(nodes: N[]): void {
    this.waiting = nodes;
    this.lent.clear();
  }
}
