// Solves a model that is a subset sum, with the cheapest method that can prove it.
import type { Work } from '../../backends/cpu/work.js';
import { floorDivide } from '../../exact/bigint.js';
import { isZero, toFloats } from '../../exact/int-vector.js';
import { integerValueAt } from '../../exact/polynomial.js';
import { seededRandom } from '../../exact/random.js';
import {
  evaluate,
  groupIndices,
  groupStart,
  groupTotals,
  type Feature,
  type Model,
  type Point,
} from '../../model/model.js';
import { heightAt, ScaledModel } from '../../model/scaled.js';
import { isPractical, largestSubset, type Subset } from './balanced-sums.js';
import { MOST_TERMS } from './meet-in-the-middle.js';
import { aimAt, unitMoves, type Move } from './target-sums.js';

export interface SumsResult {
  best?: Point;
  /** No point is better than this. */
  upperBound: bigint;
}

/** Meeting in the middle on a core of c items tries 2^c sums in time 2^(c / 2). */
const QUICK_CORES = [16, 24, 28, 28, 32, 32, 32, 32];
const SLOW_CORES = [36, 36, 36, 36, 40, 40, 42];

/** Whether the model asks only that sums come near targets, which bounds over regions cannot help with. */
export function isSubsetSum({ features, linear }: Model): boolean {
  const concave = ({ coefficients }: Feature): boolean => coefficients.length === 3 && coefficients[2] < 0n;
  return isZero(linear) && features.length > 0 && features.every((feature) => feature.range || concave(feature));
}

/** The integer at or below a concave parabola's vertex. */
function belowVertex({ coefficients }: Feature): bigint {
  return floorDivide(coefficients[1], -2n * coefficients[2]);
}

function bestOf({ coefficients }: Feature, candidates: bigint[]): bigint {
  return candidates.reduce((a, b) => (integerValueAt(coefficients, b) > integerValueAt(coefficients, a) ? b : a));
}

class SumSearch {
  best?: Point;
  /** For each feature, the best value that is not known to be out of reach. */
  private readonly ideal: bigint[];
  private proved = false;
  private readonly random = seededRandom(1);
  private readonly scaled: ScaledModel;
  /** Each feature's scaled entries. */
  private readonly entries: Float64Array[];
  private readonly groupOf: Int32Array;
  /** Whether nearness in the first feature is the whole problem. */
  private readonly single: boolean;
  /** Whether there is one feature and no constraint at all. */
  private readonly free: boolean;

  constructor(private readonly model: Model) {
    const { features, groups } = model;
    this.scaled = ScaledModel.of(model);
    this.entries = features.map((_, j) => this.scaled.entries(j));
    this.groupOf = groupIndices(model);
    this.ideal = features.map(
      (feature) => feature.range?.[0] ?? bestOf(feature, [belowVertex(feature), belowVertex(feature) + 1n]),
    );
    const units = groupTotals(model, model.counts);
    const unlimited = groups.map(({ least, most }, g) => least === 0 && most >= units[g]);
    const exact = groups.every(({ least, most }, g) => unlimited[g] || least === most);
    const equalities = features.slice(1).every(({ range }) => range && range[0] === range[1]);
    this.single = exact && equalities && !features[0].range;
    this.free = features.length === 1 && this.single && unlimited.every(Boolean);
  }

  get upperBound(): bigint {
    if (this.proved && this.best) return this.best.value;
    return this.model.features.reduce(
      (sum, { coefficients }, j) => sum + integerValueAt(coefficients, this.ideal[j]),
      0n,
    );
  }

  private get done(): boolean {
    return this.proved || this.best?.value === this.upperBound;
  }

  run(): void {
    const whole = this.wholeMoves();
    if (whole.length > QUICK_CORES[QUICK_CORES.length - 1]) this.tryCores(QUICK_CORES);
    if (!this.done && whole.length <= 40) return this.tryAll(whole);
    if (!this.done) this.tabulate();
    if (!this.done && whole.length <= MOST_TERMS) this.tryAll(whole);
    this.tryCores(SLOW_CORES);
  }

