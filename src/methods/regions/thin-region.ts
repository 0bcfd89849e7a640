// Searches a region to its end by meeting in the middle.
import { ROUNDOFF } from '../../exact/float.js';
import type { ScaledModel } from '../../model/scaled.js';
import type { Box } from './box.js';
import type { Findings } from './findings.js';
import type { ItemList, ItemStack } from './item-stack.js';
import type { Relaxation } from './relaxation.js';

/** A change takes or drops up to `capacity` of an item against the sign of its score. Each unit loses `cost`. */
interface Change {
  position: number;
  direction: number;
  capacity: number;
  cost: number;
}

const FEWEST_ITEMS = 10;
const MOST_ITEMS = 1024;
const COST_BINS = 16;
const WORK_PER_ENTRY = 100;
const MOST_ENTRIES = 2 ** 18;
const PAIRS_PER_ENTRY = 12;

/** Every set of changes from some items that costs no more than the gap. Each extends an earlier one by one item. */
class Half {
  length = 0;
  /** For each set: what it adds to each column, the number of items that it adds, and its cost. */
  values = new Float64Array();
  /** For each set: the earlier set, the item's position, and the amount. */
  private steps = new Int32Array();

  constructor(private readonly width: number) {}

  /** Returns false if there are more than `most`. */
  fill(changes: Change[], gap: number, most: number, entryAt: (position: number, column: number) => number): boolean {
    const { width } = this;
    if (this.steps.length < 3 * most) {
      this.values = new Float64Array(width * most);
      this.steps = new Int32Array(3 * most);
    }
    const { values, steps } = this;
    values.fill(0, 0, width);
    let length = 1;
    for (const { position, direction, capacity, cost } of changes) {
      const step = Float64Array.from({ length: width }, (_, c) =>
        c < width - 2 ? direction * entryAt(position, c) : c < width - 1 ? direction : cost,
      );
      for (let set = 0, earlier = length; set < earlier; set++) {
        for (
          let amount = 1;
          amount <= capacity && values[set * width + width - 1] + amount * cost <= gap;
          amount++, length++
        ) {
          if (length === most) return false;
          for (let c = 0; c < width; c++) values[length * width + c] = values[set * width + c] + amount * step[c];
          steps[3 * length] = set;
          steps[3 * length + 1] = position;
          steps[3 * length + 2] = amount * direction;
        }
      }
    }
    this.length = length;
    return true;
  }

  keys(weights: Float64Array): Float64Array {
    const { values, width } = this;
    const keys = new Float64Array(this.length);
    for (let set = 0; set < keys.length; set++)
      for (let j = 0; j < weights.length; j++) keys[set] += weights[j] * values[set * width + j];
    return keys;
  }

  apply(set: number, change: (position: number, amount: number) => void): void {
    for (; set > 0; set = this.steps[3 * set]) change(this.steps[3 * set + 1], this.steps[3 * set + 2]);
  }
}

/** Roughly how many sets of changes fit in the gap, by counting them in a few bins of cost. */
function estimateSets(changes: Change[], gap: number): number {
  const counts = new Array<number>(COST_BINS + 1).fill(0).with(0, 1);
  for (const { cost, capacity } of changes) {
    const bins = Math.round((COST_BINS * cost) / gap);
    for (let bin = COST_BINS; bin >= bins; bin--) counts[bin] += capacity * counts[bin - bins];
  }
  return counts.reduce((sum, count) => sum + count);
}

/**
 * Finishes a region whose box is thin in some feature, as under an equality or a steep concave term, by meeting in the
 * middle. Bounds hardly see such a constraint until the last items; a join of two halves takes about the square root
 * of the time that branching would.
 */
export class ThinRegion {
  private readonly halves: [Half, Half];
  private readonly sums: Float64Array;

  constructor(
    private readonly scaled: ScaledModel,
    private readonly stack: ItemStack,
    private readonly box: Box,
    private readonly relaxation: Relaxation,
    private readonly findings: Findings,
  ) {
    this.halves = [new Half(scaled.rank + 3), new Half(scaled.rank + 3)];
    this.sums = new Float64Array(scaled.rank + 1);
  }

  /** Offers every point of the region that may reach the cutoff, unless that would take more than about `budget`. */
  finish(list: ItemList, gap: number, budget: number, capacity: number): boolean {
    const { stack, relaxation, halves } = this;
    const thin = list.size >= FEWEST_ITEMS && list.size <= MOST_ITEMS && gap > 0 ? this.thinDirection(list) : undefined;
    if (!thin) return false;
    const changes = this.changesIn(list).sort((a, b) => b.cost - a.cost);
    const shares = [0, 1].map((half) => changes.filter((_, c) => c % 2 === half));
    const [first, second] = shares.map((share) => estimateSets(share, gap));
    const most = Math.floor(Math.min(MOST_ENTRIES, budget / WORK_PER_ENTRY));
    relaxation.work += 150 * list.size;
    if (!(2 * Math.max(first, second) < most && first * second * thin.share < PAIRS_PER_ENTRY * (first + second)))
      return false;

    const { heap } = stack.columns;
    // A set's cost is a float sum of at most one term for each item, and may be rounded up by this much.
    const allowed = gap * (1 + (list.size + 4) * ROUNDOFF);
    const filled = halves.every((half, h) =>
      half.fill(shares[h], allowed, most, (position, column) => heap[list.column(column) + position]),
    );
    relaxation.work += WORK_PER_ENTRY * (filled ? halves[0].length + halves[1].length : most);
    return filled && this.match(list, thin.weights, allowed, capacity);
  }

