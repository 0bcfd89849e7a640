// What the types that choose a point share. Each asks for the chamber of a central arrangement whose positive rows
// weigh most.
import { defineStep } from '../../backends/cpu/step.js';
import { fromIntegers, gather, signsOf, timesSigns, weightedSum, type IntVector } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import type { ItemReader } from '../../input/items.js';
import type { Vector } from '../../input/numbers.js';
import type { Maximiser, Request } from '../../methods/index.js';
import { reduceHalfspaces, type ReducedHalfspaces } from '../../model/halfspaces.js';
import { requireWithinBound, wholeBound, type Candidate, type Outcome } from '../../model/outcome.js';
import { areSmall } from '../../model/smallness.js';
import type { SolveResult } from '../../types.js';
import type { PreparedProblem, Reduction, Watch } from '../reduction.js';
import { offHyperplanes, pointInside, shortWitness, spellDecimal } from './witness.js';

/** Maximise (constant + the weight of the positive rows) / the weights' denominator. */
export interface Question {
  columns: Vector[];
  weights: Vector;
  constant: bigint;
  /** Whether the last row and column stand for a last coordinate of 1, and not for the problem's own. */
  affine?: boolean;
  /** Whether the value counts the rows that are not positive. */
  countsRest?: boolean;
}

const vectorsOf = (columns: Vector[]): IntVector[] => columns.map(({ integers }) => integers);

export function ones(size: number): Vector {
  return { integers: fromIntegers(new Int8Array(size).fill(1)), denominator: 1n };
}

/** The key `weights`, which gives every row the weight 1 if it is left out. */
export function readWeights(value: unknown, items: ItemReader): Vector {
  return value === undefined ? ones(items.size!) : items.vector(value, 'weights');
}

/** A problem that is one question. `dimension` is the number of coordinates that the problem's own rows have. */
export function oneQuestion(maximiser: Maximiser, question: Question, dimension: number): PreparedProblem {
  return { direct: true, reduction: () => new PointReduction(maximiser, question, dimension) };
}

/** A point, and the signs of the question's rows there. */
export interface Located {
  signs: Int8Array;
  point: Rational[];
}

/**
 * A point of short decimals in a chamber that touches `start`. Unless `hasty`, it is moved to the middle of that
 * chamber.
 */
function locateNear(
  { columns, weights, affine = false }: Question,
  dimension: number,
  start: bigint[],
  hasty: boolean,
): Located {
  const size = weights.integers.length;
  let { point, signs } = offHyperplanes(vectorsOf(columns), size, start);
  // The last row keeps the last coordinate positive. Only a guess can have it negative, and the opposite point then
  // serves.
  if (affine && signs[size - 1] < 0) {
    signs = signs.map((sign) => -sign);
    point = point.map((entry) => -entry);
  }
  return { signs, point: shortWitness(columns, signs, affine, dimension, hasty ? point : undefined) };
}

/** A point of short decimals in the middle of a chamber where these rows have these signs. */
function locateWithin(question: Question, dimension: number, rows: Int32Array, sides: Int8Array): Located {
  const cone = question.columns.map(({ integers }) => timesSigns(gather(integers, rows), sides));
  return locateNear(question, dimension, pointInside(cone, rows.length), false);
}

export const mergeRowsStep = defineStep('reduce halfspaces', reduceHalfspaces, (columns, weights) =>
  areSmall([...columns, weights]),
);
export const witnessStep = defineStep('witness', locateWithin);

export class PointReduction implements Reduction {
  /** Undefined until the search has been set up. */
  private reduced?: ReducedHalfspaces;
  private witness?: string[];

  constructor(
    private readonly maximiser: Maximiser,
    private readonly question: Question,
    private readonly dimension: number,
  ) {}

  async optimise(enough: Watch, gap?: number): Promise<Outcome> {
    return this.located(await this.search({ enough, gap }));
  }

  /**
   * The `x` of the outcome's best marks the positive rows of the reduced model. There is no best if a stop cuts off the
   * set-up.
   */
  async search(request: Request = {}): Promise<Outcome> {
    const { maximiser } = this;
    const { columns, weights, constant } = this.question;
    const unit = Rational.of(1n, weights.denominator);
    const reduced = await maximiser.step(
      mergeRowsStep,
      vectorsOf(columns),
      weights.integers,
      maximiser.needsLegacyModels(),
    );
    this.reduced = reduced;
    if (!reduced) {
      const gains = Int32Array.from(signsOf(weights.integers), (sign) => Number(sign > 0));
      return { bound: unit.multiply(constant + weightedSum(weights.integers, gains)), finished: false, points: [] };
    }
    const scale = { unit, constant: unit.multiply(constant + reduced.constant) };
    const outcome = await maximiser.deepest(reduced.model, scale, request);
    // An earlier release's shards may list the same first cells, but in other coordinates. They must not merge with these.
    if (!outcome.division || !reduced.differsFromLegacy) return outcome;
    return { ...outcome, division: { ...outcome.division, basis: `${outcome.division.basis} version 3` } };
  }

  /** Finds a point at which the rows that the search marked are positive, and reads the answer from that point. */
  async located(outcome: Outcome): Promise<Outcome> {
    const { weights, constant, affine = false, countsRest = false } = this.question;
    const { signs, point } = await this.locate(outcome.best);
    this.witness = point.slice(0, affine ? -1 : undefined).map(spellDecimal);
    const positive = Int32Array.from(signs, (sign) => Number(sign > 0));
    const value = Rational.of(constant + weightedSum(weights.integers, positive), weights.denominator);
    const x = positive.slice(0, affine ? -1 : undefined).map((own) => own ^ Number(countsRest));
    requireWithinBound(value, wholeBound(outcome));
    // The point may have more positive rows than the search counted, and so lie outside a shard's own part.
    const bound = outcome.bound!.max(value);
    return { ...outcome, best: { value, x }, bound, finished: outcome.finished && bound.compare(value) === 0 };
  }

  details(): Partial<SolveResult> {
    return { witness: this.witness };
  }

  private async locate(best: Candidate | undefined): Promise<Located> {
    const { maximiser, question, dimension, reduced } = this;
    const origin = question.columns.map(() => 0n);
    if (!best || !reduced) return locateNear(question, dimension, origin, true);
    const rows = reduced.members.filter((_, m) => best.x[m]);
    const sides = reduced.facing.filter((_, m) => best.x[m]);
    const polished = await maximiser.step(witnessStep, question, dimension, rows, sides);
    if (polished) return polished;
    // After a stop, the search's own direction must do. If it kept none, the sum of its positive rows is a fair guess.
    const direction = best.direction ?? reduced.model.columns.map((column) => weightedSum(column, best.x));
    const start = origin.map((_, c) => direction.reduce((sum, entry, j) => sum + entry * reduced.axes[j][c], 0n));
    return locateNear(question, dimension, start, true);
  }
}
