// The strategy that replaces a search's regions by one cell around them all, where a sweep promises to be quicker.
import { defineStep, runStep } from '../../backends/cpu/step.js';
import { better, type Model, type Point } from '../../model/model.js';
import { ScaledModel } from '../../model/scaled.js';
import type { Search, Strategy } from '../boxes/index.js';
import { SCHEDULE } from '../schedule.js';
import { ScoreBound, scoresOnDevice, type Majorant } from '../scores/index.js';
import { isConvex, isSymmetric, majorantOver, mirrored } from './majorant.js';
import { rootRegion, type Region } from './region.js';
import type { StoredPruning } from './stored.js';

/** Each thread holds a copy of the model's entries, so a model with more than this many is not swept. */
const MOST_ENTRIES = 2 ** 21;
/** A majorant that is not the objective itself must be close enough to it for each side to be halved this often. */
const LEAST_HALVINGS = 3;

export const peakStep = defineStep('peak', (model: Model, majorant: Majorant) =>
  new ScoreBound(model, majorant).estimatePeak(),
);

export class TurnToCells implements Strategy {
  /** What the cells divide, once there are any. */
  majorant?: Majorant;
  private hasTried = false;

  constructor(
    private readonly search: Search<Region>,
    private readonly model: Model,
  ) {
    const majorant = (search.stored as StoredPruning | undefined)?.majorant;
    if (!majorant) return;
    // A checkpoint does not hold the rival's regions, so it starts again from the box around them.
    const box = { ...rootRegion(ScaledModel.of(model)), low: majorant.low, high: majorant.high };
    this.startSweep(majorant, new ScoreBound(model, majorant), [box]);
  }

  isDue(): boolean {
    const { work, space, request } = this.search;
    // A shard has made its choice before the division.
    return !this.hasTried && !request.shard && work > SCHEDULE.sweepWork + SCHEDULE.sweepPasses * space.passWork;
  }

  takeTurn(): Promise<void> {
    return this.attempt(false, this.search.request.signal);
  }

  /** Turns to cells if they promise more than regions; `forDevice`, if they promise anything. */
  async attempt(forDevice: boolean, signal: AbortSignal): Promise<void> {
    const { search, model } = this;
    const { aim, session, shard } = search.request;
    const { frontier } = search.proof;
    this.hasTried = true;
    const regions = frontier.nodes as Region[];
    const fits = model.counts.length * model.features.length <= MOST_ENTRIES * (forDevice ? 2 : 1);
    if (regions.length === 0 || !fits || (aim !== 'best' && aim !== 'optima')) return;

    // Shards must divide a search as in every release.
    const majorant = majorantOver(model, regions, this.isHalved, !shard);
    const rank = majorant.bends.filter(Boolean).length;
    const convex = isConvex(model);
    if (rank < (forDevice ? 1 : SCHEDULE.leastSweptRank + (convex ? 0 : 1))) return;
    const bound = new ScoreBound(model, majorant);
    if (!convex) majorant.peak = await runStep(session, signal, peakStep, model, majorant);
    const leastDepth = convex || forDevice ? 1 : LEAST_HALVINGS * rank;
    if (signal.aborted || bound.lastDepthFor(frontier.cutoff().scaled) < leastDepth) return;

    this.startSweep(majorant, bound, regions);
    // The root cell is a box around all the regions, or half of it if the other half is its mirror image.
    frontier.replace([bound.root(frontier.bound)]);
  }

  /** Whether every point has a mirror image of the same value, so that half of the box holds an optimum. */
  private get isHalved(): boolean {
    return this.search.request.aim === 'best' && this.model.features.length > 0 && isSymmetric(this.model);
  }

  private startSweep(majorant: Majorant, bound: ScoreBound, rivalRoots: Region[]): void {
    const { search, model, isHalved } = this;
    const representative = (point: Point): Point => (isHalved ? better(point, mirrored(model, point))! : point);
    this.hasTried = true;
    this.majorant = majorant;
    search.startSweep({
      trees: [bound.tree],
      roots: [bound.root(ScaledModel.of(model).upperBound)],
      rivalRoots,
      onDevice: (gpu) => scoresOnDevice(bound, gpu, search.proof.cutoff.scaled),
      outline: (cell) => bound.boxOf(cell),
      representative: isConvex(model) ? representative : undefined,
    });
  }
}
