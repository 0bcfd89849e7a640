// A heuristic that finds good points of a quadratic of any rank.
import { breatheIfDue } from '../../backends/stop.js';
import { scaledFloat } from '../../exact/float.js';
import { toUnitFloats } from '../../exact/int-vector.js';
import { seededRandom } from '../../exact/random.js';
import type { Domain } from '../../model/domain.js';
import type { PairGraph } from '../../model/pairs.js';

/** A step reads this many items at most. A larger problem is searched a window at a time. */
const WIDEST_WINDOW = 3000;
const NARROW_WINDOW = 500;
/** An episode ends once it has gone this many steps for each item without finding a better point. */
const PATIENCE = 4;
const WORK_BETWEEN_PAUSES = 1e6;

function sumOfSquares(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return sum;
}

/** Iterated tabu search, on the graph's weights. A flip that breaks a quota is followed by one that mends it. */
export class TabuSearch {
  work = 0;
  /** Between calls, the best point so far and its sum. */
  readonly x: Int32Array;
  sum = 0;
  private readonly gains: Float64Array;
  private readonly totals: Int32Array;
  private readonly ranges: { entries: Float64Array; low: number; high: number; sum: number }[];
  /** The cost of missing a constraint's range by as much as the constraint's largest entry. */
  private readonly penalty: number;
  /** For each item, the step until which it is tabu. */
  private readonly freeAt: Float64Array;
  private readonly random: () => number;
  private step = 0;
  private nextPause = WORK_BETWEEN_PAUSES;
  /** The flips since the point that would be kept. */
  private trail: number[] = [];

  constructor(
    private readonly graph: PairGraph,
    private readonly domain: Domain,
    private readonly order: Int32Array,
    start: Int32Array,
    /** Ends an episode or a polish early. */
    private readonly signal: AbortSignal,
    seed = 1,
  ) {
    this.random = seededRandom(seed);
    const { size, own, weights } = graph;
    this.x = new Int32Array(size);
    this.gains = own.slice();
    this.freeAt = new Float64Array(size);
    this.totals = new Int32Array(domain.quotas.length);
    this.ranges = domain.ranges.map(({ vector, low, high }) => {
      const { floats, exponent } = toUnitFloats(vector);
      return { entries: floats, low: scaledFloat(low, exponent), high: scaledFloat(high, exponent), sum: 0 };
    });
    this.penalty = 8 * Math.sqrt((sumOfSquares(own) + sumOfSquares(weights)) / size);
    start.forEach((taken, item) => taken && this.flip(item));
    this.trail = [];
  }

  /** Shakes some items, searches from there, and keeps the best point met unless it is worse than before. */
  async episode(): Promise<void> {
    const { random, order, freeAt } = this;
    const width = order.length <= WIDEST_WINDOW ? order.length : NARROW_WINDOW;
    const first = Math.max(0, Math.min(order.length - width, Math.floor(random() * (order.length + width)) - width));
    const window = order.subarray(first, first + width);
    const shaken = this.step === 0 ? 0 : Math.ceil(width * 2 ** (-1 - 4 * random()));
    let kept = this.sum;
    let record = -Infinity;
    for (let idle = -shaken; idle < PATIENCE * width + 50; idle++, this.step++) {
      if (this.work > this.nextPause && !(await this.pause())) break;
      const item = idle < 0 ? window[Math.floor(random() * width)] : this.choose(window, record);
      const partner = item < 0 ? -1 : this.move(item, window, idle < 0 ? Infinity : record);
      if (partner < 0) continue;
      freeAt[item] = freeAt[partner] = this.step + 1 + Math.min(width / 4, 2 + width / 80 + 10 * random());
      if (idle < 0 || this.excess(-1) > 0 || this.sum <= record) continue;
      record = this.sum;
      idle = 0;
      if (record >= kept) {
        kept = record;
        this.trail = [];
      }
    }
    this.rewind();
  }

