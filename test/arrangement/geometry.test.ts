import { characteristic, countChambers, family, zonotopeEquations, zonotopeFacets, zonotopeVolume } from 'topes';
import { expect, test } from 'vitest';
import { add, multiply, parse, show, sign, sum } from '../support/fraction.js';
import { BACKENDS, cases, casesFor, collect, topes } from '../support/harness.js';

const dot = (a, b) => sum(a.map((entry, c) => multiply(parse(entry), parse(b[c] ?? 0))));

// n!, 2^n n!, 2^(n-1) n!, (n+1)^(n-1), OEIS A007889, n! Catalan(n), A006531, A034997 and A000609.
test.each(
  Object.entries({
    braid: 120,
    b: 3840,
    d: 1920,
    shi: 1296,
    linial: 246,
    catalan: 5040,
    semiorder: 2371,
    resonance: 11_292,
    threshold: 94_572,
  }),
)('%s 5 has its published count', async (name, count) => expect(await countChambers(family(name, 5))).toBe(count));

// The orders of the Weyl groups, and the counts of Brysiewicz, Eble and Kühne, Computing characteristic polynomials of
// hyperplane arrangements with symmetries.
test.each([
  ['g', 2, 12],
  ['f', 4, 1152],
  ['e', 6, 51_840],
  ['e', 7, 2_903_040],
  ['e', 8, 696_729_600],
  ['demicube', 6, 291_558],
  ['cross-polytope', 8, 12_866],
  ['permutohedron', 5, 8_595_502],
])('%s %i has its published count', async (name, n, count) => expect(await countChambers(family(name, n))).toBe(count));

test('the families are listed, and a size past the limits is refused', () => {
  expect(topes(['family']).stdout).toMatch(/^shi +x_i - x_j = 0, 1$/m);
  expect(topes(['family', 'resonance', '40'])).toMatchObject({ status: 2, stderr: expect.stringMatching(/1 to 20/) });
  expect(() => family('f', 5)).toThrow('N must be 4, not 5');
  const input = topes(['family', 'shi', '3']).stdout;
  expect(topes(['chambers', '-', '--polynomial'], { input }).stdout).toBe(
    'polynomial  t^3 - 6t^2 + 9t\nchambers    16\nbounded     4\n',
  );
});

test.each(BACKENDS)('the known characteristic polynomials come out on the $backend', async (options) => {
  for (const input of casesFor(options, 'invariants')) {
    const { polynomial, bounded, name } = input.meta;
    expect(await characteristic(input, { ...options, method: 'enumerate' }), name).toMatchObject({
      polynomial,
      bounded,
    });
  }
});

test('zonotopes have their known volumes, and each facet once, touching', async () => {
  for (const input of cases('zonotopes')) {
    const facets = await collect(zonotopeFacets(input));
    expect(await zonotopeVolume(input), input.meta.name).toBe(input.meta.volume);
    const sides = facets.map(({ normal }) => input.generators.map((generator) => sign(dot(normal, generator))).join());
    expect([facets.length, new Set(sides).size]).toEqual([input.meta.facets, input.meta.facets]);
    for (const { normal, offset } of [...facets, ...(await zonotopeEquations(input))]) {
      const reaches = input.generators
        .map((generator) => dot(normal, generator))
        .map((own) => multiply(own, parse(sign(own))));
      expect(show(add(sum(reaches), dot(normal, input.center ?? [])))).toBe(offset);
    }
  }
});
