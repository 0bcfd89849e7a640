// The functions of shaders/subsets and shaders/chambers, called one at a time on the device, against exact arithmetic.
import { describe, expect, test } from 'vitest';
import { residueTable } from '../../src/arrangement/residues.js';
import { paramsOf, probe } from '../support/driver.js';
import { dice, times } from '../support/generate.js';
import {
  areDependent,
  cofactors,
  determinant,
  entangled,
  integer,
  integers,
  inUnits,
  ONE,
  signOf,
  sizeOf,
  total,
} from '../support/minors.js';

const CANONICAL = { D: 3, SMALL_MINORS: false, PRIMES: 0, PASSED_WORDS: 3, LISTING: false, MOST_FREE: 4 };

const toFloat = (units) => Number(units) / Number(ONE);
const diagonal = (entries) => entries.map((entry, j) => entries.map((_, c) => (j === c ? entry : 0n)));

describe('the inverse of a 3 × 3 system', () => {
  /** Column k of the exact inverse is `tops[k]` / `bottom`. All three are in units of 1 / ONE. */
  function inverseOf(rows) {
    const tops = times(3, (k) => cofactors([rows[(k + 1) % 3], rows[(k + 2) % 3]]).map((entry) => entry * ONE * ONE));
    return { tops, bottom: determinant(rows) };
  }

  /** For each system, the kernel's inverse and what it proves. A system with a `guess` has that proved instead. */
  function solved(systems) {
    const { found } = probe(
      { kernel: 'solve', constants: { D: 3, FIRST_ROW: 1, HAS_LISTS: false } },
      {
        body: `for (var i = 0u; i < 9u; i++) {
            rows[i / 3u][i % 3u] = given[18u * index + i];
            dual[i / 3u][i % 3u] = given[18u * index + 9u + i];
          }
          ${systems[0].guess ? 'prove();' : 'invert(false);'}
          for (var i = 0u; i < 9u; i++) { found[13u * index + i] = dual[i / 3u][i % 3u]; }
          for (var k = 0u; k < 3u; k++) { found[13u * index + 9u + k] = dual_error[k]; }
          found[13u * index + 12u] = f32(proved);`,
        count: systems.length,
        given: systems.flatMap(({ rows, guess }) => [
          ...rows.flat().map(toFloat),
          ...(guess?.flat() ?? times(9, () => 0)),
        ]),
        found: 13 * systems.length,
      },
    );
    return systems.map(({ rows }, s) => {
      const own = [...found.subarray(13 * s, 13 * s + 13)];
      const duals = times(3, (k) => own.slice(3 * k, 3 * k + 3));
      return { rows, duals, errors: own.slice(9, 12), proved: own[12] === 1 };
    });
  }

  /** The worst row for a dual vector has entries of ±1, and its product is wrong by the sum of the vector's errors. */
  function expectTrueErrors(results) {
    const proofs = results.filter(({ proved }) => proved);
    expect(proofs.length).toBeGreaterThan(results.length / 4);
    const isFalse = ({ rows, duals, errors }) => {
      const { tops, bottom } = inverseOf(rows);
      const missOf = (k) => total(duals[k].map((entry, c) => sizeOf(inUnits(entry) * bottom - tops[k][c])));
      return bottom === 0n || errors.some((error, k) => missOf(k) > inUnits(error) * sizeOf(bottom));
    };
    expect(proofs.filter(isFalse).length).toBe(0);
  }

  test('is within its proved error, or unproved, and never overflows', () => {
    const roll = dice(1);
    const nearlyDependent = () => {
      const [a, b] = times(2, () => integers(roll, 3, 39));
      const bits = roll(12, 38);
      const rows = [a, b, a.map((entry, c) => (entry + b[c]) / 2n + integer(roll, bits))];
      return { rows: rows.map((row) => row.map((entry) => (entry * ONE) >> 40n)) };
    };
    const tiny = times(127, (bits) => ({ rows: diagonal([ONE, ONE, ONE >> BigInt(bits)]) }));
    const results = solved([...times(600, nearlyDependent), ...tiny]);
    expectTrueErrors(results);
    expect(results.flatMap(({ duals, errors }) => [...duals.flat(), ...errors]).every(Number.isFinite)).toBe(true);
  });

  test('is within its proved error however badly it was guessed', () => {
    const roll = dice(2);
    const shrunk = () => {
      const rows = diagonal([ONE, ONE, ONE]).map((row) =>
        row.map((entry) => entry / 2n + (integer(roll, 8) * ONE) / 4096n),
      );
      const { tops, bottom } = inverseOf(rows);
      const factor = roll(20, 110) / 100;
      return { rows, guess: tops.map((top) => top.map((entry) => factor * toFloat(entry / bottom))) };
    };
    // A device that flushes the subnormal entry sees no residual.
    const subnormal = diagonal([ONE >> 116n, ONE >> 116n, ONE]).with(1, [ONE >> 127n, ONE >> 116n, 0n]);
    const guess = diagonal([2n ** 116n, 2n ** 116n, 1n]).map((row) => row.map(Number));
    expectTrueErrors(solved([...times(200, shrunk), { rows: subnormal, guess }]));
  });
});

