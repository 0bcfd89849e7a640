// Halves the cells of a chart on a thread. A cell's bound is the weight of the rows that may be positive in it.
import { internalError } from '../../errors.js';
import { ROUNDOFF, UNDERFLOW } from '../../exact/float.js';
import { at } from '../../exact/int-vector.js';
import type { Point } from '../../model/model.js';
import { CELL_BITS, type Cell, type Subdivision } from '../boxes/index.js';
import { SCHEDULE } from '../schedule.js';
import type { Chart } from './chart.js';
import { LOST, MOST_IN_A_CELL, WON, type ConflictStack } from './conflicts.js';
import { toDirection, type Faces } from './faces.js';
import { FlatFinder, type NearFlat } from './near-flat.js';

/** A bound can be above the exact one by twice its own allowance, and by three for each conflict that lowers it. */
const MARGINAL_ALLOWANCES = 2 + 3 * MOST_IN_A_CELL;

/** The work of all the searches that one task nests. */
export interface Meter {
  work: number;
  cells: number;
}

/** A cell that halving does not help. */
export interface Tie {
  cell: Cell;
  undecided: Int32Array;
  /** The weight of the rows that are positive all over the cell. */
  won: bigint;
  /** Undefined if the undecided rows seem to have full rank. */
  flat?: NearFlat;
  /** How often each side has been halved since a row was last decided. */
  cycles: number;
  /** Whether the cell cannot be halved. */
  isLast: boolean;
  /** Whether its bound may reach the cutoff only by the rounding of long weights, which halving cannot mend either. */
  isMarginal: boolean;
}

/** No point of the cell has more than `most`. With `mustWait`, only the host can tell more. */
export interface Ruling {
  most: bigint;
  mustWait?: boolean;
}

export interface Orders {
  chart: Chart;
  cutoff?: bigint;
  /** Past this work, cells are left open, apart from those that may be about to show a tie. */
  budget: number;
  /** Past this work, those are left open too. */
  limit: number;
}

/**
 * The twin of shaders/halfspaces/undecided.wgsl. It goes depth first, and keeps for each cell on its path the rows that
 * may be of either sign in it: each with its value at the centre, and its reach, the most that it moves from there.
 */
export class FaceSweep {
  /** The best point that was wanted when it was found. */
  best?: Point;
  /** The least weight that is still wanted. */
  least = 0n;
  /** The cells that were not searched to their end. */
  open: Cell[] = [];
  orders!: Orders;
  /** The chart's coordinates, column by column, at the rows' numbers in the whole model. */
  private readonly columns: Float64Array[] = [];
  /** Covers the rounding of a value and of its reach. */
  private readonly margin: number;
  private readonly finder: FlatFinder;
  private indices = new Int32Array(0);
  /** Value, reach and weight, for each entry of `indices`. */
  private entries = new Float64Array(0);
  private tree!: Subdivision;
  private cell!: Cell;
  private scaledCutoff = 0;
  /** The weight of all the chart's rows, with the allowance. */
  private total = 0;

  constructor(
    private readonly faces: Faces,
    private readonly conflicts: ConflictStack,
    private readonly meter: Meter,
    private readonly rule: (sweep: FaceSweep, tie: Tie) => Ruling | undefined,
  ) {
    const { width } = faces;
    // A row's entries are under 1, so its value and its reach are each at most `width`. Each of the two is rounded as the
    // entries are converted, once for each term of its first sum, and once in each of `width` · CELL_BITS halvings.
    this.margin = 2 * width * (width * (CELL_BITS + 1) + 4) * ROUNDOFF + UNDERFLOW;
    this.finder = new FlatFinder(width);
  }

  start(orders: Orders): void {
    const { chart, cutoff } = orders;
    if (chart !== this.orders?.chart) this.load(chart);
    this.orders = orders;
    this.best = undefined;
    this.open = [];
    this.least = cutoff ?? 0n;
    this.scaledCutoff = this.faces.below(cutoff);
  }

  get chart(): Chart {
    return this.orders.chart;
  }

  /** Cells that cover every direction of the chart. */
  get roots(): Cell[] {
    return this.chart.trees.map((tree, t) => tree.root(t, this.total));
  }

  /** Afterwards, each point of these cells that reaches the cutoff lies in an open cell. */
  search(cells: readonly Cell[]): void {
    for (const cell of cells) {
      if (cell.bound < this.scaledCutoff) continue;
      if (this.meter.work < this.orders.budget) this.enter(cell);
      else this.open.push(cell);
    }
  }

