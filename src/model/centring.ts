// Shortens vectors by using the groups whose counts are fixed.
import { floorDivide } from '../exact/bigint.js';
import { at, combine, factorOut, fromIntegers, gather, groupSums, innerProduct } from '../exact/int-vector.js';
import { weightedSum, type IntVector } from '../exact/int-vector.js';
import { Rational } from '../exact/rational.js';
import type { Matrix } from '../exact/rational-matrix.js';
import type { Domain } from './domain.js';

/** Where a group's count is fixed, adding a number to all its entries changes a sum by a constant only. */
export class Centring {
  /** A point with the right count in every such group. */
  private readonly anchor: Int32Array;
  /** The groups whose count is fixed. */
  private readonly fixed: number[];
  private readonly sizes: Int32Array;
  private readonly firstItems: Int32Array;

  constructor(private readonly domain: Domain) {
    const { counts, groupOf, quotas } = domain;
    const missing = Int32Array.from(quotas, ({ least, most }) => (least === most ? least : 0));
    this.anchor = new Int32Array(counts.length);
    this.sizes = new Int32Array(quotas.length);
    this.firstItems = new Int32Array(quotas.length);
    for (let i = 0; i < counts.length; i++) {
      const group = groupOf[i];
      if (this.sizes[group] === 0) this.firstItems[group] = i;
      this.sizes[group]++;
      this.anchor[i] = Math.min(missing[group], counts[i]);
      missing[group] -= this.anchor[i];
    }
    this.fixed = [...quotas.keys()].filter((g) => quotas[g].least === quotas[g].most && this.sizes[g] > 0);
  }

  atAnchor(vector: IntVector): bigint {
    return this.fixed.length > 0 ? weightedSum(vector, this.anchor) : 0n;
  }

  /** Inner products after centring. A combination of length 0 is constant on the feasible points. */
  gram(vectors: readonly IntVector[]): Matrix {
    const sums = vectors.map((vector) => this.sums(vector));
    const gram: Matrix = vectors.map(() => []);
    vectors.forEach((vector, a) => {
      for (let b = 0; b <= a; b++) {
        const bySize = new Map<number, bigint>();
        for (const g of this.fixed)
          bySize.set(this.sizes[g], (bySize.get(this.sizes[g]) ?? 0n) + sums[a][g] * sums[b][g]);
        let entry = Rational.of(innerProduct(vector, vectors[b]));
        for (const [size, product] of bySize) entry = entry.subtract(Rational.of(product, size));
        gram[a][b] = gram[b][a] = entry;
      }
    });
    return gram;
  }

  /**
   * Shortens a vector. Between any two feasible points, its sum changes by `divisor` times as much as the quotient's does.
   * The quotient has no common factor, and its mean in each fixed group is near 0.
   */
  reduce(vector: IntVector): { divisor: bigint; quotient: IntVector } {
    if (this.fixed.length === 0) return factorOut(vector);
    const firsts = gather(vector, this.firstItems);
    const { divisor, quotient } = factorOut(this.lowered(vector, (g) => at(firsts, g)));
    const sums = this.sums(quotient);
    const mean = (g: number): bigint => floorDivide(2n * sums[g] + BigInt(this.sizes[g]), 2n * BigInt(this.sizes[g]));
    return { divisor, quotient: this.lowered(quotient, mean) };
  }

  private sums(vector: IntVector): bigint[] {
    return this.fixed.length > 0 ? groupSums(vector, this.domain.groupOf, this.sizes.length) : [];
  }

  private lowered(vector: IntVector, amount: (group: number) => bigint): IntVector {
    const amounts = new Array<bigint>(this.sizes.length).fill(0n);
    for (const g of this.fixed) amounts[g] = amount(g);
    return combine(vector.length, [1n, -1n], [vector, gather(fromIntegers(amounts), this.domain.groupOf)]);
  }
}
