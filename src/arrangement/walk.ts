// The walk over an arrangement's vertices that the threads use, both to find chambers and to solve by enumeration.
import { type RankRange } from '../backends/ranks.js';
import type { Walked } from '../backends/scheduler.js';
import { Line } from './line.js';
import type { Normals } from './normals.js';
import { rankOf, subsetAt } from './subsets.js';
import { Tableau } from './tableau.js';

/** The walk handles this many rows between two looks at the clock. */
const WORK_PER_CLOCK_READ = 50_000;

/**
 * Walks the subsets of d − 1 rows in rank order, a line at a time: the d − 2 largest rows fix a line, and one sort
 * along it serves every choice of the smallest. Whole families of dependent or repeated subsets are skipped.
 */
export abstract class LineWalker {
  protected readonly tableau: Tableau;
  protected readonly line: Line;
  protected readonly dimension: number;
  protected vertices = 0;
  private signTests = 0;
  private nextClockRead = 0;
  private deadline = Infinity;
  /** How many of the tableau's levels are up to date with its basis. It is d − 1 once the line has been visited too. */
  private validLevels = 0;
  /** The first and the last subset of the current range. */
  private start: number[] = [];
  private end: number[] = [];
  private stoppedAt: bigint | undefined;

  /** Subsets are drawn from the rows from `first` on. Levels past `wholeLevels` keep only the rows before their own. */
  constructor(
    rows: Normals,
    private readonly first: number,
    wholeLevels: number,
  ) {
    this.tableau = new Tableau(rows, wholeLevels);
    this.line = new Line(this.tableau);
    this.dimension = this.tableau.dimension;
  }

  /** Handles the current line's vertices whose first row is in [low, high]. Returns the last such row it covered. */
  protected abstract visit(low: number, high: number): number;

  /** Whether the walk should end after this line. */
  protected isFull(): boolean {
    return false;
  }

  /** Called after each range, also after one that was cut short. */
  protected endRange(): void {}

  /** Walks the ranges in turn. It may stop early, after at least one line, once `seconds` have passed. */
  protected walk(ranges: readonly RankRange[], seconds: number): Walked {
    const universe = this.tableau.rows.length - this.first;
    const rowsAt = (rank: bigint): number[] => subsetAt(rank, this.dimension - 1, universe).map((e) => e + this.first);
    const began = performance.now();
    this.deadline = began + 1000 * seconds;
    this.stoppedAt = undefined;
    this.vertices = 0;
    this.signTests = 0;
    this.nextClockRead = 0;
    this.tableau.exactTests = 0;
    for (const { from, to } of ranges) {
      this.start = rowsAt(from);
      this.end = to === from + 1n ? this.start : rowsAt(to - 1n);
      const whole = this.descend(0, true, true);
      this.endRange();
      if (!whole) break;
    }
    const { vertices, signTests } = this;
    const reached = this.stoppedAt ?? ranges[ranges.length - 1].to;
    const stats = { vertices, signTests, exactTests: this.tableau.exactTests };
    return { reached, seconds: (performance.now() - began) / 1000, stats };
  }

  /** The rank of the current line's subset with this smallest row. */
  protected rankAt(row: number): bigint {
    return rankOf([row, ...this.tableau.basis.subarray(2)].map((element) => element - this.first));
  }

  /**
   * Tries each row that the range allows at this level. `atStart` and `atEnd` say whether the rows chosen so far are
   * those of the range's first and last subset, which then limit the choice. Returns false if the walk stopped early.
   */
  private descend(level: number, atStart: boolean, atEnd: boolean): boolean {
    const { tableau, start, end } = this;
    const position = this.dimension - 2 - level;
    const above = level === 0 ? tableau.rows.length : tableau.basis[position + 2];
    const low = atStart ? start[position] : this.first + position;
    const high = atEnd ? end[position] : above - 1;
    if (position === 0) return this.sweep(low, high);
    for (let row = low; row <= high; row++) {
      if (this.validLevels <= level || tableau.basis[position + 1] !== row) {
        const chosen = tableau.choose(level, row);
        this.validLevels = chosen ? level + 1 : level;
        if (!chosen) continue;
      }
      if (!this.descend(level + 1, atStart && row === low, atEnd && row === high)) return false;
    }
    return true;
  }

  private sweep(low: number, high: number): boolean {
    const limit = this.tableau.levels[this.dimension - 2].limit;
    if (this.validLevels < this.dimension - 1) this.line.isSorted = false;
    this.validLevels = this.dimension - 1;
    this.signTests += limit;
    const covered = this.visit(low, high);
    let stop = covered < high || this.isFull();
    if (this.signTests >= this.nextClockRead) {
      this.nextClockRead = this.signTests + WORK_PER_CLOCK_READ;
      stop ||= performance.now() > this.deadline;
    }
    if (stop) this.stoppedAt = this.rankAt(covered + 1);
    return !stop;
  }

  /** The smallest row through a vertex of the current line, which must be sorted. */
  protected firstRowAt(vertex: number): number {
    const { starts, order } = this.line;
    let row = order[starts[vertex]];
    for (let position = starts[vertex] + 1; position < starts[vertex + 1]; position++) {
      if (order[position] < row) row = order[position];
    }
    return row;
  }
}