  offer(point: Point): void {
    this.meter.work += 20 * this.chart.floats.length;
    if (point.value < this.least) return;
    this.best = point;
    this.least = point.value + 1n;
    this.scaledCutoff = this.faces.below(this.least);
  }

  private load({ rows, floats, width, total }: Chart): void {
    const { columns, faces } = this;
    while (columns.length < width) columns.push(new Float64Array(faces.size));
    for (let i = 0; i < rows.length; i++) for (let j = 0; j < width; j++) columns[j][rows[i]] = floats[i * width + j];
    this.total = faces.above(total);
    this.makeRoom(rows.length + 1);
  }

  private enter(cell: Cell): void {
    const { rows, floats, width, trees } = this.chart;
    const { weights } = this.faces;
    const { indices, entries, conflicts, margin } = this;
    this.cell = { ...cell, corner: [...cell.corner], waitingAfter: undefined };
    this.tree = trees[cell.tree];
    const centre = Float64Array.from(this.tree.centre(cell));
    const radii = Float64Array.from(this.tree.radii[cell.depth]);
    const { spare } = conflicts;
    const marks = conflicts.current.length > 0;
    let end = 0;
    let lost = 0;
    for (let i = 0, place = 0; i < rows.length; i++) {
      let value = 0;
      let reach = margin;
      for (let j = 0; j < width; j++, place++) {
        value += floats[place] * centre[j];
        reach += Math.abs(floats[place]) * radii[j];
      }
      const row = rows[i];
      lost += +(value <= -reach) * weights[row];
      indices[end] = row;
      entries[3 * end] = value;
      entries[3 * end + 1] = reach;
      entries[3 * end + 2] = weights[row];
      end += +(Math.abs(value) < reach);
      if (marks) spare[row] = value <= -reach ? LOST : value >= reach ? WON : weights[row];
    }
    this.meter.work += 300 + rows.length * (width + 2);
    if (this.total - lost >= this.scaledCutoff)
      this.visit(0, end, cell.depth, this.total - lost, cell.waitingAfter ?? 0);
  }

  /** The current cell has the list from `start` up to `end`, which has not shrunk for `stalled` halvings. */
  private visit(start: number, end: number, depth: number, bound: number, stalled: number): void {
    const { conflicts } = this;
    const lowered = bound - conflicts.push();
    if (lowered >= this.scaledCutoff) {
      if (start === end) this.offer(this.centreAt(depth));
      else if (!this.settleTie(start, end, depth, bound, lowered, stalled))
        this.halve(start, end, depth, bound, lowered, stalled);
    }
    conflicts.pop();
  }

  /** `bound` counts every undecided row as positive, and `lowered` allows for their conflicts. */
  private halve(start: number, end: number, depth: number, bound: number, lowered: number, stalled: number): void {
    const { tree, cell, meter, orders } = this;
    this.makeRoom(2 * end - start + 1);
    const { indices, entries } = this;
    const side = tree.order[depth];
    const step = tree.radii[depth + 1][side];
    const column = this.columns[side];
    let lostBelow = 0;
    let lostAbove = 0;
    let negative = 0;
    for (let place = start; place < end; place++) {
      const move = step * column[indices[place]];
      const value = entries[3 * place];
      const weight = entries[3 * place + 2];
      const highest = value + entries[3 * place + 1] - Math.abs(move);
      lostBelow += +(highest <= move) * weight;
      lostAbove += +(highest <= -move) * weight;
      negative += +(value <= 0) * weight;
    }
    meter.work += 60 + 4 * (end - start);
    meter.cells += 2;
    if (bound - negative - 2 * this.faces.allowance >= this.scaledCutoff) this.offer(this.centreAt(depth));

    const low = cell.corner[side];
    for (let turn = 0; turn < 2; turn++) {
      const upper = (turn === 0) === lostAbove < lostBelow;
      const own = bound - (upper ? lostAbove : lostBelow);
      if (Math.min(own, lowered) < this.scaledCutoff) continue;
      cell.corner[side] = upper ? low + tree.upperBit(depth) : low;
      // Coming back to a cell means reading every row again, so small ones may run over the budget.
      const isSmall = 16 * (end - start) < this.chart.rows.length;
      const allowed = stalled > 0 ? orders.limit : Math.min(orders.limit, isSmall ? 2 * orders.budget : orders.budget);
      if (meter.work >= allowed) {
        this.leaveOpen(depth + 1, Math.min(own, lowered));
        continue;
      }
      const next = this.narrow(start, end, column, upper ? step : -step);
      this.visit(end, next, depth + 1, own, next - end === end - start ? stalled + 1 : 0);
    }
    cell.corner[side] = low;
  }

