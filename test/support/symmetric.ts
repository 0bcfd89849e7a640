// Arrangements with symmetries, hidden by skewed coordinates, and the internal steps of a count by orbits.
import { countByOrbits } from '../../src/arrangement/orbits/count.js';
import { planOrbits } from '../../src/arrangement/orbits/plan.js';
import { polynomialFrom } from '../../src/arrangement/orbits/whitney.js';
import { reduce } from '../../src/arrangement/reduce.js';
import { Session } from '../../src/backends/session.js';
import { readArrangement } from '../../src/input/arrangement.js';
import { times } from './generate.js';

export function shuffled(roll, list) {
  return list
    .map((entry) => [roll(0, 1e9), entry])
    .sort((a, b) => a[0] - b[0])
    .map(([, entry]) => entry);
}

/** The rows in other coordinates, order and scaling. Unless `unimodular`, the change has a determinant other than 1. */
export function disguised(roll, normals, unimodular = false) {
  const dimension = normals[0].length;
  const rows = normals.map((row) => row.map(BigInt));
  for (let step = 0; step < 3 * dimension; step++) {
    const target = roll(0, dimension - 1);
    const source = (target + roll(1, dimension - 1)) % dimension;
    const factor = BigInt(roll(-2, 2));
    const stretch = unimodular || step % dimension > 0 ? 1n : BigInt(roll.pick([2, 3, 5]));
    for (const row of rows) row[target] = stretch * row[target] + factor * row[source];
  }
  return shuffled(roll, rows).map((row) => {
    const scale = BigInt(roll.pick([1, -1, 2, -7]));
    return row.map((entry) => entry * scale);
  });
}

/** A map of finite order: it permutes the coordinates with signs, or it permutes them and minus their sum. */
function randomSymmetry(roll, dimension, isSigned) {
  const order = shuffled(roll, [...Array(dimension + Number(!isSigned)).keys()]);
  const signs = order.map(() => (isSigned ? roll.pick([1n, -1n]) : 1n));
  return (row) => times(dimension, (c) => signs[c] * (row[order[c]] ?? -row.reduce((sum, entry) => sum + entry)));
}

/** Whole orbits of random rows under a random small group, with about `most` rows in all, and entries up to `size`. */
export function symmetricRows(roll, dimension, most, size) {
  const isSigned = roll(0, 1) === 0;
  const maps = times(roll(1, 2), () => randomSymmetry(roll, dimension, isSigned));
  const rows = [];
  for (let attempt = 0; attempt < 30; attempt++) {
    const seed = times(dimension, () => BigInt(roll(0, 2) === 0 ? 0 : roll(-size, size)));
    const orbit = new Map([[`${seed}`, seed]]);
    for (const row of orbit.values())
      for (const map of maps) if (orbit.size <= most) orbit.set(`${map(row)}`, map(row));
    if (rows.length + orbit.size <= most) rows.push(...orbit.values());
  }
  return rows.length > 0 ? rows : symmetricRows(roll, dimension, most, size);
}

export const planOf = (input) => planOrbits(reduce(readArrangement(input)).rows);

/** Counts as the library does, but with this many bytes for the flats, and with a plan that `change` may alter. */
export async function countWithin(memory, input, options, change = (plan) => plan) {
  const { rows, rank, dimension, affine } = reduce(readArrangement(input));
  const shape = { hyperplanes: rows.length, rank, dimension, affine };
  const session = await Session.open(options);
  const { whitney } = await countByOrbits(session, shape, change(planOrbits(rows)), 'a test', memory);
  return { polynomial: polynomialFrom(whitney, shape)?.map(Number), ...session.provenance(true) };
}
