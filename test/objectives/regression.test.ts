// What users see of fits with several predictors: keys, flags, results, notices and errors.
import { fit, merge, parseProblem, solve } from 'topes';
import { expect, test } from 'vitest';
import { add, multiply, parse, show, subtract, sum } from '../support/fraction.js';
import { dice, times } from '../support/generate.js';
import { expectHonest, expectOptimal, scratch, topes } from '../support/harness.js';
import { exhaust } from '../support/oracle.js';
import { regression, tableOf } from '../support/tables.js';

const file = scratch();
const a = tableOf(dice(1), ['gauss', 'age'], 11);
const b = a.map(([p, q], i) => (3 * p + q / 4 + (i % 3 ? (i % 4) / 10 : 40)).toFixed(2));
const treatment = a.map((_, i) => i % 2);

test('lts keeps (n + p + 2) / 2 rows by default, and its witness is their exact fit', async () => {
  const result = await solve({ type: 'lts', a, b });
  expectOptimal({ type: 'lts', a, b, k: 7 }, result, exhaust({ type: 'lts', a, b, k: 7 }).best);
  const [first, second, intercept] = result.witness.map(parse);
  const fitted = (i) => add(intercept, add(multiply(first, parse(a[i][0])), multiply(second, parse(a[i][1]))));
  const residuals = result.selected.map((i) => subtract(parse(b[i]), fitted(i)));
  expect(show(sum(residuals.map((residual) => multiply(residual, residual))))).toBe(result.exact);
  expect(fit({ type: 'lts', a, b }, result.selected).value).toBe(result.value);
  expect((await solve({ type: 'lts', a: treatment, b })).selected).toHaveLength(7);
});

test('constant and dependent columns are left out with a notice, and get a slope of 0', async () => {
  const warnings = [];
  const padded = a.map(([p, q]) => [5, p, 2 * q, q]);
  const result = await solve({ type: 'lts', a: padded, b, k: 7 }, { onWarning: (text) => warnings.push(text) });
  expect(result.exact).toBe((await solve({ type: 'lts', a, b, k: 7 })).exact);
  expect([result.witness[0], result.witness[3]]).toEqual(['0', '0']);
  expect(warnings.map((text) => /column (\d) of a/.exec(text)[1])).toEqual(['0', '3']);
});

test('values that differ in their sixtieth digit are told apart', async () => {
  // The first three rows miss their line by as much as the last three, but for that digit.
  for (const digit of [1, -1]) {
    const far = 10n ** 60n;
    const input = {
      type: 'lts',
      a: [[0], [far], [2n * far + BigInt(digit)], [0], [far], [2n * far]],
      b: [0, 0, 1, 99, 99, 100],
      k: 3,
    };
    const result = await solve(input, { allOptima: true });
    expect(result.optima).toEqual(exhaust(input).optima);
  }
});

test('a sign that no subset of many dummies can flip is proved so', async () => {
  const kinds = [
    [1, 0, 0, 0],
    [0, 1, 0, 1],
    [0, 0, 0, 0],
    [0, 1, 0, 0],
    [0, 0, 1, 0],
    [1, 0, 1, 0],
    [0, 0, 0, 1],
  ];
  const rows = times(700, (i) => kinds[i % 7]);
  const input = {
    type: 'fragility',
    a: rows.map((row) => row[0]),
    controls: rows.map((row) => row.slice(1, 3)),
    b: rows.map((row) => row[3]),
  };
  const { status, stats } = await solve(input, { timeLimit: 20 });
  expect([status, stats.regions]).toEqual(['infeasible', 0]);
});

