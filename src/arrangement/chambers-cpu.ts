import type { Work } from '../backends/cpu/work.js';
import type { WalkTask } from '../backends/scheduler.js';
import { type Walked } from '../backends/scheduler.js';
import { appendOpposite, copies, signMask, wordCount, type Reduced } from './reduce.js';
import { LineWalker } from './walk.js';

export interface ChamberJob {
  arrangement: Reduced;
  /** What a task returns besides its count. */
  detail: 'count' | 'signs' | 'bases';
}

export interface ChamberTask extends WalkTask {
  /** The task stops early rather than return many more chambers than this. */
  capacity: number;
}

/** Chambers on the positive side of row 0. In `signs`, a central arrangement has each one's opposite after it. */
export interface Chambers extends Walked {
  count: number;
  /** Chambers of the basis at `reached` that are already here. */
  skip: number;
  signs?: Uint32Array;
  /** The d rows of each chamber's basis. */
  bases?: Int32Array;
}

/** A basis with more chambers than this is returned in pieces. */
const CHAMBERS_PER_PIECE = 1 << 16;

/**
 * Finds each chamber once, from the one basis that is optimal for it in a lexicographic linear program
 * (docs/method.md). Such a basis holds row 0 and the first row of each flat of its flag. A row off the basis takes
 * the side of the first basis row that it depends on. The chamber lies on that side of basis row k which leads away
 * from the first earlier row that depends on k; if there is none, k is free, and both sides are chambers.
 */
class ChamberWalker extends LineWalker {
  private readonly listing: boolean;
  private readonly words: number;
  /** The input hyperplanes of row j are members[memberStarts[j]] up to members[memberStarts[j + 1]]. */
  private readonly memberStarts: Int32Array;
  private readonly members: Int32Array;
  private readonly reversal: Uint32Array;
  /** Bits of the hyperplanes that are positive at the current vertex, of those that cross the line, and of all. */
  private readonly positive: Uint32Array;
  private readonly crossing: Uint32Array;
  private readonly mask: Uint32Array;
  /** The rows that contain the line. Each follows the basis row at whose choice it vanished. */
  private readonly followers: number[] = [];
  /** Words for a found chamber, and its opposite if that is one too. */
  private readonly stride: number;
  /** For basis row k: the earlier basis row whose side decides its own (−1 if free), and whether they agree. */
  private readonly leader: Int32Array;
  private readonly agreement: Int32Array;
  private readonly sides: Int32Array;
  /** For each first row of a vertex, the index of its first chamber. */
  private readonly places: Int32Array;
  private task!: ChamberTask;
  private count = 0;
  private skipped = 0;
  private resumeAt = 0;
  private signs = new Uint32Array();
  private bases: number[] = [];

  constructor(private readonly job: ChamberJob) {
    super(job.arrangement.rows, 1, job.detail !== 'count');
    const { rows, rowOf, reversed, rank } = job.arrangement;
    this.listing = job.detail !== 'count';
    const words = (this.words = wordCount(rowOf.length));
    this.memberStarts = new Int32Array(rows.length + 1);
    this.members = new Int32Array(rowOf.length);
    this.reversal = new Uint32Array(words);
    for (const row of rowOf) if (row >= 0) this.memberStarts[row]++;
    for (let j = 1; j <= rows.length; j++) this.memberStarts[j] += this.memberStarts[j - 1];
    rowOf.forEach((row, i) => {
      if (row >= 0) this.members[--this.memberStarts[row]] = i;
      this.reversal[i >>> 5] |= reversed[i] << i;
    });
    this.positive = new Uint32Array(words);
    this.crossing = new Uint32Array(words);
    this.mask = signMask(job.arrangement);
    this.stride = words * copies(job.arrangement);
    this.places = new Int32Array(rows.length);
    this.leader = new Int32Array(rank);
    this.agreement = new Int32Array(rank);
    this.sides = new Int32Array(rank).fill(1);
  }

