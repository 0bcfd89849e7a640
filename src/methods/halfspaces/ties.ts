// Rules on a cell in which halving decides no more rows. Around a flat that many rows share, not every pattern of signs is
// a chamber, so the cell's bound stays too high however often it is halved.
//
// The cell is worth at most the weight that it has won, plus the most that its undecided rows can weigh by themselves. That
// is a smaller problem of the same kind. Rows that are tied but for a rounding need more: the best that they can do inside
// the cell, which `slices.ts` finds for few rows and `zoom.ts` restates for many.
//
// Every ruling is one of these bounds, and every point is valued exactly. All else here, and all that floats say of
// the flat, only chooses what to try.
import { abs, bitLength, dot, max } from '../../exact/bigint.js';
import { at, gather, rowAt, signsOf } from '../../exact/int-vector.js';
import { orthogonalTo } from '../../exact/integer-matrix.js';
import { fromBasis, inBasis } from '../../model/whitening.js';
import { SCHEDULE } from '../schedule.js';
import { keyOf, settles } from './memory.js';
import type { NearFlat } from './near-flat.js';
import type { Recursion } from './recursion.js';
import { bestInBox } from './slices.js';
import type { FaceSweep, Ruling, Tie } from './undecided-cpu.js';
import { boxAxes, cellBasis, zoomInto } from './zoom.js';

/** The work of an exact elimination, and of a zoom's set-up, with that for each entry of the rows. */
const ELIMINATION_WORK = 3e4;
const ZOOM_WORK = 3e5;
const WORK_PER_ENTRY = 100;

export class TiedCell {
  constructor(
    private readonly recursion: Recursion,
    private readonly sweep: FaceSweep,
    private readonly tie: Tie,
  ) {}

  /**
   * A ruling that closes the cell or tells it to wait; or undefined if it should be halved. A cell that cannot be halved
   * always gets a ruling.
   */
  rule(): Ruling | undefined {
    const { undecided, won, flat, cycles, isLast, isMarginal } = this.tie;
    if (isMarginal) {
      const most = won + this.recursion.faces.weightOf(undecided);
      if (most < this.sweep.least) return { most };
    }
    // Independent rows can all be positive. Unless their flat is close, there is nothing to learn from them.
    const isWorthSearching = flat !== undefined && (this.isClose || flat.pivots.length < undecided.length);
    const { ruling, isNearTie = false } = isWorthSearching ? this.searchAlone(flat) : {};
    if (ruling && (ruling.most < this.sweep.least || ruling.mustWait)) return ruling;

    const isStuck = cycles >= (isNearTie ? SCHEDULE.nearTieCycles : SCHEDULE.stuckCycles);
    if (undecided.length <= SCHEDULE.slicedRows) return isLast || isStuck || isMarginal ? this.slice() : undefined;
    return isLast || (isStuck && isNearTie && this.isClose) ? this.zoom() : undefined;
  }

  /** The longer a cell has stalled, the farther off its flat may be, since one that only grazes it never comes closer. */
  private get isClose(): boolean {
    const { flat, cycles } = this.tie;
    return flat !== undefined && flat.distance < 1 + cycles;
  }

  /** The weight that the undecided rows must have for the cell to reach the cutoff. */
  private get needed(): bigint {
    return max(0n, this.sweep.least - this.tie.won);
  }

  /**
   * The bound from the undecided rows by themselves, which may or may not close the cell. `isNearTie` tells that some of them
   * miss the flat by a little, so that no point beside it is sure to reach that bound.
   */
  private searchAlone(flat: NearFlat): { ruling?: Ruling; isNearTie: boolean } {
    const { recursion, sweep, tie } = this;
    const { rows, strayWeight } = this.coreOf(flat);
    // All of a chart's rows would be no smaller a problem. They have full rank, so they only seem to share a flat.
    if (rows.length === sweep.chart.rows.length) return { isNearTie: true };

    const needed = this.needed - strayWeight;
    const finding = recursion.solveRows(rows, needed);
    const isOnFlat = finding.rank <= flat.pivots.length;
    if (isOnFlat && this.isClose && finding.best && finding.best.value >= needed)
      this.lift(flat, finding.best.direction);
    const ruling = { most: tie.won + strayWeight + finding.most, mustWait: !settles(finding, needed) };
    return { ruling, isNearTie: !isOnFlat || rows.length < tie.undecided.length };
  }

