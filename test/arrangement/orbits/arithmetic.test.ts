import { family } from 'topes';
import { describe, expect, test } from 'vitest';
import { LARGEST_PRIME, modularRows, squaredMinorBound } from '../../../src/arrangement/orbits/lattice.js';
import { orbitJob } from '../../../src/arrangement/orbits/plan.js';
import { fractionKey } from '../../../src/arrangement/orbits/restrict-exact.js';
import { flatWork } from '../../../src/arrangement/orbits/flats-cpu.js';
import { FlatTable } from '../../../src/arrangement/orbits/flats.js';
import { PlaneLane } from '../../../src/arrangement/orbits/planes-gpu.js';
import { moduliFor, polynomialFrom } from '../../../src/arrangement/orbits/whitney.js';
import { Session } from '../../../src/backends/session.js';
import { dice, times } from '../../support/generate.js';
import { BACKENDS, CPU } from '../../support/harness.js';
import { determinant, subsets } from '../../support/minors.js';
import { planOf } from '../../support/symmetric.js';

test('the same rows are bases modulo the prime, since it passes every minor', () => {
  for (let seed = 0; seed < 60; seed++) {
    const roll = dice(seed);
    const size = roll.pick([1, 2, 6]);
    const { rows } = planOf({
      normals: [[1, 0, 0], [0, 1, 0], [0, 0, 1], ...times(roll(1, 5), () => times(3, () => roll(-size, size)))],
    });
    const { prime, residues } = modularRows(rows, rows);
    const modular = rows.map((_, row) => Array.from(residues.subarray(3 * row, 3 * row + 3), BigInt));
    for (const subset of subsets(rows.length, 3)) {
      const [minor, residue] = [rows, modular].map((all) => determinant(subset.map((row) => all[row])));
      expect(minor * minor, `seed ${seed}`).toBeLessThanOrEqual(squaredMinorBound(rows));
      expect(residue % BigInt(prime) === 0n, `seed ${seed}`).toBe(minor === 0n);
    }
  }
});

test('a minor that meets its bound is not taken as the prime', () => {
  // The last two rows are orthogonal and far the longest, so the bound on their minor of 13 is under 14.
  const rows = [
    [1n, 0n],
    [3n, 2n],
    [-2n, 3n],
  ];
  expect(squaredMinorBound(rows) < 14n * 14n).toBe(true);
  expect(modularRows(rows, rows).prime).toBeGreaterThan(13);
});

test('minors past the largest prime are left to long integers', () => {
  const rows = [
    [1n, 0n],
    [0n, 1n],
    [1n, 1n],
    [1n, BigInt(LARGEST_PRIME) ** 2n],
  ];
  expect(modularRows(rows, rows)).toBeUndefined();
  const smaller = rows.with(3, [1n, BigInt(LARGEST_PRIME) + 2n]);
  expect(modularRows(smaller, smaller)).toBeUndefined();
});

test('neighbouring fractions have different keys, and equal ones the same', () => {
  expect(fractionKey(253n, 254n, 8)).not.toBe(fractionKey(254n, 255n, 8));
  expect(fractionKey(-1n, 3n, 8)).toBe(fractionKey(5n, -15n, 8));
});

describe.each(BACKENDS)('on the $backend', (options) => {
  test('the largest sums of products are reduced rightly', async () => {
    // All hyperplanes but a few hold the plane, in the highest dimension, and the residues are as far from 0 as can be.
    const dimension = 33;
    const prime = LARGEST_PRIME;
    const far = 1;
    const holding = times(30, (i) => times(dimension, (c) => (c === i ? 1 : c >= 30 ? far : 0)));
    const through = (...line) =>
      times(dimension, (c) => (c < 30 ? prime - far : (30 * far * (prime - far) + line[c - 30]) % prime));
    const lines = [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
      [1, 1, 0],
      [1, 1, 1],
      [2, 2, 0],
    ];
    // The least colour goes to the first hyperplane, so the lines must come first to have a share.
    const rows = [...lines.map((line) => through(...line)), ...holding];
    const moduli = moduliFor({ hyperplanes: rows.length, rank: dimension });
    const modular = { prime, residues: Uint16Array.from(rows.flat()) };
    const job = orbitJob({ rows, chain: [], modular }, moduli);
    const planes = new FlatTable(moduli);
    planes.add(Uint16Array.of(30, ...moduli.map(() => 1), ...times(30, (i) => lines.length + i)));
    const ranges = [{ from: 0n, to: 1n }];
    const run = (some) => flatWork.prepare(some)({ ranges, records: planes.slice(0, 1), rank: 30, seconds: 1 });
    const session = await Session.open(options);
    const lane = session.gpu && new PlaneLane(session, session.gpu, job, planes);
    const { sums } = lane ? await lane.take(ranges).result : run(job);
    lane?.close();

    const plain = [
      ...lines.map((line) => [...Array(30).fill(0), ...line]),
      ...times(30, (i) => times(dimension, (c) => Number(c === i))),
    ];
    expect(sums).toEqual(run({ ...job, modular: undefined, rows: plain.map((row) => row.map(BigInt)) }).sums);
    expect(sums.some(Boolean)).toBe(true);
  });
});

test('the moduli pass every Whitney number, with one to spare that sees a fault', () => {
  for (const rank of times(30, (i) => i + 3)) {
    const moduli = moduliFor({ hyperplanes: 1024, rank }).map(BigInt);
    const largest = times(rank - 1, BigInt).reduce((product, i) => (product * (1024n - i)) / (i + 1n), 1n);
    expect(moduli.slice(0, -1).reduce((a, b) => a * b) > largest).toBe(true);
  }
  const shape = { hyperplanes: family('braid', 4).normals.length, rank: 3, dimension: 4, affine: false };
  const residues = [1, 6, 11].map((number) => moduliFor(shape).map(() => number));
  expect(polynomialFrom(residues, shape)).toEqual([1n, -6n, 11n, -6n, 0n]);
  expect(polynomialFrom(residues.with(2, residues[2].with(-1, 12)), shape)).toBeUndefined();
});

test('flats whose hashes agree are still told apart', () => {
  const moduli = [65_521];
  const table = new FlatTable(moduli);
  // Among this many, some of the 32-bit hashes are sure to collide.
  const count = 400_000;
  table.add(
    Uint16Array.from(
      { length: 5 * count },
      (_, at) => [3, 1, (at / 5) % 100, 100 + (((at / 500) | 0) % 100), 200 + at / 50_000][at % 5],
    ),
  );
  expect(table.count).toBe(count);
});
