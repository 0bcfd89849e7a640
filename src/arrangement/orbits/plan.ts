// Prepares a count by orbits: finds the group and the prime, estimates the cost, and builds the tables.
import { defineStep } from '../../backends/cpu/step.js';
import { enumerationSeconds } from '../estimate.js';
import type { Normals } from '../normals.js';
import { binomial } from '../subsets.js';
import { colourTables, type Colours } from './colours.js';
import { symmetricPositions, type Position } from './isotropic.js';
import { LARGEST_PRIME, leastSquaredMinor, modularRows, typicalRows, type ModularRows } from './lattice.js';
import { moveTables, type MoveTable } from './move-tables.js';
import { basisCoordinates, componentsOf } from './projective.js';
import { findSymmetries, orbitLabels, orderOf, type Chain } from './symmetry.js';

/** What is known of an arrangement before any table is built. It is enough to choose the method. */
export interface Plan {
  rows: Normals;
  chain: Chain;
  position?: Position;
  /** Absent if the minors are too large, and the flats must be found in long integers. */
  modular?: ModularRows;
}

/** All that a thread or a GPU needs. */
export interface OrbitJob extends Pick<Plan, 'rows' | 'modular'> {
  colours: Colours;
  moves: MoveTable[];
  moduli: number[];
}

/** The tables grow with the square of the number of hyperplanes. With more than this, no symmetry is sought. */
const MOST_WITH_SYMMETRY = 4096;
/** The search for the group may take this share of an enumeration's time, within the limits below. */
const SEARCH_SHARE = 0.02;
const SEARCH_SECONDS = { least: 0.05, most: 10 };
const OPERATIONS_PER_SECOND = 1e9;
/** Beside an enumeration this long, a plan that comes to nothing costs only a few per cent. */
const SECONDS_WORTH_ANY_PLAN = 5;

/** Roughly what one thread spends on a flat, on each hyperplane for each flat, and on a crossing of two lines. */
const SECONDS = {
  modular: { flat: 2e-6, hyperplane: 3e-8, crossing: 2e-9 },
  exact: { flat: 5e-5, hyperplane: 4e-6, crossing: 1e-6 },
};

/** The rows are distinct hyperplanes, at least three of them independent, and the first ones are a basis. */
export function planOrbits(rows: Normals): Plan {
  const coordinates = basisCoordinates(rows)!;
  const components = componentsOf(coordinates);
  const share = SEARCH_SHARE * enumerationSeconds(rows);
  const seconds = Math.min(SEARCH_SECONDS.most, Math.max(SEARCH_SECONDS.least, share));
  let chain: Chain = [];
  let position: Position | undefined;
  for (const candidate of rows.length <= MOST_WITH_SYMMETRY ? symmetricPositions(coordinates, components) : []) {
    const found = findSymmetries(rows, candidate, components, seconds * OPERATIONS_PER_SECOND);
    if (position && orderOf(found) < orderOf(chain)) continue;
    chain = found;
    position = candidate;
  }
  // This only saves the work of `modularRows`, which would find no prime either.
  if (leastSquaredMinor(coordinates) > LARGEST_PRIME ** 2) return { rows, chain, position };
  const typical = position ? typicalRows(rows, orbitLabels(chain, rows.length), position.lengths) : rows;
  return { rows, chain, position, modular: modularRows(rows, typical) };
}

/** About how many orbits of flats of this rank there would be if no rows were dependent that need not be. */
function genericOrbits({ rows, chain }: Plan, rank: number): number {
  return 1 + Number(binomial(rows.length, rank) / orderOf(chain));
}

export function secondsPerPlane(plan: Plan): number {
  const dimension = plan.rows[0].length;
  const { flat, hyperplane, crossing } = SECONDS[plan.modular ? 'modular' : 'exact'];
  const linesPerPlane = (plan.rows.length - dimension + 3) / (dimension - 2);
  return flat + plan.rows.length * (hyperplane + linesPerPlane * crossing);
}

/** One thread's time, if there are this many flats of each rank up to the planes. */
function secondsFor(plan: Plan, sizes: readonly number[]): number {
  const { flat, hyperplane } = SECONDS[plan.modular ? 'modular' : 'exact'];
  const below = sizes.slice(0, -1).reduce((sum, size) => sum + size, 0);
  return below * (flat + plan.rows.length * hyperplane) + sizes.at(-1)! * secondsPerPlane(plan);
}

/** On the same assumption as `enumerationSeconds`, so that the two can be compared. */
function orbitSeconds(plan: Plan): number {
  const sizes = Array.from({ length: plan.rows[0].length - 2 }, (_, rank) => genericOrbits(plan, rank));
  return secondsFor(plan, sizes);
}

/**
 * The flats and the time of a whole count, from the sizes of its first ranks. If their growth has slowed, it is taken to
 * go on slowing at that rate. That tends to guess low, which the next rank corrects; a high guess would refuse a job.
 */
export function forecast(plan: Plan, known: readonly number[]): { flats: number; seconds: number } {
  const sizes = [...known];
  const growthTo = (rank: number): number => (rank > 0 ? known[rank] / known[rank - 1] : 1);
  let growth = growthTo(known.length - 1);
  const slowing = Math.min(1, growth / growthTo(known.length - 2));
  while (sizes.length < plan.rows[0].length - 2) {
    growth *= slowing;
    sizes.push(Math.min(sizes.at(-1)! * growth, genericOrbits(plan, sizes.length)));
  }
  return { flats: sizes.reduce((sum, size) => sum + size), seconds: secondsFor(plan, sizes) };
}

/** The plan, if a count by orbits promises to be quicker than an enumeration. */
function planIfQuicker(rows: Normals): Plan | undefined {
  const seconds = enumerationSeconds(rows);
  if (seconds < SECONDS_WORTH_ANY_PLAN) {
    // A few rows show whether the minors are likely to need long integers, which only a large group makes up for. The
    // largest minor is far above what they show, so the limit here is not squared. It steers only the choice of a method.
    const sample = basisCoordinates(rows.slice(0, rows[0].length + 2))!;
    if (leastSquaredMinor(sample) > LARGEST_PRIME) return undefined;
  }
  const plan = planOrbits(rows);
  return orbitSeconds(plan) < seconds ? plan : undefined;
}

export function orbitJob({ rows, chain, position, modular }: Plan, moduli: number[]): OrbitJob {
  const colours = colourTables(chain, position, rows.length);
  return { rows, modular, colours, moves: moveTables(chain, rows.length), moduli };
}

export const planStep = defineStep('plan a count by orbits', planOrbits);
export const planIfQuickerStep = defineStep('plan a count by orbits if it is quicker', planIfQuicker);
export const orbitJobStep = defineStep('build the tables of a count by orbits', orbitJob);
