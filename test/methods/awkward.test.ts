// Inputs on which a naive search would not finish. Each has an answer that is known by construction.
import { solve } from 'topes';
import { expect, test } from 'vitest';
import { parse } from '../support/fraction.js';
import { dice, quadratic, table, times, transpose } from '../support/generate.js';
import { expectHonest, expectOptimal, ROUNDS } from '../support/harness.js';
import { exhaust } from '../support/oracle.js';

const subsetSum = (weights, target, extra) => ({
  type: 'quadratic',
  factors: [weights],
  shifts: [-target],
  sense: 'min',
  ...extra,
});
const total = (values) => values.reduce((sum, value) => sum + BigInt(value), 0n);
const expectValue = async (input, value) => expectOptimal(input, await solve(input), parse(value));

test.each([
  [1000, 1e6],
  [40, 1e15],
  [100, 1e9],
])('a planted subset sum of %i weights up to %i is found', async (size, most) => {
  const roll = dice(size);
  const weights = times(size, () => roll(0, most / 1e5 - 1) * 1e5 + roll(1, 1e5));
  const chosen = weights.filter(() => roll(0, 1));
  await expectValue(subsetSum(weights, total(chosen)), 0);
  await expectValue(subsetSum(weights, total(chosen), { k: chosen.length }), 0);
});

test('a target that parity, a residue or a gap puts out of reach is proved so', async () => {
  const roll = dice(1);
  const weights = times(300, () => roll(1, 1e4));
  const half = total(weights) / 2n;
  await expectValue(
    subsetSum(
      weights.map((weight) => 2 * weight),
      2n * half + 1n,
    ),
    1,
  );
  await expectValue(subsetSum([1, ...weights.map((weight) => 5 * weight)], 5n * half + 3n), 4);
  const alike = weights.map((weight) => 1e5 + (weight % 100)).sort((a, b) => b - a);
  await expectValue(subsetSum(alike, total(alike.slice(0, 150)) + 777n), 777 ** 2);
});

test('the best partition of 15-digit weights equals a plain meet in the middle', async () => {
  const roll = dice(2);
  const weights = times(30, () => BigInt(roll(1e7, 1e8 - 1)) * 10_000_000n + BigInt(roll(0, 1e7 - 1)));
  const sums = (half) => half.reduce((all, weight) => all.flatMap((sum) => [sum - weight, sum + weight]), [0n]);
  const tagged = [weights.slice(0, 15), weights.slice(15)].flatMap((half, side) =>
    sums(half).map((sum) => ({ sum, side })),
  );
  tagged.sort((a, b) => (a.sum < b.sum ? -1 : 1));
  const gaps = tagged.slice(1).flatMap(({ sum, side }, i) => (side === tagged[i].side ? [] : [sum - tagged[i].sum]));
  const least = gaps.reduce((a, b) => (a < b ? a : b));
  await expectValue({ type: 'quadratic', factors: [weights], domain: 'spin', sense: 'min' }, least * least);
});

test('subset sums with twins, signs and sizes agree with a table of all reachable sums', async () => {
  for (let seed = 0; seed < 12; seed++) {
    const roll = dice(seed);
    const weights = times(seed % 2 ? 24 : 56, () => roll.pick([-1, 1, 1]) * (97 * roll(1, 12) + roll(0, 1)));
    const target = roll(0, 4000);
    const k = seed % 4 === 1 ? 9 : undefined;
    let states = new Set([0]);
    for (const weight of weights)
      states = new Set([...states].flatMap((state) => [state, state + 64 * weight + (k ? 1 : 0)]));
    const misses = [...states]
      .filter((state) => (state & 63) === (k ?? 0))
      .map((state) => ((state >> 6) - target) ** 2);
    await expectValue(subsetSum(weights, target, { k }), Math.min(...misses));
  }
});

test('a factor that is 10^40 times smaller decides among the ties of a large one', async () => {
  const small = quadratic(4, 200, [1, -1], 'generic', { k: 30 });
  const { exact } = await solve(small);
  const padded = (row) => [...row, ...row];
  const large = [...Array(200).fill('1e20'), ...Array(200).fill(0)];
  const input = {
    ...small,
    factors: [...small.factors.map(padded), large],
    weights: [1, -1, 1],
    linear: padded(small.linear),
  };
  await expectValue(input, 900n * 10n ** 40n + BigInt(exact));
});

test('nearly equal factors of opposite signs are solved as the product that they are', async () => {
  const [a, b] = table(dice(5), 'generic', 2, 500);
  const factors = [1, -1].map((side) => a.map((entry, i) => BigInt(entry) * 10n ** 25n + BigInt(side * b[i])));
  const { exact } = await solve({ type: 'product', a, b, k: 100 });
  await expectValue({ type: 'quadratic', factors, weights: [1, -1], k: 100 }, 4n * 10n ** 25n * BigInt(exact));
});

