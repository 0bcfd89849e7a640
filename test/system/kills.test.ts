import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { family } from 'topes';
import { describe, expect, test } from 'vitest';
import { dice, quadratic, table, transpose } from '../support/generate.js';
import { BACKENDS, CPU, flagsOf, GPU, launch, scratch, topes, until } from '../support/harness.js';

const file = scratch();
const digest = (path) => createHash('sha256').update(readFileSync(path)).digest('hex');
const answerIn = (stdout) => ({ ...JSON.parse(stdout), stats: undefined });

const launchSavingOften = (args, checkpoint) =>
  launch([...args, '--checkpoint', checkpoint], { TOPES_CHECKPOINT_SECONDS: '0.02' });

/** Kills the command as soon as it has saved some progress. No clock is read, so a fast machine is in time too. */
async function killAfterProgress(args, checkpoint) {
  const { child, ended } = launchSavingOften(args, checkpoint);
  const states = new Set();
  await until(() => {
    if (existsSync(checkpoint)) states.add(digest(checkpoint));
    // The first state may be that of a job which has done nothing yet.
    return states.size > 1 || child.exitCode !== null;
  });
  child.kill('SIGKILL');
  await ended;
  expect(child.signalCode, 'the job ended before its first kill, so it needs a larger input').toBe('SIGKILL');
}

/** Kills the command once, and then at seeded moments, each a little later so that it gets on, until a run finishes. */
async function despiteKills(args, checkpoint, seed) {
  await killAfterProgress(args, checkpoint);
  const roll = dice(seed);
  for (let kills = 0; ; kills++) {
    const { child, ended } = launchSavingOften(args, checkpoint);
    const signal = roll.pick(['SIGKILL', 'SIGKILL', 'SIGTERM']);
    let killed = false;
    const timer = setTimeout(() => (killed = child.kill(signal)), roll(150, 400) * 1.2 ** kills);
    const run = await ended;
    clearTimeout(timer);
    if (killed) continue;
    expect(run).toMatchObject({ status: 0, stderr: expect.stringMatching(/^topes: resumed from .*\n$/) });
    return run;
  }
}

describe('after kills at random moments', () => {
  test.each(BACKENDS)('a listing on the $backend has no chamber lost or repeated', async (options) => {
    const input = file('listing.json', { normals: table(dice(1), 'generic', options === CPU ? 75 : 36, 5) });
    const whole = file('whole.txt');
    const resumed = file(`resumed-${options.backend}.txt`);
    topes(['chambers', input, '--output', whole]);
    await despiteKills(['chambers', input, ...flagsOf(options), '--output', resumed], `${resumed}.checkpoint`, 1);
    expect(digest(resumed)).toBe(digest(whole));
  });

  const [a, b] = transpose(table(dice(2), 'wide', 50_000, 2));
  test.each([
    ['a count', 'chambers', { normals: table(dice(2), 'wide', 200, 5) }, ['--count']],
    ['a count by orbits', 'chambers', family('threshold', 9), ['--polynomial']],
    ['a pruned solve', 'solve', quadratic(3, 1200, Array(9).fill(1), 'wide', { k: 300 }), []],
    ['a pruned solve on the GPU', 'solve', quadratic(3, 500, Array(4).fill(1), 'wide'), flagsOf(GPU)],
    ['an enumerated solve', 'solve', quadratic(4, 330, [1, 1, 1], 'wide'), ['--method', 'enumerate']],
    [
      'a loop of searches',
      'solve',
      { type: 'r2', a, b: b.map((entry, i) => entry + a[i]), k: 30_000 },
      ['--all-optima'],
    ],
  ])('%s ends with the same result', async (name, command, input, flags) => {
    const args = [command, file(`${name}.json`, input), '--json', ...flags];
    const resumed = await despiteKills(args, file(`${name}.checkpoint`), name.length);
    const { backend, adapter, ...expected } = answerIn(topes(args).stdout);
    expect(answerIn(resumed.stdout), `${backend} ${adapter}`).toMatchObject(expected);
  });
});
