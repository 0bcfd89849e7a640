// Finds the best point of a few rows in a box, in integers, however close to a tie they are.
//
// Suppose that the best chamber beats the box's centre, and walk to it from a point beside the centre. The last hyperplane
// crossed gains weight, or else the chamber before it would be as good. So it is that of a row which is not positive at the
// centre, and the chamber is the best one within that hyperplane, moved to the row's positive side. That is a problem with
// one coordinate fewer.
import { abs, bitLength, max } from '../../exact/bigint.js';
import { eliminate } from '../../exact/elimination.js';

const WORK_PER_ENTRY = 150;

/** Column 0 holds the rows' values at the centre of the open box (−1, 1)^m, and the others their slopes. */
export interface BoxRows {
  columns: bigint[][];
  weights: bigint[];
}

/** The point is `coordinates` divided by the first of them, which is positive. */
export interface BoxPoint {
  value: bigint;
  coordinates: bigint[];
}

interface Meter {
  charge(work: number): void;
}

const sumOf = (values: bigint[]): bigint => values.reduce((sum, value) => sum + value, 0n);

/** The rows that take both signs in the box, and the weight of those that are positive all over it. */
function undecidedOf({ columns, weights }: BoxRows): BoxRows & { won: bigint } {
  const kept: number[] = [];
  let won = 0n;
  weights.forEach((weight, i) => {
    let reach = 0n;
    for (let j = 1; j < columns.length; j++) reach += abs(columns[j][i]);
    if (abs(columns[0][i]) < reach) kept.push(i);
    else if (columns[0][i] > 0n) won += weight;
  });
  return { columns: columns.map((column) => kept.map((i) => column[i])), weights: kept.map((i) => weights[i]), won };
}

/** The best point, if it has the needed weight. `minor` is the last pivot of the eliminations that gave these rows. */
export function bestInBox(given: BoxRows, needed: bigint, meter: Meter, minor = 1n): BoxPoint | undefined {
  meter.charge(WORK_PER_ENTRY * given.weights.length * given.columns.length);
  const { won, ...rows } = undecidedOf(given);
  const [values] = rows.columns;
  const most = won + sumOf(rows.weights);
  const atCentre = won + sumOf(rows.weights.filter((_, i) => values[i] > 0n));
  let best: BoxPoint | undefined =
    atCentre >= needed ? { value: atCentre, coordinates: rows.columns.map((_, j) => (j === 0 ? 1n : 0n)) } : undefined;
  for (let i = 0; i < values.length; i++) {
    const wanted = best ? best.value + 1n : needed;
    if (most < wanted) break;
    const found = values[i] > 0n ? undefined : bestBeside(rows, i, wanted - won, meter, minor);
    if (found) best = { ...found, value: won + found.value };
  }
  return best;
}

/** The best point just on the positive side of one row's hyperplane. */
function bestBeside(rows: BoxRows, row: number, needed: bigint, meter: Meter, minor: bigint): BoxPoint | undefined {
  const own = rows.columns.map((column) => column[row]);
  const side = own.reduce((steepest, slope, j) => (j > 0 && abs(slope) > abs(own[steepest]) ? j : steepest), 1);
  const towards = own[side] > 0n ? 1n : -1n;
  const normal = own.map((entry) => towards * entry);

  // The hyperplane fixes one coordinate, so that side's two walls become rows. Each outweighs all others together.
  // They are scaled by the minor, as earlier eliminations would have scaled them, so that the next division is exact.
  const heavy = sumOf(rows.weights) + 1n;
  const columns = rows.columns.map((column, j) => [
    ...column,
    ...(j === 0 ? [minor, minor] : j === side ? [minor, -minor] : [0n, 0n]),
  ]);
  const weights = [...rows.weights, heavy, heavy];
  const pivot = eliminate(columns, normal, side, minor);
  const [slopes] = columns.splice(side, 1);
  // The rows that vanish on the hyperplane take the sign that the step off it gives them.
  const gained = sumOf(
    weights.filter((_, i) => towards * slopes[i] > 0n && columns.every((column) => column[i] === 0n)),
  );
  const within = bestInBox({ columns, weights }, needed + 2n * heavy - gained, meter, pivot);
  if (!within) return undefined;

  const onPlane = within.coordinates.toSpliced(side, 0, 0n);
  const fixed = -sumOf(onPlane.map((entry, j) => entry * normal[j]));
  // A row that is not 0 on the hyperplane is at least 1 there, and this shift makes that outweigh the step.
  const shift = BigInt(bitLength(slopes.map(abs).reduce(max)));
  const coordinates = onPlane.map((entry, j) => (j === side ? (fixed << shift) + towards : (entry * pivot) << shift));
  return { value: within.value + gained - 2n * heavy, coordinates };
}
