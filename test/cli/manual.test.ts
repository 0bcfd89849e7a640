// Every command in a console block of the README and the guide runs, and prints exactly the lines shown under it. A line of
// three dots stands for one or more lines at that place.
import { execSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, ROOT, scratch } from '../support/harness.js';

const blocks = ['README.md', 'docs/guide.md'].flatMap((page) => [
  ...readFileSync(join(ROOT, page), 'utf8').matchAll(/```console\n([^]*?)```/g),
]);
const sessions = blocks
  .flatMap(([, block]) => block.split(/^\$ /m).slice(1))
  .map((session) => session.trimEnd().split('\n'));

// Some commands write files, which later ones read.
const folder = scratch()('.');
cpSync(join(ROOT, 'examples'), join(folder, 'examples'), { recursive: true });

test.each(sessions)('%s', (command, ...shown) => {
  const script = `topes() { "$NODE" "$CLI" "$@"; }; ${command}`;
  const printed = execSync(script, {
    cwd: folder,
    encoding: 'utf8',
    stdio: 'pipe',
    env: { ...process.env, NODE: process.execPath, CLI },
  });
  const patterns = shown.map((line) => (line === '...' ? '(.*\n)+' : `${line.replace(/[^\w ]/g, '\\$&')}\n`));
  expect(printed).toMatch(new RegExp(`^${patterns.join('')}$`));
});
