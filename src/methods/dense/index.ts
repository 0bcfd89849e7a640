// Full rank: searches a quadratic as the matrix of its pairs, when it has too many features for boxes to help.
import { breatheIfDue } from '../../backends/session.js';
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
export interface DenseForm extends Scale {
  pairs: bigint[][];
  /** The item at each place. */
  order: number[];
}

export function denseForm({ vectors, form, linear, constant }: Objective, size: number): DenseForm {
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
  const weights = items.map((_, i) =>
    integers.slice(i * size, (i + 1) * size).reduce((sum, entry) => sum + abs(entry), 0n),
  );
  const order = [...weights.keys()].sort((a, b) => Number(weights[b] > weights[a]) - Number(weights[b] < weights[a]));
  return { pairs: order.map((i) => order.map((j) => integers[i * size + j])), order, constant, unit };
}

/** The search pauses for the event loop after each setting of this many items. */
const FIRST_ITEMS = 6;

/**
 * Branch and bound for a few items of any rank. The optimum of each tail of the items is found first, and bounds the
 * longer searches (Russian dolls). Floats decide where their error allows, and integers elsewhere.
 */
class DenseSearch {
  best?: Point;
  readonly points: Int32Array[] = [];
  private readonly size: number;
  private readonly exponent: number;
  private readonly error: number;
  private readonly floats: Float64Array;
  /** Row d: what each later item would add with the items taken before d. */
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
  private floor = 0n;
  private goal = 0;

  constructor(
    private readonly form: DenseForm,
    domain: Domain,
    private readonly search: SearchRequest,
  ) {
    const { pairs, order } = form;
    const size = (this.size = order.length);
    const bits = bitLength(pairs.flat().reduce((sum, entry) => sum + abs(entry), 0n));
    this.exponent = -bits;
    this.error = bits < 52 ? 0 : (4 * size + 8) * ROUNDOFF + UNDERFLOW;
    this.floats = Float64Array.from(pairs.flat(), (entry) => scaledFloat(entry, -bits));
    this.fields = new Float64Array((size + 1) * size);
    this.tails = new Array<bigint>(size + 1).fill(0n);
    this.floatTails = new Float64Array(size + 1);
    this.x = new Int32Array(size);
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
    const { size, tails, search } = this;
    for (let start = size - 1; start >= 0; start--) {
      this.raiseFloor(tails[start + 1] + 1n);
      this.fields.fill(0);
      this.take(start, 0);
      tails[start] = this.floor - 1n;
      this.floatTails[start] = scaledFloat(tails[start], this.exponent);
      await breatheIfDue();
    }
    this.constrained = true;
    this.raiseFloor(search.floor ?? -(1n << BigInt(-this.exponent)));
    const first = Math.min(size, FIRST_ITEMS);
    for (let pattern = 0; pattern < 2 ** first; pattern++) {
      this.branch(0, 0, pattern | (1 << first));
      if (this.points.length >= search.room) return tails[0];
      await breatheIfDue();
      const stop = search.update(this.best?.value, tails[0]) || search.isStopped();
      if (stop && this.best && pattern + 1 < 2 ** first && tails[0] >= this.floor) return tails[0];
    }
    return undefined;
  }

  private raiseFloor(floor: bigint): void {
    this.floor = floor;
    this.goal = scaledFloat(floor, this.exponent);
  }

  /** The low bits of `pattern`, up to its leading 1, dictate the next choices. */
  private branch(depth: number, value: number, pattern: number): void {
    const { size, fields, canTake, canSkip } = this;
    let bound = value + this.floatTails[depth];
    for (let j = depth; j < size; j++) bound += (fields[depth * size + j] + Math.abs(fields[depth * size + j])) / 2;
    if (bound + this.error < this.goal) return;
    if (bound - this.error < this.goal && this.exactBound(depth) < this.floor) return;
    if (this.constrained && (!this.rangesAllow(depth) || this.points.length >= this.search.room)) return;
    if (depth === size) return this.record();

    const group = this.groupOf[depth];
    const next = Math.max(1, pattern >> 1);
    if ((pattern === 1 || pattern & 1) && (!this.constrained || canTake[group] > 0)) {
      canTake[group]--;
      this.take(depth, value, next);
      canTake[group]++;
    }
    if ((pattern === 1 || !(pattern & 1)) && (!this.constrained || canSkip[group] > 0)) {
      for (let j = depth + 1; j < size; j++) fields[(depth + 1) * size + j] = fields[depth * size + j];
      canSkip[group]--;
      this.branch(depth + 1, value, next);
      canSkip[group]++;
    }
  }

  private take(depth: number, value: number, pattern = 1): void {
    const { size, fields, floats } = this;
    const row = depth * size;
    for (let j = depth + 1; j < size; j++) fields[row + size + j] = fields[row + j] + floats[row + j];
    this.x[depth] = 1;
    this.branch(depth + 1, value + fields[row + depth] + floats[row + depth], pattern);
    this.x[depth] = 0;
  }

  private exactBound(depth: number): bigint {
    const { pairs } = this.form;
    let bound = this.tails[depth];
    for (let j = 0; j < this.size; j++) {
      if (j < depth && !this.x[j]) continue;
      let field = 0n;
      for (let i = 0; i <= j && i < depth; i++) if (this.x[i]) field += pairs[i][j];
      bound += j < depth ? field : max(0n, field);
    }
    return bound;
  }

  private rangesAllow(depth: number): boolean {
    for (const { entries, low, high } of this.ranges) {
      let [least, most] = [0n, 0n];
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
    if (this.constrained) this.best = { value, counts };
    this.raiseFloor(value + 1n);
  }
}

export async function searchDense(form: DenseForm, domain: Domain, search: SearchRequest): Promise<SearchResult> {
  const dense = new DenseSearch(form, domain, search);
  const open = await dense.run();
  return { best: dense.best, open, points: dense.points, division: search.shard && { basis: 'dense', bound: open } };
}
