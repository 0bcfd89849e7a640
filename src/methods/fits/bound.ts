// The bound that discards a cell, on the CPU. shaders/fits/residuals.wgsl has the same one.
//
// Let z be a row's entries in X and u, and t the last side. A subset S belongs to a cell if its least-squares fit does: if
// some q in the cell, with q_t ≠ 0, makes Σ_S (z·q)² = q_t² RSS(u | X). The matrix M = Σ_S z zᵀ − RSS(u | X) e_t e_tᵀ has
// M q = 0. So at the cell's centre m,
//
//     Σ_S (z·m)² − m_t² RSS(u | X) = (m − q)ᵀ M (m − q) ≤ Σ_S (z·(m − q))² ≤ spread,
//
// where the spread is Σ |P_ab| ρ_a ρ_b, for the cell's radii ρ and the products P of any rows that include S.
//
// If S is wanted, its RSS(u | X) is at most squares + ratio · Σ_S e², where e is the residual of w after any fit on W at
// all. Give each row the score (z·m)² − factor · e², with factor ≥ ratio · m_t². Then
//
//     the sum of the scores over S  ≤  spread + m_t² · squares.
//
// For any threshold τ, a choice of `need` undecided units sums to at least Σ min(score, τ) − (units − need) τ, and with
// τ ≥ 0 so does any larger choice. The slack of a cell is the right side less that least sum, and less the scores of the
// units that are kept already. If it is negative, no wanted subset belongs to the cell. Neither τ nor the fit of w has to
// be good for that to be true.
import { ROUNDOFF, UNDERFLOW } from '../../exact/float.js';
import type { Subdivision } from '../boxes/index.js';
import { formAt, rowTimes } from './least-squares.js';
import type { RowList } from './row-list.js';
import { MOST_SQUARES, type Level } from './table.js';

/** The residual e of the reference, for the rows of one list. */
export interface Reference {
  /** The multiples of the columns that add up to it. */
  multiples: number[];
  at: number;
  /** Its sum of squares over the kept and the undecided units. */
  squares: number;
  /** The sum of the multiples' sizes. */
  size: number;
}

/** A cell as a descent holds it. */
export interface Place {
  centre: number[];
  depth: number;
}

/** Bounds the cells of one face, for the rows of one list. */
export class CellBound {
  private readonly spreads: number[] = [];

  constructor(
    readonly list: RowList,
    readonly tree: Subdivision,
    private readonly parent?: CellBound,
  ) {}

  spread(depth: number): number {
    return (this.spreads[depth] ??= this.leastSpread(depth));
  }

  /** Takes a column of the heap, unless there is no reference. Its factor is then 0, so any column will do. */
  reference(multiples: number[]): Reference {
    const { list } = this;
    if (list.shape.shared === 0) return { multiples, at: list.at, squares: 0, size: 0 };
    const size = multiples.reduce((sum, multiple) => sum + Math.abs(multiple), 0);
    return { multiples, at: list.combination(multiples), squares: formAt(list.possible, multiples), size };
  }

  /** The slack of the cell itself. `residualsAt` holds z·m. */
  slack(place: Place, level: Level, residualsAt: number, reference: Reference, threshold: number): number {
    const { heap } = this.list;
    const at = heap.take(4);
    this.writeSlacks(at, place, 0, level, residualsAt, reference, threshold);
    heap.top = at;
    return heap.entries[at];
  }

  /** Writes the slacks of the four cells that two halvings make, in the order of `children`. With none, of the cell. */
  writeSlacks(
    outAt: number,
    place: Place,
    halvings: 0 | 2,
    level: Level,
    residualsAt: number,
    reference: Reference,
    threshold: number,
  ): void {
    const { list, tree } = this;
    const { heap, kept, size, countsAt } = list;
    const { centre, depth } = place;
    const last = centre.length - 1;
    const a = halvings ? tree.order[depth] : 0;
    const b = halvings ? tree.order[depth + 1] : 0;
    const stepA = halvings ? tree.radii[depth + 1][a] : 0;
    const stepB = halvings ? tree.radii[depth + 2][b] : 0;
    const farthest = Math.abs(centre[last]) + (a === last ? stepA : 0) + (b === last ? stepB : 0);
    const factor = level.ratio * farthest * farthest;
    const [firstAt, secondAt] = [list.columnAt(a), list.columnAt(b)];
    heap.loops.children(
      outAt,
      residualsAt,
      reference.at,
      countsAt,
      size,
      firstAt,
      secondAt,
      stepA,
      stepB,
      factor,
      threshold,
    );
    heap.work += 60 + 3 * size;

    // The loop adds factor · e² to each undecided unit's term, and the kept units' scores are completed here.
    const spare = list.units + list.keptUnits - level.need;
    const allowance = this.allowance(place, reference, factor, threshold);
    const common = this.spread(depth + halvings) + factor * reference.squares + spare * threshold + allowance;
    const hasKept = list.keptUnits > 0;
    const atCentre = hasKept ? formAt(kept, centre) : 0;
    const slopeA = hasKept ? 2 * rowTimes(kept[a], centre) : 0;
    const slopeB = hasKept ? 2 * rowTimes(kept[b], centre) : 0;
    for (let child = 0; child < 4; child++) {
      const x = child & 1 ? stepA : -stepA;
      const y = child & 2 ? stepB : -stepB;
      const t = centre[last] + (a === last ? x : 0) + (b === last ? y : 0);
      const keptSquares = atCentre + x * (slopeA + x * kept[a][a] + 2 * y * kept[a][b]) + y * (slopeB + y * kept[b][b]);
      heap.entries[outAt + child] = common + t * t * level.squares - keptSquares - heap.entries[outAt + child];
    }
  }

  /**
   * More than a slack and the scores of all units together can err by. By Cauchy and Schwarz, every sum here has terms
   * whose sizes add up to at most `magnitude`. Three of them come from the list's products, and err as those do. In
   * ROUNDOFFs, the loop's sum errs by size / 4, a squared residual or a form by width + 8, and the rest by under 16.
   * A slack and the scores have seven such squares and forms between them.
   */
  private allowance({ centre, depth }: Place, reference: Reference, factor: number, threshold: number): number {
    const { list } = this;
    const radii = this.tree.radii[depth];
    let extent = 0;
    for (let j = 0; j < centre.length; j++) extent += Math.abs(centre[j]) + radii[j];
    const squares = MOST_SQUARES * (extent * extent + factor * reference.size * reference.size);
    const magnitude = squares + (list.units + list.keptUnits) * Math.abs(threshold);
    return (3 * list.productError + (list.size / 4 + 7 * list.shape.width + 72) * ROUNDOFF) * magnitude + UNDERFLOW;
  }

  /** Fewer rows have smaller products, but the sum of sizes can still be larger, so the lists above are asked too. */
  private leastSpread(depth: number): number {
    const radii = this.tree.radii[depth];
    const { possible } = this.list;
    let spread = 0;
    for (let a = 0; a < radii.length; a++) {
      let row = 0;
      for (let b = 0; b < radii.length; b++) row += Math.abs(possible[a][b]) * radii[b];
      spread += row * radii[a];
    }
    return Math.min(spread, this.parent?.spread(depth) ?? spread);
  }
}
