// Solves a matrix of any rank, by the searches that work on its pairs of items.
import { LIMITS } from '../../limits.js';
import type { Maximiser } from '../../methods/index.js';
import type { Constraints } from '../../model/domain.js';
import { objectiveValue, type Scale } from '../../model/model.js';
import { objectiveOf } from '../../model/objective.js';
import type { Outcome } from '../../model/outcome.js';
import type { PairGraph } from '../../model/pairs.js';
import type { Reduction } from '../reduction.js';

/** The sphere decoder can find its own first point, so for a matrix of its size no more work than this goes into one. */
const FIRST_POINT_WORK = 1e9;

/**
 * An `approximation` is solved first. If that proves nothing, the search goes on from its best point and its bound. Where
 * the approximation may be of no use, `triesPairsFirst` puts a short trial of the search by pairs before it.
 */
export function anyRankReduction(
  maximiser: Maximiser,
  graph: PairGraph,
  scale: Scale,
  constraints: Constraints,
  approximation?: Reduction,
  triesPairsFirst = false,
): Reduction {
  const canStartAlone = graph.size <= LIMITS.fullRankSize;
  /** The zero objective finds a feasible point. A shard would divide that search, so it does without. */
  const anyPoint = async (): Promise<Outcome> =>
    maximiser.isShard
      ? { finished: false, points: [] }
      : maximiser.maximise(objectiveOf([], {}), constraints, canStartAlone ? { workLimit: FIRST_POINT_WORK } : {});
  let proved = false;
  return {
    async optimise(enough, gap) {
      const trial = triesPairsFirst ? await maximiser.tryPairs(graph, scale, constraints, { enough, gap }) : undefined;
      if (trial?.isFinal) return trial.outcome!;
      const first = await (approximation?.optimise(enough) ?? anyPoint());
      proved = approximation !== undefined && first.finished;
      if (proved || (first.finished && !first.best)) return first;
      const known = { start: first.best?.x, bound: approximation && first.bound };
      return maximiser.pairs(graph, scale, constraints, { enough, gap }, known);
    },
    optima: (cutoff, limit) =>
      proved
        ? approximation!.optima!(cutoff, limit)
        : maximiser.pairs(graph, scale, constraints, { aim: 'optima', cutoff, limit }),
    valueAt: (x) => objectiveValue(scale, graph.pointAt(x).value),
  };
}
