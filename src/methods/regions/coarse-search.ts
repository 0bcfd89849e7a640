// Shrinks a region's box by a search over the coarse items, whose passes cost a small part of one over a long list.
// The coarse items stand for the whole model. That a region has decided some items only means that it has fewer points.
import type { Model } from '../../model/model.js';
import type { ScaledModel } from '../../model/scaled.js';
import { SCHEDULE } from '../schedule.js';
import type { Bounder } from './bounder.js';
import type { Box } from './box.js';
import { coarseItems, gridSteps, type CoarseItems } from './coarse-items.js';
import type { Findings } from './findings.js';
import type { ItemList, ItemStack } from './item-stack.js';
import type { Relaxation } from './relaxation.js';

/** One search may do the work of this many passes over the list that it spares. */
const MOST_PASSES = 128;
/** Splitting lowers a bound by about its looseness. A part whose gap is this many times that is unlikely ever to close. */
const STUCK_GAP = 1.5;
/** A search has gone far if the gap that it leaves is this small a share of the looseness that it began with. */
const FAR_GAP = 1 / 64;

/** A part of the region's box. */
interface Part {
  low: Float64Array;
  high: Float64Array;
  multipliers: Float64Array;
}

/** A part that its bound did not rule out. */
interface Kept extends Part {
  bound: number;
  /** About how much splitting could lower the bound. */
  looseness: number;
  halves: Part[];
}

export class CoarseSearch {
  /** The work of the last search if it went far, and otherwise 0. */
  farWork = 0;
  private readonly steps: number;
  private items?: CoarseItems;

  constructor(
    private readonly model: Model,
    private readonly scaled: ScaledModel,
    private readonly stack: ItemStack,
    private readonly box: Box,
    private readonly relaxation: Relaxation,
    private readonly bounder: Bounder,
    private readonly findings: Findings,
  ) {
    // A local optimum may have any value, so no bound rules one out.
    this.steps = findings.aim === 'stable' ? 0 : gridSteps(model);
  }

  /**
   * Halves the box again and again, drops the parts that the coarse items rule out, and sets the box to the smallest one
   * around the rest. Returns a bound on the wanted points, which is −∞ if there are none. Like any bound, it overwrites the
   * stack's scratch columns and the relaxation's last maximiser.
   */
  shrink(list: ItemList, multipliers: Float64Array): number {
    const { model, scaled, stack, box, relaxation, findings } = this;
    this.farWork = 0;
    if (this.steps === 0) return Infinity;
    this.items ??= coarseItems(
      model,
      scaled,
      scaled.columns.map((_, j) => stack.rootColumn(j)),
      this.steps,
    );
    // Being shorter than the list, the coarse items also fit the stack's scratch columns.
    if (list.size < Math.max(1, SCHEDULE.leastItemsPerGridPoint) * this.items.entries[0].length) return Infinity;
    box.fit();
    const farGap = FAR_GAP * box.totalLooseness();
    // The bounds credit the linear part with about this much too much, so then the search cannot go far.
    if (Math.abs(scaled.linearSlope * this.items.fixed[scaled.rank]) >= farGap) return Infinity;

    const coarse = stack.coarseAfter(list, this.items);
    const began = relaxation.work;
    const kept = this.search(coarse, list, { low: box.low.slice(), high: box.high.slice(), multipliers });
    if (kept.length === 0) return -Infinity;
    const bound = this.enclose(kept);
    if (bound - findings.scaledCutoff < farGap) this.farWork = relaxation.work - began;
    return bound;
  }

  /** Halves all open parts in step, for as long as that pays, and returns those that are left. It may stop at any time. */
  private search(coarse: ItemList, list: ItemList, whole: Part): Kept[] {
    const { relaxation } = this;
    const workLimit = relaxation.work + MOST_PASSES * relaxation.passWork(list);
    for (let parts = [whole]; ;) {
      const began = relaxation.work;
      const kept = parts.flatMap((part) => this.bound(coarse, part) ?? []);
      if (kept.length === 0) return kept;
      const nextWork = (2 * (relaxation.work - began) * kept.length) / parts.length;
      // The top part is the one that would have the highest bound after any amount of splitting.
      const top = kept.reduce((a, b) => (b.bound - b.looseness > a.bound - a.looseness ? b : a));
      // The real items may have a better point there, which raises the cutoff. For the whole box, the region will look
      // itself.
      if (this.isStuck(top) && parts[0] !== whole) this.bounder.maximise(list, top.multipliers);
      const canSplit = kept.every(({ halves }) => halves.length > 0);
      if (this.isStuck(top) || !canSplit || relaxation.work + nextWork > workLimit) return kept;
      parts = kept.flatMap(({ halves }) => halves);
    }
  }

  private isStuck({ bound, looseness }: Kept): boolean {
    return bound - this.findings.scaledCutoff > STUCK_GAP * looseness;
  }

  /** Bounds one part. Returns what is left of it, if anything. */
  private bound(coarse: ItemList, part: Part): Kept | undefined {
    const { box, findings } = this;
    const { errors } = this.items!;
    const multipliers = part.multipliers.slice();
    box.set(part.low, part.high);
    // This allows for rounding only as if the items were the real ones, whose sums may be exact. `errors` covers the rest.
    const coarseBound = this.bounder.bound(coarse, multipliers);
    const bound = coarseBound + errors.reduce((sum, error, j) => sum + Math.abs(multipliers[j]) * error, 0);
    if (bound < findings.scaledCutoff) return undefined;
    // With the errors, the bound holds for the real items, so a wanted point loses at most the gap against it. The factor
    // covers the subtraction's rounding.
    if (!box.keepWithin((bound - findings.scaledCutoff) * (1 + this.scaled.rounding), multipliers)) return undefined;
    const left = (): Part => ({ low: box.low.slice(), high: box.high.slice(), multipliers });
    const side = box.loosestSide();
    const halves = side < 0 ? [] : [left(), left()];
    if (side >= 0) {
      halves[0].high[side] = box.lowerEnd(side);
      halves[1].low[side] = box.upperStart(side);
    }
    return { ...left(), bound, looseness: box.totalLooseness(), halves };
  }

  /** Sets the box to the smallest one around these parts, and returns their highest bound. */
  private enclose(kept: Kept[]): number {
    const { box } = this;
    let highest = -Infinity;
    box.set(kept[0].low, kept[0].high);
    for (const { low, high, bound } of kept) {
      for (let j = 0; j < low.length; j++) {
        box.low[j] = Math.min(box.low[j], low[j]);
        box.high[j] = Math.max(box.high[j], high[j]);
      }
      highest = Math.max(highest, bound);
    }
    return highest;
  }
}
