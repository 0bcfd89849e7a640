// A heuristic that finds feasible points under equalities.
import { featureValues, type Model } from '../../model/model.js';
import type { ScaledModel } from '../../model/scaled.js';
import { aimAt, unitMoves } from '../sums/index.js';
import type { Box } from './box.js';
import type { Findings } from './findings.js';
import type { ItemList, ItemStack } from './item-stack.js';
import type { Relaxation } from './relaxation.js';

/** The core is the set of items that a repair may change. It costs about 2^(size / 2) steps, so it grows only after a miss. */
const FIRST_CORE = 22;
const LARGEST_CORE = 36;
const WORK_PER_SUM = 60;
/** A penalty is steep once its side of the box is under this share of one item's entry. */
const STEEP = 1 / 8;

/** Finds good points under equalities, which branching alone seldom hits, by changing the items that cost least. */
export class Repair {
  private nextAttempt = 0;
  private coreSize = FIRST_CORE;

  constructor(
    private readonly model: Model,
    private readonly scaled: ScaledModel,
    private readonly stack: ItemStack,
    private readonly box: Box,
    private readonly relaxation: Relaxation,
    private readonly findings: Findings,
  ) {}

  reset(): void {
    this.nextAttempt = 0;
    this.coreSize = FIRST_CORE;
  }

  /** Takes at most a fifth of the search's work. */
  attempt(list: ItemList, multipliers: Float64Array): void {
    const { stack, relaxation, findings, model } = this;
    if (findings.aim !== 'best' || relaxation.work < this.nextAttempt) return;
    const targets = model.features.map((_, j) => this.target(list, j, multipliers[j]));
    if (!targets.some(Boolean)) return;
    const { heap } = stack.columns;
    const size = Math.min(this.coreSize, list.size);
    const core: { position: number; cost: number }[] = [];
    for (let g = 0, position = 0; g < list.groupCount; g++) {
      for (; position < list.groups[g].end; position++) {
        const cost = Math.abs(heap[stack.scoresAt + position] - relaxation.thresholds[g]);
        if (core.length === size && cost >= core[size - 1].cost) continue;
        core.splice(core.findLastIndex((other) => other.cost <= cost) + 1, 0, { position, cost });
        core.length = Math.min(core.length, size);
      }
    }
    relaxation.maximise(list, multipliers);
    const counts = stack.countsWith(list, stack.takenAt);
    const items = core.map(({ position }) => heap[list.column(stack.itemColumn) + position]);
    const points = aimAt(model, counts, unitMoves(model, counts, items), targets) ?? [];
    for (const point of points) findings.offer(point);
    const cost = WORK_PER_SUM * 2 ** (size / 2) + 10 * model.counts.length + 50_000;
    relaxation.work += cost;
    this.nextAttempt = relaxation.work + 4 * cost;
    const hit = points.some((point) =>
      featureValues(model, point).every(
        (value, j) => !targets[j] || (value >= targets[j][0] && value <= targets[j][1]),
      ),
    );
    if (findings.cutoff === undefined || (!hit && points.length > 0))
      this.coreSize = Math.min(LARGEST_CORE, this.coreSize + 4);
  }

  /** What a good point's feature must be: a constraint's range, or the peak of a penalty so steep that it acts as one. */
  private target(list: ItemList, j: number, slope: number): [bigint, bigint] | undefined {
    const { box } = this;
    const { range } = this.model.features[j];
    const { step } = this.scaled.columns[j];
    const penalty = step > 0 && box.bend[j] < 0;
    if (range || !penalty || list.size <= FIRST_CORE || box.high[j] - box.low[j] > STEEP * list.largest[j])
      return range;
    const peak = BigInt(Math.round((box.centre[j] + box.peak(j, slope)) / step));
    return [peak, peak];
  }
}
