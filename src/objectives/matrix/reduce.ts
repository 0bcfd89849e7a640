// Rewrites xᵀ q x as an objective of low rank: exactly if it can, and otherwise with a bounded residual.
import { dot } from '../../exact/bigint.js';
import { at, combine, fromIntegers, slice, toUnitFloats, type IntVector } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import { scaleRow } from '../../exact/rational-matrix.js';
import type { Vector } from '../../input/numbers.js';
import { LIMITS } from '../../limits.js';
import { objectiveOf, sum, type Objective } from '../../model/objective.js';
import { approximate, type Residual } from './approximate.js';
import { factorExactly, rowWeights, type LowRank } from './factor.js';
import { apparentRank } from './spectrum.js';

/** xᵀ q x as a low-rank objective. With a residual, the two differ by xᵀ E x for an E within those bounds. */
export interface ReducedMatrix {
  objective: Objective;
  rank: number;
  residual?: Residual;
}

/** A small matrix of higher rank is quicker to search as it stands. */
const MOST_RANK_OF_SMALL = 8;
const MOST_DETECTED_RANK = 16;

/** q + qᵀ, with its diagonal set to 0. */
export function plusTranspose(q: IntVector, size: number): IntVector {
  const limbs = q.limbs.map((limb) => {
    const transposed = new Int32Array(limb.length);
    for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) transposed[i * size + j] = limb[j * size + i];
    return transposed;
  });
  const pairs = combine(q.length, [1n, 1n], [q, { length: q.length, limbs }]);
  for (const limb of pairs.limbs) for (let i = 0; i < size; i++) limb[i * size + i] = 0;
  return slice(pairs, 0, pairs.length);
}

/** The matrix as a form of full rank, with one feature for each item. */
function asItStands(pairs: IntVector, size: number): LowRank {
  const indices = Array.from({ length: size }, (_, i) => i);
  return {
    vectors: indices.map((i) => fromIntegers(indices.map((j) => Number(i === j)))),
    form: indices.map((i) => indices.map((j) => Rational.of(at(pairs, i * size + j)))),
  };
}

/**
 * xᵀ q x, given the factors of q + qᵀ. Their diagonal is not that of q. Since x² = x the difference is a linear term,
 * and for spins, whose squares are 1, it is a constant.
 */
function withDiagonal(lowRank: LowRank, { integers, denominator }: Vector, size: number, spin: boolean): Objective {
  const { unit, weightsAt } = rowWeights(lowRank);
  const corrections = Array.from({ length: size }, (_, i) => {
    const own = dot(
      weightsAt(i),
      lowRank.vectors.map((vector) => at(vector, i)),
    );
    return 2n * at(integers, i * size + i) * unit.denominator - own * unit.numerator;
  });
  const half = Rational.of(1n, 2n * denominator);
  const scale = half.divide(unit.denominator);
  const diagonal = spin
    ? objectiveOf([], { constant: scale.multiply(corrections.reduce((total, entry) => total + entry, 0n)) })
    : objectiveOf([fromIntegers(corrections)], { linear: [scale] });
  return sum(objectiveOf(lowRank.vectors, { form: lowRank.form.map((row) => scaleRow(row, half)) }), diagonal);
}

/** The rank of an approximation. With "exact" there is none, and a matrix is taken as it stands if it must be. */
export type Rank = number | 'exact';

/** Undefined if the matrix is neither small nor near a low rank. */
export function reduceMatrix(q: Vector, size: number, spin: boolean, asked?: Rank): ReducedMatrix | undefined {
  const pairs = plusTranspose(q.integers, size);
  const wantedRank = asked === 'exact' ? undefined : asked;
  const small = size <= LIMITS.fewItems;
  const most = Math.min((size - 1) >> 1, small ? MOST_RANK_OF_SMALL : (wantedRank ?? LIMITS.rank));
  const mayStand =
    small || size <= (asked === 'exact' ? LIMITS.fullRankSize : asked === undefined ? LIMITS.someItems : 0);
  const exact = factorExactly(pairs, size, most) ?? (mayStand ? asItStands(pairs, size) : undefined);
  if (exact) return { objective: withDiagonal(exact, q, size, spin), rank: exact.vectors.length };

  const { floats, exponent } = toUnitFloats(pairs);
  const half = Rational.of(1n, 2n * q.denominator);
  const rank = wantedRank ?? apparentRank(floats, size, Math.min(MOST_DETECTED_RANK, Math.floor(size / 3)));
  if (rank === undefined) return undefined;
  const { residual, ...lowRank } = approximate(floats, exponent, size, Math.min(rank, size));
  const [above, below, largest] = scaleRow([residual.above, residual.below, residual.largest], half);
  return { objective: withDiagonal(lowRank, q, size, spin), rank, residual: { above, below, largest } };
}
