// Proves the optimum of a dense quadratic of few items.
import { breatheIfDue } from '../../backends/stop.js';
import { abs, bitLength, max } from '../../exact/bigint.js';
import { ROUNDOFF, scaledFloat, UNDERFLOW } from '../../exact/float.js';
import { at, toBigInts } from '../../exact/int-vector.js';
import { Rational, toIntegers } from '../../exact/rational.js';
import { apply, rowDot } from '../../exact/rational-matrix.js';
import type { Domain } from '../../model/domain.js';
import type { Point, Scale } from '../../model/model.js';
import type { Objective } from '../../model/objective.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';

/** F(x) = Σ_{i ≤ j} pairs[i][j] x_i x_j, with the heaviest items first. */
export interface DenseForm {
  pairs: bigint[][];
  /** The item at each place. */
  order: number[];
}

export function denseForm({ vectors, form, linear, constant }: Objective, size: number): DenseForm & Scale {
  const items = Array.from({ length: size }, (_, i) => vectors.map((vector) => Rational.of(at(vector, i))));
  const entries = items.flatMap((item, i) => {
    const image = apply(form, item);
    return items.map((other, j) =>
      rowDot(image, other)
        .multiply(i === j ? 1n : 2n)
        .add(i === j ? rowDot(linear, item) : Rational.ZERO),
    );
  });
  const { integers, unit } = toIntegers(entries);
  return { ...orderedPairs(items.map((_, i) => integers.slice(i * size, (i + 1) * size))), constant, unit };
}

export function orderedPairs(pairs: bigint[][]): DenseForm {
  const weights = pairs.map((row) => row.reduce((sum, entry) => sum + abs(entry), 0n));
  const order = [...weights.keys()].sort((a, b) => Number(weights[b] > weights[a]) - Number(weights[b] < weights[a]));
  return { pairs: order.map((i) => order.map((j) => pairs[i][j])), order };
}

/** With k of the items taken, the same function less `lift`, with its mean pair and mean slope taken out. */
function centred({ pairs, order }: DenseForm, k: bigint): { form: DenseForm; lift: bigint } {
  const size = BigInt(order.length);
  const rowSums = pairs.map((row, i) => row.reduce((sum, entry) => sum + entry, -row[i]));
  const pair = rowSums.reduce((sum, entry) => sum + entry) / (size * (size - 1n) || 1n);
  const own = pairs.reduce((sum, row, i) => sum + row[i], 0n) / size;
  const less = pairs.map((row, i) => row.map((entry, j) => entry - (i === j ? own : pair)));
  return { form: { pairs: less, order }, lift: own * k + (pair * k * (k - 1n)) / 2n };
}

/** The search looks at the clock after this many steps, and pauses after this long. A pause never changes its course. */
const STEPS_BETWEEN_LOOKS = 256;
const STRETCH_MS = 20;
/** The caller may end the search at a report, so reports come after counted steps, the same on every run. */
const STEPS_BETWEEN_REPORTS = 2e5;

/**
 * Branch and bound for a few items of any rank. The optimum of each tail of the items is found first, and bounds the
 * longer searches (Russian dolls). The items before a tail count as half taken, which halves what they can change.
 * Values are 2 F. Floats decide where their error allows, and integers elsewhere.
 */
class DenseSearch {
  best?: Point;
  readonly points: Int32Array[] = [];
  private readonly size: number;
  private readonly exponent: number;
  private readonly error: number;
  private readonly floats: Float64Array;
  /** Row d: what each later item would add with the items before d as they are, less with all of them half taken. */
  private readonly fields: Float64Array;
  private readonly tails: bigint[];
  private readonly floatTails: Float64Array;
  private readonly x: Int32Array;
  private readonly groupOf: Int32Array;
  /** For each group: how many more may be taken, and how many more may be left out. */
  private readonly canTake: Int32Array;
  private readonly canSkip: Int32Array;
  private readonly ranges: { entries: bigint[]; low: bigint; high: bigint }[];
  private constrained = false;
  private cutoff = 0n;
  private scaledCutoff = 0;
  /** The first item of the tail that is being searched. */
  private start = 0;
  private steps = 0;
  private nextLook = 0;
  private nextReport = STEPS_BETWEEN_REPORTS;
  private pauseAt = 0;
  /** Where the search paused, deepest first: at each depth, the choice that it tried first, and which try it was on. */
  private readonly paused: { first: number; turn: number }[] = [];
  /** What each item adds with those before it half taken. */
  private readonly own: bigint[];
  private readonly floatOwn: Float64Array;
  private tailBest: Int32Array;