  private offer(counts: Int32Array): void {
    const value = evaluate(this.model, counts);
    if (value !== undefined && (!this.best || value > this.best.value)) this.best = { value, counts };
  }

  private targets(first = this.ideal[0]): [bigint, bigint][] {
    return this.model.features.map(
      ({ range }, j) => range ?? (j === 0 ? [first, first] : [this.ideal[j], this.ideal[j]]),
    );
  }

  /** Moves from the empty point that reach every point: an item's count in binary. */
  private wholeMoves(): Move[] {
    const moves: Move[] = [];
    for (let item = 0; item < this.model.counts.length && moves.length <= MOST_TERMS; item++) {
      for (let amount = 1, left = this.model.counts[item]; left > 0; left -= amount, amount *= 2) {
        moves.push({ item, amount: Math.min(amount, left) });
      }
    }
    return moves;
  }

  private tryAll(moves: Move[]): void {
    const { model } = this;
    const targets = this.single ? this.targets(belowVertex(model.features[0])) : this.targets();
    const points = aimAt(model, new Int32Array(model.counts.length), moves, targets);
    for (const point of points ?? []) this.offer(point);
    this.proved = this.single && points !== undefined && this.best !== undefined;
  }

  private tryCores(sizes: readonly number[]): void {
    const { model } = this;
    for (const [attempt, size] of sizes.entries()) {
      if (this.done) return;
      const counts = this.nearbyPoint();
      this.offer(counts);
      // Half of the core can only add and half can only remove, so its sums spread to both sides.
      const moves = unitMoves(model, counts, this.shuffled(counts, !this.free && attempt % 2 === 1));
      const [adding, removing] = [1, -1].map((amount) => moves.filter((move) => move.amount === amount));
      const added = adding.slice(0, Math.max(size / 2, size - removing.length));
      const core = [...added, ...removing.slice(0, size - added.length)];
      for (const point of aimAt(model, counts, core, this.targets()) ?? []) this.offer(point);
    }
  }

  /**
   * The items in random order. Under a tight quota the taken ones are all larger than the rest, or all smaller, and random
   * swaps would all push one way; `nearBorder` then favours the items between the two.
   */
  private shuffled(counts: Int32Array, nearBorder: boolean): number[] {
    const [entries] = this.entries;
    const items = [...counts.keys()];
    const border = nearBorder ? this.borderOf(items.filter((item) => counts[item] > 0)) : 0;
    const keys = items.map((item) => this.random() * (nearBorder ? Math.abs(entries[item] - border) : 1));
    return items.sort((a, b) => keys[a] - keys[b]);
  }

  /** The entry at which the taken items would end, if they were exactly the largest or the smallest. */
  private borderOf(taken: number[]): number {
    const [entries] = this.entries;
    const sorted = entries.toSorted();
    const large = taken.reduce((sum, item) => sum + entries[item], 0) > taken.length * sorted[sorted.length >> 1];
    return sorted.at(large ? -taken.length : taken.length - 1)!;
  }

