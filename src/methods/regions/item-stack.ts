// The undecided items of each region on the path of a depth-first search.
import { InputError } from '../../errors.js';
import type { Face } from '../../model/face.js';
import { groupTotals, type Model } from '../../model/model.js';
import type { ScaledModel } from '../../model/scaled.js';
import type { CoarseItems } from './coarse-items.js';
import { ItemHeap, MOST_FLOATS } from './item-heap.js';

/** A group's undecided items in a list, and how many of their `units` may still be taken. */
export interface OpenGroup {
  end: number;
  least: number;
  most: number;
  units: number;
}

/** The undecided items of a region, column by column, and the sums of the decided ones. */
export class ItemList {
  /** Where its first column starts in the heap. The others follow, `stride` apart. */
  at = 0;
  size = 0;
  stride = 0;
  groupCount = 0;
  readonly groups: OpenGroup[] = [];
  readonly fixed: Float64Array;
  /** For each feature, bounds on the sum and on the largest of the undecided entries' sizes. */
  readonly mass: Float64Array;
  readonly largest: Float64Array;
  /** How many units are undecided, and how many of them the quotas let be taken. */
  units = 0;
  most = 0;
  /** Whether any group has a quota that binds. */
  sized = false;
  /** Whether its items are the made-up ones of `coarse-items.ts`, so that a choice of them is no point of the model. */
  isCoarse = false;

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

  clear(): void {
    this.size = 0;
    this.groupCount = 0;
    this.units = 0;
    this.most = 0;
    this.sized = false;
  }

  addGroup(end: number, least: number, most: number, units: number): void {
    // The objects are reused, since a search makes millions of lists.
    this.groups[this.groupCount] ??= { end, least, most, units };
    const group = this.groups[this.groupCount];
    this.groupCount++;
    group.end = end;
    group.least = Math.max(0, least);
    group.most = Math.min(units, most);
    group.units = units;
    this.units += units;
    this.most += group.most;
    this.sized ||= least > 0 || most < units;
  }
}

/** The lists of one path may fill this many times the memory of the first list, or this many floats if that is more. */
const PATH_MULTIPLE = 7;
const LEAST_PATH_FLOATS = 2 ** 23;
const MOST_BUCKETS = 1024;

/** The item lists along the current path of a depth-first search, packed one after another in a heap. */
export class ItemStack {
  readonly columns: ItemHeap;
  readonly root: ItemList;
  /**
   * A list has a column for each feature and for the linear part, and then these three: the item's index in the model, how
   * many more of it may be taken, and how many are taken already.
   */
  readonly itemColumn: number;
  readonly capacityColumn: number;
  readonly baseColumn: number;
  /** Scratch columns. `taken` and `open` are the verdict that `narrow` carries out. */
  readonly scoresAt: number;
  readonly lowAt: number;
  readonly highAt: number;
  readonly takenAt: number;
  readonly openAt: number;
  /** Scratch for up to three numbers a column. */
  readonly factorsAt = 0;
  private readonly histogramAt: number;
  private readonly spareAt: number;
  /** How many of each decided item the current path takes, as i32s. */
  private readonly chosenAt: number;
  private readonly lists: ItemList[];
  private readonly width: number;
  private readonly capacity: number;

  constructor(
    private readonly model: Model,
    private readonly scaled: ScaledModel,
    nesting: number,
  ) {
    const { rank } = scaled;
    const size = model.counts.length;
    this.itemColumn = rank + 1;
    this.capacityColumn = rank + 2;
    this.baseColumn = rank + 3;
    this.width = rank + 4;
    const stride = strideFor(size);
    this.histogramAt = 4 * this.width;
    const scratch = (index: number): number => this.histogramAt + strideFor(MOST_BUCKETS) + index * stride;
    this.scoresAt = scratch(0);
    this.lowAt = scratch(1);
    this.highAt = scratch(2);
    this.takenAt = scratch(3);
    this.openAt = scratch(4);
    this.chosenAt = scratch(5);
    // The spare takes two columns.
    this.spareAt = scratch(6);
    const root = new ItemList(0, rank);
    this.root = root;
    root.at = scratch(8);
    root.size = size;
    root.stride = stride;
    this.lists = [root];
    this.capacity = Math.min(MOST_FLOATS, root.at + Math.max(LEAST_PATH_FLOATS, PATH_MULTIPLE * this.width * stride));
    if (root.column(4 * this.width) > MOST_FLOATS)
      throw new InputError(`${size} distinct items of rank ${rank} need over 4 GiB a thread`);
    this.columns = ItemHeap.at(nesting);
    scaled.columns.forEach(({ offset }, j) => (root.fixed[j] = offset));
    groupTotals(model, model.counts).forEach((units, g) => {
      const { end, least, most } = model.groups[g];
      root.addGroup(end, least, most, units);
    });
  }

  /** Puts the first list into the heap, unless it is still there. */
  claim(): void {
    const { columns, root, scaled } = this;
    if (columns.owner === this) return;
    // A task may be broken off in here, so the heap has no owner while it is half written.
    columns.owner = undefined;
    columns.reserve(root.column(this.width));
    const { heap } = columns;
    for (let j = 0; j <= scaled.rank; j++) scaled.entries(j, this.rootColumn(j));
    heap.set(this.model.counts, root.column(this.capacityColumn));
    heap.fill(0, root.column(this.baseColumn), root.column(this.width));
    // Until it is first written, a verdict may read any of the scratch columns.
    heap.fill(0, this.scoresAt, this.takenAt);
    for (let i = 0, at = root.column(this.itemColumn); i < root.size; i++) heap[at + i] = i;
    columns.owner = this;
  }

