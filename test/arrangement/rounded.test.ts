// The notice that hyperplanes nearly meet.
import { countChambers, family } from 'topes';
import { expect, test } from 'vitest';
import { nearlyMeet } from '../../src/arrangement/rounded.js';
import { readArrangement } from '../../src/input/arrangement.js';
import { dice, times } from '../support/generate.js';

const isNoticed = (arrangement) => nearlyMeet(readArrangement(arrangement));

/** The lines through each two corners of a regular polygon. */
function polygon(sides, spell = Number) {
  const corners = times(sides, (i) => [Math.cos((2 * Math.PI * i) / sides), Math.sin((2 * Math.PI * i) / sides)]);
  const lines = corners.flatMap(([x, y], i) =>
    corners.slice(0, i).map(([u, v]) => [v - y, x - u, u * y - v * x].map(spell)),
  );
  return { normals: lines.map((line) => line.slice(0, 2)), offsets: lines.map((line) => line[2]) };
}

test('the count of a hexagon in floats comes with a notice', async () => {
  const warnings = [];
  expect(await countChambers(polygon(6), { onWarning: (text) => warnings.push(text) })).toBeGreaterThan(72);
  expect(warnings).toEqual([expect.stringMatching(/nearly meet.*digits as written/)]);
});

test('so do other polygons, shorter roundings, and a turned root system', () => {
  for (const sides of [5, 7, 12, 40]) expect(isNoticed(polygon(sides)), `${sides}`).toBe(true);
  for (const places of [6, 8, 12])
    expect(isNoticed(polygon(7, (entry) => entry.toFixed(places))), `${places}`).toBe(true);
  const roll = dice(1);
  const turn = times(5, () => times(5, () => Math.sqrt(roll(2, 999))));
  const normals = family('b', 5).normals.map((row) =>
    turn.map((line) => line.reduce((sum, entry, c) => sum + entry * row[c], 0)),
  );
  expect(isNoticed({ normals })).toBe(true);
});

test('generic input is silent, at any precision and in any units', () => {
  for (let seed = 0; seed < 120; seed++) {
    const roll = dice(seed);
    const width = roll(1, 6);
    const digits = roll.pick([3, 6, 8, 17]);
    const units = times(width + 1, () => [roll.pick([0, 0, 51.5]), 10 ** roll.pick([0, 0, -2, 9])]);
    const entry = ([middle, unit]) => ((middle + roll(-1e9, 1e9) / 7e8) * unit).toPrecision(digits);
    const rows = times(roll.pick([3, 12, 60, 400]), () => units.map(entry));
    const offsets = roll(0, 1) ? rows.map((row) => row[width]) : undefined;
    expect(isNoticed({ normals: rows.map((row) => row.slice(0, width)), offsets }), `seed ${seed}`).toBe(false);
  }
});

test('so are hyperplanes that meet exactly, and whole numbers that nearly do', () => {
  const scaled = family('b', 4).normals.map((row) => row.map((entry) => entry * 0.123456789012));
  expect(isNoticed({ normals: scaled })).toBe(false);
  expect(isNoticed(polygon(6, (entry) => BigInt(Math.round(1e15 * entry))))).toBe(false);
});