  /**
   * The rows to search by themselves. If most of them share the flat exactly, the few that stray from it, such as an outlier,
   * are left out and counted as positive. That bound is a little weaker, but its problem has fewer dimensions.
   */
  private coreOf({ pivots }: NearFlat): { rows: Int32Array; strayWeight: bigint } {
    const { memory, faces } = this.recursion;
    const { columns } = faces.model;
    const { undecided } = this.tie;
    const all = { rows: undecided, strayWeight: 0n };
    if ((memory.get(keyOf(undecided))?.rank ?? Infinity) <= pivots.length) return all;

    this.recursion.charge(ELIMINATION_WORK + WORK_PER_ENTRY * undecided.length);
    const pivotRows = pivots.map(({ row }) => rowAt(columns, row));
    const alongFlat = orthogonalTo(pivotRows, columns.length)?.vectors ?? [];
    const own = columns.map((column) => gather(column, undecided));
    const signs = inBasis(own, alongFlat).map(signsOf);
    const strays = (place: number): boolean => signs.some((column) => column[place] !== 0);
    const rows = undecided.filter((_, place) => !strays(place));
    if (2 * rows.length < undecided.length) return all;
    return { rows, strayWeight: faces.weightOf(undecided.filter((_, place) => strays(place))) };
  }

  /** Offers the point where the flat passes the cell's centre, moved a little in the best direction of the flat's rows. */
  private lift({ pivots }: NearFlat, direction: bigint[]): void {
    const { faces } = this.recursion;
    const { chart } = this.sweep;
    this.recursion.charge(ELIMINATION_WORK);
    const onFlat = cellBasis(chart, this.tie.cell, pivots)?.at(-1);
    if (!onFlat) return;
    // A row that is not 0 at that point is at least 1 in size, and this shift makes that outweigh the move.
    const shift = BigInt(faces.rowBits + bitLength(direction.map(abs).reduce(max)));
    const moved = chart.toWhole(onFlat).map((entry, c) => (entry << shift) + direction[c]);
    this.sweep.offer(chart.pointAt(moved));
  }

  private slice(): Ruling {
    const { recursion } = this;
    const { chart } = this.sweep;
    const { cell, undecided, won } = this.tie;
    const { needed } = this;
    const axes = boxAxes(chart, cell);
    const rows = Array.from(undecided, (row) => rowAt(chart.model.columns, chart.placeOf(row)));
    const columns = axes.map((axis) => rows.map((row) => dot(row, axis)));
    const weights = Array.from(undecided, (row) => at(recursion.faces.model.weights, row));
    recursion.charge(ELIMINATION_WORK);
    const best = bestInBox({ columns, weights }, needed, recursion);
    if (best) this.sweep.offer(chart.pointAt(chart.toWhole(fromBasis(best.coordinates, axes))));
    return { most: won + (best?.value ?? needed - 1n) };
  }

  private zoom(): Ruling {
    const { recursion, sweep } = this;
    const { chart } = sweep;
    const { cell, undecided, won, flat } = this.tie;
    recursion.charge(ZOOM_WORK + 5 * WORK_PER_ENTRY * undecided.length * chart.width);
    const { model, axes, wallWeight } = zoomInto(chart, cell, undecided, this.isClose ? flat!.pivots : []);
    const needed = this.needed + wallWeight;
    // A chart is determined by its rows, and a key of rows never starts with two zeros.
    const key = `\0\0${JSON.stringify([chart.axes && keyOf(chart.rows), cell.tree, cell.depth, cell.corner, keyOf(undecided)])}`;
    const finding = recursion.solveApart({ key, model, axes: axes.map((axis) => chart.toWhole(axis)), needed });
    if (finding.best) sweep.offer(chart.pointAt(finding.best.direction));
    return { most: won + finding.most - wallWeight, mustWait: !settles(finding, needed) };
  }
}