  /** A view of one column of the first list. It is valid until the heap next grows. */
  rootColumn(index: number): Float64Array {
    const { root } = this;
    return this.columns.heap.subarray(root.column(index), root.column(index) + root.size);
  }

  /** Whether a few more lists like this one fit after it. */
  hasRoomAfter(list: ItemList): boolean {
    return list.column(3 * this.width) + 16 * list.groupCount * list.depth < this.capacity;
  }

  /** The rank-th largest of a scratch column over one group, counting each item as often as it may be added. */
  largest(list: ItemList, valuesAt: number, group: number, rank: number): number {
    const start = list.start(group);
    const size = list.groups[group].end - start;
    const capacityAt = list.column(this.capacityColumn) + start;
    return this.columns.run.largest(
      valuesAt + start,
      capacityAt,
      size,
      rank,
      this.spareAt,
      this.root.stride,
      this.histogramAt,
      MOST_BUCKETS,
    );
  }

  /** Sets the verdict to leave every item as it is. */
  keepAll(list: ItemList): void {
    const { heap } = this.columns;
    const capacityAt = list.column(this.capacityColumn);
    for (let i = 0; i < list.size; i++) {
      heap[this.takenAt + i] = 0;
      heap[this.openAt + i] = heap[capacityAt + i];
    }
  }

  /** Changes the verdict on one item to take from `least` to `most` of it. */
  limit(position: number, least: number, most: number): void {
    this.columns.heap[this.takenAt + position] = least;
    this.columns.heap[this.openAt + position] = most - least;
  }

  /** The list that the verdict leaves; undefined if that breaks a quota. */
  narrow(list: ItemList): ItemList | undefined {
    const { columns, takenAt, openAt, spareAt, factorsAt } = this;
    const { run } = columns;
    const { rank } = this.scaled;
    this.lists[list.depth + 1] ??= new ItemList(list.depth + 1, rank);
    const next = this.lists[list.depth + 1];
    const basesAt = list.column(this.baseColumn);
    next.clear();
    for (let g = 0, start = 0; g < list.groupCount; g++) {
      const { end, least, most } = list.groups[g];
      const taken = run.sum(takenAt + start, end - start);
      const units = run.sum(openAt + start, end - start);
      if (taken > most || taken + units < least) return undefined;
      next.size = run.settle(
        spareAt,
        next.size,
        this.chosenAt,
        list.column(this.itemColumn),
        basesAt,
        takenAt,
        openAt,
        start,
        end,
      );
      if (units > 0) next.addGroup(next.size, least - taken, most - taken, units);
      start = end;
    }
    next.at = list.column(this.width);
    next.stride = strideFor(next.size);
    columns.reserve(next.column(this.width));
    run.gather(next.at, next.stride, list.at, list.stride, this.capacityColumn, spareAt, next.size);
    run.gather(next.column(this.capacityColumn), 0, openAt, 0, 1, spareAt, next.size);
    run.gatherSum(next.column(this.baseColumn), basesAt, takenAt, spareAt, next.size);
    run.weigh(factorsAt, list.at, list.stride, list.size, rank + 1, takenAt);
    for (let j = 0; j <= rank; j++) next.fixed[j] = list.fixed[j] + columns.heap[factorsAt + j];
    return next;
  }

  /** Writes the coarse items as a list, in the place that narrowing `parent` would fill. */
  coarseAfter(parent: ItemList, { entries, fixed, masses }: CoarseItems): ItemList {
    const { rank } = this.scaled;
    const list = new ItemList(parent.depth + 1, rank);
    list.isCoarse = true;
    list.at = parent.column(this.width);
    list.size = entries[0].length;
    list.stride = strideFor(list.size);
    list.fixed.set(fixed);
    list.mass.set(masses);
    list.addGroup(list.size, 0, list.size, list.size);
    this.columns.reserve(list.column(this.width));
    const { heap } = this.columns;
    entries.forEach((column, j) => heap.set(column, list.column(j)));
    heap.fill(0, list.column(rank), list.column(rank + 1));
    heap.fill(1, list.column(this.capacityColumn), list.column(this.capacityColumn + 1));
    return list;
  }

  /** The decided items' counts, with the amounts at `amountsAt`, if given, added to the undecided ones. */
  countsWith(list: ItemList, amountsAt?: number, counts: Int32Array = new Int32Array(this.root.size)): Int32Array {
    const { heap } = this.columns;
    counts.set(new Int32Array(heap.buffer, 8 * this.chosenAt, this.root.size));
    const itemsAt = list.column(this.itemColumn);
    const basesAt = list.column(this.baseColumn);
    for (let i = 0; i < list.size; i++) {
      counts[heap[itemsAt + i] | 0] = heap[basesAt + i] + (amountsAt === undefined ? 0 : heap[amountsAt + i]);
    }
    return counts;
  }

  faceOf(list: ItemList): Face {
    const read = (column: number): Int32Array =>
      new Int32Array(this.columns.heap.subarray(list.column(column), list.column(column) + list.size));
    return { base: this.countsWith(list), items: read(this.itemColumn), capacity: read(this.capacityColumn) };
  }
}

/**
 * The distance between a list's columns. It leaves spare entries for the SIMD loops to run into, and is never a multiple of
 * 512, at which the columns would compete for the same lines of the cache.
 */
function strideFor(size: number): number {
  return ((size + 7) & ~3) | 4;
}
