// Numbers subsets in colexicographic order: the rising elements e_0 < e_1 < … have rank Σ C(e_i, i + 1).
// Neighbouring ranks share their largest elements, and with them most of a linear system.

export function binomial(n: number, k: number): bigint {
  if (k < 0 || k > n) return 0n;
  let value = 1n;
  for (let i = 1; i <= k; i++) value = (value * BigInt(n - k + i)) / BigInt(i);
  return value;
}

export function rankOf(subset: ArrayLike<number>): bigint {
  return Array.from(subset).reduce((rank, element, i) => rank + binomial(element, i + 1), 0n);
}

/** The subset of `size` elements below `universe` that has this rank. */
export function subsetAt(rank: bigint, size: number, universe: number): number[] {
  const subset = new Array<number>(size);
  let limit = universe;
  for (let i = size - 1; i >= 0; i--) {
    let low = i;
    while (limit - low > 1) {
      const middle = (low + limit) >>> 1;
      if (binomial(middle, i + 1) <= rank) low = middle;
      else limit = middle;
    }
    subset[i] = low;
    limit = low;
    rank -= binomial(low, i + 1);
  }
  return subset;
}
