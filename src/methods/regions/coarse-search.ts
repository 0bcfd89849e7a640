// Shrinks a region's box by a search over the coarse items, whose passes cost a small part of one over a long list.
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
/** A part is stuck if its bound is this many times its looseness above the cutoff, since splitting then cannot close it. */
const STUCK_GAP = 1.5;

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
  work = 0;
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
    this.steps = findings.aim === 'stable' ? 0 : gridSteps(model);
  }

  /**
   * Halves the box again and again, drops the parts that the coarse items rule out, and sets the box to the smallest one
   * around the rest. Returns a bound on the wanted points, which is −∞ if there are none. It overwrites the stack's scores.
   */
  shrink(list: ItemList, multipliers: Float64Array): number {
    const { scaled, stack, box, relaxation, findings } = this;
    if (this.steps === 0) return Infinity;
    this.items ??= coarseItems(
      this.model,
      scaled,
      scaled.columns.map((_, j) => stack.rootColumn(j)),
      this.steps,
    );
    if (list.size < SCHEDULE.leastItemsPerGridPoint * this.items.entries[0].length) return Infinity;
    const coarse = stack.coarseAfter(list, this.items);
    const workLimit = relaxation.work + MOST_PASSES * relaxation.passWork(list);

    let parts: Part[] = [{ low: box.low.slice(), high: box.high.slice(), multipliers }];
    for (let depth = 0; ; depth++) {
      const began = relaxation.work;
      const kept = parts.flatMap((part) => this.bound(coarse, part) ?? []);
      if (kept.length === 0) return -Infinity;
      this.work += relaxation.work - began;
      const top = kept.reduce((a, b) => (b.bound - b.looseness > a.bound - a.looseness ? b : a));
      // Once the top part would stay open however it is split, only a better point can rule out much more.
      const isStuck = (): boolean => top.bound - findings.scaledCutoff > STUCK_GAP * top.looseness;
      if (isStuck() && depth > 0) this.bounder.maximise(list, top.multipliers);
      const nextWork = (2 * (relaxation.work - began) * kept.length) / parts.length;
      const canSplit = kept.every(({ halves }) => halves.length > 0);
      if (isStuck() || !canSplit || relaxation.work + nextWork > workLimit) return this.enclose(kept);
      parts = kept.flatMap(({ halves }) => halves);
    }
  }

  /** Bounds one part. Returns what is left of it, if anything. */
  private bound(coarse: ItemList, part: Part): Kept | undefined {
    const { box, findings } = this;
    const { errors } = this.items!;
    const multipliers = part.multipliers.slice();
    box.set(part.low, part.high);
    const coarseBound = this.bounder.bound(coarse, multipliers);
    const bound = coarseBound + errors.reduce((sum, error, j) => sum + Math.abs(multipliers[j]) * error, 0);
    if (bound < findings.scaledCutoff) return undefined;
    // As in a region, a wanted point loses at most the gap against the bound. The factor covers the subtraction's rounding.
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
