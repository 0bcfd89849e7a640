import { InputError } from '../errors.js';
import { weightedSum } from '../exact/int-vector.js';
import { Rational } from '../exact/rational.js';
import type { Simple } from '../input/objective.js';
import type { ParsedProblem } from '../input/problem.js';
import type { Constraints } from '../model/domain.js';
import { scaled, substituted, sum, valueOf, type Objective } from '../model/objective.js';
import type { Solver } from '../methods/maximiser.js';
import type { SolveResult } from '../types.js';
import { matrixValue, reduceMatrix, type ReducedMatrix } from './matrix/reduce.js';
import { ApproximateRoute } from './matrix/near-low-rank.js';
import { RatioRoute } from './ratio.js';
import { directRoute, type Route } from './reduction.js';
import { Sample } from './statistics/sample.js';
import { statisticRoute } from './statistics/index.js';

/** What is done once for a problem, whatever its constraints. */
export interface Plan {
  route(solver: Solver, constraints: Constraints): Route;
  /** Whether the route is one search of the normal form, with no loop around it. */
  direct: boolean;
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

function simplePlan(simple: Simple, problem: ParsedProblem, wantedRank?: number): Plan {
  const { spin, sense } = problem;
  const orientation = Rational.of(sense === 'max' ? 1 : -1);
  const { objective: lowered, rank, residual } = lower(simple, problem, 'the matrix', wantedRank);
  const objective = scaled(lowered, orientation);
  const factorisation = rank === undefined ? undefined : { rank, exact: !residual };
  if (!residual)
    return { direct: true, factorisation, route: (solver, constraints) => directRoute(solver, objective, constraints) };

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
  const route: Plan['route'] = (solver, constraints) =>
    new ApproximateRoute(solver, objective, slackUnder(constraints), constraints, valueAt);
  return { direct: false, factorisation, route };
}

export function planFor(problem: ParsedProblem, rank?: number): Plan {
  const { body, sense } = problem;
  const orientation = sense === 'max' ? 1 : -1;
  if (body.kind === 'simple') return simplePlan(body, problem, rank);
  if (body.kind === 'statistic') {
    const sample = new Sample(body.a, body.b);
    const route: Plan['route'] = (solver, constraints) =>
      statisticRoute(solver, sample, body.statistic, orientation, constraints);
    return {
      direct: body.statistic === 'covariance' && problem.constraints.k?.least === problem.constraints.k?.most,
      route,
    };
  }
  const [top, denominator] = (['numerator', 'denominator'] as const).map((key) => {
    const { objective, residual } = lower(body[key], problem, `${key}.q`);
    if (residual) throw new InputError(`${key}.q is only nearly of low rank; in a ratio a matrix must be so exactly`);
    return objective;
  });
  const numerator = scaled(top, Rational.of(orientation));
  return { direct: false, route: (solver, constraints) => new RatioRoute(solver, numerator, denominator, constraints) };
}
