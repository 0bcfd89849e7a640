// A conflict is a set of rows that cannot all be positive: at every point, the ones that are not weigh at least its
// `loss`. A cell's bound counts all its undecided rows as positive, so the conflicts among them lower it.
import type { Faces } from './faces.js';

export interface Conflict {
  rows: Int32Array;
  /** Scaled as the weights are. */
  loss: number;
  /** Ranks conflicts. A large one takes longer to check and stands in the way of more others. */
  worth: number;
}

/** A cell keeps this many conflicts. A task starts with more, since only some will concern any one of its cells. */
export const MOST_IN_A_CELL = 32;
const MOST_IN_A_TASK = 256;
const WORK_PER_ROW = 8;
/** What `spare` holds for a decided row. */
export const LOST = -1;
export const WON = Infinity;

export function conflictOf(rows: Int32Array, loss: number): Conflict {
  return { rows, loss, worth: loss / Math.sqrt(rows.length) };
}

/** Puts a conflict into a list that is sorted by worth, unless it is too poor. */
function insertByWorth(list: Conflict[], conflict: Conflict): void {
  let place = list.length;
  while (place > 0 && list[place - 1].worth < conflict.worth) place--;
  if (place >= MOST_IN_A_CELL) return;
  list.splice(place, 0, conflict);
  if (list.length > MOST_IN_A_CELL) list.pop();
}

/** Those that a task starts with. */
export function bestConflicts(conflicts: Conflict[]): Conflict[] {
  return conflicts.toSorted((a, b) => b.worth - a.worth).slice(0, MOST_IN_A_TASK);
}

/** The conflicts that may still lower the bound, for each cell on the path of a search and of the searches around it. */
export class ConflictStack {
  /**
   * For each row of the current cell: LOST, WON, or the part of its weight that no conflict has claimed. The sweep writes
   * it before each `push`, for the rows that were undecided in the parent, unless the parent has no conflicts. A conflict
   * that is learnt later holds only rows that were undecided all the way down, so it never reads a stale entry.
   * Claims and nested sweeps change only the entries of the current cell's undecided rows, which each half writes afresh.
   */
  readonly spare: Float64Array;
  private readonly lists: Conflict[][] = [];
  private height = 0;

  constructor(
    private readonly faces: Faces,
    private readonly meter: { work: number },
  ) {
    this.spare = new Float64Array(faces.size);
  }

  /** The conflicts of the current cell. */
  get current(): Conflict[] {
    return this.lists[this.height - 1];
  }

  /** Starts a search with these conflicts among its rows. It must `pop` when it ends. */
  begin(known: Conflict[]): void {
    this.lists[this.height++] = known;
  }

  /**
   * Enters a cell whose rows are marked in `spare`, and returns a weight that its undecided rows must lose. The search
   * must `pop` when it leaves the cell.
   */
  push(): number {
    const inherited = this.current;
    const kept = (this.lists[this.height++] ??= []);
    if (kept.length > 0) kept.length = 0;
    let total = 0;
    for (let c = 0; c < inherited.length && kept.length < MOST_IN_A_CELL; c++) {
      const conflict = inherited[c];
      const loss = this.lossLeft(conflict);
      if (loss <= 0) continue;
      kept.push(conflict);
      total += this.claim(conflict.rows, loss);
    }
    return total;
  }

  pop(): void {
    this.height--;
  }

  /** Hands a conflict among the current cell's undecided rows up to its ancestors, in which they are undecided too. */
  learn(conflict: Conflict): void {
    for (let h = this.height - 1; h >= 0 && !this.lists[h].includes(conflict); h--)
      insertByWorth(this.lists[h], conflict);
  }

  /** The part of a conflict's loss that its lost rows do not explain. Its undecided rows must lose that. */
  private lossLeft({ rows, loss }: Conflict): number {
    const { spare } = this;
    const { weights } = this.faces;
    let left = loss;
    for (let r = 0; r < rows.length && left > 0; r++) if (spare[rows[r]] === LOST) left -= weights[rows[r]];
    this.meter.work += WORK_PER_ROW * rows.length;
    return left;
  }

  /**
   * Conflicts may share rows, so each claims a part of its rows' weights, and counts only what those parts must lose. Claims
   * never add up to more than a row's weight, and so the losses add up. Returns this conflict's loss.
   *
   * Let the rows have weights w, of which s is spare, and let them lose at least L. There are two losses that their spare
   * weights are sure of, and the larger is taken:
   *
   * - L less the sum of w − s, since that is all the weight that was taken away.
   * - Any L' ≤ L that is at most every s < w. If a row with s < w is lost, it gives L' by itself. If none is, the loss is L.
   *
   * A row that is lost need give no more than the whole of that loss, so no more is claimed of it.
   */
  private claim(rows: Int32Array, whole: number): number {
    const { spare } = this;
    const { weights, allowance } = this.faces;
    let lessClaims = whole;
    let leastSpare = whole;
    for (let r = 0; r < rows.length; r++) {
      const own = spare[rows[r]];
      if (own === LOST || own >= weights[rows[r]]) continue;
      lessClaims -= weights[rows[r]] - own;
      leastSpare = Math.min(leastSpare, own);
    }
    const loss = Math.max(lessClaims, leastSpare);
    if (loss <= 0) return 0;
    for (let r = 0; r < rows.length; r++) {
      const own = spare[rows[r]];
      if (own !== LOST) spare[rows[r]] = Math.max(0, own - loss);
    }
    // No number here is above 1. Each of n rows is rounded at most five times: as its weight is converted, in `lossLeft`, twice
    // in `lessClaims`, and in `spare`. The loss is rounded as it is converted and twice as it is subtracted from the bound.
    // That is under 3 n + 6 ROUNDOFF, and an allowance is over 2 n + 8.
    return Math.max(0, loss - 2 * allowance);
  }
}
