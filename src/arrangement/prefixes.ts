// Turns a range of ranks into runs of subsets for the device. A prefix is the largest elements of a subset. The host
// chooses those and leaves out the ones that lead to no vertex, and a kernel works out the smaller elements.
import type { RankRange } from '../backends/ranks.js';
import type { Normals } from './normals.js';
import { binomial, rankOf, subsetAt } from './subsets.js';
import { hasSmallMinors, Tableau } from './tableau.js';

/**
 * Runs of subsets for one batch. The subsets of a run share a prefix. Their other elements come from the run's list of
 * candidates, or from all smaller elements if it has none, and are consecutive choices in colexicographic order.
 */
export interface Runs {
  /**
   * For each run, d + 2 words: its first slot, the rank of its first choice, where its list starts in this table or else 0,
   * and the d − 1 places of a subset, of which only the prefix is filled in. The lists follow the runs.
   */
  table: Uint32Array;
  count: number;
  slots: number;
  /** The first rank that they do not cover. Ranks before it that are in no run have no vertex of their own. */
  to: bigint;
}

const HEADER_WORDS = 3;

/** Finds the prefixes that can lead to a vertex, by the same test that lets the threads skip the others. */
export class Prefixes {
  private tableau?: Tableau;
  private readonly dimension: number;
  private readonly universe: number;
  /** The most elements that a kernel can work out, since their rank must fit its 32-bit integers. */
  readonly mostExpanded: number;
  /** The fewest that are worth leaving to it. With a list for the last element, the host would find every vertex itself. */
  readonly leastExpanded: number;
  /** Whether runs may have lists of candidates, which only small integers get. */
  readonly hasLists: boolean;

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
    this.hasLists = hasSmallMinors(rows);
    this.leastExpanded = Math.min(expanded, this.hasLists ? 2 : 1);
  }

  /**
   * Covers the start of the range with up to `mostSlots` subsets, whose `expanded` smallest elements are left to the
   * kernel.
   */
  runs({ from, to }: RankRange, expanded: number, mostSlots: number): Runs {
    const { dimension, universe, firstRow } = this;
    const [start, end] = [from, to - 1n].map((rank) => subsetAt(rank, dimension - 1, universe));
    const subset = start.map(() => 0);
    const words: number[] = [];
    const lists: number[] = [];
    let slots = 0;
    let reached = to;

    const addRun = (list: number[] | undefined, atStart: boolean, atEnd: boolean): boolean => {
      const low = atStart ? this.choicesBefore(start.slice(0, expanded), list, false) : 0;
      const high = atEnd
        ? this.choicesBefore(end.slice(0, expanded), list, true)
        : this.choices(list?.length ?? subset[expanded], expanded);
      const taken = Math.min(high - low, mostSlots - slots);
      if (taken === 0) return true;
      // Until the number of runs is known, a list's place is counted from 1 among the lists.
      words.push(slots, low, list ? 1 + lists.length : 0);
      for (const element of subset) words.push(element);
      for (const element of list ?? []) lists.push(element);
      slots += taken;
      if (slots < mostSlots) return true;
      reached = this.rankOfChoice(subset, list, expanded, low + taken - 1) + 1n;
      return false;
    };
    const descend = (place: number, atStart: boolean, atEnd: boolean): boolean => {
      const level = dimension - 2 - place;
      const list = level > 0 ? this.candidates(level, subset[place + 1]) : undefined;
      if (place < expanded) return addRun(list, atStart, atEnd);
      this.tableau ??= new Tableau(this.rows, 0);
      const low = atStart ? start[place] : place;
      const high = atEnd ? end[place] : subset[place + 1] - 1;
      // The `place` smaller elements must come from the same list.
      for (let index = list ? place : low; index < (list?.length ?? high + 1); index++) {
        const element = list ? list[index] : index;
        if (element < low || element > high || !this.tableau.choose(level, element + firstRow)) continue;
        subset[place] = element;
        if (!descend(place - 1, atStart && element === low, atEnd && element === high)) return false;
      }
      return true;
    };
    descend(dimension - 2, true, true);

    const width = HEADER_WORDS + subset.length;
    for (let at = 2; at < words.length; at += width) if (words[at] > 0) words[at] += words.length - 1;
    const table = new Uint32Array(words.length + lists.length);
    table.set(words);
    table.set(lists, words.length);
    return { table, count: words.length / width, slots, to: reached };
  }

  rankOfSlot({ table, count }: Runs, expanded: number, slot: number): bigint {
    const width = HEADER_WORDS + this.dimension - 1;
    let low = 0;
    let high = count;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (table[middle * width] <= slot) low = middle;
      else high = middle;
    }
    const run = table.subarray(low * width, (low + 1) * width);
    const [firstSlot, firstChoice, listAt] = run;
    const list = listAt > 0 ? table.subarray(listAt) : undefined;
    return this.rankOfChoice(run.subarray(HEADER_WORDS), list, expanded, firstChoice + slot - firstSlot);
  }

  /**
   * The elements under `limit` that may be chosen at this level of the tableau, or undefined if all may. The list holds
   * for all deeper levels too: a row that is parallel to an earlier one stays so on every smaller flat, or vanishes there
   * with it.
   */
  private candidates(level: number, limit: number): number[] | undefined {
    const { tableau, firstRow } = this;
    if (!this.hasLists) return undefined;
    const list: number[] = [];
    for (let row = 0; row < limit + firstRow; row++)
      if (!tableau!.repeatsEarlierRow(level, row) && row >= firstRow) list.push(row - firstRow);
    return list.length < limit ? list : undefined;
  }

  private choices(candidates: number, chosen: number): number {
    return this.binomials[chosen * this.rows.length + candidates];
  }

  /** How many choices from the list come before these elements, or with `inclusive` do not come after them. */
  private choicesBefore(elements: number[], list: number[] | undefined, inclusive: boolean): number {
    let before = 0;
    for (let place = elements.length - 1; place >= 0; place--) {
      const smaller = list?.filter((element) => element < elements[place]).length ?? elements[place];
      before += this.choices(smaller, place + 1);
      if (list && list[smaller] !== elements[place]) return before;
    }
    return before + Number(inclusive);
  }

  /** The rank of the subset that has this one's prefix, and this choice from the list for its other elements. */
  private rankOfChoice(
    subset: ArrayLike<number>,
    list: ArrayLike<number> | undefined,
    expanded: number,
    choice: number,
  ): bigint {
    const chosen = subsetAt(BigInt(choice), expanded, this.universe).map((index) => (list ? list[index] : index));
    return rankOf([...chosen, ...Array.from(subset).slice(expanded)]);
  }
}
