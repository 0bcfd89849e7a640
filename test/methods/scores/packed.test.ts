// Sweeps of lists that are long enough to be packed in 16 bits, against the formula of a cell's bound.
import { expect, test } from 'vitest';
import { CellSweeper, ScoreBound } from '../../../src/methods/scores/index.js';
import { randomCell } from '../../support/descend.js';
import { failingSeeds, times } from '../../support/generate.js';
import { float, modelOf } from '../../support/models.js';

function boundOver(rows, slopes) {
  const features = slopes.map((_, j) => ({ vector: rows.map((row) => row[j]), coefficients: [0n, 0n, 1n] }));
  const sides = (value) => slopes.map(() => value);
  return new ScoreBound(modelOf(features), { low: sides(-1), high: sides(1), slopes, bends: sides(1), constant: 0 });
}

/** In f64, whose rounding is far under the sweep's allowance for f32. */
function formula(bound, cell) {
  const u = bound.tree.centre(cell);
  const scores = bound.middle.map((own, i) => u.reduce((sum, at, j) => sum + at * bound.columns[j][i], own));
  const rest = u.reduce((sum, at, j) => sum + (bound.slopes[j] - bound.bends[j] * at) * at, bound.constant);
  return scores.reduce((sum, score) => sum + Math.max(0, score), rest + bound.spread(cell.depth));
}

/** How far a bound is above its formula, as a share of its spread. */
const excessOf = (bound, cell) => (cell.bound - formula(bound, cell)) / bound.spread(cell.depth);
const isSmall = (excess, most) => excess >= 0 && excess < most;

/** The cutoff keeps every cell. */
function excesses(bound, budget, isDividing = false) {
  const { open, handed } = new CellSweeper(bound).sweep([bound.root(Infinity)], -Infinity, budget, isDividing);
  const cells = [...open, ...handed];
  expect(cells.length).toBeGreaterThanOrEqual(4);
  return cells.map((cell) => excessOf(bound, cell));
}

const isTrueAndClose = (bound, budget) => excesses(bound, budget).every((excess) => isSmall(excess, 1));
const five = (value) => times(5, () => value);
const randomRow = (roll, rank) => times(rank, () => roll(-1e6, 1e6));

test('a list of any length gets true and close bounds', () => {
  const holds = (roll) => {
    const rank = roll(5, 9);
    const rows = times(roll(60, 300), () => randomRow(roll, rank));
    const slopes = times(rank, () => float(roll));
    return isTrueAndClose(boundOver(rows, slopes), roll(0, 3e4));
  };
  expect(failingSeeds(60, holds)).toEqual([]);
});

test('a bound covers roundings that all go the same way, and sums that overflow 16 bits', () => {
  const holds = (roll) => {
    const rank = roll(5, 12);
    const row = randomRow(roll, rank);
    const slopes = times(rank, () => float(roll));
    const rows = [row.map((entry) => roll(1, 40) * entry), ...times(500, () => row)];
    return isTrueAndClose(boundOver(rows, slopes), roll(0, 6e4));
  };
  expect(failingSeeds(150, holds)).toEqual([]);
});

test('a bound holds for a list whose packed sum would overflow 32 bits', () => {
  const rows = times(200_000, () => five(1000));
  expect(isTrueAndClose(boundOver(rows, five(1.9)), 0)).toBe(true);
});

test('a bound holds where the undecided scores are tiny beside a decided one', () => {
  const tiny = times(100, (i) => [i, -i, i, -i, 0].map(BigInt));
  expect(isTrueAndClose(boundOver([five(2n ** 140n), ...tiny], five(3)), 0)).toBe(true);
});

test("a short list is not mixed with what a long one left in the sweeper's memory", () => {
  const holds = (roll) => {
    const rows = times(roll(100, 300), () => randomRow(roll, 5));
    const bound = boundOver(rows, five(float(roll)));
    const sweeper = new CellSweeper(bound);
    return times(10, () => randomCell(roll, [bound.tree], 0, 2 * roll(0, 5))).every((cell) => {
      const { open } = sweeper.sweep([cell], -Infinity, 0);
      return open.length === 4 && open.every((child) => isSmall(excessOf(bound, child), 0.02));
    });
  };
  expect(failingSeeds(10, holds)).toEqual([]);
});

test('a sweep that divides a search is not packed', () => {
  const bound = boundOver([five(40_001), ...times(500, () => five(777))], five(0.3));
  expect(excesses(bound, 0, true)).not.toEqual(excesses(bound, 0, false));
});
