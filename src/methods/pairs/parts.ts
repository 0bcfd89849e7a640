// Splits a quadratic into parts that no pair and no constraint joins. Each item that is left over is decided at once.
import { allOnes, gather, signsOf } from '../../exact/int-vector.js';
import type { Domain, Quota } from '../../model/domain.js';
import { PairGraph } from '../../model/pairs.js';

/** The items of a part, and the places of its pairs and of its ranges in the whole. */
export interface Part {
  items: number[];
  entries: number[];
  ranges: number[];
}

/** Sets that can be joined. The name of a set is one of its members. */
class DisjointSets {
  private readonly parents: Int32Array;

  constructor(size: number) {
    this.parents = new Int32Array(size).map((_, member) => member);
  }

  nameOf(member: number): number {
    const { parents } = this;
    let name = member;
    while (parents[name] !== name) {
      parents[name] = parents[parents[name]];
      name = parents[name];
    }
    return name;
  }

  join(a: number, b: number): void {
    this.parents[this.nameOf(a)] = this.nameOf(b);
  }
}

/** The part that is all of these together. */
export function joined(parts: Part[]): Part {
  const all = (key: keyof Part): number[] => parts.flatMap((part) => part[key]);
  return { items: all('items'), entries: all('entries'), ranges: all('ranges') };
}

/** The pairs among some items, by their places in that list. `placeOf` is room for a number for each item of the whole. */
export function subgraph(
  { form }: PairGraph,
  { items, entries }: Omit<Part, 'ranges'>,
  placeOf: Int32Array,
): PairGraph {
  items.forEach((item, place) => (placeOf[item] = place));
  return new PairGraph({
    own: items.map((item) => form.own[item]),
    rows: Int32Array.from(entries, (e) => placeOf[form.rows[e]]),
    columns: Int32Array.from(entries, (e) => placeOf[form.columns[e]]),
    values: gather(form.values, entries),
  });
}

export class Split {
  /** The smallest first. */
  readonly parts: Part[];
  /** The items in no part that gain by themselves, and so are in every best point. */
  readonly taken: number[] = [];
  /** For each group, the items that change no value and no range. They can only help to fill its quota. */
  readonly spare: number[][];
  /** Whether a range with no entries rules out every point. */
  readonly isInfeasible: boolean;
  /** What each group's other items must meet. Undefined where any choice of them will do. */
  private readonly quotas: (Quota | undefined)[];
  private readonly placeOf: Int32Array;

  constructor(
    private readonly graph: PairGraph,
    private readonly domain: Domain,
  ) {
    const { size, starts, form } = graph;
    const { groupOf, quotas, ranges } = domain;
    this.placeOf = new Int32Array(size);
    const isJoined = new Uint8Array(size).map((_, item) => Number(starts[item + 1] > starts[item]));
    const sets = new DisjointSets(size);
    const joinAll = (items: number[]): void =>
      items.forEach((item) => {
        isJoined[item] = 1;
        sets.join(item, items[0]);
      });
    for (let e = 0; e < form.rows.length; e++) sets.join(form.rows[e], form.columns[e]);
    const supports = ranges.map(({ vector }) =>
      Array.from(signsOf(vector)).flatMap((sign, item) => (sign ? item : [])),
    );
    supports.forEach(joinAll);
    this.isInfeasible = ranges.some(({ low, high }, r) => supports[r].length === 0 && (low > 0n || high < 0n));

    this.spare = quotas.map(() => []);
    const members = quotas.map((): number[] => []);
    form.own.forEach((gain, item) => (isJoined[item] || gain !== 0n ? members : this.spare)[groupOf[item]].push(item));
    this.quotas = quotas.map(({ least, most }, g) => {
      const count = members[g].length;
      const quota = { least: Math.max(0, least - this.spare[g].length), most: Math.min(most, count) };
      return quota.least > 0 || quota.most < count ? quota : undefined;
    });
    members.filter((_, g) => this.quotas[g]).forEach(joinAll);

    const named = new Map<number, Part>();
    const partOf = (item: number): Part => {
      const name = sets.nameOf(item);
      if (!named.has(name)) named.set(name, { items: [], entries: [], ranges: [] });
      return named.get(name)!;
    };
    form.own.forEach((gain, item) => {
      if (isJoined[item]) partOf(item).items.push(item);
      else if (gain > 0n) this.taken.push(item);
    });
    this.parts = [...named.values()].sort((a, b) => a.items.length - b.items.length);
    if (this.isWhole(this.parts[0])) return;
    form.rows.forEach((row, e) => partOf(row).entries.push(e));
    supports.forEach((items, r) => items.length > 0 && partOf(items[0]).ranges.push(r));
  }

  /** A part as a problem of its own. */
  problemOf(part: Part): { graph: PairGraph; domain: Domain } {
    const { graph, domain } = this;
    if (this.isWhole(part) && this.parts.length === 1) return { graph, domain };
    const { items } = part;
    // The items with no quota to meet form one group.
    const groups = new Map<number, number>();
    const quotas: Quota[] = [];
    const groupOf = Int32Array.from(items, (item) => {
      const quota = this.quotas[domain.groupOf[item]];
      const key = quota ? domain.groupOf[item] : -1;
      if (!groups.has(key)) groups.set(key, quotas.push(quota ?? { least: 0, most: 0 }) - 1);
      if (!quota) quotas[groups.get(key)!].most++;
      return groups.get(key)!;
    });
    const ranges = part.ranges.map((r) => ({ ...domain.ranges[r], vector: gather(domain.ranges[r].vector, items) }));
    return {
      graph: subgraph(graph, part, this.placeOf),
      domain: { ...domain, counts: allOnes(items.length), groupOf, quotas, ranges },
    };
  }

  /** For each group: the least and the most of its spare items that go with the other items of x. */
  roomForSpare(x: Int32Array): Quota[] {
    const { groupOf, quotas } = this.domain;
    const totals = new Int32Array(quotas.length);
    x.forEach((taken, item) => (totals[groupOf[item]] += taken));
    return quotas.map(({ least, most }, g) => {
      const others = this.spare[g].reduce((total, item) => total - x[item], totals[g]);
      return { least: Math.max(0, least - others), most: Math.min(this.spare[g].length, most - others) };
    });
  }

  /** Sets the items of x that are in no part. It takes as few spare ones as it can. */
  complete(x: Int32Array): Int32Array {
    const whole = new Int32Array(x.length);
    for (const { items } of this.parts) for (const item of items) whole[item] = x[item];
    for (const item of this.taken) whole[item] = 1;
    this.roomForSpare(whole).forEach(({ least }, g) =>
      this.spare[g].slice(0, least).forEach((item) => (whole[item] = 1)),
    );
    return whole;
  }

  /** The one part of a problem that does not split is the problem itself, so its pairs need not be listed. */
  private isWhole(part: Part | undefined): boolean {
    return part?.items.length === this.graph.size;
  }
}
