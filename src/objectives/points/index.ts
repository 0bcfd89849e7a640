// The types that choose a point: halfspaces, classify and depth. Each is the heaviest chamber of a central arrangement.
import { defineStep } from '../../backends/cpu/step.js';
import {
  appended,
  at,
  combine,
  fromIntegers,
  gather,
  signsOf,
  sumOfSizes,
  timesSigns,
  weightedSum,
  type IntVector,
} from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import type { Vector } from '../../input/numbers.js';
import type { PointBody } from '../../input/points.js';
import type { Maximiser } from '../../methods/index.js';
import { reduceHalfspaces, type ReducedHalfspaces } from '../../model/halfspaces.js';
import { requireWithinBound, wholeBound, type Candidate, type Outcome } from '../../model/outcome.js';
import { areSmall } from '../../model/smallness.js';
import type { SolveResult } from '../../types.js';
import type { Reduction, Watch } from '../reduction.js';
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

const ones = (size: number): Int32Array => new Int32Array(size).fill(1);
const vectorsOf = (columns: Vector[]): IntVector[] => columns.map(({ integers }) => integers);
const whole = (integers: IntVector): Vector => ({ integers, denominator: 1n });
const extended = ({ integers, denominator }: Vector, last: bigint): Vector => ({
  integers: appended(integers, last),
  denominator,
});

function halfspaces({ columns, weights, offsets }: PointBody & { type: 'halfspaces' }, orientation: bigint): Question {
  const signed = { ...weights, integers: combine(weights.integers.length, [orientation], [weights.integers]) };
  if (!offsets) return { columns, weights: signed, constant: 0n };
  // One more row, too heavy to lose, keeps the last coordinate positive.
  const heavy = sumOfSizes(weights.integers) + 1n;
  return {
    columns: [...columns.map((column) => extended(column, 0n)), extended(offsets, 1n)],
    weights: extended(signed, heavy),
    constant: -heavy,
    affine: true,
  };
}

function classify({ columns, weights, classes }: PointBody & { type: 'classify' }): Question {
  const sides = Int8Array.from(classes, (own) => 2 * own - 1);
  const signed = [...columns, whole(fromIntegers(ones(sides.length)))].map((column) => ({
    ...column,
    integers: timesSigns(column.integers, sides),
  }));
  return { columns: signed, weights, constant: -weightedSum(weights.integers, ones(sides.length)), countsRest: true };
}

function depth(columns: Vector[], size: number, centre: Rational[]): Question {
  const unit = fromIntegers(ones(size));
  const towards = columns.map(({ integers, denominator }, j) => ({
    integers: combine(size, [centre[j].numerator * denominator, -centre[j].denominator], [unit, integers]),
    denominator: denominator * centre[j].denominator,
  }));
  return { columns: towards, weights: whole(unit), constant: -BigInt(size), countsRest: true };
}

/** A point, and the signs of the question's rows there. */
export interface Located {
  signs: Int8Array;
  point: Rational[];
}

/** A short point next to `start`. Unless `hasty`, it is moved to the middle of its chamber. */
function locateNear(
  { columns, weights, affine = false }: Question,
  dimension: number,
  start: bigint[],
  hasty: boolean,
): Located {
  const size = weights.integers.length;
  let { point, signs } = offHyperplanes(vectorsOf(columns), size, start);
  // Only a point found before any search can lose the heavy row, and its opposite does not.
  if (affine && signs[size - 1] < 0) {
    signs = signs.map((sign) => -sign);
    point = point.map((entry) => -entry);
  }
  return { signs, point: shortWitness(columns, signs, affine, dimension, hasty ? point : undefined) };
}

/** A short point in the middle of a chamber where these rows have these signs. */
function locateWithin(question: Question, dimension: number, rows: Int32Array, sides: Int8Array): Located {
  const cone = question.columns.map(({ integers }) => timesSigns(gather(integers, rows), sides));
  return locateNear(question, dimension, pointInside(cone, rows.length), false);
}

const mergeRowsStep = defineStep('reduce halfspaces', reduceHalfspaces, (columns, weights) =>
  areSmall([...columns, weights]),
);
const witnessStep = defineStep('witness', locateWithin);

export const POINT_STEPS = [mergeRowsStep, witnessStep];

class PointReduction implements Reduction {
  /** Undefined until the search has been set up. */
  private reduced?: ReducedHalfspaces;
  private witness?: string[];

  constructor(
    private readonly maximiser: Maximiser,
    private readonly question: Question,
    private readonly dimension: number,
  ) {}

  async optimise(enough: Watch, gap?: number): Promise<Outcome> {
    return this.located(await this.search(enough, gap));
  }

