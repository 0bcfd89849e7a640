// Each type of problem as one search of the normal form, or as a loop of such searches.
import { defineStep } from '../backends/cpu/step.js';
import { InputError } from '../errors.js';
import { weightedSum } from '../exact/int-vector.js';
import { Rational } from '../exact/rational.js';
import type { Simple } from '../input/objective.js';
import type { Body, ParsedProblem } from '../input/problem.js';
import { LIMITS } from '../limits.js';
import type { Maximiser } from '../methods/index.js';
import type { Constraints } from '../model/domain.js';
import { scaled, substituted, sum, type Objective } from '../model/objective.js';
import { adjacencyOf, PairGraph, type Adjacency, type PairForm } from '../model/pairs.js';
import type { SolveResult } from '../types.js';
import { anyRankReduction } from './matrix/any-rank.js';
import { inFull, isPlainlyOfHighRank, pairForm } from './matrix/entries.js';
import { NearLowRank } from './matrix/near-low-rank.js';
import { reduceMatrix, type ReducedMatrix } from './matrix/reduce.js';
import { POINT_STEPS, pointReduction } from './points/index.js';
import { RatioReduction } from './ratio.js';
import { directReduction, type Reduction } from './reduction.js';
import { Fragility } from './statistics/fragility.js';
import { statisticReduction } from './statistics/index.js';
import { Sample } from './statistics/sample.js';
import { TwoMeans } from './statistics/two-means.js';
import { unpreparedReduction } from './unprepared.js';

/** What is done once for a problem, whatever its constraints. */
export interface PreparedProblem {
  reduction(constraints: Constraints): Reduction;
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

type Lowered = Partial<ReducedMatrix> & { objective: Objective };

/** Null for a matrix that has no low rank to find. */
function lower({ objective, matrix }: Simple, size: number, spin: boolean, rank?: number): Lowered | null {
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

const lowerStep = defineStep('lower the rank', lower);
const pairsStep = defineStep('pairs', byPairs);

/** What the objectives ask of worker threads. */
export const OBJECTIVE_STEPS = [lowerStep, pairsStep, ...POINT_STEPS];

/** As `lower`, or undefined if a stop cuts it off. Only a matrix or spins give it anything to do. */
async function lowered(
  maximiser: Maximiser,
  simple: Simple,
  problem: ParsedProblem,
  rank?: number,
): Promise<Lowered | null | undefined> {
  const { spin, constraints } = problem;
  if (!simple.matrix && !spin) return lower(simple, constraints.size, spin);
  return maximiser.step(lowerStep, simple, constraints.size, spin, rank);
}

async function prepareSimple(
  maximiser: Maximiser,
  simple: Simple,
  problem: ParsedProblem,
  wantedRank?: number,
): Promise<PreparedProblem> {
  const { spin, sense } = problem;
  const orientation = Rational.of(sense === 'max' ? 1 : -1);
  const unprepared: PreparedProblem = {
    direct: true,
    reduction: (constraints) => unpreparedReduction(problem, constraints, simple),
  };
  const low = await lowered(maximiser, simple, problem, wantedRank);
  if (low === undefined) return unprepared;
  const factorisation = low?.rank === undefined ? undefined : { rank: low.rank, exact: !low.residual };
  if (low && !low.residual) {
    const objective = scaled(low.objective, orientation);
    return {
      direct: true,
      factorisation,
      reduction: (constraints) => directReduction(maximiser, objective, constraints),
    };
  }

  const pairs = await maximiser.step(pairsStep, simple, problem.constraints.size, spin, orientation.numerator);
  if (!pairs) return unprepared;
  const graph = new PairGraph(pairs.form, pairs.adjacency);
  if (!low?.residual)
    return {
      direct: false,
      anyRank: true,
      reduction: (constraints) => anyRankReduction(maximiser, graph, constraints),
    };

  const { residual } = low;
  const objective = scaled(low.objective, orientation);
  const valueAt = (x: Int32Array): Rational => graph.valueAt(x);
  const slackUnder = ({ k, size }: Constraints): Rational => {
    if (spin) return residual.above.add(residual.below);
    const most = Math.min(size, k?.most ?? size);
    return (sense === 'max' ? residual.above : residual.below).min(
      residual.largest.multiply(BigInt(most * (most - 1))),
    );
  };
  const reduction: PreparedProblem['reduction'] = (constraints) =>
    anyRankReduction(
      maximiser,
      graph,
      constraints,
      new NearLowRank(maximiser, objective, slackUnder(constraints), constraints, valueAt),
    );
  return { direct: false, factorisation, reduction };
}

async function prepareRatio(
  maximiser: Maximiser,
  body: Body & { kind: 'ratio' },
  problem: ParsedProblem,
): Promise<PreparedProblem> {
  const parts: Objective[] = [];
  for (const key of ['numerator', 'denominator'] as const) {
    const low = await lowered(maximiser, body[key], problem);
    if (low === undefined)
      return {
        direct: false,
        reduction: (constraints) => unpreparedReduction(problem, constraints, body.numerator, body.denominator),
      };
    if (!low || low.residual) {
      const fault = low ? 'is only nearly of low rank' : 'is not of low rank';
      throw new InputError(
        `${key}.q ${fault}, and in a ratio of over ${LIMITS.fullRankSize} items a matrix must be so exactly. Give its factors, as a quadratic`,
      );
    }
    parts.push(low.objective);
  }
  const numerator = scaled(parts[0], Rational.of(problem.sense === 'max' ? 1 : -1));
  return { direct: false, reduction: (constraints) => new RatioReduction(maximiser, numerator, parts[1], constraints) };
}

export async function prepareProblem(
  maximiser: Maximiser,
  problem: ParsedProblem,
  rank?: number,
): Promise<PreparedProblem> {
  const { body, sense } = problem;
  const orientation = sense === 'max' ? 1 : -1;
  if (body.kind === 'simple') return prepareSimple(maximiser, body, problem, rank);
  if (body.kind === 'statistic') {
    const sample = new Sample(body.a, body.b);
    const reduction: PreparedProblem['reduction'] = (constraints) =>
      statisticReduction(maximiser, sample, body.statistic, orientation, constraints);
    return {
      direct: body.statistic === 'covariance' && problem.constraints.k?.least === problem.constraints.k?.most,
      reduction,
    };
  }
  if (body.kind === 'point') {
    const reduction: PreparedProblem['reduction'] = ({ size }) => pointReduction(maximiser, body, size, orientation);
    return { direct: body.type !== 'depth' || body.at !== undefined, enumerable: true, reduction };
  }
  if (body.kind === 'two-means') {
    return {
      direct: false,
      enumerable: true,
      reduction: (constraints) => new TwoMeans(maximiser, body.columns, constraints),
    };
  }
  if (body.kind === 'fragility') {
    const sample = new Sample(body.a, body.b);
    return { direct: false, reduction: (constraints) => new Fragility(maximiser, sample, constraints) };
  }
  return prepareRatio(maximiser, body, problem);
}
