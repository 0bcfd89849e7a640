// Each type of problem as one search of the normal form, or as a loop of such searches.
import { InputError } from '../errors.js';
import { weightedSum } from '../exact/int-vector.js';
import { Rational } from '../exact/rational.js';
import type { Simple } from '../input/objective.js';
import type { ParsedProblem } from '../input/problem.js';
import { LIMITS } from '../limits.js';
import type { Maximiser } from '../methods/index.js';
import type { Constraints } from '../model/domain.js';
import { scaled, substituted, sum, type Objective } from '../model/objective.js';
import { PairGraph } from '../model/pairs.js';
import type { SolveResult } from '../types.js';
import { anyRankReduction } from './matrix/any-rank.js';
import { inFull, isPlainlyOfHighRank, pairForm } from './matrix/entries.js';
import { NearLowRank } from './matrix/near-low-rank.js';
import { reduceMatrix, type ReducedMatrix } from './matrix/reduce.js';
import { pointReduction } from './points/index.js';
import { RatioReduction } from './ratio.js';
import { directReduction, type Reduction } from './reduction.js';
import { Fragility } from './statistics/fragility.js';
import { statisticReduction } from './statistics/index.js';
import { Sample } from './statistics/sample.js';
import { TwoMeans } from './statistics/two-means.js';

/** What is done once for a problem, whatever its constraints. */
export interface PreparedProblem {
  reduction(maximiser: Maximiser, constraints: Constraints): Reduction;
  /** Whether the reduction is one search of the normal form, with no loop around it. */
  direct: boolean;
  /** Whether the searches of such a loop can be enumerations. */
  enumerable?: boolean;
  /** Whether it is a matrix with no low rank. */
  anyRank?: boolean;
  factorisation?: SolveResult['factorisation'];
}

/** An objective of spins z, as one of x, with z = 2x − 1. */
function overBinary(objective: Objective, size: number): Objective {
  const ones = new Int32Array(size).fill(1);
  const totals = objective.vectors.map((vector) => Rational.of(-weightedSum(vector, ones)));
  return substituted(
    objective,
    totals.map(() => Rational.of(2)),
    totals,
  );
}

/** Undefined for a matrix that has no low rank to find. */
function lower(
  { objective, matrix }: Simple,
  { spin, constraints: { size } }: ParsedProblem,
  rank?: number,
): (Partial<ReducedMatrix> & { objective: Objective }) | undefined {
  const places = matrix?.places;
  if (places && (size > LIMITS.matrixSize || (rank === undefined && isPlainlyOfHighRank({ ...matrix, places }, size))))
    return undefined;
  const reduced = matrix && reduceMatrix(inFull(matrix, size), size, spin, rank);
  if (matrix && !reduced) return undefined;
  const whole = reduced ? sum(reduced.objective, objective) : objective;
  return { ...reduced, objective: spin ? overBinary(whole, size) : whole };
}

function prepareSimple(simple: Simple, problem: ParsedProblem, wantedRank?: number): PreparedProblem {
  const { spin, sense } = problem;
  const orientation = Rational.of(sense === 'max' ? 1 : -1);
  let graph: PairGraph | undefined;
  const graphOf = (): PairGraph =>
    (graph ??= new PairGraph(
      pairForm(simple.matrix!, simple.objective, problem.constraints.size, spin, orientation.numerator),
    ));
  const low = lower(simple, problem, wantedRank);
  if (!low)
    return {
      direct: false,
      anyRank: true,
      reduction: (maximiser, constraints) => anyRankReduction(maximiser, graphOf, constraints),
    };
  const { objective: lowered, rank, residual } = low;
  const objective = scaled(lowered, orientation);
  const factorisation = rank === undefined ? undefined : { rank, exact: !residual };
  if (!residual)
    return {
      direct: true,
      factorisation,
      reduction: (maximiser, constraints) => directReduction(maximiser, objective, constraints),
    };

  const valueAt = (x: Int32Array): Rational => graphOf().valueAt(x);
  const slackUnder = ({ k, size }: Constraints): Rational => {
    if (spin) return residual.above.add(residual.below);
    const most = Math.min(size, k?.most ?? size);
    return (sense === 'max' ? residual.above : residual.below).min(
      residual.largest.multiply(BigInt(most * (most - 1))),
    );
  };
  const reduction: PreparedProblem['reduction'] = (maximiser, constraints) =>
    anyRankReduction(
      maximiser,
      graphOf,
      constraints,
      new NearLowRank(maximiser, objective, slackUnder(constraints), constraints, valueAt),
    );
  return { direct: false, factorisation, reduction };
}

export function prepareProblem(problem: ParsedProblem, rank?: number): PreparedProblem {
  const { body, sense } = problem;
  const orientation = sense === 'max' ? 1 : -1;
  if (body.kind === 'simple') return prepareSimple(body, problem, rank);
  if (body.kind === 'statistic') {
    const sample = new Sample(body.a, body.b);
    const reduction: PreparedProblem['reduction'] = (maximiser, constraints) =>
      statisticReduction(maximiser, sample, body.statistic, orientation, constraints);
    return {
      direct: body.statistic === 'covariance' && problem.constraints.k?.least === problem.constraints.k?.most,
      reduction,
    };
  }
  if (body.kind === 'point') {
    const reduction: PreparedProblem['reduction'] = (maximiser, { size }) =>
      pointReduction(maximiser, body, size, orientation);
    return { direct: body.type !== 'depth' || body.at !== undefined, enumerable: true, reduction };
  }
  if (body.kind === 'two-means') {
    return {
      direct: false,
      enumerable: true,
      reduction: (maximiser, constraints) => new TwoMeans(maximiser, body.columns, constraints),
    };
  }
  if (body.kind === 'fragility') {
    const sample = new Sample(body.a, body.b);
    return { direct: false, reduction: (maximiser, constraints) => new Fragility(maximiser, sample, constraints) };
  }
  const [top, denominator] = (['numerator', 'denominator'] as const).map((key) => {
    const low = lower(body[key], problem);
    if (low && !low.residual) return low.objective;
    const fault = low ? 'is only nearly of low rank' : 'is not of low rank';
    throw new InputError(
      `${key}.q ${fault}, and in a ratio of over ${LIMITS.fullRankSize} items a matrix must be so exactly. Give its factors, as a quadratic`,
    );
  });
  const numerator = scaled(top, Rational.of(orientation));
  return {
    direct: false,
    reduction: (maximiser, constraints) => new RatioReduction(maximiser, numerator, denominator, constraints),
  };
}
