// The polynomials in docs/orbits.md take too long to count again here. These are the checks that the page lists, which
// do not depend on the method of orbits.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { characteristic, countChambers, family } from 'topes';
import { describe, expect, test } from 'vitest';
import { times } from '../../support/generate.js';
import { CPU, ROOT } from '../../support/harness.js';

const ENUMERATE = { ...CPU, method: 'enumerate' };
const page = readFileSync(join(ROOT, 'docs/orbits.md'), 'utf8');
const cellsOf = (line) => line.split('|').slice(1, -1);
const table = page.match(/^\| Power of t .*(\n\|.*)+/m)[0].split('\n');

/** The coefficients from the highest power down, and last the number of chambers. */
function documented(name) {
  const column = cellsOf(table[0]).findIndex((title) => title.toLowerCase().includes(name));
  const texts = table.slice(2).map((line) => cellsOf(line)[column]);
  const cells = texts.map((text) => text.replace('−', '-').replace(/[^\d-]/g, ''));
  return cells.filter((cell) => cell !== '').map(BigInt);
}

/** Σ factor · baseⁿ / divisor, for the factors of the bases. */
const powers = (divisor, factors) => (n) =>
  Object.entries(factors).reduce((sum, [base, factor]) => sum + BigInt(factor) * BigInt(base) ** BigInt(n), 0n) /
  BigInt(divisor);

/** The sizes of the coefficients that follow the leading 1. */
const CLOSED_FORMS = {
  threshold: [
    powers(1, { 2: 1 }),
    powers(2, { 4: 1, 2: -1 }),
    powers(24, { 8: 4, 6: -3, 4: -6, 2: 5 }),
    powers(48, { 16: 2, 12: -6, 10: 5, 8: -7, 6: 9, 4: -1, 2: -2 }),
  ],
  resonance: [
    powers(1, { 2: 1, 1: -1 }),
    powers(2, { 4: 1, 3: -1, 2: -1, 1: 1 }),
    powers(24, { 8: 4, 6: -15, 5: 15, 4: -14, 3: 18, 2: -7, 1: -1 }),
  ],
};

/** The chambers that are fixed when the coordinates move in as many cycles of p as fit. */
function fixedChambers(name, n, p) {
  const { normals } = family(name, n);
  const width = normals[0].length;
  // The resonance arrangement has one more coordinate, minus the sum of the others, which moves with them.
  if (p > width) return 0;
  const cycles = Math.floor(width / p);
  const restricted = normals.map((row) => [
    ...times(cycles, (c) => row.slice(c * p, (c + 1) * p).reduce((sum, entry) => sum + entry)),
    ...row.slice(cycles * p),
  ]);
  const isHeld = restricted.some((row) => row.every((entry) => entry === 0));
  return isHeld ? 0 : countChambers({ normals: restricted }, ENUMERATE);
}

describe.each(['threshold', 'resonance'])('%s', (name) => {
  async function expectChecks(n, polynomial, count, primes) {
    const sizes = polynomial.map((coefficient, i) => (i % 2 ? -coefficient : coefficient));
    expect(polynomial.reduce((sum, coefficient) => sum + coefficient)).toBe(0n);
    expect(sizes.reduce((sum, size) => sum + size)).toBe(count);
    CLOSED_FORMS[name].forEach((form, i) => expect(sizes[i + 1]).toBe(form(n)));
    for (const p of primes)
      expect(Number(count % BigInt(p)), `modulo ${p}`).toBe((await fixedChambers(name, n, p)) % p);
  }

  test('the checks hold where the chambers can be enumerated', async () => {
    for (const n of [4, 5]) {
      const { polynomial, count } = await characteristic(family(name, n), ENUMERATE);
      await expectChecks(n, polynomial.map(BigInt), BigInt(count), [3, 5]);
    }
  });

  test('they hold for the documented polynomial of n = 10', async () => {
    const numbers = documented(name);
    await expectChecks(10, numbers.slice(0, -1), numbers.at(-1), [3, 5, 7, 11]);
  });
});
