import { expect, test } from 'vitest';
import { residueTable } from '../../src/arrangement/residues.js';
import { times } from '../support/generate.js';

const isPrime = (number) => times(200, (i) => i + 2).every((divisor) => number % divisor !== 0);

test('a table that has primes has enough distinct ones to pass the bound on the minors', () => {
  let mostPrimes = 0;
  for (let bits = 30; bits < 300; bits++) {
    const { residues, primes } = residueTable([[1n]], 2 ** bits);
    mostPrimes = Math.max(mostPrimes, primes);
    if (primes === 0) continue;
    // After the one entry modulo 2^32, each prime comes with its factor and that entry.
    const moduli = times(primes, (p) => residues[1 + 3 * p]);
    expect([...new Set(moduli)].filter((modulus) => modulus > 0 && isPrime(modulus))).toHaveLength(primes);
    expect(moduli.reduce((product, prime) => product * BigInt(prime), 2n ** 32n)).toBeGreaterThan(2n ** BigInt(bits));
  }
  expect(mostPrimes).toBeGreaterThan(0);
});
