// A stand-in for the maximiser that tries every point, and then answers as poorly as its contract allows. Real searches
// of small problems find the optimum at once, which hides a false bound in the loop around them.
import { Rational } from '../../src/exact/rational.js';
import { isFeasible } from '../../src/model/domain.js';
import { valueOf } from '../../src/model/objective.js';
import { times } from '../support/generate.js';
import { outputOf } from '../support/step.js';

/** The wanted points, worst first. */
function candidatesOf(objective, constraints, { cutoff, strictly }) {
  const { size } = constraints;
  return times(2 ** size, (mask) => Int32Array.from({ length: size }, (_, i) => (mask >> i) & 1))
    .filter((x) => isFeasible(constraints, x))
    .map((x) => ({ x, value: valueOf(objective, x) }))
    .filter(({ value }) => !cutoff || value.compare(cutoff) >= (strictly ? 1 : 0))
    .sort((a, b) => a.value.compare(b.value));
}

/**
 * After `searches` searches the job counts as stopped, and bounds are loose. With `isOverdue` every step is cut off.
 * The clock gains a second with each search, or `probeSeconds` with one of a bound probe.
 */
export function grudgingMaximiser({ searches = Infinity, isOverdue = false, probeSeconds = 1 } = {}) {
  return {
    seconds: 0,
    stopped: false,
    // This sends a fit of one predictor to the loop over slopes, as constraints would.
    needsLegacyModels: () => true,
    step: async (step, ...input) => (isOverdue ? undefined : outputOf(step, ...input)),
    async forEach(values, visit) {
      for (const value of values) visit(value);
      return true;
    },
    async maximise(objective, constraints, request = {}) {
      this.stopped = this.seconds >= searches;
      this.seconds += request.aside ? probeSeconds : 1;
      const candidates = candidatesOf(objective, constraints, request);
      const bound = candidates.at(-1)?.value.add(Rational.of(Number(this.stopped))) ?? request.cutoff;
      if (request.aim) return { finished: !this.stopped, points: this.stopped ? [] : candidates.map(({ x }) => x) };
      const isEnough = ({ value }) => request.enough?.(value, bound) || this.stopped || request.workLimit;
      const best = candidates.find(isEnough) ?? candidates.at(-1);
      return { best, bound, finished: !best || best.value.compare(bound) === 0, points: [] };
    },
  };
}
