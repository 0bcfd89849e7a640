// Prepares the whole table for shaders/fits/residuals.wgsl, and decides how deep a device goes.
import { defineStep } from '../../backends/cpu/step.js';
import type { Gpu } from '../../backends/gpu/protocol.js';
import { toUnitFloats } from '../../exact/int-vector.js';
import { seededRandom } from '../../exact/random.js';
import { totalOf, type Regression } from '../../model/regression.js';
import { CELL_BITS, type DeviceBound, type Subdivision } from '../boxes/index.js';
import { levelOf, MOST_SQUARES, shapeOf, tableOf, type Table } from './table.js';

export interface DeviceTable extends Pick<Table, 'unit'> {
  /** The rows in a random order, so that the first few are a sample. */
  items: Float32Array;
  /** No direction's sum of squares over all rows is more than this many times its own squared length. */
  stretch: number;
}

/** A guess has 16 words at most, and with more sides than this no search comes to an end. */
const MOST_SIDES = 16;
/** A guess from a sample of s rows loses about level / s of the bound, so the sample grows as the spread shrinks. */
const SAMPLE = { least: 64, most: 4096, perLevel: 32 };
/**
 * Cells go to the threads when their spread is this share of the level, or this many rows' part of it, since lists of
 * undecided rows then pay. Least trimmed squares decides rows by their order, and so much sooner. Cells go in any case
 * before the kernel's allowance would outweigh their spread.
 */
const HANDED_ON = {
  trimmed: { rows: 8, software: 2 ** -4, hardware: 2 ** -6 },
  referenced: { rows: 1 / 2, software: 2 ** -8, hardware: 2 ** -10 },
};
const LEAST_SPREAD = 2 ** -24;
/** No cell closes along a flat, so the device halves each side only this often, over the number of thin columns. */
const FLAT_HALVINGS = 6;
/** A column is thin if a subset can lie within this share of its range. */
const THIN_RANGE = 2 ** -7;

/** Undefined if the table is settled without a search. */
export function deviceTableOf(regression: Regression): DeviceTable | undefined {
  const table = tableOf(regression, Int32Array.from(regression.counts.keys()));
  if (!table) return undefined;
  const { columns, counts, unit } = table;
  const { sides } = shapeOf(regression);
  const order = Int32Array.from(counts.keys());
  const random = seededRandom(1);
  for (let i = 1; i < order.length; i++) {
    const j = Math.floor(random() * (i + 1));
    order[i] = order[j];
    order[j] = i;
  }
  const stride = 4 * Math.ceil((sides + 2) / 4);
  const items = new Float32Array(counts.length * stride);
  columns.forEach((column, j) =>
    order.forEach((row, i) => (items[i * stride + j] = Math.sqrt(counts[row]) * column[row])),
  );
  order.forEach((row, i) => (items[i * stride + sides + 1] = counts[row]));

  // Gershgorin's bound on the largest eigenvalue. Each of these sums errs by less than 2^-28, even with 10^7 rows.
  const fitted = columns.slice(0, sides);
  const product = (a: Float64Array, b: Float64Array): number =>
    a.reduce((sum, entry, i) => sum + counts[i] * entry * b[i], 0);
  const sums = fitted.map((a) => fitted.reduce((sum, b) => sum + Math.abs(product(a, b)) + 2 ** -28, 0));
  return { items, unit, stretch: Math.max(...sums) };
}

/** The number of columns that are nearly constant on some subset, as dummies and columns with wild entries are. */
function thinColumns({ columns, counts }: Regression, need: number): number {
  const isThin = (column: Regression['columns'][number]): boolean => {
    const values = new Float64Array(totalOf(counts));
    let filled = 0;
    toUnitFloats(column).floats.forEach((value, row) => values.fill(value, filled, (filled += counts[row])));
    values.sort();
    const range = values.at(-1)! - values[0];
    return values.some((value, i) => values[i + need - 1] - value <= THIN_RANGE * range);
  };
  return columns.slice(1).filter(isThin).length;
}

export const deviceTableStep = defineStep('device table', (regression: Regression, cutoff: bigint | undefined) => {
  const table = shapeOf(regression).sides <= MOST_SIDES ? deviceTableOf(regression) : undefined;
  return table && { table, thin: thinColumns(regression, levelOf(regression, table, cutoff).need) };
});

/** `thin` and `cutoff` steer only the depth at which the device hands its cells on. */
export function residualsOnDevice(
  regression: Regression,
  { table, thin }: { table: DeviceTable; thin: number },
  [face]: readonly Subdivision[],
  cutoff: bigint | undefined,
  { software }: Gpu,
): DeviceBound {
  const { sides, shared } = shapeOf(regression);
  const units = totalOf(regression.counts);
  // All faces have the same radii, in another order.
  const spreadAt = (depth: number): number =>
    table.stretch * face.radii[depth].reduce((sum, radius) => sum + radius * radius, 0);
  const { squares, ratio } = levelOf(regression, table, cutoff);
  const handedOn = HANDED_ON[shared > 0 ? 'referenced' : 'trimmed'];
  const share = Math.max(Math.min(handedOn.rows / units, 2 ** -4), handedOn[software ? 'software' : 'hardware']);
  const leastSpread = Math.max(LEAST_SPREAD, share * (squares + ratio));
  const mostHalvings = (sides - 1) * Math.min(CELL_BITS - 4, FLAT_HALVINGS / thin);
  const constants = { MOST_SQUARES: `${MOST_SQUARES}f` };
  return {
    stage: { kernel: 'residuals', constants, bind: { entries: 'items' } },
    steering: { stage: { kernel: 'steer', constants, bind: { entries: 'items' } }, fitLength: shared },
    items: table.items,
    itemCount: regression.counts.length,
    scale: 1,
    terms: Array.from({ length: sides }, () => ({ slope: 0, bend: 0, error: 0, variance: 0, origin: 0 })),
    lastDepth: face.firstDepth((depth) => depth > 0 && (depth >= mostHalvings || spreadAt(depth) < leastSpread)),
    fields(depth, wanted) {
      const level = levelOf(regression, table, wanted);
      // The rarer of the two sides of the threshold decides how well a sample shows it.
      const rarity = units / Math.max(1, Math.min(level.need, units - level.need));
      const rows = rarity * Math.max(SAMPLE.least, (SAMPLE.perLevel * (level.squares + level.ratio)) / spreadAt(depth));
      const sample = Math.min(regression.counts.length, SAMPLE.most, Math.ceil(rows));
      return {
        sample,
        base: spreadAt(depth),
        spread: 0,
        width: 0,
        level: [level.need, level.squares, level.ratio, units],
      };
    },
  };
}