  /**
   * Finds a weighted sum of the features that the box nearly fixes, which is the key on which the halves are joined.
   * `share` estimates how many of all pairs will match. Undefined if no side is thin.
   */
  private thinDirection({ mass, size }: ItemList): { weights: Float64Array; share: number } | undefined {
    const { box, scaled } = this;
    const shareOf = (j: number): number =>
      (Math.sqrt(size) * (box.high[j] - box.low[j] + scaled.columns[j].step)) / (2 * mass[j]);
    let thinnest = -1;
    for (let j = 0; j < scaled.rank; j++)
      if (box.isSoft(j) && shareOf(j) < (thinnest < 0 ? 0.25 : shareOf(thinnest))) thinnest = j;
    if (thinnest < 0) return undefined;
    const weights = new Float64Array(scaled.rank);
    let share = 1;
    // If the thinnest side has a single value, all such sides share the key. Irrational weights keep them apart in it.
    for (let j = 0; j < scaled.rank; j++) {
      if (j !== thinnest && !(box.low[j] === box.high[j] && box.low[thinnest] === box.high[thinnest] && mass[j] > 0))
        continue;
      weights[j] = Math.sqrt(j + Math.PI) / mass[j];
      share *= Math.min(1, shareOf(j));
    }
    return { weights, share };
  }

  /** Sets the stack's `taken` column to the point that the scores prefer, and lists the changes from it. */
  private changesIn(list: ItemList): Change[] {
    const { stack, relaxation } = this;
    const { heap } = stack.columns;
    const changes: Change[] = [];
    for (let g = 0, position = 0; g < list.groupCount; g++) {
      for (; position < list.groups[g].end; position++) {
        const lead = heap[stack.scoresAt + position] - relaxation.thresholds[g];
        const capacity = heap[list.column(stack.capacityColumn) + position];
        heap[stack.takenAt + position] = lead > 0 ? capacity : 0;
        changes.push({ position, direction: lead > 0 ? -1 : 1, capacity, cost: Math.abs(lead) });
      }
    }
    return changes;
  }

  /** Offers each pair of a left and a right set that fits the box and the gap. Returns false if it gives up. */
  private match(list: ItemList, weights: Float64Array, gap: number, capacity: number): boolean {
    const { scaled, box, relaxation, findings, sums } = this;
    const { rank, columns } = scaled;
    const [left, right] = this.halves;
    const width = rank + 3;
    const base = relaxation.sumTaken(list, new Float64Array(rank + 1));
    const taken = this.stack.columns.run.sum(this.stack.takenAt, list.size);
    const least = list.groups.slice(0, list.groupCount).reduce((sum, group) => sum + group.least, 0);
    let low = 0;
    let high = 0;
    weights.forEach((weight, j) => {
      // The base, the two keys and this window each err by a sum's error and by the rounding of their weighted sum.
      const error = 4 * (scaled.rounding * columns[j].magnitude + columns[j].sumError);
      low += weight * (box.low[j] - base[j] - error);
      high += weight * (box.high[j] - base[j] + error);
    });

    const leftKeys = left.keys(weights);
    const { order, starts, bucketOf } = intoBuckets(right.keys(weights));
    let pairs = 0;
    for (const key of leftKeys) pairs += starts[bucketOf(high - key) + 1] - starts[bucketOf(low - key)];
    if (pairs > 8 * PAIRS_PER_ENTRY * (left.length + right.length)) return false;
    relaxation.work += 4 * pairs;

    const a = left.values;
    const b = right.values;
    for (let set = 0; set < left.length; set++) {
      const end = starts[bucketOf(high - leftKeys[set]) + 1];
      for (let place = starts[bucketOf(low - leftKeys[set])]; place < end; place++) {
        const i = set * width;
        const k = order[place] * width;
        const count = taken + a[i + rank + 1] + b[k + rank + 1];
        if (a[i + rank + 2] + b[k + rank + 2] > gap || count < least || count > list.most) continue;
        let j = 0;
        for (; j <= rank; j++) {
          sums[j] = base[j] + a[i + j] + b[k + j];
          if (j < rank && (sums[j] + columns[j].sumError < box.low[j] || sums[j] - columns[j].sumError > box.high[j]))
            break;
        }
        if (j <= rank) continue;
        findings.estimate(sums);
        if (findings.value + findings.error >= findings.scaledCutoff) this.offer(list, set, order[place]);
        if (findings.points.length >= capacity) return false;
      }
    }
    return true;
  }

  private offer(list: ItemList, ...sets: number[]): void {
    const { stack } = this;
    const counts = stack.countsWith(list, stack.takenAt);
    const itemsAt = list.column(stack.itemColumn);
    this.halves.forEach((half, h) =>
      half.apply(sets[h], (position, amount) => (counts[stack.columns.heap[itemsAt + position]] += amount)),
    );
    this.findings.offer(counts);
    this.relaxation.spend(stack.root, 4);
  }
}

/** A counting sort into as many buckets as keys. `bucketOf` never falls as its argument rises. */
function intoBuckets(keys: Float64Array): { order: Int32Array; starts: Int32Array; bucketOf(key: number): number } {
  let least = Infinity;
  let most = -Infinity;
  for (let i = 0; i < keys.length; i++) {
    if (keys[i] < least) least = keys[i];
    if (keys[i] > most) most = keys[i];
  }
  const scale = Math.min(1e100, keys.length / (most - least));
  const bucketOf = (key: number): number => Math.max(0, Math.min(keys.length, (key - least) * scale)) | 0;
  const starts = new Int32Array(keys.length + 2);
  const order = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) starts[bucketOf(keys[i])]++;
  for (let bucket = 1; bucket < starts.length; bucket++) starts[bucket] += starts[bucket - 1];
  for (let i = 0; i < keys.length; i++) {
    const bucket = bucketOf(keys[i]);
    starts[bucket]--;
    order[starts[bucket]] = i;
  }
  return { order, starts, bucketOf };
}
