// Searches the nodes of one table depth first. Most cells take the quick way of sweep.as.ts, with their parent's
// threshold. A cell that would have many descendants is reviewed first. That gives it its best bound, decides what rows it
// can, and branches on a row if halving has no more to give. A node ends in one of four ways: its slack is negative, no
// subset in it has the right size, a subtable covers it, or all its rows are decided and their subset is offered.
import type { Subdivision } from '../boxes/index.js';
import { SCHEDULE } from '../schedule.js';
import { CellBound } from './bound.js';
import { Climber } from './climb.js';
import { decideByCost, decideByOrder, decideBySize, isWorthNarrowing } from './decide.js';
import type { Findings } from './findings.js';
import type { Heap } from './heap.js';
import { nodeOf, type FitNode, type Piece } from './nodes.js';
import { tightest } from './prices.js';
import type { Ranges, RowList } from './row-list.js';
import type { Subtables } from './subtables.js';
import { sweep, type OpenCell } from './sweep.js';
import type { Level, Table } from './table.js';

/** What the descents of one task share. */
export interface Errand {
  faces: readonly Subdivision[];
  findings: Findings;
  subtables: Subtables;
  budget: number;
  capacity: number;
  open: FitNode[];
  cells: number;
  /** The work of climbs that found nothing. */
  wasted: number;
}

/** A node that is left open loses its list. So one with this share of the rows may use this many times the budget. */
const SHORT_SHARE = 1 / 8;
const OVERRUN = 8;
/** A descent that holds this many lists, or entries of the heap, leaves its nodes for other tasks. */
const MOST_NESTING = 64;
const MOST_ENTRIES = 2 ** 23;

/**
 * Halving only shrinks the spread, so it is no use once that is a small part of the slack. If the centre just reaches the
 * level, some subset may tie with it all over the cell, as one with a coefficient of 0 does. A short list is then branched.
 */
function paysToHalve(rows: number, spread: number, slack: number): boolean {
  const isTied = slack > (1 - 2 ** -7) * spread;
  return rows > (isTied ? SCHEDULE.tiedRows : SCHEDULE.branchedRows) && spread > slack / 16;
}

/** The search of one node. */
export class Descent {
  private readonly heap: Heap;
  private readonly tree: Subdivision;
  private readonly floor: number;
  private limits: number[];

  /** `whole` lists all rows of the table. */
  constructor(
    private readonly errand: Errand,
    private readonly table: Table,
    private readonly whole: RowList,
    private readonly piece: Piece,
  ) {
    this.heap = whole.heap;
    this.tree = errand.faces[piece.cell.tree];
    this.floor = this.heap.top;
    this.limits = piece.limits;
  }

  /** Splits the node at least once, whatever the budget. */
  search(): void {
    const { whole, limits } = this;
    const { depth, bound: slack, threshold, width, fit = [], isHard } = this.piece.cell;
    const last = whole.shape.width - 1;
    const multiples = Array.from({ length: last + 1 }, (_, a) => fit[a] ?? Number(a === last));
    const centre = this.tree.centre(this.piece.cell);
    const cell = { depth, review: undefined, slack, threshold, width, centre, multiples };
    if (limits.length > 0) this.narrow(whole, cell, whole.rangesWithin(limits));
    else if (isHard) this.review(whole, cell);
    else this.sweep(whole, cell);
    this.heap.top = this.floor;
  }

  private get level(): Level {
    return this.errand.findings.levelIn(this.table);
  }

  private sweep(list: RowList, start: OpenCell): void {
    const { open, bounded } = sweep(list, this.tree, start, this.level, this.budgetFor(list) - this.heap.work);
    this.errand.cells += bounded;
    for (const cell of open) {
      if (cell.depth > start.depth && !this.goesOn(list, cell)) continue;
      if (cell.review === 'due') this.review(list, cell);
      else this.sweep(list, cell);
    }
  }

  private review(list: RowList, cell: OpenCell): void {
    const ranges = list.rangesWithin();
    if (this.level.need >= list.keptUnits + list.units) this.narrow(list, cell, ranges);
    else this.divide(list, cell, ranges);
    this.heap.top = ranges.leastAt;
  }

