// The type `two-means`: the best split of some rows into two clusters. It is a ratio, so Dinkelbach's loop solves it.
import { InputError } from '../../errors.js';
import { min } from '../../exact/bigint.js';
import { allOnes, combine, fromIntegers, innerProduct, weightedSum } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import { zeroRow } from '../../exact/rational-matrix.js';
import { readColumns } from '../../input/items.js';
import { describe, type Vector } from '../../input/numbers.js';
import type { Maximiser } from '../../methods/index.js';
import { isFeasible, type Constraints } from '../../model/domain.js';
import { objectiveOf, type Objective } from '../../model/objective.js';
import type { Candidate, Outcome } from '../../model/outcome.js';
import type { SolveResult } from '../../types.js';
import { selectionLines } from '../description.js';
import { maximiseFraction, type Fraction } from '../dinkelbach.js';
import { ROWS, rowsOf, type ProblemType } from '../problem-type.js';
import type { Listing, Reduction, Watch } from '../reduction.js';
import { applyCentres, clusterFigure, clusterLines, memberships, weightFor } from './answer.js';

interface Body {
  kind: 'two-means';
  columns: Vector[];
  scale?: true;
}

export const twoMeans: ProblemType<Body> = {
  name: 'two-means',
  summary: 'the best split of the rows into two clusters (--scale)',
  definition:
    'The best split of the rows into two clusters. With scale, each column is divided by its standard deviation.',
  keys: { points: ROWS, scale: { type: 'boolean' } },
  required: ['points'],
  chooses: 'rows',
  fixedSense: () => 'min',
  read({ points, scale = false }, items) {
    if (typeof scale !== 'boolean') throw new InputError(`scale must be true or false, not ${describe(scale)}`);
    return { kind: 'two-means', columns: readColumns(points, 'points', items, 2), ...(scale && { scale }) };
  },
  table: { holds: 'observations', needsEveryCategory: true, keysFrom: (columns) => ({ points: rowsOf(columns) }) },
  prepare(maximiser, { body }, { k }) {
    if (k === 2)
      maximiser.warn(
        'k = 2 asks for a cluster of two rows. There are always two clusters; leave out k for the best split',
      );
    return { direct: false, enumerable: true, reduction: (constraints) => new TwoMeans(maximiser, body, constraints) };
  },
  describe: (result, file) => [...selectionLines(result), ...clusterLines(result, file)],
  measure: 'squared distance to the two centres',
  annotate: memberships,
  apply: applyCentres,
  figure: clusterFigure,
  demo: { example: 'Two clusters: shops', table: 'points to cluster', question: 'The best two clusters' },
};

/**
 * Let k of the n rows be selected, and let z be their sum less k times the mean of all rows. The split lowers the total
 * sum of squares by its gain, n |z|² / (k (n − k)). So it gains more than λ exactly where n |z|² + λ k² − λ n k is
 * positive. That is convex in z and k together, and one search covers every size. Values are minus the clusters' sum of
 * squares.
 */
class TwoMeans implements Reduction {
  private readonly size: bigint;
  private readonly all: Int32Array;
  /**
   * Each column, centred and multiplied by n to keep it whole. The last vector is all ones, and counts the selected
   * rows.
   */
  private readonly vectors: Objective['vectors'];
  private readonly columns: Vector[];
  /** Set if the columns are scaled. */
  private readonly variances?: Rational[];
  /** What the square of an entry of each column's vector adds to a squared distance, times n. */
  private readonly weights: Rational[];
  private readonly total: Rational;
  private readonly constraints: Constraints;

