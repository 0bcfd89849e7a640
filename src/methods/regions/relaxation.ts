// The part of a region's bound that depends on its items: a linear problem, which taking the best scores solves.
import { ROUNDOFF, UNDERFLOW } from '../../exact/float.js';
import type { ScaledModel } from '../../model/scaled.js';
import type { Box } from './box.js';
import type { ItemList, ItemStack } from './item-stack.js';

/** Work is counted in units of very roughly a nanosecond. Counting, unlike a clock, gives the same run every time. */
const WORK_PER_PASS = 200;

/** The linear problems over a list of items: its best point for given multipliers, and which items a box decides. */
export class Relaxation {
  /** The features, then the linear sum, of the last maximiser. Its amounts are in the stack's `taken` column. */
  readonly sums: Float64Array;
  /** The part of the last bound that only covers rounding. */
  allowance = 0;
  work = 0;
  itemTests = 0;
  /** For each group, the score at which the last maximiser stopped taking items. */
  readonly thresholds: Float64Array;
  private readonly decided: Float64Array;
  private readonly middles: Float64Array;
  private readonly radii: Float64Array;

  constructor(
    private readonly scaled: ScaledModel,
    private readonly stack: ItemStack,
    private readonly box: Box,
  ) {
    this.sums = new Float64Array(scaled.rank + 1);
    this.decided = new Float64Array(scaled.rank + 1);
    this.middles = new Float64Array(scaled.rank);
    this.radii = new Float64Array(scaled.rank);
    this.thresholds = new Float64Array(stack.root.groupCount);
  }

  /** Takes the items with positive scores, or the top K of each group. */
  maximise(list: ItemList, multipliers: Float64Array): void {
    const { stack } = this;
    const { columns, scoresAt, takenAt } = stack;
    const { heap } = columns;
    const capacityAt = list.column(stack.capacityColumn);
    this.score(list, multipliers, scoresAt);
    for (let g = 0; g < list.groupCount; g++) {
      const { end, least, most } = list.groups[g];
      const start = list.start(g);
      this.thresholds[g] = 0;
      const positive =
        least < most ? columns.run.pick(takenAt + start, scoresAt + start, capacityAt + start, end - start, 0) : -1;
      if (positive >= least && positive <= most) continue;
      const wanted = positive > most ? most : least;
      const threshold = this.largest(list, scoresAt, g, Math.max(1, wanted));
      let missing =
        wanted - columns.run.pick(takenAt + start, scoresAt + start, capacityAt + start, end - start, threshold);
      for (let i = start; missing > 0; i++) {
        if (heap[scoresAt + i] !== threshold) continue;
        heap[takenAt + i] = Math.min(missing, heap[capacityAt + i]);
        missing -= heap[takenAt + i];
      }
      this.thresholds[g] = threshold;
    }
    this.sumTaken(list, this.sums);
  }

  /**
   * A proved bound on the box, from the last maximiser, which must be the one at these multipliers. The errors of all
   * scores add up to at most `rounding` times Σ |slope| · magnitude. The maximiser was picked by rounded scores, so it
   * falls short of the true one by at most twice that. Each of its sums is also off by up to `sumError`.
   */
  bound(multipliers: Float64Array): number {
    const { scaled, box, sums } = this;
    let bound = 0;
    let rounded = 0;
    let inConjugates = 0;
    for (let j = 0; j <= scaled.rank; j++) {
      const slope = j < scaled.rank ? multipliers[j] : scaled.linearSlope;
      const { magnitude, sumError } = scaled.columns[j];
      bound += slope * sums[j];
      rounded += Math.abs(slope) * (2 * scaled.rounding * magnitude + sumError);
      if (j === scaled.rank) break;
      bound += box.conjugate(j, slope);
      inConjugates += box.allowance;
    }
    this.allowance = rounded + inConjugates;
    return bound + rounded;
  }

  /**
   * Writes the verdict, which says how much of each item is taken and how much stays open, and returns how many items are
   * open. An item is decided if the other choice would lose more than `gap` against the last maximiser. With `moves` it is
   * also decided if, after the other choice, a flip or a swap would gain everywhere in the box.
   */
  classify(list: ItemList, multipliers: Float64Array, gap: number, moves: { flips: boolean; swaps: boolean }): number {
    const { stack } = this;
    const { columns, scoresAt, lowAt, highAt, takenAt, openAt } = stack;
    const capacityAt = list.column(stack.capacityColumn);
    if (moves.swaps) this.encloseScores(list, multipliers, gap < Infinity, list.sized || !moves.flips);
    let open = 0;
    for (let g = 0; g < list.groupCount; g++) {
      const { end, least, most, units } = list.groups[g];
      const start = list.start(g);
      // The gap is widened by the rounding of the two sums below.
      const margin = gap + 4 * ROUNDOFF * (gap + Math.abs(this.thresholds[g]));
      let takeScore = this.thresholds[g] + margin;
      let dropScore = this.thresholds[g] - margin;
      let takeAbove = Infinity;
      let dropBelow = -Infinity;
      if (least === units) {
        takeScore = -Infinity;
        dropScore = -Infinity;
      } else if (most === 0) {
        takeScore = Infinity;
        dropScore = Infinity;
      } else if (moves.flips && least === 0 && most === units) {
        takeAbove = 0;
        dropBelow = 0;
      } else if (moves.swaps) {
        // At an optimum, an item that is left out scores no more than any taken one, and no more than 0 unless the group
        // is full. So an item whose lowest score beats the highest scores of enough others must be taken, and likewise
        // the other way round.
        takeAbove = this.largest(list, highAt, g, least + 1);
        dropBelow = this.largest(list, lowAt, g, most);
        if (moves.flips && least < most) {
          if (takeAbove > 0) takeAbove = Math.max(0, this.largest(list, highAt, g, most + 1));
          if (dropBelow < 0) dropBelow = Math.min(0, this.largest(list, lowAt, g, least));
        }
      }
      open += columns.run.decide(
        takenAt + start,
        openAt + start,
        lowAt + start,
        highAt + start,
        scoresAt + start,
        capacityAt + start,
        end - start,
        takeAbove,
        dropBelow,
        takeScore,
        dropScore,
      );
    }
    this.itemTests += list.size;
    this.spend(list, 2);
    return open;
  }

