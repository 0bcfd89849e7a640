// Each rounding between the exact objective and the test that drops a node, against exact arithmetic.
import 'topes';
import { describe, expect, test } from 'vitest';
import { Session } from '../../../src/backends/session.js';
import { Algebra } from '../../../src/methods/sphere/algebra.js';
import { bandOf } from '../../../src/methods/sphere/bands.js';
import { costAt, itemsAt, rescaledFloor, valueAt, withTies } from '../../../src/methods/sphere/costs.js';
import { Walker } from '../../../src/methods/sphere/expand-cpu.js';
import { DeviceWalker } from '../../../src/methods/sphere/expand-gpu.js';
import { offsetOf, squaresOf, writeShifted } from '../../../src/methods/sphere/factor.js';
import { spinModelOf } from '../../../src/methods/sphere/spins.js';
import { BLOCK_WORDS, blockOf, limitOf, treeOf } from '../../../src/methods/sphere/tree.js';
import { toDomain } from '../../../src/model/domain.js';
import { valueOfPairs } from '../../../src/model/pairs.js';
import { absolute, isAtMost, minus, plus, product, roundedUp, shifted } from '../../support/dyadic.js';
import { dice, failingSeeds, times } from '../../support/generate.js';
import { graphOf } from '../../support/graphs.js';
import { BACKENDS, CPU, GPU } from '../../support/harness.js';
import { long, subsets } from '../../support/models.js';

const allSpins = (size) => subsets(size).map((x) => Int8Array.from(x, (bit) => 1 - 2 * bit));
const float = (roll) => roll(-1e9, 1e9) / 7e8;
const dot = (row, s) => plus(...Array.from(row, (entry, j) => product(entry, s[j])));
const quadratic = (entryAt, s) =>
  plus(
    ...Array.from(s, (a, i) =>
      product(
        a,
        dot(
          times(s.length, (j) => entryAt(i, j)),
          s,
        ),
      ),
    ),
  );
const costOf = ({ size, costs }, s) => quadratic((i, j) => costs[i * size + j], s);
const squaredLength = (rows, s) => plus(...rows.map((row) => product(dot(row, s), dot(row, s))));

function formOf(roll, size, bandCount) {
  const lower = times(size, (i) => times(i + 1, () => float(roll)));
  const costs = Float64Array.from(times(size, (i) => times(size, (j) => lower[Math.max(i, j)][Math.min(i, j)])).flat());
  const bands = times(bandCount, () => ({
    vector: Float64Array.from(times(size, () => roll(-9, 9))),
    width: roll(0, 9),
  }));
  const shifts = Float64Array.from([...times(size, () => 2 * size + float(roll)), ...bands.map(() => 2 + float(roll))]);
  return { form: { size, costs, error: 0, bands }, shifts, order: times(size, (i) => i) };
}

test('the cost in floats is within its error of the true one, whatever spins are tied', () => {
  const holds = (roll, seed) => {
    const number = () => long(roll, 70) * BigInt(roll.pick([-1, 1]));
    const pairs = graphOf(times(5, number), times(5, (i) => times(i, (j) => [i, j, number()])).flat()).form;
    const model = spinModelOf(pairs, toDomain({ size: 5, k: { least: 0, most: 3 }, groups: [], equalities: [] }));
    const form = withTies(model, seed % 2 ? [] : [0, 2, roll.pick([-1, 1]), 2, 5, roll.pick([-1, 1]), 3, 1, -1]);
    const { constant, exponent } = form.scale;
    return allSpins(form.size).every((s) => {
      const cost = shifted(constant - 8n * valueOfPairs(pairs, itemsAt(form, s)), exponent);
      const untied = form.signs.map((sign, spin) => sign * s[form.leaders[spin]]);
      const sameBand = minus(dot(form.bands[0].vector, s), dot(model.bands[0].vector, untied))[0] === 0n;
      return sameBand && isAtMost(absolute(minus(costOf(form, s), cost)), form.error);
    });
  };
  expect(failingSeeds(10, holds)).toEqual([]);
});