test('a penalty gives the optimum of the equality that it stands for', async () => {
  const plain = quadratic(6, 60, [1, 1]);
  const row = table(dice(7), 'generic', 1, 60)[0].map((entry) => entry % 5);
  const constrained = await solve({ ...plain, equalities: [{ row, value: 7 }] });
  await expectValue(
    { ...plain, factors: [...plain.factors, row], weights: [1, 1, -1e12], shifts: [0, 0, -7] },
    constrained.exact,
  );
});

test('100,000 items of a few kinds are searched by count', async () => {
  const kinds = [
    [3, 1],
    [-2, 4],
    [0, 0],
    [1, -1],
  ];
  const factors = transpose(times(100_000, (i) => kinds[i % 4]));
  const result = await solve({ type: 'quadratic', factors, shifts: [-10_001, -20_003], k: 40_000, sense: 'min' });
  expect(result).toMatchObject({ status: 'optimal', exact: '0' });
});

test('rank 12 with 14 items matches exhaustive search', async () => {
  const input = quadratic(
    8,
    14,
    times(12, (j) => (j % 3 ? 1 : -1)),
    'generic',
    { k: [4, 9] },
  );
  expectOptimal(input, await solve(input), exhaust(input).best);
});

test('a hopeless problem stops at its time limit with a point and a bound', async () => {
  const input = quadratic(9, 300, [-1, -1, -1, -1], 'wide', {
    linear: undefined,
    shifts: [1234567, 7654321, -999999, 31415926],
  });
  const result = await solve(input, { timeLimit: 1 });
  expect(result.status).toBe('bounded');
  expectHonest(input, result, parse(result.exact));
});

test('when every subset slopes down, the best correlation is still proved', async () => {
  const roll = dice(10);
  const a = times(12, (i) => 10 * i + roll(0, 5));
  const input = { type: 'correlation', a, b: a.map((entry) => roll(0, 12) - entry), k: 6 };
  const result = await solve(input);
  expect(result.value).toBeLessThan(0);
  expectOptimal(input, result, exhaust(input).best);
});

/** Every selection of up to 22 items, by a Gray code in small integers. Returns the optimum and how many reach it. */
function walkAll({ factors, weights, shifts, linear, equalities = [], k }) {
  const rows = [...factors, linear, linear.map(() => 1), ...equalities.map(({ row }) => row)];
  const sums = [...shifts, 0, 0, ...equalities.map(({ value }) => -value)];
  const rank = factors.length;
  let best = -Infinity;
  let ties = 0;
  for (let step = 1; step <= 2 ** linear.length; step++) {
    let value = sums[rank];
    for (let j = 0; j < rank; j++) value += weights[j] * sums[j] ** 2;
    if (
      value >= best &&
      (k === undefined || sums[rank + 1] === k) &&
      sums.slice(rank + 2).every((miss) => miss === 0)
    ) {
      ties = value > best ? 1 : ties + 1;
      best = value;
    }
    const item = 31 - Math.clz32(step & -step);
    for (let j = 0; j < rows.length; j++) sums[j] += (step >> (item + 1)) & 1 ? -rows[j][item] : rows[j][item];
  }
  return { best, ties };
}

test('thin regions, under equalities or steep concave terms, agree with walking through every selection', async () => {
  for (let seed = 0; seed < 8 * ROUNDS; seed++) {
    const roll = dice(seed);
    const row = () => times(18, () => roll(1, 150)).flatMap((entry, i) => (i < 4 ? [entry, entry] : [entry]));
    const planted = (entries) => entries.reduce((sum, entry, i) => sum + (i % 2) * entry, 0);
    const first = row();
    const second = row();
    const third = row();
    const common = {
      type: 'quadratic',
      linear: row().map((entry) => (seed % 4 === 3 ? 0 : entry - 75)),
      k: seed % 3 ? undefined : 11,
    };
    const equalities = [second, third]
      .slice(0, 1 + (seed % 4) / 2)
      .map((entries) => ({ row: entries, value: planted(entries) }));
    const input =
      seed % 2
        ? { ...common, factors: [first, second, third], weights: [-9, -40, -3], shifts: [-701, -803, -650] }
        : { ...common, factors: [first], weights: [seed % 8 ? 1 : -1], shifts: [-600], equalities };
    const { best, ties } = walkAll(input);
    const result = await solve(input, { allOptima: true });
    expectOptimal(input, result, parse(best), `seed ${seed}`);
    expect(result.optima.length, `seed ${seed}`).toBe(ties);
  }
});