  /**
   * Narrows the box to the features that the list can reach, or with `verdict` to those that it can reach once the last
   * verdict is carried out. Returns false if nothing is left.
   */
  contract(list: ItemList, verdict: boolean): boolean {
    const { stack, scaled, box } = this;
    const { columns, factorsAt } = stack;
    const { heap } = columns;
    const weightsAt = verdict ? stack.openAt : list.column(stack.capacityColumn);
    const fixed = verdict ? this.sumTaken(list, this.decided) : list.fixed;
    columns.run.reach(factorsAt, list.at, list.stride, list.size, scaled.rank, weightsAt);
    this.spend(list, 1);
    for (let j = 0; j < scaled.rank; j++) {
      const sum = heap[factorsAt + 3 * j];
      const mass = heap[factorsAt + 3 * j + 1];
      const largest = heap[factorsAt + 3 * j + 2];
      if (!verdict) {
        list.mass[j] = mass;
        list.largest[j] = largest;
      }
      // The negative entries add up to (sum − mass) / 2, and the positive ones to (sum + mass) / 2. That and the decided
      // items' sum are each off by at most `sumError`.
      const error = 2 * scaled.columns[j].sumError;
      const down = Math.min(largest * list.most, (mass - sum) / 2) + error;
      const up = Math.min(largest * list.most, (mass + sum) / 2) + error;
      if (!box.narrow(j, fixed[j] - down, fixed[j] + up)) return false;
    }
    return true;
  }

  /** The mean distance of the last scores from their thresholds, from a sample. */
  scoreSpread(list: ItemList): number {
    const { heap } = this.stack.columns;
    const step = 1 + (list.size >> 8);
    let total = 0;
    let samples = 0;
    for (let g = 0, i = 0; g < list.groupCount; g++) {
      for (; i < list.groups[g].end; i += step, samples++)
        total += Math.abs(heap[this.stack.scoresAt + i] - this.thresholds[g]);
    }
    return total / samples;
  }

  passWork(list: ItemList): number {
    return WORK_PER_PASS + (list.size * (this.scaled.rank + 2)) / 2 + 20 * list.groupCount;
  }

  spend(list: ItemList, passes: number): void {
    this.work += passes * this.passWork(list);
  }

  /** The sums at the point whose amounts are in the stack's `taken` column. */
  sumTaken(list: ItemList, sums: Float64Array): Float64Array {
    const { columns, factorsAt, takenAt } = this.stack;
    columns.run.weigh(factorsAt, list.at, list.stride, list.size, sums.length, takenAt);
    for (let j = 0; j < sums.length; j++) sums[j] = list.fixed[j] + columns.heap[factorsAt + j];
    return sums;
  }

  private score(list: ItemList, multipliers: Float64Array, outAt: number): void {
    const { columns, factorsAt } = this.stack;
    const { rank, linearSlope } = this.scaled;
    for (let j = 0; j < rank; j++) columns.heap[factorsAt + j] = multipliers[j];
    columns.heap[factorsAt + rank] = linearSlope;
    columns.run.combine(outAt, list.at, list.stride, list.size, rank + 1, factorsAt);
    this.spend(list, 1);
  }

  /**
   * Writes the lowest and the highest score that each item has for any slopes in the box. The last scores serve as the
   * centres of these intervals if their multipliers are near the middle slopes, which saves a pass.
   */
  private encloseScores(list: ItemList, multipliers: Float64Array, scored: boolean, swaps: boolean): void {
    const { stack, box, middles, radii } = this;
    const { columns, factorsAt, lowAt, highAt } = stack;
    const { rank, rounding, linearSlope } = this.scaled;
    let reuse = scored;
    for (let j = 0; j < rank; j++) {
      box.slopeRange(j, (swaps ? 2 : 1) * list.largest[j]);
      middles[j] = box.middleSlope;
      radii[j] = box.slopeRadius;
      reuse &&= Math.abs(multipliers[j] - middles[j]) <= radii[j] / 8;
    }
    if (!reuse) this.score(list, middles, lowAt);
    for (let j = 0; j < rank; j++) {
      const slope = reuse ? multipliers[j] : middles[j];
      const radius = radii[j] + Math.abs(slope - middles[j]);
      // Both the central score and the interval's width are rounded, each against the sizes of its own terms.
      columns.heap[factorsAt + j] = radius + rounding * (radius + Math.abs(slope));
    }
    columns.heap[factorsAt + rank] = rounding * Math.abs(linearSlope);
    columns.run.widen(
      lowAt,
      highAt,
      reuse ? stack.scoresAt : lowAt,
      list.at,
      list.stride,
      list.size,
      rank + 1,
      factorsAt,
      UNDERFLOW,
    );
  }

  private largest(list: ItemList, valuesAt: number, group: number, rank: number): number {
    this.work += 3 * (list.groups[group].end - list.start(group)) + 50;
    return this.stack.largest(list, valuesAt, group, rank);
  }
}
