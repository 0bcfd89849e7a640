// The strategy that hands a subset-sum problem, which bounds over boxes cannot help with, to methods of its own.
import { CpuJob } from '../../backends/cpu/pool.js';
import { unlessAborted } from '../../backends/stop.js';
import { latticeOf } from '../../model/lattice.js';
import type { Model } from '../../model/model.js';
import type { Search, Strategy } from '../boxes/index.js';
import { isSubsetSum, subsetSumWork } from '../sums/index.js';
import type { Region } from './region.js';

/** Pruning first gets this much work and this many passes, which prove the easy cases. */
const FIRST_WORK = 2e5;
const FIRST_PASSES = 30;
/** Pruning usually proves a model with several sums of small integers, so such a model is handed over only after this work. */
const LATTICE_WORK = 3e8;

export function subsetSums(search: Search<Region>, model: Model): Strategy {
  const { request, proof, space } = search;
  const waitsForLattice = (): boolean =>
    model.features.length > 1 && search.work < LATTICE_WORK && latticeOf(model) !== undefined;
  return {
    isDue() {
      // A turn always ends with a proved bound, which checkpoints keep, so this runs at most once. A subset sum has no
      // curved side to sweep, so no other strategy proves one first.
      if (proof.hasProvedBound || search.work <= FIRST_WORK + FIRST_PASSES * space.passWork) return false;
      return request.aim === 'best' && isSubsetSum(model) && !waitsForLattice();
    },
    async takeTurn() {
      const job = new CpuJob(subsetSumWork, model, request.session);
      const result = await unlessAborted(job.run(null), request.signal).finally(() => job.close());
      if (!result) return;
      // The bound is on the whole model, since that search knows nothing of the frontier.
      proof.boundAllBy(result.upperBound);
      search.absorbPoint(result.best, 0);
    },
  };
}