  /** The outcome's point marks rows of the reduced model. It has none if a stop cuts off the set-up. */
  async search(enough?: Watch, gap?: number): Promise<Outcome> {
    const { maximiser } = this;
    const { columns, weights, constant } = this.question;
    const unit = Rational.of(1n, weights.denominator);
    const reduced = await maximiser.step(mergeRowsStep, vectorsOf(columns), weights.integers);
    this.reduced = reduced;
    if (!reduced) {
      const gains = Int32Array.from(signsOf(weights.integers), (sign) => Number(sign > 0));
      return { bound: unit.multiply(constant + weightedSum(weights.integers, gains)), finished: false, points: [] };
    }
    return maximiser.deepest(
      reduced.model,
      { unit, constant: unit.multiply(constant + reduced.constant) },
      { enough, gap },
    );
  }

  /** Finds a point for the rows that the search won, and reads the answer from that point. */
  async located(outcome: Outcome): Promise<Outcome> {
    const { weights, constant, affine = false, countsRest = false } = this.question;
    const { signs, point } = await this.locate(outcome.best);
    this.witness = point.slice(0, affine ? -1 : undefined).map(spellDecimal);
    const positive = Int32Array.from(signs, (sign) => Number(sign > 0));
    const value = Rational.of(constant + weightedSum(weights.integers, positive), weights.denominator);
    const x = positive.slice(0, affine ? -1 : undefined).map((own) => own ^ Number(countsRest));
    requireWithinBound(value, wholeBound(outcome));
    // The point may win more rows than the search counted, and so lie outside a shard's own part.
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
    // After a stop, the search's own direction must do. If it kept none, the sum of the rows that it won is a fair guess.
    const direction = best.direction ?? reduced.model.columns.map((column) => weightedSum(column, best.x));
    const start = origin.map((_, c) => direction.reduce((sum, entry, j) => sum + entry * reduced.axes[j][c], 0n));
    return locateNear(question, dimension, start, true);
  }
}

/** The last row in lexicographic order. It is a corner of the rows' hull, so only its own copies add to its depth. */
function lastRow(columns: Vector[], size: number): number {
  let last = 0;
  for (let row = 1; row < size; row++) {
    const differing = columns.find(({ integers }) => at(integers, row) !== at(integers, last));
    if (differing && at(differing.integers, row) > at(differing.integers, last)) last = row;
  }
  return last;
}

/** The depth of every row. The answer is the first of the deepest. */
function everyDepth(maximiser: Maximiser, columns: Vector[], size: number): Reduction {
  const depths = new Array<number | null>(size).fill(null);
  const upperBound = Rational.of(size);
  let deepest: { reduction: PointReduction; outcome: Outcome; depth: number } | undefined;
  let answer: PointReduction | undefined;

  const reductionAt = (row: number): PointReduction => {
    const centre = columns.map(({ integers, denominator }) => Rational.of(at(integers, row), denominator));
    return new PointReduction(maximiser, depth(columns, size, centre), columns.length);
  };

  /**
   * With no search, `offHyperplanes` starts from the origin and so gives each row the sign of its first nonzero entry.
   * That separates the last row from all that differ from it, so the count that it gives is that row's true depth.
   */
  const cornerRow = async (): Promise<Candidate> => {
    const row = lastRow(columns, size);
    answer = reductionAt(row);
    const { best } = await answer.located({ bound: Rational.ZERO, finished: false, points: [] });
    const value = best!.value.negate();
    depths[row] = value.toNumber();
    return { x: best!.x, value };
  };

  const deepestRow = async (): Promise<Candidate> => {
    if (!deepest) return cornerRow();
    answer = deepest.reduction;
    const { best, finished } = await answer.located(deepest.outcome);
    // A stop may leave the deepest row without a witness.
    return finished ? { x: best!.x, value: Rational.of(deepest.depth) } : cornerRow();
  };

  return {
    async optimise(watch) {
      for (let row = 0; row < size && (row === 0 || !maximiser.stopped); row++) {
        const reduction = reductionAt(row);
        const outcome = await reduction.search();
        if (!outcome.finished) break;
        const own = (depths[row] = -outcome.best!.value.toNumber());
        if (own > (deepest?.depth ?? 0)) deepest = { reduction, outcome, depth: own };
        watch(Rational.of(deepest!.depth), upperBound, { fraction: (row + 1) / size });
      }
      const bound = deepest && !depths.includes(null) ? Rational.of(deepest.depth) : upperBound;
      const best = await deepestRow();
      return { best, bound, finished: bound.compare(best.value) === 0, points: [] };
    },
    details: () => ({ ...answer?.details(), depths }),
  };
}

export function pointReduction(maximiser: Maximiser, body: PointBody, size: number, orientation: 1 | -1): Reduction {
  const { columns } = body;
  if (body.type === 'depth' && !body.at) return everyDepth(maximiser, columns, size);
  const question =
    body.type === 'depth'
      ? depth(columns, size, body.at!)
      : body.type === 'classify'
        ? classify(body)
        : halfspaces(body, BigInt(orientation));
  return new PointReduction(maximiser, question, columns.length);
}