  run(task: ChamberTask): Chambers {
    this.task = task;
    this.count = this.resumeAt = 0;
    this.signs = new Uint32Array();
    this.bases = [];
    const result: Chambers = { ...this.walk(task.ranges, task.seconds), count: this.count, skip: this.resumeAt };
    if (this.listing) result.signs = this.signs.subarray(0, this.count * this.stride);
    if (this.job.detail === 'bases') result.bases = Int32Array.from(this.bases);
    return result;
  }

  protected override isFull(): boolean {
    return this.listing && this.count >= this.task.capacity;
  }

  protected visit(low: number, high: number): number {
    if (!this.listing) {
      this.countLine(low, high);
      return high;
    }
    const room = Math.max(1, this.task.capacity - this.count);
    // Only the first d rows can be free, and with very many free rows one basis is more than a task should hold.
    const vast = 2 ** this.dimension > CHAMBERS_PER_PIECE && low < this.dimension;
    const last = vast ? low : Math.min(high, low + room - 1);
    this.listLine(low, last);
    return this.resumeAt > 0 ? low - 1 : last;
  }

  private countLine(low: number, high: number): void {
    const { line, dimension } = this;
    let [vertices, extra] = [0, 0];
    for (let vertex = 0; vertex < line.vertices; vertex++) {
      const row = this.firstRowAt(vertex);
      if (row < low || row > high) continue;
      vertices++;
      if (row < dimension) extra += 2 ** this.orient(row) - 1;
    }
    this.vertices += vertices;
    this.count += vertices + extra;
  }

  private listLine(low: number, high: number): void {
    const { line, positive } = this;
    const { order, starts } = line;
    this.reservePlaces(low, high);
    this.startLine();
    for (let vertex = 0; vertex < line.vertices; vertex++) {
      const row = this.firstRowAt(vertex);
      if (row >= low && row <= high) this.emit(vertex, row);
      for (let position = starts[vertex]; position < starts[vertex + 1]; position++) {
        this.toggle(positive, 0, order[position]);
      }
    }
  }

  /** Sets the bits for the start of the sweep, as if every basis row were negative. */
  private startLine(): void {
    const { tableau, dimension, positive, crossing, followers } = this;
    positive.set(this.reversal);
    crossing.set(this.mask);
    followers.length = 0;
    for (let row = 0; row < tableau.rows.length; row++) {
      const level = tableau.vanishedAt[row];
      if (level > dimension - 2) {
        if (this.line.turn[row] > 0) this.toggle(positive, 0, row);
        continue;
      }
      const k = dimension - level;
      followers.push(row);
      this.toggle(crossing, 0, row);
      if (row !== tableau.basis[k] && tableau.sign(level, row, k) < 0) this.toggle(positive, 0, row);
    }
  }

  private toggle(bits: Uint32Array, offset: number, row: number): void {
    const { members, memberStarts } = this;
    for (let m = memberStarts[row]; m < memberStarts[row + 1]; m++)
      bits[offset + (members[m] >>> 5)] ^= 1 << members[m];
  }

  /** Completes the basis with `row`, finds what decides the side of each basis row, and counts the free ones. */
  private orient(row: number): number {
    const { dimension, leader, listing } = this;
    const { basis } = this.tableau;
    basis[1] = row;
    let free = 0;
    for (let k = 1; k < dimension && (listing || basis[k] < dimension); k++) {
      leader[k] = -1;
      const earlier = Math.min(basis[k], dimension);
      for (let other = 1; other < earlier; other++) {
        const coefficient = this.coefficient(other, k);
        if (coefficient === 0) continue;
        leader[k] = 0;
        if (listing) this.follow(k, other, coefficient);
        break;
      }
      if (leader[k] < 0) free++;
    }
    return free;
  }

  private follow(k: number, other: number, coefficient: number): void {
    let first = 0;
    let own = this.coefficient(other, 0);
    while (own === 0) own = this.coefficient(other, ++first);
    this.leader[k] = first;
    this.agreement[k] = own * coefficient;
  }