  /** Reviews a cell whose list has units to spare. */
  private divide(list: RowList, inherited: OpenCell, ranges: Ranges): void {
    const { heap } = this;
    const { top } = heap;
    const bound = new CellBound(list, this.tree, inherited, this.level);
    const priced = tightest(bound, inherited.multiples);
    const { slack, threshold, scores } = priced;
    this.errand.cells += 1;
    if (slack < 0) return;
    if (slack > bound.spread) this.climbFrom(list, priced.chosenAt);
    decideByCost(list, ranges, priced);
    if (list.shape.shared === 0) decideByOrder(bound, ranges);
    const doubtful = heap.loops.nearest(scores.at, list.length, threshold);
    heap.top = top;

    const cell = { ...inherited, slack, threshold, width: Math.abs(threshold) / 8, multiples: scores.multiples };
    if (isWorthNarrowing(list, ranges)) this.narrow(list, cell, ranges);
    else if (cell.depth < this.tree.order.length && paysToHalve(list.length, bound.spread, slack))
      this.sweep(list, { ...cell, review: 'done' });
    else this.branch(list, cell, doubtful);
  }

  /** Divides the subsets by whether they have more than half of one row's undecided units. */
  private branch(list: RowList, cell: OpenCell, doubtful: number): void {
    const { heap, limits } = this;
    const row = list.numbers[doubtful];
    const taken = heap.entries[list.takenAt + doubtful];
    const count = heap.entries[list.countsAt + doubtful];
    const middle = taken + Math.floor(count / 2);
    const { top } = heap;
    for (const limit of [
      [row, taken, middle],
      [row, middle + 1, taken + count],
    ]) {
      this.limits = [...limits, ...limit];
      if (this.goesOn(list, cell)) this.narrow(list, cell, list.rangesWithin(limit));
      heap.top = top;
    }
    this.limits = limits;
  }

  /** Goes on in the same cell with the subsets that are within the ranges. */
  private narrow(parent: RowList, cell: OpenCell, ranges: Ranges): void {
    const { findings, subtables } = this.errand;
    if (!decideBySize(parent, ranges, this.level.need - parent.keptUnits)) return;
    const list = parent.narrowed(ranges);
    if (list.units === 0) findings.offerKept(list, this.table);
    else if (!subtables.covers(list, this.whole)) this.review(list, cell);
  }

  /** A centre that reaches the level is likely to be near a better subset. */
  private climbFrom(list: RowList, chosenAt: number): void {
    const { errand, heap } = this;
    if (errand.wasted >= SCHEDULE.climbingShare * heap.work) return;
    const before = heap.work;
    const hasFound = new Climber(errand.findings, this.table, this.whole).fromChoice(list, chosenAt);
    if (!hasFound) errand.wasted += heap.work - before;
  }

  private budgetFor(list: RowList): number {
    return this.errand.budget * (list.size <= SHORT_SHARE * this.whole.size ? OVERRUN : 1);
  }

  /** Returns false if the cell is not to be searched now. It is then left open, if anything is still wanted. */
  private goesOn(list: RowList, { depth, centre, slack, threshold, width, multiples, review }: OpenCell): boolean {
    const { errand, heap, piece, limits } = this;
    const { findings } = errand;
    if (findings.isOver) return false;
    const hasRoom = list.nesting < MOST_NESTING && heap.top < this.floor + MOST_ENTRIES;
    if (heap.work < this.budgetFor(list) && hasRoom && findings.points.length < errand.capacity) return true;

    const fit = list.shape.shared > 0 ? multiples.slice(0, list.shape.shared) : undefined;
    const corner = this.tree.cornerAt(depth, centre);
    const isHard = review === 'due' || undefined;
    const cell = { tree: piece.cell.tree, depth, corner, bound: slack, threshold, width, fit, isHard };
    errand.open.push(nodeOf({ bound: slack, table: piece.table, cell, limits }));
    return false;
  }
}
