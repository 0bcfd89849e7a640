/**
 * The largest subset sum of positive weights that is at most `capacity`, in time n · W for weights up to W.
 *
 * Start from the longest prefix that fits. Any optimum is reached by adding later items while the sum is at most the
 * capacity and removing earlier ones while it is above, so only sums within W of the capacity occur (Pisinger's
 * balancing). For each, keep the longest prefix from which items may still be removed.
 */
export function largestSumUpTo(weights: Int32Array, capacity: number): number {
  let [prefix, sum] = [0, 0];
  while (prefix < weights.length && sum + weights[prefix] <= capacity) sum += weights[prefix++];
  if (prefix === weights.length) return sum;

  // Index i stands for the sum capacity − width + 1 + i. An entry is 1 + the prefix's length, or 0 if not reached.
  const width = weights.reduce((largest, weight) => Math.max(largest, weight));
  const reached = new Int32Array(2 * width).fill(1, width);
  const before = new Int32Array(width);
  reached[sum - capacity + width - 1] = prefix + 1;
  for (let next = prefix; next < weights.length && reached[width - 1] === 0; next++) {
    addItem(weights, reached, before, weights[next]);
  }
  let index = width - 1;
  while (reached[index] === 0) index--;
  return capacity - width + 1 + index;
}

function addItem(weights: Int32Array, reached: Int32Array, before: Int32Array, weight: number): void {
  const width = reached.length / 2;
  before.set(reached.subarray(width, width + weight));
  for (let i = width - 1; i >= 0; i--) {
    const gain = reached[i] - reached[i + weight];
    reached[i + weight] += gain & ~(gain >> 31);
  }
  for (let i = width + weight - 1; i >= width; i--) {
    // Removals from the prefix that this sum had before were tried then.
    for (let removed = reached[i] - 1; removed >= before[i - width]; removed--) {
      const lower = i - weights[removed - 1];
      if (reached[lower] < removed) reached[lower] = removed;
    }
  }
}
