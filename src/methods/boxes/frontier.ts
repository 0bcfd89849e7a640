import { isCell } from './cell.js';

/** An open piece of a search: a cell, or whatever else its tasks leave unfinished. It is plain data. */
export interface Part {
  /** Nothing that the search wants here has a scaled value above this. */
  bound: number;
  /** A region's; see there. */
  limits?: number[];
  effort?: number;
}

/** In numbers held. Past the first size the search goes depth first, which stops the growth; at the second it stops. */
const CROWDED = 2 ** 22;
const FULL = 2 ** 25;
/** A cell takes nanoseconds to bound, so sorting many of them would cost more than it saves. */
const CROWDED_CELLS = 2 ** 13;

/** The open parts, in the order in which they are to be searched, last first. */
export class Frontier<P extends Part> {
  isCrowded = false;
  isFull = false;
  /** Parts that a task is working on. They stay open until it reports. */
  private readonly lent = new Set<P[]>();

  constructor(
    private waiting: P[],
    private readonly numbersInPart: number,
  ) {}

  get parts(): P[] {
    return this.waiting.concat(...this.lent);
  }

  get isEmpty(): boolean {
    return this.waiting.length + this.lent.size === 0;
  }

  get bound(): number {
    return this.parts.reduce((highest, { bound }) => Math.max(highest, bound), -Infinity);
  }

  /** The next few parts that suit the borrower, who must `settle` them. */
  lend(count: number, suits: (part: P) => boolean = () => true): P[] {
    const [taken, passed]: P[][] = [[], []];
    while (taken.length < count && this.waiting.length > 0) {
      const part = this.waiting.pop()!;
      (suits(part) ? taken : passed).push(part);
    }
    if (passed.length > 0) this.waiting = this.waiting.concat(passed.reverse());
    if (taken.length > 0) this.lent.add(taken);
    return taken;
  }

  /** Replaces lent parts by what is left of them, and drops all that cannot reach the goal. */
  settle(lent: P[], open: P[], goal: number): void {
    this.lent.delete(lent);
    this.waiting = this.waiting.concat(open.toReversed()).filter(({ bound }) => bound >= goal);
    const size = this.waiting.reduce((sum, { limits }) => sum + this.numbersInPart + (limits?.length ?? 0), 0);
    this.isFull = size > FULL;
    this.isCrowded = size >= CROWDED || (this.waiting.length > CROWDED_CELLS && isCell(this.waiting[0]));
    if (!this.isCrowded) this.waiting.sort((a, b) => a.bound - b.bound);
  }

  reset(parts: P[]): void {
    this.waiting = parts;
    this.lent.clear();
  }
}
