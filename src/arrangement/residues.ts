// Lays out the rows modulo 2^32 and modulo small primes, with which the kernels prove that a minor is zero.
import { MOST_UNROLLED } from '../backends/gpu/wgsl.js';
import type { Normals } from './normals.js';

/** The largest primes under 2^15, so that a sum of two products of residues stays under 2^31. */
const PRIMES = [
  32749, 32719, 32717, 32713, 32707, 32693, 32687, 32653, 32647, 32633, 32621, 32611, 32609, 32603, 32587, 32579,
];
/** Past this many entries, or in high dimensions, ties are left to the threads. */
const MOST_ENTRIES = 2 ** 16;

/** −1 / p modulo 2^16. Each step of Newton's iteration doubles the number of correct bits. */
function montgomeryFactor(prime: number): number {
  let inverse = prime;
  for (let step = 0; step < 4; step++) inverse = Math.imul(inverse, 2 - Math.imul(prime, inverse));
  return -inverse & 0xffff;
}

/**
 * The table starts with the rows modulo 2^32, for shaders/subsets/modular.wgsl. `minors` bounds every minor. If that is
 * 2^32 or more, there follow enough primes for the product of all moduli to pass it, so that a minor which is a
 * multiple of every modulus must be zero. Each prime comes with its Montgomery factor and the rows modulo it, for
 * primes.wgsl. If there are not enough primes, the table has none.
 */
export function residueTable(rows: Normals, minors: number): { residues: Uint32Array; primes: number } {
  const entries = rows.flat();
  let primes = 0;
  for (let product = 2 ** 32; product <= minors && primes <= PRIMES.length; primes++)
    product *= PRIMES[primes] ?? Infinity;
  if (primes > PRIMES.length || entries.length > MOST_ENTRIES || rows[0].length > MOST_UNROLLED) primes = 0;
  // The kernel takes the primes four at a time.
  primes = 4 * Math.ceil(primes / 4);
  const modulo = (modulus: bigint): number[] => entries.map((entry) => Number(((entry % modulus) + modulus) % modulus));
  const further = PRIMES.slice(0, primes).flatMap((prime) =>
    [prime, montgomeryFactor(prime)].concat(modulo(BigInt(prime))),
  );
  return { residues: Uint32Array.from(modulo(2n ** 32n).concat(further)), primes };
}
