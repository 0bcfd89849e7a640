import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { family } from 'topes';
import { describe, expect, test } from 'vitest';
import { dice, quadratic, table, transpose } from '../support/generate.js';
import { BACKENDS, CPU, flagsOf, GPU, launch, scratch, topes } from '../support/harness.js';

const file = scratch();
const digest = (path) => createHash('sha256').update(readFileSync(path)).digest('hex');
const answerIn = (stdout) => ({ ...JSON.parse(stdout), stats: undefined });

/** Kills the command at seeded moments, each a little later so that it gets on, until a run is left to finish. */
async function despiteKills(args, seed) {
  const roll = dice(seed);
  for (let kills = 0; ; kills++) {
    const { child, ended } = launch(args, { TOPES_CHECKPOINT_SECONDS: '0.02' });
    const signal = roll.pick(['SIGKILL', 'SIGKILL', 'SIGTERM']);
    let killed = false;
    const timer = setTimeout(() => (killed = child.kill(signal)), roll(150, 400) * 1.2 ** kills);
    const run = await ended;
    clearTimeout(timer);
    if (killed) continue;
    expect(run).toMatchObject({ status: 0, stderr: expect.stringMatching(/^(topes: resumed from .*\n)?$/) });
    expect(kills).toBeGreaterThan(0);
    return run;
  }
}

describe('after kills at random moments', () => {
  test.each(BACKENDS)('a listing on the $backend has no chamber lost or repeated', async (options) => {
    const input = file('listing.json', { normals: table(dice(1), 'generic', options === CPU ? 75 : 36, 5) });
    const whole = file('whole.txt');
    const resumed = file(`resumed-${options.backend}.txt`);
    topes(['chambers', input, '--output', whole]);
    await despiteKills(
      ['chambers', input, ...flagsOf(options), '--output', resumed, '--checkpoint', `${resumed}.checkpoint`],
      1,
    );
    expect(digest(resumed)).toBe(digest(whole));
  });

  const [a, b] = transpose(table(dice(2), 'wide', 1500, 2));
  test.each([
    ['a count', 'chambers', { normals: table(dice(2), 'wide', 200, 5) }, ['--count']],
    ['a count by orbits', 'chambers', family('threshold', 9), ['--polynomial']],
    ['a pruned solve', 'solve', quadratic(3, 1200, Array(6).fill(1), 'wide', { k: 300 }), []],
    ['a pruned solve on the GPU', 'solve', quadratic(3, 500, Array(4).fill(1), 'wide'), flagsOf(GPU)],
    ['an enumerated solve', 'solve', quadratic(4, 330, [1, 1, 1], 'wide'), ['--method', 'enumerate']],
    ['a loop of searches', 'solve', { type: 'r2', a, b: b.map((entry, i) => entry + a[i]), k: 900 }, ['--all-optima']],
  ])('%s ends with the same result', async (name, command, input, flags) => {
    const args = [command, file(`${name}.json`, input), '--json', ...flags];
    const resumed = await despiteKills([...args, '--checkpoint', file(`${name}.checkpoint`)], name.length);
    const { backend, adapter, ...expected } = answerIn(topes(args).stdout);
    expect(answerIn(resumed.stdout), `${backend} ${adapter}`).toMatchObject(expected);
  });
});
