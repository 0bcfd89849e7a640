import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { family } from 'topes';
import { expect, test } from 'vitest';
import { dice, table } from '../support/generate.js';
import { CLI, ROOT, scratch, topes } from '../support/harness.js';

const file = scratch();
const support = (name) => join(ROOT, 'test/support', name);

test.each([
  ['enumerate', { normals: table(dice(1), 'generic', 260, 5) }, '4', 'vertices'],
  ['orbits', family('resonance', 9), '2', 'planes'],
])(
  'the Slurm example survives a requeued task, and merges to the whole count by %s',
  (method, arrangement, shards, unit) => {
    const input = file('input file.json', arrangement);
    const command = file('topes', `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`);
    chmodSync(command, 0o755);
    const folder = file(`my ${method} job`);
    const job = [folder, shards, 'chambers', input, '--count', '--threads', '1'];
    execFileSync(
      'timeout',
      ['200', 'unshare', '--net', support('one-node-slurm.sh'), file(method), support('requeue-one-shard.sh'), ...job],
      {
        env: { ...process.env, TOPES: command, SHARD_OPTIONS: '--cpus-per-task=1', TOPES_CHECKPOINT_SECONDS: '0.1' },
      },
    );
    expect(readFileSync(join(folder, 'shard-1.log'), 'utf8')).toMatch(/start 0[^]*start 1/);
    const [whole] = topes(['chambers', input, '--count', '--json']).json();
    const merged = JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8'));
    expect(merged).toMatchObject({ count: whole.count, method });
    // The requeued task went on from its checkpoint, so the parts' last runs did not cover everything.
    expect(merged.stats[unit]).toBeLessThan(whole.stats[unit]);
  },
);
