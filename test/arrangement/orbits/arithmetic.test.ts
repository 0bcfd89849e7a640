import { family } from 'topes';
import { describe, expect, test } from 'vitest';
import { LARGEST_PRIME, modularRows, squaredMinorBound } from '../../../src/arrangement/orbits/lattice.js';
import { orbitJob } from '../../../src/arrangement/orbits/plan.js';
import { fractionKey } from '../../../src/arrangement/orbits/restrict-exact.js';
import { flatWork, LOTS } from '../../../src/arrangement/orbits/flats-cpu.js';
import { FlatTable } from '../../../src/arrangement/orbits/flats.js';
import { PlaneLane } from '../../../src/arrangement/orbits/planes-gpu.js';
import { moduliFor, polynomialFrom } from '../../../src/arrangement/orbits/whitney.js';
import { Session } from '../../../src/backends/session.js';
import { dice, times } from '../../support/generate.js';
import { BACKENDS } from '../../support/harness.js';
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

/** A job with no symmetry whose rows are given modulo the largest prime. */
function modularJob(rows) {
  const modular = { prime: LARGEST_PRIME, residues: Uint16Array.from(rows.flat()) };
  return orbitJob({ rows, chain: [], modular }, moduliFor({ hyperplanes: rows.length, rank: rows[0].length }));
}

const FIRST_FLAT = [{ from: 0n, to: 1n }];
const recordOf = ({ moduli }, members) => Uint16Array.of(members.length, ...moduli.map(() => 1), ...members);

describe.each(BACKENDS)('on the $backend', (options) => {
  const last = LARGEST_PRIME - 1;
  const half = last / 2;
  const lines = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, 1, 0],
    [1, 1, 1],
    [2, 2, 0],
  ];

  /** The sums of one plane in the highest dimension. Its 30 hyperplanes have the entry `inside`, and its lines `outside`. */
  async function planeSums(inside, outside) {
    const holding = times(30, (i) => times(33, (c) => (c < 30 ? Number(c === i) : inside)));
    const cutting = lines.map((line) => [
      ...times(30, () => outside),
      ...line.map((entry) => (30 * inside * outside + entry) % LARGEST_PRIME),
    ]);
    // The least colour goes to the first hyperplane, so the lines must come first to have a share.
    const job = modularJob([...cutting, ...holding]);
    const records = recordOf(
      job,
      times(30, (i) => lines.length + i),
    );
    const session = await Session.open(options);
    if (!session.gpu) return flatWork.prepare(job)({ ranges: FIRST_FLAT, records, rank: 30, seconds: 1 }).sums;
    const planes = new FlatTable(job.moduli);
    planes.add(records);
    const lane = new PlaneLane(session, session.gpu, job, planes);
    return (await lane.take(FIRST_FLAT).result.finally(() => lane.close())).sums;
  }

  test('the largest sums of products are reduced rightly', async () => {
    const expected = await planeSums(0, 0);
    expect(expected[0]).toBe(5);
    for (const [inside, outside] of [
      [1, last],
      [last, last],
      [half, half],
      [half, half + 1],
    ])
      expect(await planeSums(inside, outside)).toEqual(expected);
  });
});

test('hyperplanes whose 32-bit keys agree are still different covers', () => {
  // 16 · 16411² − 2^32 = 863 · 16411 + 4747.
  const job = modularJob([
    [1, 16, 0, 0],
    [1, 0, 863, 4747],
    [0, 0, 1, 0],
    [0, 0, 0, 1],
  ]);
  const task = { ranges: FIRST_FLAT, records: recordOf(job, []), rank: 0, lots: { from: 0, to: LOTS }, seconds: 1 };
  const covers = new FlatTable(job.moduli);
  covers.add(flatWork.prepare(job)(task).covers);
  expect(covers.count).toBe(4);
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
  const roll = dice(1);
  const records = new Uint16Array(5 * count);
  for (let i = 0; i < count; i++) records.set([3, 1, i % 1000, 1000 + i / 1000, roll(2000, 30_000)], 5 * i);
  table.add(records);
  expect(table.count).toBe(count);
});
