// The type `two-means`: the best split of some rows into two clusters. It is a ratio, so Dinkelbach's loop solves it.
import { min } from '../exact/bigint.js';
import { allOnes, combine, fromIntegers, innerProduct, weightedSum } from '../exact/int-vector.js';
import { Rational } from '../exact/rational.js';
import { zeroRow } from '../exact/rational-matrix.js';
import { readColumns } from '../input/items.js';
import type { Vector } from '../input/numbers.js';
import type { Maximiser } from '../methods/index.js';
import { isFeasible, type Constraints } from '../model/domain.js';
import { objectiveOf, type Objective } from '../model/objective.js';
import type { Candidate, Outcome } from '../model/outcome.js';
import type { ProblemFile, SolveResult } from '../types.js';
import { namesIn, selectionLines, short, type Line } from './description.js';
import { maximiseFraction, type Fraction } from './dinkelbach.js';
import { ROWS, rowsOf, type ProblemType } from './problem-type.js';
import type { Listing, Reduction, Watch } from './reduction.js';

export const twoMeans: ProblemType<{ kind: 'two-means'; columns: Vector[] }> = {
  name: 'two-means',
  summary: 'the best split of the rows into two clusters',
  definition: 'The best split of the rows into two clusters.',
  keys: { points: ROWS },
  required: ['points'],
  chooses: 'rows',
  fixedSense: () => 'min',
  read: ({ points }, items) => ({ kind: 'two-means', columns: readColumns(points, 'points', items, 2) }),
  table: { holds: 'observations', keysFrom: (columns) => ({ points: rowsOf(columns) }) },
  prepare: (maximiser, { body }) => ({
    direct: false,
    enumerable: true,
    reduction: (constraints) => new TwoMeans(maximiser, body.columns, constraints),
  }),
  describe: (result, file) => [...selectionLines(result), ...clusterLines(result, file)],
  demo: {
    example: 'Two clusters: shops',
    table: 'points to cluster',
    measure: 'squared distance to the two centres',
    plot: {
      question: 'The best two clusters',
      measure: 'squared distance to the centres',
      legend: ['one cluster', 'the other', '', ''],
      column: 'cluster',
    },
  },
};

function clusterLines({ clusters = [] }: SolveResult, file: ProblemFile): Line[] {
  const { columns } = namesIn(file);
  return clusters.map(({ size, centre }, c) => {
    const coordinates = centre.map((value, j) => (columns ? `${columns[j]} ` : '') + short(value));
    return [c === 0 ? 'cluster' : 'the rest', `${size} rows around ${coordinates.join(', ')}`];
  });
}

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
  private readonly total: Rational;
  private readonly constraints: Constraints;

  constructor(
    private readonly maximiser: Maximiser,
    private readonly columns: Vector[],
    given: Constraints,
  ) {
    const size = BigInt(given.size);
    this.size = size;
    this.all = allOnes(given.size);
    const ones = fromIntegers(this.all);
    const centred = columns.map(({ integers }) =>
      combine(given.size, [size, -weightedSum(integers, this.all)], [integers, ones]),
    );
    this.vectors = [...centred, ones];
    this.total = centred.reduce(
      (sum, vector, j) => sum.add(Rational.of(innerProduct(vector, vector), (size * columns[j].denominator) ** 2n)),
      Rational.ZERO,
    );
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
    const { vectors, columns, size } = this;
    const k = weightedSum(vectors.at(-1)!, x);
    if (k === 0n || k === size) return undefined;
    const gains = columns.map(({ denominator }, j) =>
      Rational.of(weightedSum(vectors[j], x) ** 2n, size * denominator ** 2n * k * (size - k)),
    );
    return gains.reduce((sum, gain) => sum.add(gain), this.total.negate());
  }

  details({ x }: Candidate): Partial<SolveResult> {
    const clusters = [x, x.map((taken) => 1 - taken)].map((part) => {
      const size = part.reduce((sum, taken) => sum + taken, 0);
      return {
        size,
        centre: this.columns.map(({ integers, denominator }) =>
          Rational.of(weightedSum(integers, part), denominator * BigInt(size)).toNumber(),
        ),
      };
    });
    return { clusters };
  }

  /** A selection and its complement are the same split. If both are feasible, this takes the one that has row 0. */
  private candidate(x: Int32Array): Candidate {
    const other = x.map((taken) => 1 - taken);
    return { x: other[0] && isFeasible(this.constraints, other) ? other : x, value: this.valueAt(x)! };
  }

  private excessOver(gain: Rational): Objective {
    const { columns, vectors, size } = this;
    const weights = [...columns.map(({ denominator }) => Rational.of(1n, size * denominator ** 2n)), gain];
    const form = weights.map((weight, j) => zeroRow(vectors.length).with(j, weight));
    return objectiveOf(vectors, { form, linear: zeroRow(vectors.length).with(-1, gain.multiply(-size)) });
  }
}