  /** Writes a half's list after its parent's, and returns where it ends. */
  private narrow(start: number, end: number, column: Float64Array, step: number): number {
    const { indices, entries } = this;
    const { spare } = this.conflicts;
    const marks = this.conflicts.current.length > 0;
    let next = end;
    for (let place = start; place < end; place++) {
      const row = indices[place];
      const move = step * column[row];
      const value = entries[3 * place] + move;
      const reach = entries[3 * place + 1] - Math.abs(move);
      const weight = entries[3 * place + 2];
      indices[next] = row;
      entries[3 * next] = value;
      entries[3 * next + 1] = reach;
      entries[3 * next + 2] = weight;
      // This repeats, rounding for rounding, the test by which `halve` counted a row as lost. A row that was counted
      // and yet stayed in the list would be counted again.
      const highest = entries[3 * place] + entries[3 * place + 1] - Math.abs(move);
      next += +(highest > -move) & +(value < reach);
      if (marks) spare[row] = highest > -move ? (value < reach ? weight : WON) : LOST;
    }
    this.meter.work += 3 * (end - start);
    return next;
  }

  /** Returns whether the cell is dealt with, or else must be halved. */
  private settleTie(
    start: number,
    end: number,
    depth: number,
    bound: number,
    lowered: number,
    stalled: number,
  ): boolean {
    const isLast = depth === this.tree.order.length;
    const isMarginal = lowered - MARGINAL_ALLOWANCES * this.faces.allowance < this.scaledCutoff;
    const isStalled = stalled > 0 && stalled % SCHEDULE.stalledHalvings === 0;
    if (!isLast && !isMarginal && !isStalled) return false;
    const flat = this.flatOf(start, end, depth);
    const cycles = stalled / (this.chart.width - 1);
    if (!isLast && !isMarginal && !flat && cycles < SCHEDULE.stuckCycles) return false;

    const cell = { ...this.cell, depth };
    const undecided = this.indices.subarray(start, end);
    const won = this.wonWeight(undecided, depth, bound);
    const ruling = this.rule(this, { cell, undecided, won, flat, cycles, isLast, isMarginal });
    if (!ruling) return false;
    if (ruling.most < this.least) return true;
    if (!ruling.mustWait) throw internalError('a tied cell was solved, but its best point was not reached');
    this.leaveOpen(depth, this.faces.above(ruling.most), stalled);
    return true;
  }

  private flatOf(start: number, end: number, depth: number): NearFlat | undefined {
    const { finder, tree, indices, entries, columns } = this;
    const { width } = this.chart;
    finder.start(width, tree.pinned!.side);
    for (let place = start; place < end; place++) {
      this.meter.work += width * width;
      if (!finder.add(indices[place], entries[3 * place], columns, tree.radii[depth])) return undefined;
    }
    return finder.flat();
  }

  /** Exactly. Where float sums of weights round, it is read from the centre, at which every decided row has its sign. */
  private wonWeight(undecided: Int32Array, depth: number, bound: number): bigint {
    const { faces } = this;
    if (faces.allowance === 0)
      return faces.largestUnder(undecided.reduce((rest, row) => rest - faces.weights[row], bound));
    const { chart } = this;
    const { value, counts } = this.centreAt(depth);
    this.meter.work += 20 * chart.floats.length;
    return undecided.reduce(
      (rest, row) => (counts[chart.placeOf(row)] ? rest - at(faces.model.weights, row) : rest),
      value,
    );
  }

  private centreAt(depth: number): Point {
    const { chart } = this;
    return chart.pointAt(chart.toWhole(toDirection(this.tree.centre({ ...this.cell, depth }))));
  }

  /**
   * The cell that was entered may have a lower bound, from conflicts that this sweep does not know. It is inherited only if it
   * is lower by more than rounding, since shards compare the bits of their first cells' bounds with an earlier release's.
   */
  private leaveOpen(depth: number, bound: number, waitingAfter?: number): void {
    const { cell } = this;
    const inherited = cell.bound + this.faces.allowance;
    this.open.push({ ...cell, depth, corner: [...cell.corner], bound: Math.min(bound, inherited), waitingAfter });
  }

  private makeRoom(length: number): void {
    if (length <= this.indices.length) return;
    const indices = new Int32Array(2 * length);
    const entries = new Float64Array(6 * length);
    indices.set(this.indices);
    entries.set(this.entries);
    this.indices = indices;
    this.entries = entries;
  }
}