test('a band holds every point of its constraint, however long the numbers', () => {
  const holds = (roll) => {
    const entries = times(6, () => long(roll, roll.pick([3, 70])) * BigInt(roll.pick([-1, 1])));
    const x = times(6, () => roll(0, 1));
    const sum = entries.reduce((total, entry, i) => total + entry * BigInt(x[i]), 0n);
    const band = bandOf(entries, sum - BigInt(roll(0, 1)), sum);
    return isAtMost(absolute(dot(band.vector, [...x.map((bit) => 2 * bit - 1), 1])), band.width);
  };
  expect(failingSeeds(50, holds)).toEqual([]);
});

test('a value and its cost are converted on the safe side', () => {
  const holds = (roll) => {
    const scale = { constant: long(roll, 70), step: BigInt(roll(1, 9)), exponent: roll.pick([-80, -3000]) };
    const value = scale.step * long(roll, 70) * BigInt(roll.pick([-1, 1]));
    const costIn = ({ constant, exponent }) => shifted(constant - 8n * value, exponent);
    const exact = costIn(scale);
    if (!isAtMost(exact, costAt(scale, value - BigInt(roll(0, Number(scale.step) - 1))))) return false;
    if (scale.exponent < -1000) return true;
    // A node's scale is finer than the job's.
    const own = { ...scale, constant: 8n * value + BigInt(roll(-99, 99)), exponent: -10 };
    const floor = -roundedUp(product(-1n, costIn(own)));
    return valueAt(own, floor) >= value && isAtMost(rescaledFloor(floor, own, scale), exact);
  };
  expect(failingSeeds(50, holds)).toEqual([]);
});

test('the shifted matrix and the offset are within their error', () => {
  const holds = (roll, seed) => {
    const { form, shifts, order } = formOf(roll, 5, seed % 4);
    // One huge shift makes every later sum of the offset lose its low bits.
    if (seed % 4 === 0) shifts[0] = 2 ** 60;
    const algebra = new Algebra(5);
    writeShifted(algebra, form, shifts, order);
    const written = (i, j) => algebra.matrix[Math.min(i, j) * algebra.stride + Math.max(i, j)];
    const { offset, error } = offsetOf(form, shifts);
    return allSpins(5).every((s) => {
      const excesses = form.bands.map(({ vector, width }, b) =>
        product(shifts[5 + b], minus(product(dot(vector, s), dot(vector, s)), width * width)),
      );
      return isAtMost(absolute(minus(plus(quadratic(written, s), offset), plus(costOf(form, s), ...excesses))), error);
    });
  };
  expect(failingSeeds(12, holds)).toEqual([]);
});

test('a long sum of shifts is within its error', () => {
  const size = 40;
  const shifts = Float64Array.from(times(size, (i) => (i === 0 ? 2 ** 53 : 0.99)));
  const { offset, error } = offsetOf({ size, costs: new Float64Array(size * size), bands: [] }, shifts);
  expect(isAtMost(absolute(plus(offset, ...shifts)), error)).toBe(true);
});

test('the floor allows for the factor, for the shifts and for the form', () => {
  const holds = (roll, seed) => {
    const { form, shifts, order } = formOf(roll, 6, seed % 2);
    form.error = seed % 3 === 0 ? 0.5 : 0;
    // With the shifts moved into the diagonal the offset is 0, so its rounding cannot hide that of the factor.
    if (seed % 2 === 0) order.forEach((i) => (form.costs[7 * i] += shifts[i]));
    if (seed % 2 === 0) shifts.fill(0);
    const algebra = new Algebra(6);
    const { floor, rows } = squaresOf(algebra, form, shifts, order);
    const { offset, error } = offsetOf(form, shifts);
    writeShifted(algebra, form, shifts, order.toReversed());
    const written = (i, j) => algebra.matrix[(5 - Math.max(i, j)) * algebra.stride + 5 - Math.min(i, j)];
    // The floor's own subtraction may use a little of `error`.
    const spare = minus(minus(offset, floor), plus(form.error, (offset === 0 ? 0.999 : 0.9) * error));
    return allSpins(6).every((s) => isAtMost(minus(squaredLength(rows, s), quadratic(written, s)), spare));
  };
  expect(failingSeeds(8, holds)).toEqual([]);
});

/** Rows that are short at the spins s, though their entries are about this large. */
function rowsAround(roll, s, magnitude) {
  return times(s.length, (k) => {
    const row = Float64Array.from(times(k + 1, () => magnitude * float(roll)));
    row[k] = s[k] * (float(roll) - row.subarray(0, k).reduce((sum, entry, j) => sum + entry * s[j], 0));
    return row;
  });
}

