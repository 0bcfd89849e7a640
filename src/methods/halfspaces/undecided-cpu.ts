// Searches cells for the deepest chamber on a thread. A cell's bound is the weight of the rows that may be positive in
// it.
import type { Work } from '../../backends/cpu/work.js';
import { ROUNDOFF, UNDERFLOW } from '../../exact/float.js';
import { at, weightedSum } from '../../exact/int-vector.js';
import { bestIfIndependent, type Halfspaces } from '../../model/halfspaces.js';
import type { Point } from '../../model/model.js';
import { areSmall } from '../../model/smallness.js';
import { CELL_BITS, type Cell, type TaskResult, type Task, type Subdivision } from '../boxes/index.js';
import { climb } from './climb.js';
import { Effort, EffortSpent } from './effort.js';
import { Faces } from './faces.js';
import { CellFinisher } from './finish.js';

/** A cell is finished in integers once all its sides have been halved this often without deciding a row. */
const STALLED_CYCLES = { short: 3, long: 1 };
const LONG_LIST = 24;
/** Before every side has been halved this often, most rows are undecided anyway. */
const FIRST_CYCLES = 3;

/**
 * The twin of shaders/halfspaces/undecided.wgsl. It goes depth first, and keeps for each cell on its path the rows that
 * may be of either sign in it: each with its value at the centre, and its reach, the most that it moves from there.
 */
class FaceSearch {
  private readonly faces: Faces;
  private readonly finisher: CellFinisher;
  /** The coordinates, column by column. */
  private readonly columns: Float64Array[];
  /** Covers the rounding of a value and of its reach. */
  private readonly margin: number;
  private indices: Int32Array;
  /** Value, reach and weight, for each entry of `indices`. */
  private entries: Float64Array;
  private tree!: Subdivision;
  private cell!: Cell;
  private result!: TaskResult<Cell>;
  private cutoff?: bigint;
  private scaledCutoff = 0;
  private budget = 0;
  private work = 0;
  private bounded = 0;

  /** A nested search is given the budget of the cell that it serves. */
  constructor(
    private readonly model: Halfspaces,
    private readonly outerEffort?: Effort,
  ) {
    const faces = Faces.of(model);
    this.faces = faces;
    const { rows, width, size } = faces;
    this.finisher = new CellFinisher(faces, solveHere);
    this.columns = Array.from({ length: width }, () => new Float64Array(size));
    rows.forEach((entry, place) => (this.columns[place % width][Math.floor(place / width)] = entry));
    // A row's entries are under 1, so its value and its reach are each at most `width`. Each of the two is rounded as the
    // entries are converted, once for each term of its first sum, and once in each of `width` · CELL_BITS halvings.
    this.margin = 2 * width * (width * (CELL_BITS + 1) + 4) * ROUNDOFF + UNDERFLOW;
    this.indices = new Int32Array(2 * size);
    this.entries = new Float64Array(6 * size);
  }

  run({ nodes, cutoff, budget, seed }: Task<Cell>): TaskResult<Cell> {
    const { faces, finisher } = this;
    this.result = { open: [], points: [], boxes: [], work: 0, stats: {} };
    this.cutoff = cutoff;
    this.scaledCutoff = faces.below(cutoff);
    this.budget = budget;
    this.work = 0;
    this.bounded = 0;
    finisher.reset();
    if (seed) this.offer(climb(faces, Math.ceil(budget / faces.rows.length)));
    for (const cell of nodes) {
      if (cell.bound < this.scaledCutoff) continue;
      if (this.work + finisher.work < budget) this.attempt(cell);
      else this.result.open.push(cell);
    }
    return { ...this.result, work: (seed ? budget : this.work) + finisher.work, stats: { regions: this.bounded } };
  }

  private offer(point: Point): void {
    this.work += 20 * this.faces.rows.length;
    if (point.value < (this.cutoff ?? 0n)) return;
    this.result.best = point;
    this.cutoff = point.value + 1n;
    this.scaledCutoff = this.faces.below(this.cutoff);
  }

  /** Searches a cell, or leaves all of it open if that takes more than its budget. */
  private attempt(cell: Cell): void {
    const { open } = this.result;
    const openBefore = open.length;
    const effort = this.outerEffort ?? new Effort(cell.effort);
    this.finisher.effort = effort;
    try {
      this.enter(cell);
    } catch (error) {
      if (!(error instanceof EffortSpent) || this.outerEffort) throw error;
      open.length = openBefore;
      open.push({ ...cell, effort: effort.limit });
      this.work += effort.limit;
    }
  }

