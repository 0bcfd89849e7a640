// The depth of every row in the plane and on a line, against counting on both sides of every line through two rows.
import { readFileSync } from 'node:fs';
import { solve } from 'topes';
import { expect, test } from 'vitest';
import { fromIntegers } from '../../src/exact/int-vector.js';
import { angleWork } from '../../src/methods/depths/angles.js';
import { parse } from '../support/fraction.js';
import { dice, failingSeeds, times, transpose } from '../support/generate.js';
import { CPU, ROUNDS, scratch } from '../support/harness.js';
import { long } from '../support/models.js';
import { answerAt } from '../support/point-oracle.js';
import { COLUMN_KINDS, kindsAround, tableOf } from '../support/tables.js';

const file = scratch();

/** The line through the centre and another point is turned a little, which splits the points on it by their direction. */
function depthsByLines(points) {
  return points.map(([x, y]) => {
    const others = points.map((point) => [point[0] - x, point[1] - y]).filter(([dx, dy]) => dx || dy);
    const counts = others.flatMap(([ux, uy]) => {
      const above = others.filter(([dx, dy]) => (ux * dy - uy * dx || ux * dx + uy * dy) > 0n).length;
      return [above, others.length - above];
    });
    return points.length - others.length + Math.min(others.length, ...counts);
  });
}

function inIntegers(points) {
  const columns = transpose(points).map((column) => column.map(parse));
  const whole = columns.map((column) => column.map(([top, bottom]) => (top * 10n ** 40n) / bottom));
  return points.map((_, i) => [whole[0][i], whole[1]?.[i] ?? 0n]);
}

test.each(COLUMN_KINDS)('every depth is right in columns of the kind %s', async (kind) => {
  for (let round = 0; round < 3 * ROUNDS; round++) {
    const roll = dice(100 * round + COLUMN_KINDS.indexOf(kind));
    const points = tableOf(roll, kindsAround(roll, kind, round % 3 ? 2 : 1), roll(1, 45));
    const { status, value, depths, witness } = await solve({ type: 'depth', points }, CPU);
    const expected = depthsByLines(inIntegers(points));
    expect([status, value, depths], `round ${round}`).toEqual(['optimal', Math.max(...expected), expected]);
    const at = points[depths.indexOf(value)];
    expect(answerAt({ type: 'depth', points, at }, witness).selected).toHaveLength(value);
  }
});

test('columns that add no dimension change no depth, and take no search for each row', async () => {
  const points = tableOf(dice(1), ['likert', 'constant', 'age'], 60).map((row) => [...row, row[0] + row[2]]);
  const { depths, stats } = await solve({ type: 'depth', points }, CPU);
  expect(depths).toEqual(depthsByLines(points.map((row) => [BigInt(row[0]), BigInt(row[2])])));
  expect(stats.searches).toBe(1);
});

/** The sweep on these distinct points as they stand, with no whitening. */
function sweeps(given) {
  const points = given.toSorted((a, b) => Number(a[0] - b[0] || a[1] - b[1]));
  const all = Int32Array.from(points.keys());
  const columns = transpose(points).map(fromIntegers);
  const plane = { columns, given: columns, counts: all.map(() => 1), pointOfRow: all };
  return `${angleWork.prepare(plane)(all)}` === `${depthsByLines(points)}`;
}

test('angles that floats round badly are put in order', () => {
  const farFromOrigin = (roll) => {
    const offset = times(2, () => long(roll, 70));
    const bits = roll(14, 24);
    return sweeps(times(24, () => offset.map((entry) => entry + long(roll, bits))));
  };
  expect(failingSeeds(30, farFromOrigin)).toEqual([]);
});

test('angles that floats underflow on are put in order', () => {
  const tinyBesideOne = (roll) => sweeps([[2n ** 1040n, 0n], ...times(24, () => times(2, () => long(roll, 30)))]);
  expect(failingSeeds(10, tinyBesideOne)).toEqual([]);
});

test('threads share the rows, and a stopped sweep goes on from its checkpoint', async () => {
  const problem = { type: 'depth', points: tableOf(dice(2), ['float', 'heavy'], 2500) };
  const checkpoint = file('plane.checkpoint');
  const stop = new AbortController();
  const stopped = await solve(problem, { ...CPU, checkpoint, signal: stop.signal, onProgress: () => stop.abort() });
  const whole = await solve(problem, { ...CPU, threads: 2 });
  const known = stopped.depths.filter((depth) => depth !== null);
  expect(known.length).toBeGreaterThan(0);
  expect(stopped.depths.map((depth, row) => depth ?? whole.depths[row])).toEqual(whole.depths);
  expect(JSON.parse(readFileSync(checkpoint, 'utf8').split('\n')[1]).depths.filter(Boolean)).toEqual(known);
  expect(await solve(problem, { ...CPU, checkpoint })).toMatchObject({ depths: whole.depths, witness: whole.witness });
  for (const row of [0, 1000, 2499])
    expect((await solve({ ...problem, at: problem.points[row] }, CPU)).value).toBe(whole.depths[row]);
});
