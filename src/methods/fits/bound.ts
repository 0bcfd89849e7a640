// The bound that discards a cell, in f64. sweep.as.ts and shaders/fits/residuals.wgsl have the same one in f32.
//
// Let z be a row's entries in X and u, and t the last side. A subset S belongs to a cell if its least-squares fit does: if
// some q in the cell, with q_t ≠ 0, makes Σ_S (z·q)² = q_t² RSS(u | X). The matrix M = Σ_S z zᵀ − RSS(u | X) e_t e_tᵀ has
// M q = 0. So at the cell's centre m,
//
//     Σ_S (z·m)² − m_t² RSS(u | X) = (m − q)ᵀ M (m − q) ≤ Σ_S (z·(m − q))² ≤ spread,
//
// where the spread is Σ |P_ab| ρ_a ρ_b, for the cell's radii ρ and the products P of any rows that include S; or, if that is
// less, Σ ρ² times a bound on the largest eigenvalue of P, which is called the stretch.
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
import { formAt } from './least-squares.js';
import type { RowList } from './row-list.js';
import { MOST_SQUARES, type Level } from './table.js';

/** A cell as a descent holds it. */
export interface Place {
  centre: number[];
  depth: number;
}

/** The scores of a list's rows at a cell's centre. */
export interface Scores {
  at: number;
  /** The multiples of the columns that add up to e, and the column of e itself. */
  multiples: number[];
  referenceAt: number;
}

/**
 * The share of its terms' sizes by which all the f64 arithmetic of a slack can err, together with that of every unit's
 * score. Three sums come from the list's products, and err as those do: the spread, and the kept units' Σ r² and Σ e². In
 * ROUNDOFFs, the sum over the rows errs by size / 4. Seven terms are a form, or the square of a sum, over at most `width`
 * columns, and err by width + 8 each: those three, r² and e² in the capped sum, and r² and e² again in the costs of
 * `decideByCost`. All else errs by under 16, with the subtraction and the division in `decideByCost`.
 */
export function fineError({ productError, size, shape }: RowList): number {
  return 3 * productError + (size / 4 + 7 * shape.width + 72) * ROUNDOFF;
}

const sumOfSizes = (values: readonly number[]): number => values.reduce((sum, value) => sum + Math.abs(value), 0);

/** The bound of one cell, for the rows of one list. It takes columns from the heap. */
export class CellBound {
  readonly radii: number[];
  readonly spread: number;
  /** The column of z·m. */
  readonly residualsAt: number;
  readonly factor: number;
  /** The right side of the inequality, less the kept units' squares. */
  private readonly room: number;
  private readonly extent: number;

  constructor(
    readonly list: RowList,
    tree: Subdivision,
    { centre, depth }: Place,
    readonly level: Level,
  ) {
    const { heap, shape } = list;
    const t = centre[centre.length - 1];
    this.radii = tree.radii[depth];
    const possibleAt = list.matricesAt + shape.width * shape.width;
    this.spread = heap.loops.spreadOf(possibleAt, shape.width, heap.copy(this.radii), shape.sides, list.stretch);
    this.residualsAt = list.combination(centre);
    this.factor = level.ratio * t * t;
    this.room = this.spread + t * t * level.squares - formAt(list.kept, centre);
    this.extent = sumOfSizes(centre) + sumOfSizes(this.radii);
  }

  scores(multiples: number[]): Scores {
    const { list, residualsAt, factor } = this;
    const referenceAt = factor > 0 ? list.combination(multiples) : residualsAt;
    return { at: list.scores(residualsAt, referenceAt, factor), multiples, referenceAt };
  }

  slack({ at, multiples }: Scores, threshold: number): number {
    const { list, factor } = this;
    const allUnits = list.units + list.keptUnits;
    const capped = list.heap.loops.cappedSum(at, list.countsAt, list.size, threshold);
    const least = capped - (allUnits - this.level.need) * threshold;
    const keptReferences = factor > 0 ? factor * formAt(list.kept, multiples) : 0;
    // By Cauchy and Schwarz, no sum here has terms whose sizes add up to more than this.
    const size = sumOfSizes(multiples);
    const magnitude =
      MOST_SQUARES * (this.extent * this.extent + factor * size * size) + allUnits * Math.abs(threshold);
    list.heap.work += 500 + list.size / 2;
    return this.room + keptReferences - least + fineError(list) * magnitude + UNDERFLOW;
  }
}
