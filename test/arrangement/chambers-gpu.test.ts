// The kernels of chambers from end to end, in three dimensions, on rows that each need one of their guards.
import { chambers, countChambers, surveyChambers } from 'topes';
import { expect, test } from 'vitest';
import { chamberWork } from '../../src/arrangement/chambers/chambers-cpu.js';
import { chamberLane } from '../../src/arrangement/chambers/chambers-gpu.js';
import { reduce } from '../../src/arrangement/reduce.js';
import { Session } from '../../src/backends/session.js';
import { dice, times } from '../support/generate.js';
import { collect, GPU } from '../support/harness.js';
import { cofactors, dot, entangled, integer, integers, signOf, subsets } from '../support/minors.js';

/** Every chamber of planes that span three dimensions has a corner, and lies between two of the planes through it. */
function allChambers(rows) {
  const found = new Set();
  for (const [a, b] of subsets(rows.length, 2)) {
    const corner = cofactors([rows[a], rows[b]]);
    if (corner.every((entry) => entry === 0n)) continue;
    // From the corner, a small step along plane a, and then a far smaller one off it.
    const steps = [corner, cofactors([rows[a], corner]), rows[a]];
    const signs = rows.map((row) => steps.map((step) => signOf(dot(row, step))));
    for (let turns = 0; turns < 8; turns++) {
      const sideOf = (own) => own.map((sign, s) => ((turns >> s) & 1 ? -sign : sign)).find(Boolean);
      found.add(signs.map((own) => (sideOf(own) > 0 ? '+' : '-')).join(''));
    }
  }
  return [...found].sort();
}

const UNITS = times(3, (j) => times(3, (c) => BigInt(j === c)));
const nonzero = (roll, bits) => integers(roll, 3, bits).with(roll(0, 2), 1n);

/** Small rows times a long factor, of which some are moved by multiples of `modulus`, far too little for f32 to see. */
function moved(roll, count, modulus) {
  const factor = (modulus << 40n) + 1n;
  const move = (row) => row.map((entry) => entry * factor + modulus * integer(roll, 2));
  return times(count, () => (roll(0, 1) ? move(nonzero(roll, 1)) : nonzero(roll, 2)));
}

const ROWS = {
  'small rows': (roll) => entangled(roll, 10, 3, 3),
  'small rows that are nearly parallel': (roll) => times(10, () => integers(roll, 3, 2).map((entry) => entry + 50n)),
  'long rows': (roll) => entangled(roll, 10, 3, 40),
  'long rows that are nearly parallel': (roll) => {
    const common = integers(roll, 3, roll(18, 28));
    const near = entangled(roll, 8, 3, 3).map((row) => row.map((entry, c) => entry + common[c]));
    return [...near, ...times(3, () => integers(roll, 3, 40))];
  },
  'minors that vanish only modulo 2^32': (roll) => [...moved(roll, 8, 2n ** 32n), ...UNITS],
};

test.each(Object.keys(ROWS))('the device lists and counts the chambers of %s', async (kind) => {
  for (let seed = 0; seed < 12; seed++) {
    const normals = ROWS[kind](dice(seed));
    const expected = allChambers(normals);
    const listed = await collect(chambers({ normals }, GPU));
    expect(listed.map(({ signs }) => signs).sort(), `seed ${seed}`).toEqual(expected);
    expect(await countChambers({ normals }, GPU), `seed ${seed}`).toBe(expected.length);
  }
});

test('so many ties that the device turns to primes leave the count exact', async () => {
  const normals = [...UNITS, ...moved(dice(1), 40, 2n ** 32n)];
  expect(await countChambers({ normals }, GPU)).toBe(allChambers(normals).length);
});

test('more slots are passed up than the first batch has room for', async () => {
  const normals = [...UNITS, ...moved(dice(2), 20, 2n ** 32n)];
  const { count, stats } = await surveyChambers({ normals }, GPU);
  expect(count).toBe(allChambers(normals).length);
  expect(stats.batches).toBeGreaterThan(1);
});

/** A listing on the real device, a range of ranks at a time. It also keeps what the device was given, and returned. */
async function openListing(normals) {
  const session = await Session.open(GPU);
  const { gpu } = session;
  const seen = { programs: [], batches: [] };
  const watched = {
    software: gpu.software,
    load: (program) => seen.programs.push(program) && gpu.load(program),
    unload: (id) => gpu.unload(id),
    async run(id, batch) {
      const result = await gpu.run(id, batch);
      seen.batches.push({ ...batch.inputs, ...result.outputs });
      return result;
    },
  };
  const arrangement = reduce({ rows: normals, dimension: 3, affine: false });
  const job = { arrangement, rows: arrangement.rows, detail: 'signs' };
  const onThread = chamberWork.prepare(job);
  const walk = async (ranges, skip) => onThread({ ranges, skip, seconds: Infinity, capacity: Infinity });
  const lane = chamberLane(session, watched, job, 2 ** 16, walk);
  return { ...seen, lane, list: (from, to) => lane.take([{ from: BigInt(from), to: BigInt(to) }], 0).result };
}

test('a batch with far more chambers than the last ones writes nothing, and is run again', async () => {
  const roll = dice(3);
  const pencil = times(9, (i) => [1n, BigInt(i + 1), 0n]);
  const normals = [...UNITS, ...pencil, ...times(20, () => integers(roll, 3, 8))];
  const { lane, list, batches } = await openListing(normals);
  // This rank is a pair from the pencil, which has no chamber, so the lane comes to expect few.
  for (let repeat = 0; repeat < 20; repeat++) await list(9, 10);
  const { signs } = await list(0, subsets(normals.length - 1, 2).length);
  lane.close();
  const spelt = Array.from(signs, (word) => times(32, (j) => ((word >>> j) & 1 ? '+' : '-')).join(''));
  expect(spelt.sort()).toEqual(allChambers(normals));
  expect(batches[20].listing.subarray(1).some(Boolean)).toBe(false);
});

test('the rows on the device have their true coefficients, and none but 0 is inside the gap', async () => {
  for (let seed = 0; seed < 6; seed++) {
    const roll = dice(seed);
    const normals = [...UNITS, [1n, 1n, 0n], [BigInt(roll(30, 300)), 1n, 0n]];
    const { lane, list, programs, batches } = await openListing(normals);
    await list(0, 1);
    lane.close();
    const gap = new Float32Array(batches[0].params.buffer).at(-1);
    const entries = Array.from(programs[0].tables.normals, (entry) => BigInt(entry * 2 ** 40));
    const onDevice = normals.map((_, j) => entries.slice(3 * j, 3 * j + 3));
    expect(gap).toBeGreaterThan(0);
    for (const [a, b] of subsets(normals.length, 2)) {
      // A coefficient is the ratio of two determinants that share these two rows.
      const coefficients = (rows) => {
        const minors = rows.map((row) => Math.abs(Number(dot(row, cofactors([rows[a], rows[b]]))))).filter(Boolean);
        return minors.map((minor) => Math.fround(minor / Math.max(...minors)));
      };
      expect(coefficients(onDevice)).toEqual(coefficients(normals));
      expect(Math.min(...coefficients(normals))).toBeGreaterThanOrEqual(gap);
    }
  }
});

test('the 2^15 orthants have more free rows than the device has counters', async () => {
  const normals = times(15, (j) => times(15, (c) => Number(j === c)));
  expect(await countChambers({ normals }, GPU)).toBe(2 ** 15);
});
