// Finishes, in integers, a cell in which halving decides no more rows.
import { at, gather } from '../../exact/int-vector.js';
import { separate } from '../../exact/separation.js';
import { reduceHalfspaces, rowAt, type Halfspaces } from '../../model/halfspaces.js';
import type { Point } from '../../model/model.js';
import type { Cell } from '../boxes/index.js';
import type { Effort } from './effort.js';
import type { Faces } from './faces.js';

/** Finds a model's best point, if that reaches the cutoff. */
export type Solve = (model: Halfspaces, cutoff: bigint, effort: Effort) => { best?: Point; work: number };

/** Up to this many rows, branching on conflicts is quicker than a search of their own. */
const FEW_ROWS = 10;
/** Rows that stall this many cells in a row nearly share a flat, along which halving only multiplies the cells. */
const MOST_REPEATS = 6;
const WORK_PER_SEPARATION = 2e4;
const MOST_REMEMBERED = 2 ** 12;

/** Finishes, in integers, the cells that halving does not help: around a tie, not every pattern of signs is a chamber. */
export class CellFinisher {
  work = 0;
  /** The budget of the cell that the task is searching. */
  effort!: Effort;
  private latest = '';
  private repeats = 0;
  /** For sets of rows that were searched by themselves: a bound on their weight, and the rows that reach it, if known. */
  private readonly searched = new Map<string, { most: bigint; won?: number[] }>();

  constructor(
    private readonly faces: Faces,
    private readonly solve: Solve,
  ) {}

  /** What was learnt depends on the order of tasks, so each starts afresh. */
  reset(): void {
    this.work = 0;
    this.latest = '';
    this.repeats = 0;
    this.searched.clear();
  }

  /** Whether a cell with this many undecided rows should be finished without waiting for it to stall. */
  isEagerFor(count: number): boolean {
    return this.repeats >= MOST_REPEATS && count <= FEW_ROWS;
  }

  /**
   * `needed` is the weight that the undecided rows must add. Returns a best point of the cell if one has that much, null
   * if none has, and undefined if the cell should be halved instead, which `last` forbids.
   */
  finish(cell: Cell, undecided: number[], needed: bigint, last: boolean): bigint[] | null | undefined {
    const walls = this.faces.wallsOf(cell);
    const key = undecided.join();
    if (this.repeats < MOST_REPEATS) {
      this.repeats = key === this.latest ? this.repeats + 1 : 0;
      this.latest = key;
    }
    if (undecided.length > FEW_ROWS && undecided.length < this.faces.size) {
      const won = this.searchAlone(undecided, needed);
      if (!won) return null;
      const outcome = this.separate(won, walls);
      if ('point' in outcome) return outcome.point;
    }
    return undecided.length > FEW_ROWS && !last ? undefined : this.branch(undecided, needed, walls);
  }

  /** The best rows that can be positive together anywhere, if they weigh enough. Rows that share a flat have less rank. */
  private searchAlone(rows: number[], needed: bigint): number[] | undefined {
    const key = rows.join();
    let known = this.searched.get(key);
    if (!known || (!known.won && known.most >= needed)) {
      const { columns, weights } = this.faces.model;
      const { model, constant, members, facing } = reduceHalfspaces(
        columns.map((column) => gather(column, rows)),
        gather(weights, rows),
      );
      const { best, work } = this.solve(model, needed - constant, this.effort);
      this.effort.charge(10 * WORK_PER_SEPARATION);
      this.work += work + 10 * WORK_PER_SEPARATION;
      // Rows that were merged are not listed, but the point that these give decides them too.
      const won =
        best &&
        [...members.keys()].flatMap((m) =>
          best.counts[m] ? (facing[m] > 0 ? rows[members[m]] : ~rows[members[m]]) : [],
        );
      if (this.searched.size >= MOST_REMEMBERED) this.searched.clear();
      this.searched.set(key, (known = { most: best ? best.value + constant : needed - 1n, won }));
    }
    return known.most >= needed ? known.won : undefined;
  }

  /** A row given as ~i must be negative. */
  private separate(rows: number[], walls: bigint[][]): ReturnType<typeof separate> {
    const { columns } = this.faces.model;
    this.work += WORK_PER_SEPARATION * columns.length;
    this.effort.charge(WORK_PER_SEPARATION * columns.length);
    return separate([
      ...rows.map((i) => (i < 0 ? rowAt(columns, ~i).map((entry) => -entry) : rowAt(columns, i))),
      ...walls,
    ]);
  }

  /** Of rows that conflict, one must go. Each branch drops one and keeps those before it. */
  private branch(all: number[], needed: bigint, walls: bigint[][]): bigint[] | null {
    const weightOf = (i: number): bigint => at(this.faces.model.weights, i);
    let best: bigint[] | null = null;
    const visit = (rows: number[], weight: bigint, kept: number[]): void => {
      if (weight < needed) return;
      const outcome = this.separate(rows, walls);
      if ('point' in outcome) {
        best = outcome.point;
        needed = weight + 1n;
        return;
      }
      const suspects = outcome.conflict.flatMap((place) => rows[place] ?? []).filter((i) => !kept.includes(i));
      suspects.forEach((dropped, s) =>
        visit(
          rows.filter((i) => i !== dropped),
          weight - weightOf(dropped),
          [...kept, ...suspects.slice(0, s)],
        ),
      );
    };
    visit(
      all,
      all.reduce((sum, i) => sum + weightOf(i), 0n),
      [],
    );
    return best;
  }
}
