// The strategy that anneals the incumbent of a stalled search, with a steady share of the work.
import { defineStep, runStep } from '../../backends/cpu/step.js';
import type { Model } from '../../model/model.js';
import type { Search, Strategy } from '../boxes/index.js';
import { anneal } from './anneal.js';
import { isConvex } from './majorant.js';
import type { Region } from './region.js';
import type { StoredPruning } from './stored.js';

const SHARE = 1 / 6;
const LONGEST_WALK = 4e7;

export const annealStep = defineStep('anneal', anneal);

export class Annealing implements Strategy {
  /** The search's work at which the next walk starts. */
  dueAt: number;

  constructor(
    private readonly search: Search<Region>,
    private readonly model: Model,
    stallWork: number,
  ) {
    this.dueAt = (search.stored as StoredPruning | undefined)?.nextWalk ?? stallWork;
  }

  isDue(): boolean {
    return this.search.work > this.dueAt;
  }

  async takeTurn(): Promise<void> {
    const { search, model } = this;
    const { session, signal, aim } = search.request;
    const { work } = search;
    const { incumbent } = search.proof;
    const length = Math.min(LONGEST_WALK, SHARE * work);
    // Climbing already finds the good points of a convex problem.
    if (incumbent && aim === 'best' && !isConvex(model)) {
      const seed = Math.round(work) % 2 ** 31;
      const point = await runStep(session, signal, annealStep, model, incumbent.counts, length, seed);
      if (signal.aborted) return;
      search.absorbPoint(point, length);
    }
    // Once walks have their full length, they come ever more rarely.
    this.dueAt = work + length / SHARE / 2 + (length === LONGEST_WALK ? work / 16 : 0);
  }
}