test.each([1, 1e5, 1e15])("the table's rows are within its error of rows of size %d", (magnitude) => {
  const holds = (roll) => {
    const s = times(12, (k) => (k === 0 ? 1 : roll.pick([-1, 1])));
    const rows = rowsAround(roll, s, magnitude);
    const { table, unitsPerRoot, tableError } = treeOf({ floor: 0, order: [...s.keys()], rows }, 20);
    const choices = times(3, (level) =>
      times(4, (bit) => Number(s[4 * level + bit] < 0) << bit).reduce((a, b) => a + b),
    );
    const errors = rows.map((row, k) => {
      const lookups = times((k >> 2) + 1, (h) => table[blockOf(k >> 2, h) * BLOCK_WORDS + 4 * choices[h] + (k & 3)]);
      return minus(
        lookups.reduce((sum, entry) => (sum + entry) | 0),
        product(dot(row, s), unitsPerRoot),
      );
    });
    return isAtMost(plus(...errors.map((error) => product(error, error))), product(tableError, tableError));
  };
  expect(failingSeeds(20, holds)).toEqual([]);
});

describe.each(BACKENDS)('on the $backend', (backend) => {
  /** The leaves of a tree, as text. */
  async function leavesOf(tree, target, widths) {
    const limit = limitOf(tree, target);
    const leaves = [];
    const walker = new Walker(tree, limit, (spins) => leaves.push(spins) && limit);
    if (backend === CPU) walker.walk(() => false);
    else {
      const session = await Session.open(backend);
      const device = new DeviceWalker(session, session.gpu, 256);
      const found = await device.leaves(tree, limit, widths ?? walker.estimateWidths()).finally(() => device.close());
      if (!found) return undefined;
      leaves.push(...found);
    }
    return leaves.map((spins) => spins.join()).sort();
  }

  test.each([1, 4, 5, 10])('the leaves of %d spins are those within the radius', async (size) => {
    const rows = rowsAround(
      dice(size),
      times(size, () => 1),
      1,
    );
    const inside = allSpins(size).filter((s) => s[0] === 1 && isAtMost(squaredLength(rows, s), 4 * size));
    const tree = treeOf({ floor: -1, order: times(size, (k) => k), rows }, 4 * size - 1);
    expect(await leavesOf(tree, 4 * size - 1)).toEqual(inside.map((s) => s.join()).sort());
  });

  test('a point right on the radius is a leaf, though its sum is rounded in f32', async () => {
    for (let seed = 0; seed < 8; seed++) {
      const roll = dice(seed);
      const rows = times(8, (k) => Float64Array.from(times(k + 1, (j) => (j === k ? roll(4e5, 7e5) : 0))));
      const target = rows.reduce((sum, row) => sum + row.at(-1) ** 2, 0);
      // These rows are whole numbers of units, so the table has no error to hide that of f32.
      const tree = { ...treeOf({ floor: 0, order: times(8, (k) => k), rows }, target), tableError: 0 };
      expect(await leavesOf(tree, target), `seed ${seed}`).toHaveLength(128);
    }
  });

  test.each([
    [13, 1e17],
    [251, 1e3],
  ])('a point of %d spins on the radius is a leaf, among rows of size %d', async (size, magnitude) => {
    for (let seed = 0; seed < 3; seed++) {
      const roll = dice(seed);
      const s = times(size, (k) => (k === 0 ? 1 : roll.pick([-1, 1])));
      const rows = rowsAround(roll, s, magnitude);
      const target = roundedUp(squaredLength(rows, s));
      expect(await leavesOf(treeOf({ floor: 0, order: [...s.keys()], rows }, target), target)).toContain(s.join());
    }
  });

  if (backend !== GPU) return;
  test('a tree that outgrows its room is not taken for a whole one', async () => {
    const rows = times(16, (k) => new Float64Array(k + 1).fill(1, k));
    const tree = treeOf({ floor: 0, order: times(16, (k) => k), rows }, 17);
    expect(await leavesOf(tree, 17, [1, 1, 1, 1, 1])).toBeUndefined();
  });
});

test('a radius of 0 beside long rows still gives a limit that f32 can hold', () => {
  const rows = [Float64Array.of(1), Float64Array.of(1, 1)];
  expect(limitOf(treeOf({ floor: 0, order: [0, 1], rows }, 0), 0)).toBeLessThan(2 ** 30);
});
