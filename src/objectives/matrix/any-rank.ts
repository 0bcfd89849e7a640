import type { Maximiser } from '../../methods/index.js';
import type { Constraints } from '../../model/domain.js';
import { objectiveOf } from '../../model/objective.js';
import type { PairGraph } from '../../model/pairs.js';
import type { Reduction } from '../reduction.js';

/** A matrix of any rank. With `approximation`, that is solved first, and this improves what it leaves unproved. */
export function anyRankReduction(
  maximiser: Maximiser,
  graph: PairGraph,
  constraints: Constraints,
  approximation?: Reduction,
): Reduction {
  let proved = false;
  return {
    async optimise(enough) {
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
