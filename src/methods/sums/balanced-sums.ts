// Solves a subset sum of small weights by dynamic programming.
const MOST_STEPS = 2 ** 33;
const MOST_BYTES = 2 ** 29;

export interface Subset {
  sum: number;
  /** Which items make up the sum, as 0 or 1 for each. */
  subset(): Uint8Array;
}

/** For each sum near the capacity: 1 + the longest prefix from which items may still be removed, or 0 if not reached. */
type Table = Uint16Array<ArrayBuffer> | Int32Array<ArrayBuffer>;

/**
 * The largest subset sum of positive weights that is at most a capacity, in time n · W for weights up to W.
 *
 * Start from the longest prefix that fits. Any optimum is reached by adding later items while the sum is at most the
 * capacity and removing earlier ones while it is above, so only sums within W of the capacity occur (Pisinger's
 * balancing). Index i of a table stands for the sum capacity − W + 1 + i.
 */
class BalancedSums implements Subset {
  readonly sum: number;
  private readonly width: number;
  private readonly prefix: number;
  /** The items from `prefix` up to `end` were considered for adding. */
  private readonly end: number;
  /** Every `interval`-th table is kept, and those between are worked out again when the subset is wanted. */
  private readonly kept: Table[] = [];
  private readonly interval: number;
  private readonly index: number;

  constructor(
    private readonly weights: Int32Array,
    capacity: number,
  ) {
    let prefix = 0;
    let sum = 0;
    while (prefix < weights.length && sum + weights[prefix] <= capacity) sum += weights[prefix++];
    const width = weights.reduce((largest, weight) => Math.max(largest, weight), 1);
    this.width = width;
    this.prefix = prefix;
    this.interval = Math.ceil(Math.sqrt(weights.length - prefix));

    let table = new (weights.length < 0xffff ? Uint16Array : Int32Array)(2 * width).fill(1, width) as Table;
    let spare = table.slice();
    table[sum - capacity + width - 1] = prefix + 1;
    let next = prefix;
    for (; next < weights.length && table[width - 1] === 0; next++) {
      if ((next - prefix) % this.interval === 0) this.kept.push(table.slice());
      const grown = this.withItem(table, spare, next);
      spare = table;
      table = grown;
    }
    this.end = next;
    let index = width - 1;
    while (table[index] === 0) index--;
    this.index = index;
    this.sum = capacity - width + 1 + this.index;
  }

  subset(): Uint8Array {
    const { weights, width, prefix, interval } = this;
    const taken = new Uint8Array(weights.length).fill(1, 0, prefix);
    let index = this.index;
    for (let block = this.kept.length - 1; block >= 0; block--) {
      const first = prefix + block * interval;
      const tables = [this.kept[block]];
      for (let item = first; item < Math.min(first + interval, this.end); item++) {
        tables.push(this.withItem(tables[item - first], tables[0].slice(), item));
      }
      for (let step = tables.length - 1; step > 0; step--) {
        const before = tables[step - 1];
        const after = tables[step];
        const item = first + step - 1;
        while (before[index] !== after[index]) {
          const lower = index - weights[item];
          if (lower >= 0 && lower < width && before[lower] === after[index]) {
            taken[item] = 1;
            index = lower;
            break;
          }
          taken[after[index] - 1] = 0;
          index += weights[after[index] - 1];
        }
      }
    }
    return taken;
  }

  private withItem(before: Table, after: Table, item: number): Table {
    const { weights, width } = this;
    const weight = weights[item];
    after.set(before);
    for (let i = 0; i < width; i++) {
      // This takes the larger of two entries without a branch, which would be mispredicted half the time.
      const gain = before[i] - before[i + weight];
      after[i + weight] = before[i + weight] + (gain & ~(gain >> 31));
    }
    for (let i = width + weight - 1; i >= width; i--) {
      // Only the items that have newly become removable are tried. The others were tried for an earlier table.
      for (let removed = after[i] - 1; removed >= before[i]; removed--) {
        const lower = i - weights[removed - 1];
        if (after[lower] < removed) after[lower] = removed;
      }
    }
    return after;
  }
}

/** Whether the tables fit the limits on time and memory. If they do, every weight also fits an Int32Array. */
export function isPractical(items: number, heaviest: number): boolean {
  const tableBytes = 2 * heaviest * (items < 0xffff ? 2 : 4);
  return items * heaviest <= MOST_STEPS && 2 * Math.sqrt(items) * tableBytes <= MOST_BYTES;
}

export function largestSubset(weights: Int32Array, capacity: number): Subset {
  const rising = [...weights.keys()].sort((a, b) => weights[a] - weights[b]);
  let most = 0;
  for (let sum = 0; most < rising.length && sum + weights[rising[most]] <= capacity; most++)
    sum += weights[rising[most]];
  // No more than this many items fit. If the heaviest that many do, as when weights are alike, they are the answer.
  const heaviest = new Set(rising.slice(rising.length - most));
  const sum = [...heaviest].reduce((total, item) => total + weights[item], 0);
  if (sum > capacity) return new BalancedSums(weights, capacity);
  return { sum, subset: () => Uint8Array.from(weights, (_, item) => Number(heaviest.has(item))) };
}
