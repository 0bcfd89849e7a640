// Turns a simple problem into the normal form. Only a matrix takes work: it is factored, approximated or kept as pairs.
import { defineStep } from '../../backends/cpu/step.js';
import { allOnes, weightedSum } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import { LIMITS } from '../../limits.js';
import type { Maximiser } from '../../methods/index.js';
import type { Constraints } from '../../model/domain.js';
import { objectiveValue } from '../../model/model.js';
import { rankOf, scaled, substituted, sum, type Objective } from '../../model/objective.js';
import { adjacencyOf, PairGraph, type Adjacency, type PairForm } from '../../model/pairs.js';
import { isHugeMatrix } from '../../model/smallness.js';
import { anyRankReduction } from '../matrix/any-rank.js';
import { coreOf, inFull, isPlainlyOfHighRank, pairForm } from '../matrix/entries.js';
import { isPenalty, NearLowRank, slackOf } from '../matrix/near-low-rank.js';
import type { ParsedMatrix } from '../matrix/read.js';
import { reduceMatrix, type Rank, type ReducedMatrix } from '../matrix/reduce.js';
import { orientationOf, type ParsedProblem } from '../problem-type.js';
import { directReduction, type PreparedProblem, type Reduction } from '../reduction.js';
import type { Simple } from './simple.js';
import { unpreparedReduction } from './unprepared.js';

/** Rewrites an objective of spins z as one of binary x, by putting z = 2x − 1. */
function overBinary(objective: Objective, size: number): Objective {
  const ones = allOnes(size);
  const totals = objective.vectors.map((vector) => Rational.of(-weightedSum(vector, ones)));
  return substituted(
    objective,
    totals.map(() => Rational.of(2)),
    totals,
  );
}

type Lowered = Partial<ReducedMatrix> & { objective: Objective };

/** The objective in low-rank form over binary variables, or null for a matrix that has no low rank to find. */
function lower({ objective, matrix }: Simple, size: number, spin: boolean, rank?: Rank): Lowered | null {
  const places = matrix?.places;
  if (places && (size > LIMITS.matrixSize || (rank === undefined && isPlainlyOfHighRank({ ...matrix, places }, size))))
    return null;
  const reduced = matrix && reduceMatrix(inFull(matrix, size), size, spin, rank);
  if (matrix && !reduced) return null;
  const whole = reduced ? sum(reduced.objective, objective) : objective;
  return { ...reduced, objective: spin ? overBinary(whole, size) : whole };
}

function byPairs(
  simple: Simple,
  size: number,
  spin: boolean,
  orientation: bigint,
): { form: PairForm; adjacency: Adjacency } {
  const form = pairForm(simple.matrix!, simple.objective, size, spin, orientation);
  return { form, adjacency: adjacencyOf(form) };
}

/** A file may use few of its variable numbers. Their entries then show far sooner that there is no low rank to find. */
function hasCoreOfHighRank(matrix: ParsedMatrix, size: number): boolean {
  const core = size <= LIMITS.matrixSize ? coreOf(matrix, size) : undefined;
  return core !== undefined && !reduceMatrix(inFull(core.matrix, core.size), core.size, false);
}

export const coreStep = defineStep('look at the core', hasCoreOfHighRank);
export const lowerStep = defineStep(
  'lower the rank',
  lower,
  undefined,
  ({ matrix }) => matrix !== undefined && isHugeMatrix(matrix.integers),
);
export const pairsStep = defineStep('pairs', byPairs);

/**
 * Runs `lower`, and returns undefined if a stop cuts it off. With no matrix and no spins it is instant, and needs no
 * step.
 */
export async function lowered(
  maximiser: Maximiser,
  simple: Simple,
  problem: ParsedProblem,
  rank?: Rank,
): Promise<Lowered | null | undefined> {
  const { spin, constraints } = problem;
  if (!simple.matrix && !spin) return lower(simple, constraints.size, spin);
  return maximiser.step(lowerStep, simple, constraints.size, spin, rank);
}

export async function prepareSimple(
  maximiser: Maximiser,
  problem: ParsedProblem<Simple>,
  wantedRank?: number,
): Promise<PreparedProblem> {
  const { body: simple, spin, sense } = problem;
  const orientation = Rational.of(orientationOf(sense));
  const unprepared: PreparedProblem = {
    direct: true,
    reduction: (constraints) => unpreparedReduction(problem, constraints, simple),
  };
  const { size } = problem.constraints;
  const isOfHighRank =
    simple.matrix?.places && wantedRank === undefined && (await maximiser.step(coreStep, simple.matrix, size));
  const low =
    isOfHighRank && maximiser.takeUpNewSearches() ? null : await lowered(maximiser, simple, problem, wantedRank);
  if (low === undefined) return unprepared;
  const factorisation = low?.rank === undefined ? undefined : { rank: low.rank, exact: !low.residual };
  if (low && !low.residual) {
    const objective = scaled(low.objective, orientation);
    return {
      direct: true,
      hasManyFeatures: rankOf(objective) > LIMITS.rank,
      factorisation,
      reduction: (constraints) => directReduction(maximiser, objective, constraints),
    };
  }

  const pairs = await maximiser.step(pairsStep, simple, size, spin, orientation.numerator);
  if (!pairs) return unprepared;
  const { form } = pairs;
  const graph = new PairGraph(form, pairs.adjacency);
  const approximation = low && scaled(low.objective, orientation);
  const isProvable = size <= LIMITS.fullRankSize;
  // Solving an approximation takes a loop of searches, which cannot be sharded.
  if (!approximation || (maximiser.isShard && isProvable))
    return {
      direct: true,
      anyRank: true,
      reduction: (constraints) => anyRankReduction(maximiser, graph, form, constraints),
    };

  const valueAt = (x: Int32Array): Rational => objectiveValue(form, graph.pointAt(x).value);
  const reduction = (constraints: Constraints): Reduction => {
    const slack = slackOf(low.residual!, { ...problem, constraints });
    const near = new NearLowRank(maximiser, approximation, slack, constraints, valueAt);
    const triesPairsFirst = isProvable && wantedRank === undefined && isPenalty(approximation, slack, size);
    return anyRankReduction(maximiser, graph, form, constraints, near, triesPairsFirst);
  };
  return { direct: false, factorisation, reduction };
}