  private enter(cell: Cell): void {
    const { rows, weights, width, size, total, allowance } = this.faces;
    const { indices, entries } = this;
    this.cell = { ...cell, corner: [...cell.corner], effort: undefined };
    this.tree = this.faces.trees[cell.tree];
    const centre = Float64Array.from(this.tree.centre(cell));
    const radii = Float64Array.from(this.tree.radii[cell.depth]);
    let end = 0;
    let lost = 0;
    for (let i = 0, place = 0; i < size; i++) {
      let value = 0;
      let reach = this.margin;
      for (let j = 0; j < width; j++, place++) {
        value += rows[place] * centre[j];
        reach += Math.abs(rows[place]) * radii[j];
      }
      lost += +(value <= -reach) * weights[i];
      indices[end] = i;
      entries[3 * end] = value;
      entries[3 * end + 1] = reach;
      entries[3 * end + 2] = weights[i];
      end += +(Math.abs(value) < reach);
    }
    this.work += 300 + size * (width + 2);
    if (total + allowance - lost >= this.scaledCutoff) this.search(0, end, cell.depth, total + allowance - lost, 0);
  }

  /** The current cell has the list from `start` up to `end`, which has not shrunk for `stalled` halvings. */
  private search(start: number, end: number, depth: number, bound: number, stalled: number): void {
    const { tree, cell, faces } = this;
    const cycle = faces.width - 1;
    const last = depth === tree.order.length || start === end;
    const patience = cycle * (end - start > LONG_LIST ? STALLED_CYCLES.long : STALLED_CYCLES.short);
    const isStuck = stalled >= patience && depth >= FIRST_CYCLES * cycle + stalled;
    if (last || isStuck || this.finisher.isEagerFor(end - start)) {
      if (this.finish(start, end, depth, last)) return;
      stalled = 0;
    }
    if (3 * (2 * end - start + 1) > this.entries.length) this.grow();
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
    const work = 60 + 4 * (end - start);
    this.work += work;
    this.finisher.effort.charge(work);
    this.bounded += 2;
    if (bound - negative - 2 * faces.allowance >= this.scaledCutoff)
      this.offer(faces.pointNear(tree.centre({ ...cell, depth })));

    const low = cell.corner[side];
    for (let turn = 0; turn < 2; turn++) {
      const upper = (turn === 0) === lostAbove < lostBelow;
      const own = bound - (upper ? lostAbove : lostBelow);
      if (own < this.scaledCutoff) continue;
      cell.corner[side] = upper ? low + tree.upperBit(depth) : low;
      // Coming back to a cell means reading every row again, so small ones may run over the budget.
      const allowed = 16 * (end - start) < faces.size ? 2 * this.budget : this.budget;
      if (stalled === 0 && this.work + this.finisher.work >= allowed) {
        this.result.open.push({ ...cell, depth: depth + 1, corner: [...cell.corner], bound: own });
        continue;
      }
      const next = this.narrow(start, end, column, upper ? step : -step);
      this.search(end, next, depth + 1, own, next - end === end - start ? stalled + 1 : 0);
    }
    cell.corner[side] = low;
  }

  /** Writes a half's list after its parent's, and returns where it ends. */
  private narrow(start: number, end: number, column: Float64Array, step: number): number {
    const { indices, entries } = this;
    let next = end;
    for (let place = start; place < end; place++) {
      const row = indices[place];
      const move = step * column[row];
      const value = entries[3 * place] + move;
      const reach = entries[3 * place + 1] - Math.abs(move);
      indices[next] = row;
      entries[3 * next] = value;
      entries[3 * next + 1] = reach;
      entries[3 * next + 2] = entries[3 * place + 2];
      // This repeats, rounding for rounding, the test by which `search` counted a row as lost. A row that was counted
      // and yet stayed in the list would be counted again.
      const highest = entries[3 * place] + entries[3 * place + 1] - Math.abs(move);
      next += +(highest > -move) & +(value < reach);
    }
    this.work += 3 * (end - start);
    return next;
  }

  private finish(start: number, end: number, depth: number, last: boolean): boolean {
    const { faces, model } = this;
    const cell = { ...this.cell, depth };
    const undecided = Array.from(this.indices.subarray(start, end));
    const centre = faces.pointNear(this.tree.centre(cell));
    this.offer(centre);
    const won = undecided.reduce(
      (sum, i) => (centre.counts[i] ? sum - at(model.weights, i) : sum),
      weightedSum(model.weights, centre.counts),
    );
    const point = start === end ? null : this.finisher.finish(cell, undecided, this.cutoff! - won, last);
    if (point) this.offer(faces.pointAt(point));
    return point !== undefined;
  }

  private grow(): void {
    const indices = new Int32Array(2 * this.indices.length + 2);
    const entries = new Float64Array(2 * this.entries.length + 6);
    indices.set(this.indices);
    entries.set(this.entries);
    this.indices = indices;
    this.entries = entries;
  }
}

function solveHere(model: Halfspaces, cutoff: bigint, effort: Effort): { best?: Point; work: number } {
  const trivial = bestIfIndependent(model);
  if (trivial) return { best: trivial.value >= cutoff ? trivial : undefined, work: 0 };
  return new FaceSearch(model, effort).run({ nodes: Faces.of(model).roots, cutoff, budget: Infinity, capacity: 0 });
}

export const faceWork: Work<Halfspaces, Task<Cell>, TaskResult<Cell>> = {
  name: 'faces',
  isBrief: ({ columns, weights }) => areSmall([...columns, weights]),
  prepare(model) {
    const search = new FaceSearch(model);
    return (task) => search.run(task);
  },
};
