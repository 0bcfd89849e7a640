import { Columns } from './columns.js';
import { groupTotals, type Model } from './model.js';
import type { Face } from './restrict.js';
import type { ScaledModel } from './scaled.js';

/** A group's undecided items in a list, and how many of their `units` may still be taken. */
export interface OpenGroup {
  end: number;
  least: number;
  most: number;
  units: number;
}

/** The undecided items of a region, column by column, and the sums of the decided ones. */
export class ItemList {
  at = 0;
  size = 0;
  stride = 0;
  groupCount = 0;
  readonly groups: OpenGroup[] = [];
  readonly fixed: Float64Array;
  /** For each feature, bounds on the sum and on the largest of the undecided entries' sizes. */
  readonly mass: Float64Array;
  readonly largest: Float64Array;
  units = 0;
  most = 0;
  /** Whether any group has a quota that binds. */
  sized = false;

  constructor(
    readonly depth: number,
    rank: number,
  ) {
    this.fixed = new Float64Array(rank + 1);
    this.mass = new Float64Array(rank).fill(1);
    this.largest = new Float64Array(rank).fill(1);
  }

  column(index: number): number {
    return this.at + index * this.stride;
  }

  start(group: number): number {
    return group > 0 ? this.groups[group - 1].end : 0;
  }

  addGroup(end: number, least: number, most: number, units: number): void {
    const group = (this.groups[this.groupCount++] ??= { end, least, most, units });
    group.end = end;
    group.least = Math.max(0, least);
    group.most = Math.min(units, most);
    group.units = units;
    this.units += units;
    this.most += group.most;
    this.sized ||= least > 0 || most < units;
  }
}

/** Room for the lists of one path through the search, as a multiple of the first one, and at least. */
const PATH_MULTIPLE = 7;
const LEAST_PATH_FLOATS = 2 ** 23;

/** The item lists along the current path of a depth-first search, packed one after another in a heap. */
export class ItemStack {
  readonly columns: Columns;
  readonly root: ItemList;
  /** The columns that follow the features and the linear part. */
  readonly roomColumn: number;
  readonly itemColumn: number;
  readonly baseColumn: number;
  /** Scratch columns. `taken` and `open` are the verdict that `narrow` carries out. */
  readonly scoresAt: number;
  readonly lowAt: number;
  readonly highAt: number;
  readonly takenAt: number;
  readonly openAt: number;
  /** Scratch for one number a column. */
  readonly factorsAt = 0;
  /** How many of each decided item the current path takes. */
  private readonly chosen: Int32Array;
  private readonly lists: ItemList[];
  private readonly width: number;
  private readonly capacity: number;

  constructor(
    model: Model,
    private readonly scaled: ScaledModel,
  ) {
    const { rank } = scaled;
    const size = model.counts.length;
    [this.roomColumn, this.itemColumn, this.baseColumn, this.width] = [rank + 1, rank + 2, rank + 3, rank + 4];
    const stride = strideFor(size);
    const scratch = (index: number): number => strideFor(this.width) + index * stride;
    [this.scoresAt, this.lowAt, this.highAt, this.takenAt, this.openAt] = [0, 1, 2, 3, 4].map(scratch);
    const root = (this.root = new ItemList(0, rank));
    [root.at, root.size, root.stride] = [scratch(5), size, stride];
    this.lists = [root];
    this.chosen = new Int32Array(size);
    this.capacity = root.at + Math.max(LEAST_PATH_FLOATS, PATH_MULTIPLE * this.width * stride);
    this.columns = new Columns(root.column(2 * this.width));

    const { heap } = this.columns;
    scaled.columns.forEach(({ entries, offset }, j) => {
      heap.set(entries, root.column(j));
      root.fixed[j] = offset;
    });
    heap.set(model.counts, root.column(this.roomColumn));
    for (let i = 0, at = root.column(this.itemColumn); i < size; i++) heap[at + i] = i;
    groupTotals(model, model.counts).forEach((units, g) => {
      const { end, least, most } = model.groups[g];
      root.addGroup(end, least, most, units);
    });
    this.measure(root);
  }

