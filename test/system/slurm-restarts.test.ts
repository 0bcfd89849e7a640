// The Slurm example's cap on restarts, with stand-ins for scontrol and for a job that never ends.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, scratch, until } from '../support/harness.js';

const file = scratch();
const example = (name) => join(ROOT, 'examples/slurm', name);

function program(name, commands) {
  chmodSync(file(name, `#!/bin/sh\n${commands}\n`), 0o755);
  return file(name);
}

/** Runs a shard until Slurm would warn it of its time limit. */
async function runOutOfTime(settings) {
  for (const name of ['started', 'requests']) rmSync(file(name), { force: true });
  program('scontrol', `echo "$@" >>"${file('requests')}"`);
  const env = {
    PATH: file('') + delimiter + process.env.PATH,
    TOPES: program('topes', `touch "${file('started')}"\nexec sleep 60`),
    SLURM_ARRAY_JOB_ID: '7',
    SLURM_ARRAY_TASK_ID: '1',
    ...settings,
  };
  const shard = spawn('bash', [example('shard.sbatch'), file(''), '2', 'solve', 'big.json'], { env });
  let stderr = '';
  shard.stderr.on('data', (data) => (stderr += data));
  await until(() => existsSync(file('started')));
  shard.kill('SIGUSR1');
  const [status] = await once(shard, 'close');
  return { status, stderr, requests: existsSync(file('requests')) ? readFileSync(file('requests'), 'utf8') : '' };
}

test.each([{}, { SLURM_RESTART_COUNT: '19' }, { SLURM_RESTART_COUNT: '20', MAX_RESTARTS: '21' }])(
  'a shard is requeued at its time limit with %j',
  async (settings) => {
    expect(await runOutOfTime(settings)).toMatchObject({ status: 143, requests: 'requeue 7_1\n' });
  },
);

test.each([{ SLURM_RESTART_COUNT: '20' }, { MAX_RESTARTS: '0' }])('a shard gives up with %j', async (settings) => {
  const stderr = expect.stringContaining('MAX_RESTARTS');
  expect(await runOutOfTime(settings)).toEqual({ status: 1, stderr, requests: '' });
});

test('a cap that is not a number is refused before anything is submitted', () => {
  program('sbatch', 'exit 1');
  const env = { PATH: file('') + delimiter + process.env.PATH, MAX_RESTARTS: 'many' };
  const run = spawnSync(example('submit.sh'), [file('job'), '2', 'solve', 'big.json'], { env, encoding: 'utf8' });
  expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(/MAX_RESTARTS.*"many"/) });
});
