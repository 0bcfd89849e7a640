// Values the leaves of trees exactly, and keeps those that are feasible and wanted.
import { meetsQuotas, meetsRanges, type Domain } from '../../model/domain.js';
import { better, type Point } from '../../model/model.js';
import { keyOf } from '../../model/packing.js';
import { valueOfPairs, type Pairs } from '../../model/pairs.js';
import type { Task } from '../boxes/index.js';

export interface Quadratic {
  pairs: Pairs;
  domain: Domain;
  /** Whether every point that reaches the cutoff is wanted, and not only the best. */
  isListing: boolean;
}

export class Findings {
  best?: Point;
  work = 0;
  private readonly listed = new Map<string, Int32Array>();

  constructor(
    private readonly quadratic: Quadratic,
    private readonly task: Pick<Task<unknown>, 'cutoff' | 'capacity'>,
  ) {}

  /** The least value that is still wanted. */
  get cutoff(): bigint | undefined {
    return this.best ? this.best.value + 1n : this.task.cutoff;
  }

  get points(): Int32Array[] {
    return [...this.listed.values()];
  }

  get isFull(): boolean {
    return this.listed.size >= this.task.capacity;
  }

  offer(x: Int32Array): void {
    const { pairs, domain, isListing } = this.quadratic;
    this.work += 500 + 10 * x.length * (1 + domain.ranges.length);
    if (!meetsQuotas(domain, x) || !meetsRanges(domain, x)) return;
    this.work += 1000 + 2 * pairs.rows.length * (1 + pairs.values.limbs.length);
    const value = valueOfPairs(pairs, x);
    if (value < (this.task.cutoff ?? value)) return;
    // A device gives its leaves in no order, so equal values are told apart by their items.
    if (isListing) this.listed.set(keyOf(x), x);
    else this.best = better(this.best, { value, counts: x });
  }
}