  /** Whether a few more lists like this one fit after it. */
  hasRoomAfter(list: ItemList): boolean {
    return list.column(3 * this.width) + 16 * list.groupCount * list.depth < this.capacity;
  }

  /** Sets the verdict to leave every item as it is. */
  keepAll(list: ItemList): void {
    const { heap } = this.columns;
    const roomAt = list.column(this.roomColumn);
    for (let i = 0; i < list.size; i++) {
      heap[this.takenAt + i] = 0;
      heap[this.openAt + i] = heap[roomAt + i];
    }
  }

  /** Changes the verdict on one item to take from `least` to `most` of it. */
  limit(position: number, least: number, most: number): void {
    this.columns.heap[this.takenAt + position] = least;
    this.columns.heap[this.openAt + position] = most - least;
  }

  /** The list that the verdict leaves, of at most `size` items; undefined if that breaks a quota. */
  narrow(list: ItemList, size: number): ItemList | undefined {
    const { columns, takenAt, openAt, chosen, scaled } = this;
    const next = (this.lists[list.depth + 1] ??= new ItemList(list.depth + 1, scaled.rank));
    next.at = list.column(this.width);
    next.stride = strideFor(size);
    next.groupCount = next.units = next.most = 0;
    next.sized = false;
    columns.reserve(next.column(this.width));
    const { heap } = columns;

    const [itemsFrom, basesFrom] = [list.column(this.itemColumn), list.column(this.baseColumn)];
    const [roomTo, itemsTo, basesTo] = [
      next.column(this.roomColumn),
      next.column(this.itemColumn),
      next.column(this.baseColumn),
    ];
    let kept = 0;
    for (let g = 0, i = 0; g < list.groupCount; g++) {
      const { end, least, most } = list.groups[g];
      let taken = 0;
      let units = 0;
      for (; i < end; i++) {
        const open = heap[openAt + i];
        const base = heap[basesFrom + i] + heap[takenAt + i];
        const item = heap[itemsFrom + i];
        taken += heap[takenAt + i];
        units += open;
        chosen[item | 0] = base;
        heap[roomTo + kept] = open;
        heap[itemsTo + kept] = item;
        heap[basesTo + kept] = base;
        kept += +(open > 0);
      }
      if (taken > most || taken + units < least) return undefined;
      if (units > 0) next.addGroup(kept, least - taken, most - taken, units);
    }
    next.size = kept;
    for (let j = 0; j <= scaled.rank; j++) {
      next.fixed[j] = list.fixed[j] + columns.dot(list.column(j), takenAt, list.size);
      columns.compact(next.column(j), list.column(j), openAt, list.size);
    }
    next.mass.set(list.mass);
    next.largest.set(list.largest);
    return next;
  }

  /** The decided items' counts, with the amounts at `amountsAt`, if given, added to the undecided ones. */
  countsWith(list: ItemList, amountsAt?: number): Int32Array {
    const { heap } = this.columns;
    const counts = this.chosen.slice();
    const [itemsAt, basesAt] = [list.column(this.itemColumn), list.column(this.baseColumn)];
    for (let i = 0; i < list.size; i++) {
      counts[heap[itemsAt + i] | 0] = heap[basesAt + i] + (amountsAt === undefined ? 0 : heap[amountsAt + i]);
    }
    return counts;
  }

  faceOf(list: ItemList): Face {
    const read = (column: number): Int32Array =>
      new Int32Array(this.columns.heap.subarray(list.column(column), list.column(column) + list.size));
    return { base: this.countsWith(list), items: read(this.itemColumn), room: read(this.roomColumn) };
  }

  private measure(list: ItemList): void {
    const { columns, factorsAt } = this;
    for (let j = 0; j < this.scaled.rank; j++) {
      columns.reach(factorsAt, list.column(j), list.column(this.roomColumn), list.size);
      list.mass[j] = columns.heap[factorsAt + 1];
      list.largest[j] = columns.heap[factorsAt + 2];
    }
  }
}

/** Even, with a spare entry: the loops take two entries a step and may write one past the end. */
function strideFor(size: number): number {
  return (size + 2) & ~1;
}