  constructor(
    private readonly form: DenseForm,
    domain: Domain,
    private readonly search: SearchRequest,
  ) {
    const { pairs, order } = form;
    const size = (this.size = order.length);
    const bits = 1 + bitLength(pairs.flat().reduce((sum, entry) => sum + abs(entry), 0n));
    this.exponent = -bits;
    this.error = bits < 50 ? 0 : (8 * size + 8) * ROUNDOFF + UNDERFLOW;
    this.floats = Float64Array.from(pairs.flat(), (entry) => scaledFloat(entry, -bits));
    this.fields = new Float64Array((size + 1) * size);
    this.tails = new Array<bigint>(size + 1).fill(0n);
    this.floatTails = new Float64Array(size + 1);
    this.x = new Int32Array(size);
    this.tailBest = new Int32Array(size);
    this.own = pairs.map((row, i) => row.slice(0, i).reduce((sum, entry) => sum + entry, 2n * row[i]));
    this.floatOwn = Float64Array.from(this.own, (entry) => scaledFloat(entry, -bits));
    this.groupOf = Int32Array.from(order, (item) => domain.groupOf[item]);
    this.canTake = Int32Array.from(domain.quotas, ({ most }) => most);
    this.canSkip = Int32Array.from(
      domain.quotas,
      ({ least }, g) => this.groupOf.filter((own) => own === g).length - least,
    );
    this.ranges = domain.ranges.map(({ vector, low, high }) => {
      const entries = toBigInts(vector);
      return { entries: order.map((item) => entries[item]), low, high };
    });
  }

  /** Returns a bound on what it did not search. */
  async run(): Promise<bigint | undefined> {
    const { size, tails, search, own } = this;
    const { pairs } = this.form;
    for (let start = size - 1; start >= 0; start--) {
      this.start = start;
      const [without, withIt] = [0, 1].map((taken) => {
        this.x.set(this.tailBest.with(start, taken));
        return this.exactBound(size);
      });
      this.tailBest[start] = Number(withIt > without);
      this.x.fill(0);
      this.fields.fill(0);
      this.raiseCutoff(max(without, withIt) + 1n);
      // Until it is found, the tail's own optimum bounds nothing.
      tails[start] = 1n << BigInt(-this.exponent);
      this.floatTails[start] = 1;
      // In these doubled units, the new item adds its own term and one entry, of either sign, for each later item.
      const most = pairs[start]
        .slice(start + 1)
        .reduce((sum, entry) => sum + abs(entry), abs(own[start]) + tails[start + 1]);
      // After a stop, a rough bound stands in for the tail's optimum.
      if (!(await this.descend(start, () => search.overdue.aborted))) this.raiseCutoff(most + 1n);
      tails[start] = this.cutoff - 1n;
      this.floatTails[start] = scaledFloat(tails[start], this.exponent);
    }
    this.constrained = true;
    this.nextReport = this.steps + STEPS_BETWEEN_REPORTS;
    this.raiseCutoff(search.cutoff === undefined ? -(1n << BigInt(-this.exponent)) : 2n * search.cutoff);
    const upperBound = tails[0] >> 1n;
    const isEnough = (): boolean => search.update(this.best?.value, upperBound);
    const ended = await this.descend(0, search.isStopped, isEnough);
    return ended && this.points.length < search.capacity ? undefined : upperBound;
  }

  /** Searches from this depth on, with pauses. Returns whether it came to its end, and was not stopped or satisfied. */
  private async descend(depth: number, isStopped: () => boolean, isEnough = (): boolean => false): Promise<boolean> {
    do {
      this.pauseAt = performance.now() + (this.search.overdue.aborted ? 0 : STRETCH_MS);
      // Even the shortest stretch has the steps to reach a first point, unless an equality or inequality is in its way.
      this.nextLook = Math.min(this.steps + STEPS_BETWEEN_LOOKS, this.nextReport);
      const ended = this.branch(depth, 0);
      await breatheIfDue();
      if (ended) return true;
      if (this.steps < this.nextReport) continue;
      this.nextReport += STEPS_BETWEEN_REPORTS;
      if (isEnough()) break;
    } while (!isStopped());
    this.paused.length = 0;
    return false;
  }

