// The types that choose a point: halfspaces, classify and depth. Each is the heaviest chamber of a central arrangement.
import { abs } from '../../exact/bigint.js';
import {
  at,
  combine,
  fromIntegers,
  gather,
  timesSigns,
  toBigInts,
  weightedSum,
  type IntVector,
} from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import type { Vector } from '../../input/numbers.js';
import type { PointBody } from '../../input/points.js';
import type { Maximiser } from '../../methods/index.js';
import { reduceHalfspaces, type ReducedHalfspaces } from '../../model/halfspaces.js';
import type { Outcome } from '../../model/outcome.js';
import type { SolveResult } from '../../types.js';
import type { Reduction, Watch } from '../reduction.js';
import { pointInside, shortWitness, signsNear, spellDecimal } from './witness.js';

/** Maximise (constant + the weight of the positive rows) / the weights' denominator. */
interface Question {
  columns: Vector[];
  weights: Vector;
  constant: bigint;
  /** Whether the last row and column stand for a last coordinate of 1, and not for the problem's own. */
  affine?: boolean;
  /** Whether the value counts the rows that are not positive. */
  countsRest?: boolean;
}

const ones = (size: number): Int32Array => new Int32Array(size).fill(1);
const whole = (integers: IntVector): Vector => ({ integers, denominator: 1n });
const appended = ({ integers, denominator }: Vector, last: bigint): Vector => ({
  integers: fromIntegers([...toBigInts(integers), last]),
  denominator,
});

function halfspaces({ columns, weights, offsets }: PointBody & { type: 'halfspaces' }, orientation: bigint): Question {
  const signed = { ...weights, integers: combine(weights.integers.length, [orientation], [weights.integers]) };
  if (!offsets) return { columns, weights: signed, constant: 0n };
  // One more row, too heavy to lose, keeps the last coordinate positive.
  const heavy = toBigInts(weights.integers).reduce((sum, weight) => sum + abs(weight), 1n);
  return {
    columns: [...columns.map((column) => appended(column, 0n)), appended(offsets, 1n)],
    weights: appended(signed, heavy),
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

class PointReduction implements Reduction {
  private readonly reduced: ReducedHalfspaces;
  private readonly vectors: IntVector[];
  private witness?: string[];

  constructor(
    private readonly maximiser: Maximiser,
    private readonly question: Question,
    private readonly dimension: number,
  ) {
    this.vectors = question.columns.map(({ integers }) => integers);
    this.reduced = reduceHalfspaces(this.vectors, question.weights.integers);
  }

  async optimise(enough: Watch, gap?: number): Promise<Outcome> {
    return this.located(await this.search(enough, gap));
  }

  search(enough?: Watch, gap?: number): Promise<Outcome> {
    const { reduced, question } = this;
    const unit = Rational.of(1n, question.weights.denominator);
    return this.maximiser.deepest(
      reduced.model,
      { unit, constant: unit.multiply(question.constant + reduced.constant) },
      { enough, gap },
    );
  }

  /** Finds a point for the rows that the search won, and reads the answer from that point. */
  located(outcome: Outcome): Outcome {
    const { vectors, reduced } = this;
    const { columns, weights, constant, affine = false, countsRest = false } = this.question;
    const size = weights.integers.length;
    const won = [...reduced.members.keys()].filter((m) => outcome.best!.x[m]);
    const sides = Int8Array.from(won, (m) => reduced.facing[m]);
    const cone = vectors.map((vector) =>
      timesSigns(
        gather(
          vector,
          won.map((m) => reduced.members[m]),
        ),
        sides,
      ),
    );
    let signs = signsNear(vectors, size, pointInside(cone, won.length));
    // Only a point found before any search can lose the heavy row, and its opposite does not.
    if (affine && signs[size - 1] < 0) signs = signs.map((sign) => -sign);
    const point = shortWitness(columns, signs, affine, this.dimension);
    this.witness = point.slice(0, affine ? -1 : undefined).map(spellDecimal);
    const positive = Int32Array.from(signs, (sign) => Number(sign > 0));
    const value = Rational.of(constant + weightedSum(weights.integers, positive), weights.denominator);
    const x = positive.slice(0, affine ? -1 : undefined).map((own) => own ^ Number(countsRest));
    return { ...outcome, best: { value, x }, bound: outcome.bound?.max(value) };
  }

  details(): Partial<SolveResult> {
    return { witness: this.witness };
  }
}

/** The depth of every row. The answer is the first of the deepest. */
function everyDepth(maximiser: Maximiser, columns: Vector[], size: number): Reduction {
  const depths = new Array<number | null>(size).fill(null);
  let deepest: { reduction: PointReduction; outcome: Outcome; depth: number } | undefined;
  return {
    async optimise(watch) {
      const ceiling = Rational.of(size);
      for (let row = 0; row < size && (row === 0 || !maximiser.stopped); row++) {
        const centre = columns.map(({ integers, denominator }) => Rational.of(at(integers, row), denominator));
        const reduction = new PointReduction(maximiser, depth(columns, size, centre), columns.length);
        const outcome = await reduction.search();
        if (!outcome.finished) break;
        const own = (depths[row] = -outcome.best!.value.toNumber());
        if (own > (deepest?.depth ?? 0)) deepest = { reduction, outcome, depth: own };
        watch(Rational.of(deepest!.depth), ceiling, { fraction: (row + 1) / size });
      }
      const finished = !depths.includes(null);
      const best = deepest && {
        x: deepest.reduction.located(deepest.outcome).best!.x,
        value: Rational.of(deepest.depth),
      };
      return { best, bound: finished ? best?.value : ceiling, finished, points: [] };
    },
    details: () => ({ ...deepest?.reduction.details(), depths }),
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
