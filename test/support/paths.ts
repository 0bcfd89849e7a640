// Stands in for src/node/paths.ts, since Node cannot start a worker or a GPU process from TypeScript. The first test file
// of a run that needs them bundles them from the source, so they are never out of date.
import { execFileSync } from 'node:child_process';
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inject } from 'vitest';

const folder = inject('bundle');

if (!existsSync(folder)) {
  const own = `${folder}-${process.pid}`;
  execFileSync(process.execPath, ['node_modules/vite/bin/vite.js', 'build', '--mode', 'node', '--outDir', own]);
  try {
    renameSync(own, folder);
  } catch (error) {
    // Another test file may have been quicker.
    if (!existsSync(folder)) throw error;
  }
}

export const besideBundle = (name) => pathToFileURL(join(folder, name));
