// Merges of shards that do not all come from one finished run.
import { InputError, InternalError, merge, solve, surveyChambers } from 'topes';
import { beforeAll, expect, test } from 'vitest';
import { parse, show } from '../support/fraction.js';
import { arrangement, dice, quadratic, times } from '../support/generate.js';
import { CPU, expectHonest, expectOptimal } from '../support/harness.js';
import { countByRestriction, exhaust } from '../support/oracle.js';
import { bestOfAllChambers } from '../support/point-oracle.js';

const PROBLEM = quadratic(1, 9, [1, 2]);
const OTHER_PROBLEM = quadratic(2, 9, [1, 2]);
const STOPPED = { signal: AbortSignal.abort() };
const ARRANGEMENT = arrangement(1, 7, 3, 'generic');
const { best } = exhaust(PROBLEM);

const inShards = (job, input, count, options) =>
  Promise.all(times(count, (index) => job(input, { ...CPU, threads: 1, ...options, shard: { index, count } })));
const solved = (count, options, input = PROBLEM) => inShards(solve, input, count, { method: 'enumerate', ...options });
const counted = (options, input = ARRANGEMENT) => inShards(surveyChambers, input, 3, options);
const tagged = (part, tag) => ({ ...part, shard: { ...part.shard, ...tag } });
/** A part that is stopped before its job is divided has the hash of its input for that of its job. */
const undivided = (part) => tagged(part, { job: part.shard.input });

let parts, counts;
beforeAll(async () => {
  parts = await solved(3);
  counts = await counted();
});

function expectRefused(given, message) {
  expect(() => merge(given)).toThrow(InputError);
  expect(() => merge(given)).toThrow(message);
}

test('parts merge in any order', () => {
  expectOptimal(PROBLEM, merge(parts.toReversed()), best);
  expect(merge(counts.toReversed()).count).toBe(Number(countByRestriction(ARRANGEMENT)));
});

test.each([
  ['another input', () => solved(3, {}, OTHER_PROBLEM)],
  ['another k', () => solved(3, { k: 4 })],
  ['another method', () => solved(3, { method: 'prune' })],
  ['another number of shards', () => solved(4)],
  ['another input that was never divided', async () => (await solved(3, STOPPED, OTHER_PROBLEM)).map(undivided)],
  ['a count', counted],
])('a part of %s is refused', async (_, others) => {
  expectRefused(
    parts.with(1, (await others())[1]),
    /part 1 is from another input, method or number of shards than part 0/,
  );
});

test('counts of other arrangements, or with other contents, are refused', async () => {
  expectRefused(
    counts.with(2, (await counted({}, arrangement(2, 7, 3, 'generic')))[2]),
    /part 2 is from another input/,
  );
  expectRefused(counts.with(2, (await counted({ polynomial: true }))[2]), /different things: a count and a polynomial/);
});

test('every part must be there exactly once', () => {
  expectRefused([], /there are no parts/);
  expectRefused([parts[0], parts[2]], /1 of 3 shards are missing: 1$/);
  expectRefused([counts[1]], /2 of 3 shards are missing: 0, 2$/);
  expectRefused([...counts, counts[1]], /shard 1\/3 is repeated: part 1 and part 3/);
  expectRefused(parts.with(2, parts[0]), /shard 0\/3 is repeated: part 0 and part 2/);
  expectRefused([...counts, tagged(counts[0], { index: 3, count: 4 })], /part 3 is from another/);
});

test('a damaged part is named', () => {
  expectRefused(parts.with(1, { ...parts[1], shard: undefined }), /part 1 is not the result of a shard/);
  expectRefused(parts.with(1, tagged(parts[1], { job: undefined })), /part 1: shard.job is missing/);
  expectRefused(
    parts.with(1, tagged(parts[1], { index: 3 })),
    /part 1: shard.index must be a whole number from 0 to 2/,
  );
  expectRefused(parts.with(1, tagged(parts[1], { ownBound: '1/0' })), /part 1 holds a damaged exact value/);
  expectRefused(counts.with(1, { ...counts[1], count: 1.5 }), /part 1 holds a damaged count/);
  expectRefused(counts.with(1, { ...counts[1], chambers: [] }), /part 1 does not hold as many chambers/);
});

test('a part whose bound another part beats is a contradiction', () => {
  const tooLow = { ...parts[1], status: 'bounded', exact: undefined, exactBound: `${best[0] - 1n}/${best[1]}` };
  expect(() => merge([{ ...parts[0], exact: show(best) }, tooLow, parts[2]])).toThrow(InternalError);
});

test('no part alone claims more than it knows', async () => {
  const roll = dice(2);
  const normals = times(9, () => times(3, () => roll(-99, 99)));
  const input = { type: 'halfspaces', normals, weights: times(9, () => roll(1, 9)) };
  const optimum = Number(show(bestOfAllChambers(input)));
  const own = await solved(3, {}, input);
  expect(own.some(({ value }) => value < optimum)).toBe(true);
  for (const { bound } of own) expect(bound).toBeGreaterThanOrEqual(optimum);
});

test('finished parts merge with one that was stopped at once, to a true bound', async () => {
  const stopped = await solved(3, STOPPED);
  for (const part of [...stopped, ...stopped.map(undivided)]) {
    const result = merge(parts.with(part.shard.index, part));
    expect(result.status).toBe('bounded');
    expectHonest(PROBLEM, result, best);
  }
});

test('counts past 2^53 add up exactly', () => {
  const large = counts.map((part) => ({ ...part, count: 2 ** 53, exactCount: `${2n ** 53n + 1n}` }));
  expect(parse(merge(large).exactCount)).toEqual(parse(3n * (2n ** 53n + 1n)));
});
