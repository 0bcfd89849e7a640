// Decides exactly whether some direction is positive on all of a few integer rows.
import { bitLength, dot, primitive } from './bigint.js';
import { columnOf, eliminate } from './elimination.js';

type Row = readonly bigint[];

/** A point at which every row is positive; or some rows, by index, that are positive together nowhere. */
export type Separation = { point: bigint[] } | { conflict: number[] };

/** The weights, up to a positive factor, of the point nearest the origin in the affine hull of independent rows. */
function nearestInHull(rows: readonly Row[]): bigint[] {
  // (G + 1 1ᵀ) μ = 1 is positive definite, so Bareiss's elimination needs no pivoting.
  const system = rows.map((a) => [...rows.map((b) => dot(a, b) + 1n), 1n]);
  let minor = 1n;
  for (let k = 0; k < rows.length; k++) minor = eliminate(system, columnOf(system, k), k, minor);
  return columnOf(system, rows.length);
}

/** Each row times the power of two that makes it about as long as the longest. */
export function balanced(rows: readonly Row[]): bigint[][] {
  const bits = rows.map((row) => bitLength(dot(row, row)) >> 1);
  const most = bits.reduce((a, b) => Math.max(a, b), 0);
  return rows.map((row, i) => row.map((entry) => entry << BigInt(most - bits[i])));
}

/**
 * Wolfe's method, in integers, for the point of the rows' convex hull that is nearest the origin. If that is the origin
 * the rows conflict. With `widest`, it goes on to the direction whose least angle to the rows' hyperplanes is greatest.
 */
export function separate(given: readonly Row[], widest = false): Separation {
  const rows = balanced(given);
  // The corral is the set of rows whose hull holds the current point, and the weights are that point's coordinates in it.
  let corral = [0];
  let weights = [1n];
  for (;;) {
    const point = rows[0].map((_, c) => corral.reduce((sum, i, k) => sum + weights[k] * rows[i][c], 0n));
    if (point.every((entry) => entry === 0n)) return { conflict: corral };
    const values = rows.map((row) => dot(row, point));
    const worst = values.reduce((low, value, i) => (value < values[low] ? i : low), 0);
    if (widest ? values[worst] >= values[corral[0]] : values[worst] > 0n) return { point: primitive(point) };
    corral = [...corral, worst];
    weights = [...weights, 0n];
    for (;;) {
      const target = nearestInHull(corral.map((i) => rows[i]));
      // Move towards the target until the first weight reaches 0.
      let first = -1;
      target.forEach((aim, k) => {
        if (aim < 0n && (first < 0 || weights[k] * target[first] > weights[first] * aim)) first = k;
      });
      const moved =
        first < 0 ? target : weights.map((weight, k) => weights[first] * target[k] - target[first] * weight);
      corral = corral.filter((_, k) => moved[k] > 0n);
      weights = primitive(moved.filter((weight) => weight > 0n));
      if (first < 0) break;
    }
  }
}