  private raiseCutoff(cutoff: bigint): void {
    this.cutoff = cutoff;
    this.scaledCutoff = scaledFloat(cutoff, this.exponent);
  }

  /** Searches the choices from this depth on, or goes back down to where it paused. Returns false if it pauses. */
  private branch(depth: number, value: number): boolean {
    const { size, fields, floats, x, canTake, canSkip } = this;
    const resumed = this.paused.pop();
    if (!resumed) {
      if (this.steps >= this.nextLook && this.shouldPause()) return false;
      this.steps++;
      if (!this.isPromising(depth, value)) return true;
    }
    if (depth === size) {
      this.record();
      return true;
    }

    const group = this.groupOf[depth];
    const row = depth * size;
    const first = resumed?.first ?? this.tailBest[depth];
    for (let turn = resumed?.turn ?? 0; turn < 2; turn++) {
      const taken = first ^ turn;
      const left = taken ? canTake : canSkip;
      if (this.constrained && left[group] <= 0) continue;
      for (let j = depth + 1, sign = 2 * taken - 1; j < size; j++)
        fields[row + size + j] = fields[row + j] + sign * floats[row + j];
      left[group]--;
      x[depth] = taken;
      const ended = this.branch(depth + 1, value + taken * (fields[row + depth] + this.floatOwn[depth]));
      x[depth] = 0;
      left[group]++;
      if (ended) continue;
      this.paused.push({ first, turn });
      return false;
    }
    return true;
  }

  private shouldPause(): boolean {
    this.nextLook = Math.min(this.steps + STEPS_BETWEEN_LOOKS, this.nextReport);
    return this.steps >= this.nextReport || performance.now() >= this.pauseAt;
  }

  private isPromising(depth: number, value: number): boolean {
    const { size, fields } = this;
    let bound = value + this.floatTails[depth];
    for (let j = depth; j < size; j++) bound += (fields[depth * size + j] + Math.abs(fields[depth * size + j])) / 2;
    if (bound + this.error < this.scaledCutoff) return false;
    if (bound - this.error < this.scaledCutoff && this.exactBound(depth) < this.cutoff) return false;
    return !this.constrained || (this.rangesAllow(depth) && this.points.length < this.search.capacity);
  }

  private exactBound(depth: number): bigint {
    const { x, start } = this;
    const { pairs } = this.form;
    let bound = this.tails[depth];
    for (let j = start; j < this.size; j++) {
      if (j < depth && !x[j]) continue;
      let field = 0n;
      for (let i = start; i < j && i < depth; i++) field += x[i] ? pairs[i][j] : -pairs[i][j];
      bound += j < depth ? field + this.own[j] : max(0n, field);
    }
    return bound;
  }

  private rangesAllow(depth: number): boolean {
    for (const { entries, low, high } of this.ranges) {
      let least = 0n;
      let most = 0n;
      entries.forEach((entry, i) => {
        if (i < depth ? this.x[i] : entry < 0n) least += entry;
        if (i < depth ? this.x[i] : entry > 0n) most += entry;
      });
      if (most < low || least > high) return false;
    }
    return true;
  }

  private record(): void {
    const value = this.exactBound(this.size);
    const counts = new Int32Array(this.size);
    this.form.order.forEach((item, place) => (counts[item] = this.x[place]));
    if (this.constrained && this.search.aim !== 'best') return void this.points.push(counts);
    if (this.constrained) this.best = { value: value >> 1n, counts };
    else this.tailBest = this.x.slice();
    this.raiseCutoff(value + (this.constrained ? 2n : 1n));
  }
}

export async function searchDense(given: DenseForm, domain: Domain, search: SearchRequest): Promise<SearchResult> {
  const [{ least, most }] = domain.quotas;
  const { form, lift } =
    domain.quotas.length === 1 && least === most && least > 0
      ? centred(given, BigInt(least))
      : { form: given, lift: 0n };
  const plus = (value: bigint | undefined, amount: bigint): bigint | undefined =>
    value === undefined ? undefined : value + amount;
  const dense = new DenseSearch(form, domain, {
    ...search,
    cutoff: plus(search.cutoff, -lift),
    update: (best, bound) => search.update(plus(best, lift), bound + lift),
  });
  const open = plus(await dense.run(), lift);
  const best = dense.best && { ...dense.best, value: dense.best.value + lift };
  return { best, open, points: dense.points, division: search.shard && { basis: 'dense', bound: open } };
}
