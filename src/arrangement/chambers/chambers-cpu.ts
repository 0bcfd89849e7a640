// Counts or lists the chambers of a range of ranks on one thread.
import type { Work } from '../../backends/cpu/work.js';
import type { Walked, WalkTask } from '../../backends/scheduler.js';
import type { Normals } from '../normals.js';
import type { Reduced } from '../reduce.js';
import { SignWriter } from './sign-writer.js';
import { LineWalker } from '../walk.js';

export interface ChamberJob {
  arrangement: Reduced;
  /** The arrangement's rows in whichever coordinates make them smallest. */
  rows: Normals;
  /** What a task returns besides its count. */
  detail: 'count' | 'signs' | 'bases';
}

export interface ChamberTask extends WalkTask {
  /** The task stops early rather than return many more chambers than this. */
  capacity: number;
}

/** Chambers on the positive side of row 0. In `signs`, a central arrangement has each one's opposite after it. */
export interface Chambers extends Walked {
  /** When counting: how many bases have each number of free rows. */
  byFreeRows: number[];
  /** When listing: the number of chambers. */
  count: number;
  /** What `count` was at the end of each range that was begun. */
  ends?: number[];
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
  private readonly writer?: SignWriter;
  /** For basis row k: the earlier basis row whose side decides its own (−1 if free), and whether they agree. */
  private readonly leader: Int32Array;
  private readonly agreement: Int32Array;
  private readonly withBases: boolean;
  private byFreeRows: number[] = [];
  private task!: ChamberTask;
  private count = 0;
  private ends: number[] = [];
  /** If the task ended in the middle of a basis, how many of that basis's chambers have been listed. */
  private resumeAt = 0;
  private bases: number[] = [];

  constructor(job: ChamberJob) {
    const { rank } = job.arrangement;
    super(job.rows, 1, job.detail === 'count' ? 0 : rank - 3);
    if (job.detail !== 'count') this.writer = new SignWriter(this.tableau, job.arrangement);
    this.withBases = job.detail === 'bases';
    this.leader = new Int32Array(rank);
    this.agreement = new Int32Array(rank);
  }

  run(task: ChamberTask): Chambers {
    this.task = task;
    this.count = 0;
    this.resumeAt = 0;
    this.byFreeRows = new Array<number>(this.dimension).fill(0);
    this.bases = [];
    this.ends = [];
    this.writer?.begin();
    const walked = this.walk(task.ranges, task.seconds);
    const { byFreeRows, count, ends } = this;
    const bases = this.withBases ? Int32Array.from(this.bases) : undefined;
    return { ...walked, byFreeRows, count, ends, skip: this.resumeAt, signs: this.writer?.end(), bases };
  }

  protected override isFull(): boolean {
    return this.count >= this.task.capacity;
  }

  protected override endRange(): void {
    this.ends.push(this.count);
  }

  protected visit(low: number, high: number): number {
    if (this.writer) return this.listLine(this.writer, low, high);
    const { line, dimension, byFreeRows } = this;
    line.sort();
    let ordinary = 0;
    for (let vertex = 0; vertex < line.vertices; vertex++) {
      const row = this.firstRowAt(vertex);
      if (row < low || row > high) continue;
      this.vertices++;
      // Only the first d rows can be free.
      if (row < dimension) byFreeRows[this.orient(row)]++;
      else ordinary++;
    }
    byFreeRows[0] += ordinary;
    return high;
  }

