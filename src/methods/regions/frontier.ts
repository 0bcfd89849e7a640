import type { Region } from './region.js';

/** In numbers held. Past the first size the search goes depth first, which stops the growth; at the second it stops. */
const CROWDED = 2 ** 22;
const FULL = 2 ** 25;

const sizeOf = ({ low, limits }: Region): number => 3 * low.length + limits.length + 24;

/** The open regions, in the order in which they are to be searched, last first. */
export class Frontier {
  private size = 0;

  constructor(public regions: Region[]) {}

  get isFull(): boolean {
    return this.size > FULL;
  }

  get isCrowded(): boolean {
    return this.size >= CROWDED;
  }

  get bound(): number {
    return this.regions.reduce((highest, { bound }) => Math.max(highest, bound), -Infinity);
  }

  next(count: number): Region[] {
    return this.regions.slice(-count).reverse();
  }

  /** Replaces the `count` next regions by what is left of them, and drops all that cannot reach the goal. */
  replace(count: number, open: Region[], goal: number): void {
    const kept = this.regions.slice(0, Math.max(0, this.regions.length - count));
    this.regions = kept.concat(open.reverse()).filter(({ bound }) => bound >= goal);
    this.size = this.regions.reduce((sum, region) => sum + sizeOf(region), 0);
    if (!this.isCrowded) this.regions.sort((a, b) => a.bound - b.bound);
  }
}
