// Fits with several predictors against exhaustive search in rationals. A good first subset can hide a cell that is wrongly
// discarded, so most tests also list all optima, and half of them do not climb.
import { InputError, solve } from 'topes';
import { afterEach, describe, expect, test } from 'vitest';
import { SCHEDULE } from '../../../src/methods/schedule.js';
import { parse } from '../../support/fraction.js';
import { dice, times } from '../../support/generate.js';
import { asSets, BACKENDS, casesFor, CPU, expectOptimal, ROUNDS } from '../../support/harness.js';
import { exhaust } from '../../support/oracle.js';
import { COLUMN_KINDS, regression, tableOf } from '../../support/tables.js';

const USUAL = { ...SCHEDULE };
afterEach(() => void Object.assign(SCHEDULE, USUAL));

const TYPES = ['lts', 'r2', 'fragility'];
const quiet = { timeLimit: 20, threads: 1, onWarning: () => {} };

/** Makes one of the ways in which a node can end do most of the work. */
function vary(roll) {
  Object.assign(SCHEDULE, {
    firstClimbPasses: roll.pick([0, USUAL.firstClimbPasses]),
    climbingShare: roll.pick([0, USUAL.climbingShare]),
    reviewedCells: roll.pick([1, USUAL.reviewedCells]),
    branchedRows: roll.pick([1, USUAL.branchedRows, 99]),
    rowsPatience: Infinity,
    thinRows: roll.pick([USUAL.thinRows, 2 ** -6]),
    mostTaskWork: roll.pick([1, USUAL.mostTaskWork]),
    leastTaskPasses: roll.pick([0.5, USUAL.leastTaskPasses]),
  });
}

/** Returns false if the problem is rightly refused. */
async function agrees(input, options, label) {
  const result = await solve(input, { ...quiet, ...options, allOptima: true }).catch((error) => error);
  if (result instanceof InputError && input.type === 'fragility' && /to flip/.test(result.message)) return false;
  if (result instanceof Error) throw result;
  const { best, optima } = exhaust(input);
  expectOptimal(input, result, best, label);
  expect(asSets(result.optima), label).toEqual(asSets(optima));
  return true;
}

describe.each(BACKENDS)('on the $backend', (backend) => {
  test('the known cases are proved by cells alone', async () => {
    SCHEDULE.rowsPatience = Infinity;
    for (const input of casesFor(backend, 'fits')) {
      const optimum = input.meta.status === 'optimal' ? parse(input.meta.exact) : undefined;
      expectOptimal(input, await solve(input, { ...quiet, ...backend }), optimum, input.meta.name);
    }
  });

  test.each(TYPES)('%s finds every optimum, with every kind of column', async (type) => {
    let tried = 0;
    const kinds =
      backend === CPU || ROUNDS > 1
        ? COLUMN_KINDS
        : COLUMN_KINDS.filter((_, place) => place % 9 === TYPES.indexOf(type));
    for (let round = 0; round < ROUNDS * (backend === CPU ? 2 : 1); round++) {
      for (const kind of kinds) {
        const seed = 100 * round + COLUMN_KINDS.indexOf(kind);
        const roll = dice(seed);
        const input = regression(roll, type, kind, roll(7, 10), backend === CPU ? roll(1, 3) : 2);
        vary(roll);
        tried += await agrees(input, backend, `${kind}, seed ${seed}`);
      }
    }
    expect(tried).toBeGreaterThan(kinds.length / 2);
  });
});

test.each(TYPES)('%s finds every optimum by rows', async (type) => {
  for (const [seed, kind] of COLUMN_KINDS.entries()) {
    const roll = dice(seed);
    const input = regression(roll, type, kind, roll(7, 10), roll(2, 3));
    vary(roll);
    // The cells get one short round, and the rival then has all the work that it needs.
    Object.assign(SCHEDULE, { rowsPatience: 0, rivalWork: 1e12, leastTaskPasses: 0.01 });
    await agrees(input, CPU, `${kind}, seed ${seed}`);
  }
});

test('a short table with too many predictors for cells is proved by rows', async () => {
  const input = { ...regression(dice(1), 'lts', 'gauss', 17, 12), k: 15 };
  expectOptimal(input, await solve(input, quiet), exhaust(input).best);
});