  /**
   * A listing finds every row's side at each vertex anyway, so it sorts a line only if some rows may meet on it. All rows up
   * to `high` cross the line, since the tableau refuses a line that an earlier row contains.
   */
  private listLine(writer: SignWriter, low: number, high: number): number {
    const { line } = this;
    const { basis } = this.tableau;
    // Row 0 may be the hyperplane at infinity, which has no sign, so no vertex's own test would notice a tie with it.
    if (!writer.startLine()) line.sort();
    const volumes = this.ordinaryVolumes(low, high);
    for (let row = low; row <= high; row++) {
      if (!line.isSorted && !this.withBases && volumes[row] >= 0) {
        // A full task has ended before this point, so there is room for at least one chamber.
        const last = Math.min(high, row + this.task.capacity - this.count - 1);
        const reached = writer.writeOrdinary(row, last, volumes);
        this.vertices += reached - row;
        this.count += reached - row;
        if (reached > last) return last;
        row = reached;
      }
      if (line.isSorted && !this.isFirstAtItsVertex(row)) continue;
      const isAlone = writer.startVertex(row);
      if (!isAlone && !this.isFirstAtItsVertex(row)) continue;
      basis[1] = row;
      this.vertices++;
      if (volumes[row] >= 0) this.emit(writer, writer.ordinarySides(volumes[row]));
      else if (!this.listBasis(writer, row)) return row - 1;
      if (this.isFull()) return row;
    }
    return high;
  }

  /**
   * For each row, the volumes that `SignWriter.ordinarySides` needs, or −1 if its vertex is not known to be ordinary.
   *
   * A vertex is ordinary if row 1 is off its basis and depends on all of it. Row 1 then decides its one chamber: basis
   * row k is positive exactly when row 1's coefficients on it and on row 0 agree in sign. Up to a common factor,
   * `coefficient` gives those as det(1, row) on row 0, det(0, 1) on basis row 1, and volume(0, row, 1, k) on each later
   * one. Bit k is set here if the coefficient on k differs in sign from that on basis row 1. If det(0, 1) is negative,
   * swapping the volumes' rows allows for it.
   */
  private ordinaryVolumes(low: number, high: number): Int32Array {
    const { line } = this;
    const turn = line.determinant(0, 1);
    const volumes = turn > 0 ? line.negativeVolumes(0, 1, low, high) : line.negativeVolumes(1, 0, low, high);
    if (turn === 0) volumes.fill(-1, low, high + 1);
    volumes[1] = -1;
    return volumes;
  }

  private isFirstAtItsVertex(row: number): boolean {
    this.line.sort();
    return this.firstRowAt(this.line.vertexOf[row]) === row;
  }

  /** Lists the next piece of the basis's chambers, and returns whether that was the last. */
  private listBasis(writer: SignWriter, row: number): boolean {
    const { dimension, leader, agreement } = this;
    const skipped = this.count === 0 ? this.task.skip : 0;
    const free = this.orient(row);
    const left = free === 0 ? 1 : 2 ** free - skipped;
    const count = Math.min(left, CHAMBERS_PER_PIECE);
    for (let i = 0; i < count; i++) {
      let negatives = 0;
      for (let k = 1, bit = 0; k < dimension; k++) {
        // A free row takes the next bit of the chamber's number. Any other takes its leader's side, or the opposite.
        const negative = leader[k] < 0 ? (skipped + i) >>> bit++ : (negatives >>> leader[k]) ^ (agreement[k] >> 1);
        negatives |= (negative & 1) << k;
      }
      this.emit(writer, negatives);
    }
    if (count < left) this.resumeAt = skipped + count;
    return count === left;
  }

  private emit(writer: SignWriter, negatives: number): void {
    writer.write(this.tableau.basis[1], negatives);
    this.count++;
    if (this.withBases) this.bases.push(...this.tableau.basis);
  }

  /** Completes the basis with `row`, finds what decides the side of each basis row, and counts the free ones. */
  private orient(row: number): number {
    const { dimension, leader, writer: listing } = this;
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

  /**
   * Makes basis row k follow the first basis row that `other` depends on. `coefficient` is the sign of `other` on k.
   */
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
}

export const chamberWork: Work<ChamberJob, ChamberTask, Chambers> = {
  name: 'chambers',
  prepare(job) {
    const walker = new ChamberWalker(job);
    return (task) => walker.run(task);
  },
};