  /** A point within the quotas that random improving moves have brought near the targets. */
  private nearbyPoint(): Int32Array {
    const { model, random, groupOf } = this;
    const columns = this.scaled.columns.slice(0, -1);
    const counts = new Int32Array(model.counts.length);
    const totals = model.groups.map(() => 0);
    const sums = columns.map(({ offset }) => offset);
    const change = (item: number, amount: number): void => {
      counts[item] += amount;
      totals[groupOf[item]] += amount;
      this.entries.forEach((entries, j) => (sums[j] += amount * entries[item]));
    };
    const merit = (): number =>
      columns.reduce((sum, { range, coefficients }, j) => {
        return (
          sum + (range ? -(Math.max(0, range[0] - sums[j], sums[j] - range[1]) ** 2) : heightAt(coefficients, sums[j]))
        );
      }, 0);
    const pickIn = (g: number): number => {
      const start = groupStart(model.groups, g);
      return start + Math.floor(random() * (model.groups[g].end - start));
    };
    counts.forEach((_, item) => {
      const { most } = model.groups[groupOf[item]];
      change(item, Math.min(most - totals[groupOf[item]], Math.floor(random() * (model.counts[item] + 1))));
    });
    counts.forEach((count, item) => {
      change(
        item,
        Math.max(0, Math.min(model.counts[item] - count, model.groups[groupOf[item]].least - totals[groupOf[item]])),
      );
    });
    const tries = 8 * groupTotals(model, model.counts).reduce((sum, units) => sum + units);
    for (let attempt = 0, current = merit(); attempt < tries; attempt++) {
      const item = Math.floor(random() * counts.length);
      const g = groupOf[item];
      const amount = random() * model.counts[item] < counts[item] ? -1 : 1;
      const { least, most } = model.groups[g];
      const partner = totals[g] + amount < least || totals[g] + amount > most ? pickIn(g) : -1;
      if (partner >= 0 && counts[partner] === (amount > 0 ? 0 : model.counts[partner])) continue;
      const step = (direction: number): void => {
        change(item, direction * amount);
        if (partner >= 0) change(partner, -direction * amount);
      };
      step(1);
      if (merit() > current) current = merit();
      else step(-1);
    }
    return counts;
  }

  /** Dynamic programming, for one feature of small weights. A fixed size becomes a high digit of every weight. */
  private tabulate(): void {
    const { counts, features, groups } = this.model;
    const [feature] = features;
    if (features.length > 1 || !this.single || !(this.free || groups.length === 1)) return;
    const entries = toFloats(feature.vector, 0);
    const digit = this.free ? 0 : 2 * entries.reduce((sum, entry, item) => sum + Math.abs(entry) * counts[item], 1);
    const items = Array.from(counts).flatMap((count, item) =>
      new Array<number>(entries[item] + digit ? count : 0).fill(item),
    );
    const signed = items.map((item) => entries[item] + digit);
    if (
      !isPractical(
        items.length,
        signed.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0),
      )
    )
      return;

    // An item of negative weight starts as taken, and choosing it leaves it out.
    const weights = Int32Array.from(signed, Math.abs);
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    const lowest = signed.reduce((sum, weight) => sum + Math.min(0, weight), 0);
    const pivot = Number(belowVertex(feature) - feature.offset) + digit * groups[0].least - lowest;
    // The least sum above the pivot is what the largest one below its mirror image leaves out.
    const sides = [pivot, total - pivot - 1].flatMap((capacity, mirrored) =>
      capacity < 0 ? [] : [{ capacity, mirrored }],
    );
    const solved = new Map<number, Subset>();
    const valued = sides.map(({ capacity, mirrored }) => {
      if (!solved.has(capacity)) solved.set(capacity, largestSubset(weights, capacity));
      const sums = solved.get(capacity)!;
      const y = belowVertex(feature) + BigInt((mirrored ? total - sums.sum : sums.sum) - pivot);
      return { sums, mirrored, y };
    });
    this.ideal[0] = bestOf(
      feature,
      valued.map(({ y }) => y),
    );
    if (this.done) return;
    const { sums, mirrored } = valued.find(({ y }) => y === this.ideal[0])!;
    const point = new Int32Array(counts.length);
    sums.subset().forEach((chosen, unit) => (point[items[unit]] += chosen ^ mirrored ^ Number(signed[unit] < 0)));
    this.offer(point);
  }
}

export const subsetSumWork: Work<Model, null, SumsResult> = {
  name: 'subset sum',
  prepare: (model) => () => {
    const search = new SumSearch(model);
    search.run();
    return { best: search.best, upperBound: search.upperBound };
  },
};