  constructor(
    private readonly maximiser: Maximiser,
    { columns, scale }: Body,
    given: Constraints,
  ) {
    const size = BigInt(given.size);
    this.size = size;
    this.columns = columns;
    this.all = allOnes(given.size);
    const ones = fromIntegers(this.all);
    const centred = columns.map(({ integers }) =>
      combine(given.size, [size, -weightedSum(integers, this.all)], [integers, ones]),
    );
    this.vectors = [...centred, ones];
    const squares = centred.map((vector) => innerProduct(vector, vector));
    const plain = columns.map(({ denominator }) => Rational.of(1n, size * denominator ** 2n));
    const variances = scale && plain.map((weight, j) => weight.multiply(squares[j]).divide(size * size));
    this.variances = variances;
    this.weights = variances ? plain.map((weight, j) => weight.multiply(weightFor(variances[j]))) : plain;
    this.total = this.weights
      .reduce((sum, weight, j) => sum.add(weight.multiply(squares[j])), Rational.ZERO)
      .divide(size);
    const { least = 1, most = given.size } = given.k ?? {};
    this.constraints = { ...given, k: { least: Math.max(1, least), most: Math.min(given.size - 1, most) } };
  }

  async optimise(watch: Watch): Promise<Outcome> {
    const { maximiser, constraints, total, size } = this;
    const { least, most } = constraints.k!;
    if (least > most) return { finished: true, points: [] };
    const start = await maximiser.maximise(this.excessOver(Rational.ZERO), constraints, {
      enough: (gain) => gain !== undefined,
    });
    if (!start.best) return { finished: start.finished, points: [] };
    // An empty cluster gains 0, so it is never a better split, and a search with no limits on k is quicker.
    const allowsEverySplit = least === 1 && most === constraints.size - 1;
    const denominatorAt = (k: number): bigint => BigInt(k) * (size - BigInt(k));
    const fraction: Fraction = {
      constraints: allowsEverySplit ? { ...constraints, k: undefined } : constraints,
      excessOver: (value) => this.excessOver(value.add(total)),
      candidateAt: (x) => this.candidate(x),
      // k (n − k) is concave, so it is least at an end of the range of k.
      leastDenominator: Rational.of(min(denominatorAt(least), denominatorAt(most))),
      enoughShare: Rational.of(1, 8),
      upperBound: Rational.ZERO,
    };
    return maximiseFraction(maximiser, fraction, this.candidate(start.best.x), watch);
  }

  optima(value: Rational, limit: number): Promise<Listing> {
    return this.maximiser.maximise(this.excessOver(value.add(this.total)), this.constraints, {
      aim: 'optima',
      cutoff: Rational.ZERO,
      limit,
    });
  }

  valueAt(x: Int32Array): Rational | undefined {
    const { vectors, weights, size } = this;
    const k = weightedSum(vectors.at(-1)!, x);
    if (k === 0n || k === size) return undefined;
    const gains = weights.map((weight, j) => weight.multiply(weightedSum(vectors[j], x) ** 2n).divide(k * (size - k)));
    return gains.reduce((sum, gain) => sum.add(gain), this.total.negate());
  }

  details({ x }: Candidate): Partial<SolveResult> {
    const clusters = [x, x.map((taken) => 1 - taken)].map((part) => {
      const size = part.reduce((sum, taken) => sum + taken, 0);
      const centre = this.columns.map(({ integers, denominator }) =>
        Rational.of(weightedSum(integers, part), denominator * BigInt(size)),
      );
      return { size, centre: centre.map((mean) => mean.toNumber()), exactCentre: centre.map(String) };
    });
    return { clusters, variances: this.variances?.map(String) };
  }

  /** A selection and its complement are the same split. If both are feasible, this takes the one that has row 0. */
  private candidate(x: Int32Array): Candidate {
    const other = x.map((taken) => 1 - taken);
    return { x: other[0] && isFeasible(this.constraints, other) ? other : x, value: this.valueAt(x)! };
  }

  private excessOver(gain: Rational): Objective {
    const { vectors, size } = this;
    const weights = [...this.weights, gain];
    const form = weights.map((weight, j) => zeroRow(vectors.length).with(j, weight));
    return objectiveOf(vectors, { form, linear: zeroRow(vectors.length).with(-1, gain.multiply(-size)) });
  }
}
