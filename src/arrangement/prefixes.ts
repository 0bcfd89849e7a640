// Turns a range of ranks into runs of subsets for the device. A prefix is the largest elements of a subset. The host
// chooses those and leaves out the ones that lead to no vertex, and a kernel works out the smaller elements.
import type { RankRange } from '../backends/ranks.js';
import type { Normals } from './normals.js';
import { binomial, rankOf, subsetAt } from './subsets.js';
import { Tableau } from './tableau.js';

/** Runs of subsets for one batch. The subsets of a run share their largest elements, and have consecutive ranks. */
export interface Runs {
  /** For each run, d + 1 words: its first slot, its first rank among those that share the prefix, then the elements. */
  table: Uint32Array;
  count: number;
  slots: number;
  /** The first rank that they do not cover. Ranks before it that are in no run have no vertex of their own. */
  to: bigint;
}

/** Finds the prefixes that can lead to a vertex, by the same test that lets the threads skip the others. */
export class Prefixes {
  private tableau?: Tableau;
  private readonly dimension: number;
  private readonly universe: number;
  /** The most elements that a kernel can work out, since their rank must fit its 32-bit integers. */
  readonly mostExpanded: number;

  /** `binomials` has C(n, k) at k · rows + n. */
  constructor(
    private readonly rows: Normals,
    private readonly firstRow: number,
    private readonly binomials: Uint32Array,
  ) {
    this.dimension = rows[0].length;
    this.universe = rows.length - firstRow;
    let expanded = 1;
    while (expanded < this.dimension - 1 && binomial(this.universe, expanded + 1) < 2n ** 31n) expanded++;
    this.mostExpanded = expanded;
  }

  /**
   * Covers the start of the range with up to `mostSlots` subsets, whose `expanded` smallest elements are left to the
   * kernel.
   */
  runs({ from, to }: RankRange, expanded: number, mostSlots: number): Runs {
    const { dimension, universe, firstRow, binomials, rows } = this;
    const [start, end] = [from, to - 1n].map((rank) => subsetAt(rank, dimension - 1, universe));
    const [first, last] = [start, end].map((subset) => Number(rankOf(subset.slice(0, expanded))));
    const subset = start.map(() => 0);
    const words: number[] = [];
    let slots = 0;
    let reached = to;

    const addRun = (atStart: boolean, atEnd: boolean): boolean => {
      const low = atStart ? first : 0;
      const high = atEnd ? last + 1 : binomials[expanded * rows.length + subset[expanded]];
      const taken = Math.min(high - low, mostSlots - slots);
      words.push(slots, low);
      for (let place = 0; place < dimension - 1; place++) words.push(subset[place]);
      slots += taken;
      if (slots < mostSlots) return true;
      reached = this.rankBase(subset, expanded) + BigInt(low + taken);
      return false;
    };
    const descend = (place: number, atStart: boolean, atEnd: boolean): boolean => {
      if (place < expanded) return addRun(atStart, atEnd);
      this.tableau ??= new Tableau(rows, 0);
      const { tableau } = this;
      const low = atStart ? start[place] : place;
      const high = atEnd ? end[place] : subset[place + 1] - 1;
      for (let element = low; element <= high; element++) {
        if (!tableau.choose(dimension - 2 - place, element + firstRow)) continue;
        subset[place] = element;
        if (!descend(place - 1, atStart && element === low, atEnd && element === high)) return false;
      }
      return true;
    };
    descend(dimension - 2, true, true);
    return { table: Uint32Array.from(words), count: words.length / (dimension + 1), slots, to: reached };
  }

  rankOfSlot({ table, count }: Runs, expanded: number, slot: number): bigint {
    const width = this.dimension + 1;
    let low = 0;
    let high = count;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (table[middle * width] <= slot) low = middle;
      else high = middle;
    }
    const run = table.subarray(low * width, (low + 1) * width);
    return this.rankBase(run.subarray(2), expanded) + BigInt(run[1] + slot - run[0]);
  }

  /** The rank of the first subset that has this one's prefix. */
  private rankBase(subset: ArrayLike<number>, expanded: number): bigint {
    let rank = 0n;
    for (let place = expanded; place < subset.length; place++) rank += binomial(subset[place], place + 1);
    return rank;
  }
}
