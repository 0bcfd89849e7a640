// A gap once let a bound probe prove too low a bound. That must not happen again, nor be believed from a stored file.
import { createHash } from 'node:crypto';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InternalError, merge, solve } from 'topes';
import { expect, test } from 'vitest';
import { cases, ROOT, scratch, topes } from '../support/harness.js';

const file = scratch();
const [input] = cases('gap');
const optimum = Number(input.meta.exact);
const gap = 0.15;

const stored = (name) => join(ROOT, 'test/stored', name);

function copyOf(name) {
  copyFileSync(stored(name), file(name));
  return file(name);
}

/** Changes a checkpoint's state, and signs it again. */
function rewrite(path, change) {
  const [header, state] = readFileSync(path, 'utf8').trim().split('\n').map(JSON.parse);
  change(state);
  const body = JSON.stringify(state);
  const checksum = createHash('sha256').update(body).digest('hex');
  writeFileSync(path, `${JSON.stringify({ ...header, checksum })}\n${body}\n`);
}

function expectBracket({ status, value, bound }) {
  expect(value).toBeLessThanOrEqual(optimum);
  expect(bound).toBeGreaterThanOrEqual(optimum);
  expect(bound).toBeLessThanOrEqual(value * (1 + gap));
  expect(status).toBe(value === bound ? 'optimal' : 'bounded');
}

test('the bound under a gap holds when the best point improves during a probe', async () =>
  expectBracket(await solve(input, { gap, threads: 2 })));

test('a stored false proof keeps its point, and gets a true bound and a warning', async () => {
  const warnings = [];
  const options = { gap, checkpoint: copyOf('gap-ended.checkpoint'), onWarning: (text) => warnings.push(text) };
  for (const result of [await solve(input, options), await solve(input, options)]) {
    expect(result.value).toBe(18503);
    expectBracket(result);
  }
  expect(warnings).toEqual([expect.stringMatching(/widened to the gap/)]);
});

test('a stored ceiling that a gap could have made false is dropped', async () => {
  const checkpoint = copyOf('gap-open.checkpoint');
  rewrite(checkpoint, ({ current }) => (current.ceiling = `${BigInt(current.best.value) + 1n}`));
  expectBracket(await solve(input, { gap, checkpoint }));
});

test('a point that passes a proved bound is an internal error', async () => {
  const checkpoint = copyOf('gap-ended.checkpoint');
  rewrite(checkpoint, ({ done }) => (done[0].gapChecked = true));
  await expect(solve(input, { gap, checkpoint })).rejects.toThrow(InternalError);
  expect(topes(['solve', file('gap.json', input), '--gap', `${gap}`, '--checkpoint', checkpoint])).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/internal error.*please report it/),
  });
});

test("so is a part's point that passes another part's bound", () => {
  const [first, second] = [0, 1].map((index) => JSON.parse(readFileSync(stored(`swept-part-${index}.json`), 'utf8')));
  const tooLow = `${BigInt(first.exact) - 1n}`;
  expect(() => merge([first, { ...second, exact: tooLow, exactBound: tooLow }])).toThrow(InternalError);
});

test('a stored part merges with a new one, with a notice', () => {
  const solveWith = (...flags) => topes(['solve', stored('swept.json'), '--json', ...flags]);
  const fresh = file('part-1.json', solveWith('--shard', '1/2').stdout);
  const merged = topes(['merge', stored('swept-part-0.json'), fresh, '--json']);
  expect(merged.json()[0]).toMatchObject({ status: 'optimal', exact: solveWith().json()[0].exact });
  expect(merged.stderr).toMatch(/swept-part-0.json: from a release/);
});