test.each([
  [{ type: 'lts', a: a.with(3, [1]), b }, /a\[3\] has 1 .*a\[0\] has 2/],
  [{ type: 'lts', a, b, k: 3 }, /k is 3, and a fit with 3 coefficients/],
  [{ type: 'lts', a: a.slice(0, 3), b: b.slice(0, 3) }, /3 coefficients/],
  [{ type: 'r2', a, b }, /k is missing/],
  [{ type: 'r2', a, b, k: 6, sense: 'min' }, /only the highest R²/],
  [{ type: 'correlation', a, b, k: 6 }, /a\[0\]/],
  [{ type: 'lts', a, b, groups: [{ items: [0], k: 1 }] }, /takes no groups/],
  [{ type: 'fragility', a: a.map(([, q]) => 2 * q), b, controls: a }, /a is constant or is determined by the controls/],
  [{ type: 'fragility', a: treatment, b: a.map(([p]) => p), controls: a }, /on all rows is 0/],
  [{ type: 'fragility', a: treatment, b, controls: a.slice(1) }, /controls has 10/],
  [{ type: 'fragility', a: treatment, b, controls: a, k: 5 }, /takes no k/],
])('bad fit %# is refused by name', async (input, message) => {
  await expect(solve(input)).rejects.toThrow(message);
});

test('shards of fragility merge with the slopes of the best part', async () => {
  const input = { type: 'fragility', a: treatment, b, controls: a };
  const merged = merge(await Promise.all(times(2, (index) => solve(input, { shard: { index, count: 2 } }))));
  expectOptimal(input, merged, exhaust(input).best);
  expect(merged.slopes.before * merged.slopes.after).toBeLessThan(0);
});

test('with too many predictors for a proof, a gap or a time limit gives an honest bound and a warning', async () => {
  const input = { ...regression(dice(2), 'lts', 'gauss', 120, 13), k: 67 };
  const warnings = [];
  const result = await solve(input, { timeLimit: 0.5, onWarning: (text) => warnings.push(text) });
  expect(result.status).toBe('bounded');
  expectHonest(input, result, parse(result.exact));
  expect(warnings.join()).toMatch(/13 predictors a proof is unlikely/);
});

const CSV = [
  'name,p,twice,q,t,y',
  ...a.map(([p, q], i) => `r${i},${p},${2 * p},${i === 2 ? 'NA' : q},${treatment[i]},${b[i]}`),
].join('\n');

test('a table names its response or its controls', () => {
  const read = (options) => parseProblem(CSV, { name: 'table.csv', ...options });
  const { problem, skipped } = read({ type: 'lts', columns: ['p', 'q', 'y'] });
  expect([problem.a.length, problem.a[0].length, skipped]).toEqual([10, 2, [2]]);
  expect(read({ type: 'lts', columns: ['y', 'p', 'q'], response: 'y' }).problem).toEqual(problem);
  expect(read({ type: 'r2', response: 'q' }).problem.meta.columns).toEqual(['p', 'twice', 't', 'y', 'q']);
  expect(read({ type: 'fragility', controls: ['p', 'twice', 'q'] }).problem.meta.columns).toEqual(['t', 'y']);
  expect(() => read({ type: 'lts' })).toThrow(/which column to predict/);
  expect(() => read({ type: 'lts', columns: ['y'], response: 'y' })).toThrow(/besides the response/);
  expect(() => read({ type: 'lts', columns: ['p', 'y'], controls: ['q'] })).toThrow(
    /--controls goes with --type fragility/,
  );
  expect(() => read({ type: 'fragility', columns: ['t', 'y'], controls: ['y'] })).toThrow(/cannot also be a control/);
});

test("the command prints the fit in the columns' names, and the residuals by the file's rows", () => {
  const path = file('table.csv', CSV);
  const trimmed = topes(['solve', path, '--type', 'lts', '--columns', 'p,twice,q,y', '--k', '6']);
  expect(trimmed.stderr).toMatch(/left out "twice"/);
  expect(trimmed.stdout).toMatch(/y on +all 10 rows +the 6 kept\n +p +\S+ +\S+\n +twice +0 +0\n/);
  expect(trimmed.stdout.match(/row \d+(?= +[34]\d\.)/g).sort()).toEqual(['row 0', 'row 3', 'row 6', 'row 9']);
  const fragile = topes(['solve', path, '--type', 'fragility', '--columns', 't,y', '--controls', 'p,q']);
  const [, before, after] = /kept\n +t +(\S+) +(\S+)/.exec(fragile.stdout);
  expect(before * after).toBeLessThan(0);
});