test('modulo 2^32, a row vanishes on the first vectors exactly if it is in the span of the last basis rows', () => {
  const roll = dice(3);
  const systems = times(400, () => {
    // Even rows and columns make even pivots, and coefficients that are fractions. The minors stay under 2^32.
    const factors = times(4, () => roll.pick([1n, 2n, 4n]));
    const basis = times(3, () => integers(roll, 4, 2).map((entry, c) => entry * factors[c]));
    const weights = times(3, () => integer(roll, 2)).fill(0n, 0, roll(0, 2));
    const row = times(4, (c) => total(basis.map((own, k) => weights[k] * own[c])));
    const other = roll(0, 3) ? basis[0] : basis[1].map((entry, c) => entry - 3n * basis[2][c]);
    const multiples = [other, basis[1], basis[2]].map((own) => {
      const factor = roll.pick([1n, 2n, 4n]);
      return own.map((entry) => entry * factor);
    });
    return [roll(0, 3) ? row : integers(roll, 4, 4), ...multiples];
  });
  const { found } = probe(
    { kernel: 'canonical', constants: { ...CANONICAL, D: 4 } },
    {
      body: `let row = given[index];
        found[4u * index] = u32(flag_of(array(0u, row + 1u, row + 2u, row + 3u)));
        for (var k = 0u; k < 3u; k++) { found[4u * index + 1u + k] = on_vector(row, k); }`,
      count: systems.length,
      type: 'u32',
      given: times(systems.length, (s) => 4 * s),
      found: 4 * systems.length,
      buffers: { residues: residueTable(systems.flat(), 0).residues },
    },
  );
  systems.forEach(([row, ...basis], s) => {
    const [isIndependent, ...products] = found.subarray(4 * s, 4 * s + 4);
    expect(isIndependent === 1).toBe(!areDependent(basis));
    if (!isIndependent) return;
    const vanishes = times(3, (k) => products.slice(0, k + 1).every((product) => product === 0));
    expect(vanishes).toEqual(times(3, (k) => areDependent([row, ...basis.slice(k)])));
  });
});

test('rows are dependent modulo the primes exactly if every prime divides their determinant', () => {
  const roll = dice(4);
  const minors = 2 ** 140;
  const table = residueTable([[1n]], minors);
  const primes = times(table.primes, (p) => BigInt(table.residues[1 + 3 * p]));
  const product = primes.reduce((a, b) => a * b);
  const withDeterminant = (multiple) => {
    const [a, b, step] = times(3, () => integers(roll, 3, 20));
    return [a, b, a.map((entry, c) => 3n * entry - b[c] + multiple * step[c])];
  };
  const multiples = [1n, product, ...primes.map((prime) => product / prime)];
  const systems = [...multiples.map(withDeterminant), ...times(200, () => entangled(roll, 6, 3, 30).slice(3))];
  const rows = systems.flat();
  const { found } = probe(
    { kernel: 'canonical', constants: { ...CANONICAL, PRIMES: primes.length } },
    {
      body: 'found[index] = u32(is_dependent(array(given[index], given[index] + 1u, given[index] + 2u)));',
      count: systems.length,
      type: 'u32',
      given: times(systems.length, (s) => 3 * s),
      found: systems.length,
      buffers: { params: paramsOf({ rows: rows.length }), residues: residueTable(rows, minors).residues },
    },
  );
  expect([...found]).toEqual(systems.map((system) => Number(determinant(system) % product === 0n)));
});

test('a coefficient that is 0 or outside the gap gets its true sign, or is marked as unsure', () => {
  const gap = 1 / 64;
  // Each case is a true coefficient, the error bound, and a computed value within that bound.
  const cases = [0, gap, -gap].flatMap((truth) =>
    times(12, (e) => times(9, (v) => [truth, (e * gap) / 8, truth + ((v - 4) * e * gap) / 32])).flat(),
  );
  const { found } = probe(
    { kernel: 'chambers', constants: { D: 2, FIRST_ROW: 1, PASSED_WORDS: 3, FAN: 2, COPIES: 1, BASES: false } },
    {
      body: `basis = array(1u, 2u);
        dual_error[0] = given[3u * index + 1u];
        dual[0][0] = given[3u * index + 2u];
        let sign = f32(coefficient(0u, 0u));
        found[index] = select(sign, 2.0, unsure);`,
      count: cases.length,
      given: cases.flat(),
      found: cases.length,
      buffers: { params: paramsOf({ gap }), normals: Float32Array.of(1, 0) },
    },
  );
  expect(cases.filter(([truth], c) => found[c] !== 2 && found[c] !== signOf(truth))).toEqual([]);
  expect([...found]).toContain(0);
});

test('slots that are passed up beyond the capacity are counted, and written nowhere', () => {
  const { passed } = probe(
    { kernel: 'canonical', constants: CANONICAL },
    {
      body: 'pass_up(given[0], 1u, 1u); found[0] = 0u;',
      count: 10,
      type: 'u32',
      given: [1],
      found: 1,
      buffers: { params: paramsOf({ pass_capacity: 4 }), passed: new Uint32Array(31) },
    },
  );
  expect([...passed]).toEqual([10, ...times(30, (word) => Number(word < 12))]);
});
