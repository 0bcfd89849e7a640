// Searches the nodes of one table depth first. Most cells take the quick way: they are split in four with their parent's
// threshold. A cell that would have many descendants is reviewed first. That gives it its best bound, decides what rows it
// can, and branches on a row if halving has no more to give. A node ends in one of four ways: its slack is negative, no
// subset in it has the right size, a subtable covers it, or all its rows are decided and their subset is offered.
import type { Subdivision } from '../boxes/index.js';
import { SCHEDULE } from '../schedule.js';
import { CellBound, type Place } from './bound.js';
import { Climber } from './climb.js';
import { decideByCost, decideByOrder, decideBySize, isWorthNarrowing, mostDoubtful } from './decide.js';
import type { Findings } from './findings.js';
import type { Heap } from './heap.js';
import { nodeOf, type FitNode, type Piece } from './nodes.js';
import { factorAt, nudged, refitted, tightest, type Guess, type Priced } from './prices.js';
import type { Ranges, RowList } from './row-list.js';
import type { Subtables } from './subtables.js';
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

/** The quick way moves the fit of the reference after every this many halvings. */
const REFIT_HALVINGS = 4;
/** A cell is branched if its spread is less than this share of its slack, since halving only shrinks the spread. */
const SPENT_SPREAD = 1 / 16;
/** A node that is left open loses its list. So one with this share of the rows may use this many times the budget. */
const SHORT_SHARE = 1 / 8;
const OVERRUN = 8;
/** A descent that holds this many lists, or entries of the heap, leaves its nodes for other tasks. */
const MOST_NESTING = 64;
const MOST_ENTRIES = 2 ** 23;
const CLIMBING_SHARE = 1 / 8;

export class Descent {
  private readonly heap: Heap;
  private readonly mostEntries: number;
  /** A cell is reviewed if its spread is more than this many times the margin by which its centre misses the level. */
  private readonly reviewRatio: number;
  /** It is also reviewed if it is still open after this many quick halvings, as cells along a flat are. */
  private readonly patience: number;
  private readonly place: Place = { centre: [], depth: 0 };
  private piece!: Piece;
  private limits: number[] = [];

  /** `whole` lists all rows of the table. */
  constructor(
    private readonly errand: Errand,
    private readonly table: Table,
    private readonly whole: RowList,
  ) {
    this.heap = whole.heap;
    this.mostEntries = this.heap.top + MOST_ENTRIES;
    // A cell closes once its spread is under that margin, and the spread falls as the square of each side.
    const free = whole.shape.sides - 1;
    this.reviewRatio = Math.fround(SCHEDULE.reviewedCells ** (2 / free));
    this.patience = 32 - Math.clz32(SCHEDULE.reviewedCells) + 2 * free;
  }

  /** Splits the node at least once, whatever the budget. */
  search(piece: Piece): void {
    const { heap, whole } = this;
    const { cell, limits } = piece;
    const tree = this.errand.faces[cell.tree];
    const { top } = heap;
    this.piece = piece;
    this.limits = limits;
    this.place.centre = tree.centre(cell);
    this.place.depth = cell.depth;
    const { width, shared } = whole.shape;
    const multiples = Array.from({ length: width }, (_, a) =>
      a < shared ? (cell.fit?.[a] ?? 0) : Number(a === width - 1),
    );
    const bound = new CellBound(whole, tree);
    if (limits.length > 0) this.narrow(bound, whole.rangesWithin(limits), multiples);
    else this.expand(bound, { ...cell, reference: bound.reference(multiples) }, cell.bound, cell.depth);
    heap.top = top;
  }

  private get level(): Level {
    return this.errand.findings.levelIn(this.table);
  }

  private get canHalve(): boolean {
    return this.place.depth < this.errand.faces[0].order.length;
  }

  /** `quickSince` is the depth of the last review. */
  private expand(bound: CellBound, guess: Guess, slack: number, quickSince: number): void {
    const { depth } = this.place;
    const spread = bound.spread(depth);
    const seemsEasy = spread < this.reviewRatio * (spread - slack) && depth < quickSince + this.patience;
    if (seemsEasy && this.canHalve) this.split(bound, guess, quickSince);
    else this.review(bound, guess);
  }

  private split(bound: CellBound, inherited: Guess, quickSince: number): void {
    const { heap, place, level } = this;
    const { list, tree } = bound;
    const { centre, depth } = place;
    const slacksAt = heap.take(4);
    const residualsAt = list.combination(centre);
    let guess = nudged(list, place, level, residualsAt, inherited);
    if (level.ratio > 0 && depth % REFIT_HALVINGS === 0) guess = this.withRefit(bound, residualsAt, guess);
    bound.writeSlacks(slacksAt, place, 2, level, residualsAt, guess.reference, guess.threshold);
    this.errand.cells += 4;
    if (guess.reference === inherited.reference) heap.top = residualsAt;

    const a = tree.order[depth];
    const b = tree.order[depth + 1];
    place.depth += 2;
    for (let child = 0; child < 4; child++) {
      const slack = heap.entries[slacksAt + child];
      if (slack < 0) continue;
      // Centres are short binary fractions, so these steps and their undoing are exact.
      const x = (child & 1 ? 1 : -1) * tree.radii[depth + 1][a];
      const y = (child & 2 ? 1 : -1) * tree.radii[depth + 2][b];
      centre[a] += x;
      centre[b] += y;
      if (this.goesOn(bound, guess, slack)) this.expand(bound, guess, slack, quickSince);
      centre[a] -= x;
      centre[b] -= y;
    }
    place.depth -= 2;
    heap.top = slacksAt;
  }