test('the highest R² lists subsets on which the response varies, however many others lie on the same fit', async () => {
  const column = times(41, (i) => Number(i === 40));
  const { optima } = await solve({ type: 'r2', a: column, b: column, k: 15 }, { ...quiet, allOptima: true, limit: 5 });
  expect(optima.map((subset) => subset.at(-1))).toEqual([40, 40, 40, 40, 40]);
  const few = [0, 1, 0, 0, 2, 1, 0];
  for (const k of [3, 4, 7]) await agrees({ type: 'r2', a: few, b: few, k }, CPU, `k ${k}`);
});

test.each(TYPES)('%s is right when no subtable can be added', async (type) => {
  Object.assign(SCHEDULE, { mostSubtables: 0, rowsPatience: Infinity });
  for (let seed = 0; seed < 4 * ROUNDS; seed++)
    await agrees(regression(dice(seed), type, 'dummy', 9, 2), CPU, `seed ${seed}`);
});

test.each(TYPES)('%s is right when most rows are repeated', async (type) => {
  for (let seed = 0; seed < 6 * ROUNDS; seed++) {
    const roll = dice(seed);
    const { a, b, controls, ...rest } = regression(roll, type, 'likert', 6, 2);
    const rows = times(10, (i) => (i < 6 ? i : roll(0, 2)));
    const repeated = (column) => column && rows.map((row) => column[row]);
    vary(roll);
    const k = type === 'fragility' ? undefined : roll(4, 8);
    await agrees({ ...rest, a: repeated(a), b: repeated(b), controls: repeated(controls), k }, CPU, `seed ${seed}`);
  }
});

test.each(['lts', 'r2'])('%s lists the subsets of every exact fit', async (type) => {
  const a = tableOf(dice(3), ['likert', 'three'], 11);
  const b = a.map(([p, q], i) => (i < 6 ? 2 * p - q : i < 10 ? p + 3 * q - 4 : 17));
  for (const k of [4, 5]) await agrees({ type, a, b, k }, CPU, `k ${k}`);
});

test.each([
  ['a huge outlier in each column', (row, i) => row.map((entry, c) => (i === c ? 1e40 : entry))],
  ['a dummy that few rows have', (row, i) => row.with(0, Number(i % 40 === 0))],
  ['two columns that agree on most rows', (row, i) => (i % 5 ? row.with(0, row[1]) : row)],
])('300 rows with %s are proved, in any order', async (_, change) => {
  const rows = tableOf(dice(4), ['gauss', 'gauss', 'gauss'], 300).map(change);
  const ask = (table) => [
    { type: 'lts', a: table.map((row) => row.slice(0, 2)), b: table.map((row) => row[2]), k: 200 },
    { type: 'r2', a: table.map((row) => row.slice(0, 2)), b: table.map((row) => row[2]), k: 200 },
    {
      type: 'fragility',
      a: table.map((row) => row[0]),
      controls: table.map((row) => [row[1]]),
      b: table.map((row) => row[2]),
    },
  ];
  const reversed = ask(rows.toReversed());
  for (const [place, input] of ask(rows).entries()) {
    const { exact } = await solve(reversed[place], quiet);
    expectOptimal(input, await solve(input, quiet), parse(exact), input.type);
  }
});

test.each(['lts', 'r2'])('%s finds in a subtable what a huge outlier hides from the whole table', async (type) => {
  Object.assign(SCHEDULE, { climbingShare: 0, firstClimbPasses: 0, rowsPatience: Infinity });
  for (let seed = 0; seed < 6 * ROUNDS; seed++) {
    const { a, b } = regression(dice(seed), type, 'gauss', 10, 2);
    // The second outlier is as far from the rest as the first is from it, so it needs a subtable of the subtable.
    const input = { type, a: a.with(1, [1e15, a[1][1]]).with(2, [-1e30, a[2][1]]), b: b.with(0, 1e30), k: 5 };
    await agrees(input, CPU, `seed ${seed}`);
  }
});

test('a probe that meets a flat searches its subtable before it lowers the bound', async () => {
  // With no climbs, the first probes run while the best subset is poor and no subtable is known.
  Object.assign(SCHEDULE, { probeWork: 0, probeShare: 0.9, climbingShare: 0, firstClimbPasses: 0 });
  SCHEDULE.rowsPatience = Infinity;
  for (let seed = 0; seed < 6; seed++) {
    const { a, b } = regression(dice(seed), 'lts', 'gauss', 10, 2);
    const input = { type: 'lts', a, b: b.with(0, 1e30), k: 6 };
    expectOptimal(input, await solve(input, quiet), exhaust(input).best, `seed ${seed}`);
  }
});