  /** Makes every flip, and with `swaps` every exchange, that gains, until there is none or the work is spent. */
  async polish(swaps: boolean, budget: number): Promise<void> {
    const { x, order, domain, gains } = this;
    const limit = this.work + budget;
    for (let before = -Infinity; this.sum > before;) {
      before = this.sum;
      for (const item of order) {
        if (this.work > this.nextPause && !(await this.pause())) return;
        const { sum } = this;
        const exchanging = swaps && x[item] === 1 && this.work < limit;
        if (!exchanging && gains[item] * (1 - 2 * x[item]) <= 0) continue;
        this.flip(item);
        if (exchanging && !(this.sum > sum && this.isFeasible(item))) {
          const fits = (other: number): boolean =>
            domain.groupOf[other] === domain.groupOf[item] || (this.isWithin(item, 0) && this.isWithin(other, 1));
          const other = order.find(
            (own) => !x[own] && this.sum + gains[own] > sum && fits(own) && this.excess(own) === 0,
          );
          if (other !== undefined) this.flip(other);
          this.work += 4 * order.length;
        }
        if (this.sum > sum && this.isFeasible(item)) this.trail = [];
        this.rewind();
      }
    }
  }

  /** Returns whether to go on. */
  private async pause(): Promise<boolean> {
    this.nextPause = this.work + WORK_BETWEEN_PAUSES;
    await breatheIfDue();
    return !this.signal.aborted;
  }

  /** Returns the item that was flipped last, or −1 if the quota could not be mended. */
  private move(item: number, window: Int32Array, record: number): number {
    this.flip(item);
    if (this.isWithin(item, 0)) return item;
    const partner = this.choose(window, record, item);
    this.flip(partner < 0 ? item : partner);
    return partner;
  }

  /** The best flip that is not tabu or that beats the record; with `mending`, among those that mend its group. */
  private choose(window: Int32Array, record: number, mending = -1): number {
    const { x, gains, freeAt, step, sum } = this;
    const { groupOf } = this.domain;
    const penalty = this.ranges.length > 0 ? this.penalty * (0.25 + this.random()) : 0;
    let best = -1;
    let highest = -Infinity;
    // Starting at a random place breaks ties.
    for (let left = window.length, place = Math.floor(this.random() * left); left > 0; left--, place++) {
      if (place === window.length) place = 0;
      const item = window[place];
      let gain = gains[item] * (1 - 2 * x[item]);
      if (gain <= highest) continue;
      if (mending >= 0 && (item === mending || groupOf[item] !== groupOf[mending] || x[item] !== x[mending])) continue;
      if (penalty > 0) gain -= penalty * this.excess(item);
      if (
        gain <= highest ||
        (freeAt[item] > step && (sum + gain <= record || (mending < 0 && !this.isWithin(item, 1 - 2 * x[item]))))
      )
        continue;
      best = item;
      highest = gain;
    }
    this.work += 30 + 2 * window.length;
    return best;
  }

  /** How far the ranges would be broken if this item, or with −1 none, were flipped. */
  private excess(item: number): number {
    let total = 0;
    for (const { entries, low, high, sum } of this.ranges) {
      const moved = item < 0 ? sum : sum + entries[item] * (1 - 2 * this.x[item]);
      total += Math.max(0, low - moved, moved - high);
    }
    return total;
  }

  private isWithin(item: number, change: number): boolean {
    const group = this.domain.groupOf[item];
    const { least, most } = this.domain.quotas[group];
    return this.totals[group] + change >= least && this.totals[group] + change <= most;
  }

  private isFeasible(item: number): boolean {
    return this.isWithin(item, 0) && this.excess(-1) === 0;
  }

  private flip(item: number): void {
    const { graph, x } = this;
    const sign = 1 - 2 * x[item];
    x[item] ^= 1;
    this.sum += sign * this.gains[item];
    this.totals[this.domain.groupOf[item]] += sign;
    for (const range of this.ranges) range.sum += sign * range.entries[item];
    graph.spread(item, sign, this.gains);
    this.trail.push(item);
    this.work += 20 + 2 * (graph.starts[item + 1] - graph.starts[item]);
  }

  private rewind(): void {
    const odd = new Set<number>();
    for (const item of this.trail) if (!odd.delete(item)) odd.add(item);
    for (const item of odd) this.flip(item);
    this.trail = [];
  }
}
