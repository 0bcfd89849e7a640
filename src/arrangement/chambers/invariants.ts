// What follows from the numbers of bases by their free rows: the count of chambers, and the characteristic polynomial.
import { abs } from '../../exact/bigint.js';
import { copies, type Reduced } from '../reduce.js';

/** A basis with f free rows stands for 2^f chambers. */
export function chamberCount(arrangement: Reduced, byFreeRows: readonly number[]): bigint {
  return (
    byFreeRows.reduce((sum, bases, free) => sum + (BigInt(bases) << BigInt(free)), 0n) * BigInt(copies(arrangement))
  );
}

/**
 * The coefficients from t^d down. With row 0, which is always free, the numbers of bases by free rows are the
 * coefficients of the Tutte polynomial T(x, 0), and χ(t) = ±t^(d − rank) T(1 − t, 0). For an affine arrangement that is
 * the cone's polynomial, which has one factor t − 1 more. It is linear in the numbers, so shards' polynomials add up.
 */
export function characteristicPolynomial(arrangement: Reduced, byFreeRows: readonly number[]): bigint[] {
  const { dimension, affine, rank } = arrangement;
  const degree = rank - Number(affine);
  const polynomial = new Array<bigint>(dimension + 1).fill(0n);
  byFreeRows.forEach((bases, free) => {
    const power = free + copies(arrangement) - 1;
    if (bases === 0) return;
    // Adds ±bases · (1 − t)^power, a binomial coefficient at a time.
    let term = BigInt(degree % 2 ? -bases : bases);
    for (let k = 0; k <= power; k++) {
      polynomial[degree - k] += term;
      term = (-term * BigInt(power - k)) / BigInt(k + 1);
    }
  });
  return polynomial;
}

/** By Zaslavsky's theorem, |χ(1)| chambers are bounded within the span of the normals. */
export function boundedCount(polynomial: readonly bigint[]): bigint {
  return abs(polynomial.reduce((sum, coefficient) => sum + coefficient, 0n));
}
