// Each type of problem as one search of the normal form, or as a loop of such searches.
import { InputError } from '../errors.js';
import { weightedSum } from '../exact/int-vector.js';
import { Rational } from '../exact/rational.js';
import type { Simple } from '../input/objective.js';
import type { ParsedProblem } from '../input/problem.js';
import type { Maximiser } from '../methods/index.js';
import type { Constraints } from '../model/domain.js';
import { scaled, substituted, sum, valueOf, type Objective } from '../model/objective.js';
import type { SolveResult } from '../types.js';
import { NearLowRank } from './matrix/near-low-rank.js';
import { matrixValue, reduceMatrix, type ReducedMatrix } from './matrix/reduce.js';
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

function lower(
  { objective, matrix }: Simple,
  { spin, constraints: { size } }: ParsedProblem,
  place: string,
  rank?: number,
): Partial<ReducedMatrix> & { objective: Objective } {
  const reduced = matrix && reduceMatrix(matrix, size, spin, place, rank);
  const whole = reduced ? sum(reduced.objective, objective) : objective;
  return { ...reduced, objective: spin ? overBinary(whole, size) : whole };
}

function prepareSimple(simple: Simple, problem: ParsedProblem, wantedRank?: number): PreparedProblem {
  const { spin, sense } = problem;
  const orientation = Rational.of(sense === 'max' ? 1 : -1);
  const { objective: lowered, rank, residual } = lower(simple, problem, 'the matrix', wantedRank);
  const objective = scaled(lowered, orientation);
  const factorisation = rank === undefined ? undefined : { rank, exact: !residual };
  if (!residual)
    return {
      direct: true,
      factorisation,
      reduction: (maximiser, constraints) => directReduction(maximiser, objective, constraints),
    };

  const valueAt = (x: Int32Array): Rational => {
    const z = spin ? x.map((taken) => 2 * taken - 1) : x;
    return matrixValue(simple.matrix!, z).add(valueOf(simple.objective, z)).multiply(orientation);
  };
  const slackUnder = ({ k, size }: Constraints): Rational => {
    if (spin) return residual.above.add(residual.below);
    const most = Math.min(size, k?.most ?? size);
    return (sense === 'max' ? residual.above : residual.below).min(
      residual.largest.multiply(BigInt(most * (most - 1))),
    );
  };
  const reduction: PreparedProblem['reduction'] = (maximiser, constraints) =>
    new NearLowRank(maximiser, objective, slackUnder(constraints), constraints, valueAt);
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
    const { objective, residual } = lower(body[key], problem, `${key}.q`);
    if (residual) throw new InputError(`${key}.q is only nearly of low rank; in a ratio a matrix must be so exactly`);
    return objective;
  });
  const numerator = scaled(top, Rational.of(orientation));
  return {
    direct: false,
    reduction: (maximiser, constraints) => new RatioReduction(maximiser, numerator, denominator, constraints),
  };
}
