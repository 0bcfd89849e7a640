const MOST_BUCKETS = 2048;
const SORTED_BELOW = 12;

/** Weighted selection in linear time, by narrowing down to one bucket of a histogram again and again. */
export class Selector {
  private readonly histogram = new Float64Array(MOST_BUCKETS + 1);
  /** Values, each followed by its weight. */
  private readonly kept: Float64Array;

  constructor(capacity: number) {
    this.kept = new Float64Array(2 * capacity);
  }

  /**
   * The rank-th largest of `count` values from `valuesAt`, each repeated as often as its weight from `weightsAt` says.
   * Before the first comes +∞, and after the last −∞.
   */
  largest(heap: Float64Array, valuesAt: number, weightsAt: number, count: number, rank: number): number {
    if (rank <= 0) return Infinity;
    const { kept, histogram } = this;
    let low = Infinity;
    let high = -Infinity;
    for (let i = 0; i < count; i++) {
      const value = heap[valuesAt + i];
      kept[2 * i] = value;
      kept[2 * i + 1] = heap[weightsAt + i];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    while (count >= SORTED_BELOW) {
      const buckets = Math.min(MOST_BUCKETS, count >> 1);
      const scale = buckets / (high - low);
      if (scale === Infinity) break;
      for (let b = 0; b <= buckets; b++) histogram[b] = 0;
      for (let i = 0; i < 2 * count; i += 2) histogram[((high - kept[i]) * scale) | 0] += kept[i + 1];
      let bucket = 0;
      for (; bucket <= buckets && rank > histogram[bucket]; bucket++) rank -= histogram[bucket];
      const top = high;
      let survivors = 0;
      low = Infinity;
      high = -Infinity;
      for (let i = 0; i < 2 * count; i += 2) {
        const value = kept[i];
        if ((((top - value) * scale) | 0) !== bucket) continue;
        kept[2 * survivors] = value;
        kept[2 * survivors++ + 1] = kept[i + 1];
        if (value < low) low = value;
        if (value > high) high = value;
      }
      count = survivors;
    }
    return this.bySteps(count, rank);
  }

  /** Steps down through the distinct values, which are few by now. */
  private bySteps(count: number, rank: number): number {
    const { kept } = this;
    let value = Infinity;
    while (rank > 0 && value > -Infinity) {
      const above = value;
      let weight = 0;
      value = -Infinity;
      for (let i = 0; i < 2 * count; i += 2) {
        if (kept[i] >= above || kept[i] < value) continue;
        weight = kept[i + 1] + (kept[i] === value ? weight : 0);
        value = kept[i];
      }
      rank -= weight;
    }
    return value;
  }
}
