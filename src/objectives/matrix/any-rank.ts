// Solves a matrix of any rank, by the searches that work on its pairs of items.
import type { Maximiser } from '../../methods/index.js';
import type { Constraints } from '../../model/domain.js';
import { objectiveOf } from '../../model/objective.js';
import type { PairGraph } from '../../model/pairs.js';
import type { Reduction } from '../reduction.js';

/** An `approximation` is solved first. If that proves nothing, the search goes on from its best point and its bound. */
export function anyRankReduction(
  maximiser: Maximiser,
  graph: PairGraph,
  constraints: Constraints,
  approximation?: Reduction,
): Reduction {
  let proved = false;
  return {
    async optimise(enough) {
      // With no approximation, the zero objective finds a feasible point to start from.
      const first = await (approximation?.optimise(enough) ?? maximiser.maximise(objectiveOf([], {}), constraints));
      proved = approximation !== undefined && first.finished;
      if (proved || !first.best) return approximation ? first : { finished: first.finished, points: [] };
      return maximiser.pairs(graph, constraints, { enough }, first.best.x, approximation && first.bound);
    },
    optima: (cutoff, limit) =>
      proved
        ? approximation!.optima!(cutoff, limit)
        : maximiser.pairs(graph, constraints, { aim: 'optima', cutoff, limit }, new Int32Array()),
    valueAt: (x) => graph.valueAt(x),
  };
}
