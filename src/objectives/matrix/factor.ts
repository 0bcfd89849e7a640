// Factors a symmetric matrix exactly, if some choice of its diagonal gives it a low rank.
import { dot, lcm } from '../../exact/bigint.js';
import { at, combine, factorOut, IntVectorBuilder, isZero, slice, type IntVector } from '../../exact/int-vector.js';
import { apply, invert, rowDot, type Matrix } from '../../exact/rational-matrix.js';
import { Rational, toIntegers } from '../../exact/rational.js';
import { ModularMatrix, type Skeleton } from './skeleton.js';

/** The matrix Σ form[a][b] · vectors[a] vectors[b]ᵀ. */
export interface LowRank {
  vectors: IntVector[];
  form: Matrix;
}

/**
 * A prime that happens to divide a minor hides part of the rank. The exact check then fails, and the next prime is
 * tried.
 */
const PRIMES = [67_108_859, 67_108_837];

function rowOf(pairs: IntVector, size: number, i: number, start = 0): IntVector {
  return slice(pairs, i * size + start, (i + 1) * size);
}

/** The diagonal entry that keeps the rank of a skeleton with rows I and columns J: Q[i, J] Q[I, J]⁻¹ Q[I, i]. */
function diagonalEntry(pairs: IntVector, size: number, { rows, columns }: Skeleton, i: number): Rational {
  const entry = (row: number, column: number): Rational => Rational.of(at(pairs, row * size + column));
  const inverse = invert(rows.map((row) => columns.map((column) => entry(row, column))))!;
  return rowDot(
    columns.map((column) => entry(i, column)),
    apply(
      inverse,
      rows.map((row) => entry(row, i)),
    ),
  );
}

/** If the rows R at the indices I are a basis of a symmetric matrix, then the matrix is Rᵀ R[:, I]⁻¹ R. */
function fromRows(pairs: IntVector, size: number, rows: number[], diagonal: Rational[]): LowRank | undefined {
  const scale = diagonal.reduce((common, entry) => lcm(common, entry.denominator), 1n);
  const completed = rows.map((i, k) => {
    const unit = new IntVectorBuilder(size);
    unit.setSmall(i, 1);
    const change = diagonal[k].multiply(scale).numerator - scale * at(pairs, i * size + i);
    return factorOut(combine(size, [scale, change], [rowOf(pairs, size, i), unit]));
  });
  const inverse = invert(
    completed.map(({ divisor, quotient }) => rows.map((j) => Rational.of(divisor * at(quotient, j)))),
  );
  const form = inverse?.map((row, a) =>
    row.map((entry, b) => entry.multiply(completed[a].divisor * completed[b].divisor).divide(scale)),
  );
  return form && { vectors: completed.map(({ quotient }) => quotient), form };
}

/** The form's weights on the vectors for each row: row i of the matrix is unit · Σ weightsAt(i)[a] · vectors[a]. */
export function rowWeights({ vectors, form }: LowRank): { unit: Rational; weightsAt(i: number): bigint[] } {
  const { integers, unit } = toIntegers(form.flat());
  const rows = form.map((_, a) => integers.slice(a * form.length, (a + 1) * form.length));
  return {
    unit,
    weightsAt(i) {
      const column = vectors.map((vector) => at(vector, i));
      return rows.map((row) => dot(row, column));
    },
  };
}

/** Whether the factors give every entry above the diagonal, in exact arithmetic. */
function reproduces(lowRank: LowRank, pairs: IntVector, size: number): boolean {
  const { unit, weightsAt } = rowWeights(lowRank);
  for (let i = 0; i + 1 < size; i++) {
    const weights = [...weightsAt(i).map((weight) => weight * unit.numerator), -unit.denominator];
    const tails = [...lowRank.vectors.map((vector) => slice(vector, i + 1, size)), rowOf(pairs, size, i, i + 1)];
    if (!isZero(combine(size - i - 1, weights, tails))) return false;
  }
  return true;
}

/** A matrix of rank at most `most` that equals the symmetric `pairs` off the diagonal, checked at every entry. */
export function factorExactly(pairs: IntVector, size: number, most: number): LowRank | undefined {
  for (const prime of PRIMES) {
    const matrix = new ModularMatrix(pairs, size, prime);
    const main = matrix.skeleton(most + 1);
    if (main.rows.length > most) return undefined;
    // The diagonal at the skeleton's own indices needs another skeleton, which leaves the index out.
    const own = new Map([...main.rows, ...main.columns].map((i) => [i, matrix.skeleton(main.rows.length, i)]));
    const rows = matrix.independentRows((i) => (own.get(i) ?? main).diagonalAt(i), most + 1);
    if (rows.length > most) continue;
    const lowRank = fromRows(
      pairs,
      size,
      rows,
      rows.map((i) => diagonalEntry(pairs, size, own.get(i) ?? main, i)),
    );
    if (lowRank && reproduces(lowRank, pairs, size)) return lowRank;
  }
  return undefined;
}
