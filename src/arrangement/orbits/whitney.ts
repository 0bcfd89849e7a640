// Holds Whitney numbers modulo small primes, and turns them into the characteristic polynomial. The r-th Whitney number
// is the sum of |μ| over the flats of rank r. Its terms reach it as fractions, which residues hold exactly.
import { binomial } from '../subsets.js';
import { isPrime } from './lattice.js';

/** The moduli are the largest primes under 2^16. They exceed this, so every denominator has an inverse. */
export const MOST_HYPERPLANES = 2 ** 15;
/** The SIMD loops and the kernel take the moduli this many at a time. */
const LANES = 8;

/** The shape of an arrangement, which says how its Whitney numbers make its polynomial. */
export interface Shape {
  /** The distinct hyperplanes, with that at infinity if the arrangement is affine. */
  hyperplanes: number;
  rank: number;
  dimension: number;
  affine: boolean;
}

/** For each rank under the arrangement's own, a residue for each modulus. */
export type WhitneyResidues = number[][];

/**
 * By Whitney's theorem, the r-th number counts the sets of r hyperplanes with no broken circuit. The product of the
 * moduli exceeds the number of all such sets, with a prime to spare.
 */
export function moduliFor({ hyperplanes, rank }: Shape): number[] {
  const largest = binomial(hyperplanes, Math.min(rank - 1, hyperplanes >> 1));
  const moduli: number[] = [];
  let product = 1n;
  let hasSpare = false;
  for (let candidate = 2 ** 16 - 1; !hasSpare || moduli.length % LANES !== 0; candidate -= 2) {
    if (!isPrime(candidate)) continue;
    hasSpare = product > largest;
    moduli.push(candidate);
    product *= BigInt(candidate);
  }
  return moduli;
}

/** From p = q · x + r follows 1 / x = −q / r, and r is less than x. */
function inverseOf(x: number, prime: number): number {
  return x === 1 ? 1 : ((prime - Math.floor(prime / x)) * inverseOf(prime % x, prime)) % prime;
}

/** The inverses of 1 to `most` modulo a greater prime. Entry 0 is 0. */
export function inversesUpTo(most: number, prime: number): Uint16Array {
  const inverses = new Uint16Array(most + 1);
  for (let x = 1; x <= most; x++) inverses[x] = inverseOf(x, prime);
  return inverses;
}

export function addResidues(sum: number[], term: ArrayLike<number>, moduli: readonly number[]): void {
  moduli.forEach((modulus, k) => (sum[k] = (sum[k] + term[k]) % modulus));
}

/** The least number with these residues, by the Chinese remainder theorem. */
function fromResidues(residues: readonly number[], moduli: readonly number[]): bigint {
  let value = 0n;
  let product = 1n;
  moduli.forEach((modulus, k) => {
    const shortfall = residues[k] + modulus - Number(value % BigInt(modulus));
    const steps = (shortfall * inverseOf(Number(product % BigInt(modulus)), modulus)) % modulus;
    value += BigInt(steps) * product;
    product *= BigInt(modulus);
  });
  return value;
}

/**
 * The coefficients from t^d down, or undefined if the residues fail their check. A number that its bound allows is
 * settled without the spare modulus. So a damaged residue, or a sum of shares that is not whole, passes only by chance. An
 * error by a small whole number would pass.
 */
export function polynomialFrom(residues: WhitneyResidues, shape: Shape): bigint[] | undefined {
  const { hyperplanes, dimension, affine } = shape;
  const moduli = moduliFor(shape);
  const numbers = residues.map((ofRank) => fromResidues(ofRank, moduli));
  if (numbers.some((number, r) => number < 1n || number > binomial(hyperplanes, r))) return undefined;

  // A central arrangement's polynomial has the factor t − 1, which gives its last coefficient. An affine arrangement's
  // polynomial is the other factor of its cone's.
  const quotient: bigint[] = [];
  for (const number of numbers) quotient.push(number - (quotient.at(-1) ?? 0n));
  if (quotient.some((size) => size < 1n)) return undefined;
  const sizes = affine ? quotient : [...numbers, quotient.at(-1) ?? 1n];
  return Array.from({ length: dimension + 1 }, (_, r) => (sizes[r] ?? 0n) * (r % 2 ? -1n : 1n));
}
