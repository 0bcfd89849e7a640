// Exact coordinates for one cell, fitted to a flat that crosses it. They give a point on that flat. For rows that only
// nearly share it, they magnify the space around it until the rows are far apart.
import { bitLength, max, abs } from '../../exact/bigint.js';
import { scaledFloor } from '../../exact/float.js';
import { allOnes, fromIntegers, gather, rowAt, toBigInts, weightedSum } from '../../exact/int-vector.js';
import { integerInverse } from '../../exact/integer-matrix.js';
import { balanced } from '../../exact/separation.js';
import type { Halfspaces } from '../../model/halfspaces.js';
import { inBasis, unitRows } from '../../model/whitening.js';
import { CELL_BITS, type Cell } from '../boxes/index.js';
import type { Chart } from './chart.js';
import type { NearFlat } from './near-flat.js';

type Pivots = NearFlat['pivots'];

/** The walls stand at this share of the new cube's radius, where no boundary of a cell follows them. */
const WALLS_AT = 0.7;
/** Floats that have underflowed tell nothing, so a larger magnification takes several zooms. */
const MOST_MAGNIFICATION_BITS = 600;

/** The shortest axis keeps this many bits. */
const KEPT_BITS = 48;

/** A cell as a problem of its own. Where all the walls hold, its weight is `wallWeight` plus that of the cell's rows. */
export interface Zoom {
  model: Halfspaces;
  /** In the chart's coordinates. */
  axes: bigint[][];
  wallWeight: bigint;
}

/** The cell's centre, and then its radius along each free side. The cell's corners are multiples of 2^-CELL_BITS. */
export function boxAxes(chart: Chart, cell: Cell): bigint[][] {
  const tree = chart.trees[cell.tree];
  const radii = tree.radii[cell.depth];
  const sides = radii.flatMap((radius, side) => (radius > 0 ? [radii.map((_, j) => (j === side ? radius : 0))] : []));
  return [tree.centre(cell), ...sides].map((axis) => axis.map((entry) => scaledFloor(entry, CELL_BITS)));
}

/** The row that is positive where a direction's coordinate on one side, scaled to the cell's face, is above `level`. */
function above(chart: Chart, cell: Cell, side: number, level: number): bigint[] {
  const pinned = chart.trees[cell.tree].pinned!;
  const row = new Array<bigint>(chart.width).fill(0n);
  row[side] = 1n << BigInt(CELL_BITS);
  row[pinned.side] = scaledFloor(-pinned.at * level, CELL_BITS);
  return row;
}

/** Rows that are all positive in the open cone over a cell, and nowhere else. The cell's corners are multiples of 2^-CELL_BITS. */
function wallsOf(chart: Chart, cell: Cell): bigint[][] {
  const tree = chart.trees[cell.tree];
  return tree.centre(cell).flatMap((centre, side) => {
    if (side === tree.pinned!.side) return [];
    const radius = tree.radii[cell.depth][side];
    const beyond = above(chart, cell, side, centre + radius);
    return [above(chart, cell, side, centre - radius), beyond.map((entry) => -entry)];
  });
}

/**
 * A basis of the chart. Its first vectors each change one pivot row. The others lie in the pivot rows' flat, and the last
 * of them is where the cell's centre meets it. Undefined if floats were wrong to take the pivots for independent.
 */
export function cellBasis(chart: Chart, cell: Cell, pivots: Pivots): bigint[][] | undefined {
  const tree = chart.trees[cell.tree];
  const pinned = tree.pinned!;
  const isFree = (side: number): boolean => side !== pinned.side && pivots.every((pivot) => pivot.side !== side);
  const across = pivots.map(({ row }) => rowAt(chart.model.columns, chart.placeOf(row)));
  const along = tree.centre(cell).flatMap((centre, side) => (isFree(side) ? [above(chart, cell, side, centre)] : []));
  const rows = balanced([...across, ...along]);
  // The last coordinate is the distance from the origin. It is scaled so that the others reach WALLS_AT of it at the walls.
  const length = bitLength(rows[0].map(abs).reduce(max));
  const radius = Math.max(...tree.radii[cell.depth]);
  const distance = new Array<bigint>(chart.width).fill(0n);
  distance[pinned.side] = scaledFloor((pinned.at * radius) / WALLS_AT, length);
  const inverse = integerInverse([...rows, distance]);
  return inverse?.columns.map((column) => (inverse.divisor < 0n ? column.map((entry) => -entry) : column));
}

/** By how many bits to lengthen the axes along the flat, so that the row which strays farthest from it does so by about 1. */
function magnification(rows: Float64Array, width: number, across: number): bigint {
  let farthest = 0;
  for (let at = 0; at < rows.length; at++) if (at % width >= across) farthest = Math.max(farthest, Math.abs(rows[at]));
  return BigInt(farthest > 0 ? Math.min(MOST_MAGNIFICATION_BITS, Math.floor(-Math.log2(farthest))) : 0);
}

/** Drops low bits that the shortest axis can spare, or else the numbers would grow manyfold with each zoom inside a zoom. */
function shortened(axes: bigint[][]): bigint[][] {
  const lengths = axes.map((axis) => bitLength(axis.map(abs).reduce(max)));
  const dropped = BigInt(Math.max(0, Math.min(...lengths) - KEPT_BITS));
  const short = axes.map((axis) => axis.map((entry) => entry >> dropped));
  return integerInverse(short) ? short : axes;
}

/** These rows within a cell, exactly. Each wall becomes a row that outweighs them all, so the best point is inside. */
export function zoomInto(chart: Chart, cell: Cell, rows: Int32Array, pivots: Pivots): Zoom {
  const basis = cellBasis(chart, cell, pivots);
  if (!basis) return zoomInto(chart, cell, rows, []);
  const places = rows.map((row) => chart.placeOf(row));
  const columns = chart.model.columns.map((column) => gather(column, places));
  const bits = magnification(unitRows(inBasis(columns, basis)), chart.width, pivots.length);
  const magnified = basis.map((axis, j) => (j < pivots.length ? axis : axis.map((entry) => entry << bits)));
  const axes = shortened(magnified);

  const walls = wallsOf(chart, cell);
  const walled = columns.map((column, j) => fromIntegers([...toBigInts(column), ...walls.map((wall) => wall[j])]));
  const own = gather(chart.model.weights, places);
  const heavy = weightedSum(own, allOnes(rows.length)) + 1n;
  const weights = fromIntegers([...toBigInts(own), ...walls.map(() => heavy)]);
  return { model: { columns: inBasis(walled, axes), weights }, axes, wallWeight: heavy * BigInt(walls.length) };
}