  private withRefit(bound: CellBound, residualsAt: number, guess: Guess): Guess {
    const { list } = bound;
    const chosenAt = list.scores(residualsAt, guess.reference.at, factorAt(this.place, this.level));
    this.heap.loops.takeUnder(chosenAt, chosenAt, list.countsAt, list.size, guess.threshold);
    return { ...guess, reference: refitted(bound, guess.reference, chosenAt) };
  }

  private review(bound: CellBound, inherited: Guess): void {
    const { heap, place, level } = this;
    const { list } = bound;
    const need = level.need - list.keptUnits;
    const ranges = list.openRanges();
    const { top } = heap;
    if (need >= list.units) this.narrow(bound, ranges, inherited.reference.multiples);
    else {
      const priced = tightest(bound, place, level, inherited.reference);
      this.errand.cells += 1;
      if (!(priced.slack < 0)) this.divide(bound, ranges, priced, top);
    }
    heap.top = ranges.leastAt;
  }

  /** Goes on with a cell that its best bound did not discard. The heap from `top` on holds only the columns of `priced`. */
  private divide(bound: CellBound, ranges: Ranges, priced: Priced, top: number): void {
    const { heap, place, level } = this;
    const { list } = bound;
    const { slack, threshold, width } = priced;
    const { multiples } = priced.reference;
    const spread = bound.spread(place.depth);
    if (slack > spread) this.climbFrom(list, priced.chosenAt);
    decideByCost(list, ranges, priced);
    if (list.shape.shared === 0) decideByOrder(bound, ranges, place, priced.residualsAt, level.need - list.keptUnits);
    const doubtful = mostDoubtful(list, priced);
    heap.top = top;
    if (isWorthNarrowing(list, ranges)) return this.narrow(bound, ranges, multiples);

    const guess = { threshold, width, reference: bound.reference(multiples) };
    const isHalved = this.canHalve && list.rows.length > SCHEDULE.branchedRows && spread > SPENT_SPREAD * slack;
    if (isHalved) this.split(bound, guess, place.depth);
    else this.branch(bound, guess, slack, doubtful);
  }

  /** Divides the subsets by whether they have more than half of one row's undecided units. */
  private branch(bound: CellBound, guess: Guess, slack: number, doubtful: number): void {
    const { heap, limits } = this;
    const { list } = bound;
    const taken = heap.entries[list.takenAt + doubtful];
    const count = heap.entries[list.countsAt + doubtful];
    const half = Math.floor(count / 2);
    const { top } = heap;
    for (const [least, most] of [
      [0, half],
      [half + 1, count],
    ]) {
      const limit = [list.rows[doubtful], taken + least, taken + most];
      this.limits = [...limits, ...limit];
      if (this.goesOn(bound, guess, slack)) this.narrow(bound, list.rangesWithin(limit), guess.reference.multiples);
      heap.top = top;
    }
    this.limits = limits;
  }

  /** Goes on in the same cell with the subsets that are within the ranges. */
  private narrow(parent: CellBound, ranges: Ranges, multiples: number[]): void {
    const { findings, subtables } = this.errand;
    if (!decideBySize(parent.list, ranges, this.level.need - parent.list.keptUnits)) return;
    const list = parent.list.narrowed(ranges);
    if (list.units === 0) return findings.offerKept(list, this.table);
    if (subtables.covers(list, this.whole)) return;
    const bound = new CellBound(list, parent.tree, parent);
    this.review(bound, { threshold: 0, width: 0, reference: bound.reference(multiples) });
  }

  /** A centre that reaches the level is likely to be near a better subset. */
  private climbFrom(list: RowList, chosenAt: number): void {
    const { errand, heap } = this;
    if (errand.wasted > CLIMBING_SHARE * heap.work) return;
    const before = heap.work;
    const hasFound = new Climber(errand.findings, this.table, this.whole).fromChoice(list, chosenAt);
    if (!hasFound) errand.wasted += heap.work - before;
  }

  /** Returns false if the present node is not to be searched now. It is then left open, if anything is still wanted. */
  private goesOn({ list, tree }: CellBound, { threshold, width, reference }: Guess, slack: number): boolean {
    const { errand, heap, piece, limits } = this;
    const { findings } = errand;
    if (findings.isOver) return false;
    const budget = list.size <= SHORT_SHARE * this.whole.size ? OVERRUN * errand.budget : errand.budget;
    const hasRoom = list.nesting < MOST_NESTING && heap.top < this.mostEntries;
    if (heap.work < budget && hasRoom && findings.points.length < errand.capacity) return true;

    const { centre, depth } = this.place;
    const fit = list.shape.shared > 0 ? reference.multiples.slice(0, list.shape.shared) : undefined;
    const cell = {
      tree: piece.cell.tree,
      depth,
      corner: tree.cornerAt(depth, centre),
      bound: slack,
      threshold,
      width,
      fit,
    };
    errand.open.push(nodeOf({ bound: slack, table: piece.table, cell, limits }));
    return false;
  }
}