  /** The sign of a row's coefficient on basis row k. */
  private coefficient(row: number, k: number): number {
    const { tableau, line, dimension } = this;
    const level = tableau.vanishedAt[row];
    if (level <= dimension - 2) {
      const own = dimension - level;
      if (row === tableau.basis[own]) return k === own ? 1 : 0;
      return k < own ? 0 : tableau.sign(level, row, k);
    }
    const second = tableau.basis[1];
    if (row === second) return k === 1 ? 1 : 0;
    const scale = line.determinant(0, second);
    if (k === 0) return scale * line.determinant(row, second);
    return scale * (k === 1 ? line.determinant(0, row) : line.volume(0, second, row, k));
  }

  /** The sweep meets vertices in any order, but chambers are returned by rank, however the work was divided. */
  private reservePlaces(low: number, high: number): void {
    const { tableau, line, dimension, places } = this;
    this.skipped = this.count === 0 ? this.task.skip : 0;
    for (let row = low; row <= high; row++) {
      if (this.firstRowAt(line.vertexOf[row]) !== row) continue;
      places[row] = this.count;
      const left = (row < dimension ? 2 ** this.orient(row) : 1) - this.skipped;
      if (left > CHAMBERS_PER_PIECE) this.resumeAt = this.skipped + CHAMBERS_PER_PIECE;
      const added = Math.min(left, CHAMBERS_PER_PIECE);
      this.count += added;
      this.vertices++;
      tableau.basis[1] = row;
      if (this.job.detail === 'bases') for (let i = 0; i < added; i++) this.bases.push(...tableau.basis);
    }
    if (this.count * this.stride > this.signs.length) this.grow(this.count * this.stride);
  }

  private emit(vertex: number, row: number): void {
    const { dimension, leader, agreement, sides, skipped } = this;
    const free = this.orient(row);
    const count = free === 0 ? 1 : Math.min(2 ** free - skipped, CHAMBERS_PER_PIECE);
    for (let i = 0; i < count; i++) {
      for (let k = 1, bit = 0; k < dimension; k++) {
        sides[k] = leader[k] < 0 ? 1 - 2 * (((skipped + i) >>> bit++) & 1) : sides[leader[k]] * agreement[k];
      }
      this.writeChamber(vertex, row, (this.places[row] + i) * this.stride);
    }
  }

  private writeChamber(vertex: number, row: number, offset: number): void {
    const { line, words, sides, positive, crossing, followers, dimension } = this;
    const { signs } = this;
    // The sign of row 0 in the sweep, which must come out positive.
    const facing = line.determinant(row, 0) * line.turn[row];
    const flip = facing < 0 ? -1 : 0;
    for (let w = 0; w < words; w++) signs[offset + w] = positive[w] ^ (crossing[w] & flip);
    for (let f = 0; f < followers.length; f++) {
      if (sides[dimension - this.tableau.vanishedAt[followers[f]]] > 0) this.toggle(signs, offset, followers[f]);
    }
    // The rows through the vertex still hold the signs they had before it.
    if (sides[1] !== facing * line.turn[row]) {
      for (let position = line.starts[vertex]; position < line.starts[vertex + 1]; position++) {
        this.toggle(signs, offset, line.order[position]);
      }
    }
    if (this.stride > words) appendOpposite(signs, offset, this.mask);
  }

  private grow(needed: number): void {
    const larger = new Uint32Array(
      Math.max(Math.ceil(1.1 * needed), Math.min(256 * needed, (this.task.capacity + 256) * this.stride)),
    );
    larger.set(this.signs);
    this.signs = larger;
  }
}

export const chamberWork: Work<ChamberJob, ChamberTask, Chambers> = {
  name: 'chambers',
  prepare(job) {
    const walker = new ChamberWalker(job);
    return (task) => walker.run(task);
  },
};
