// Chooses the folder from which a run takes the command, the worker and the GPU process.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';

export default function setup(project) {
  const { mode } = project.vite.config;
  if (mode === 'system') return project.provide('bundle', resolve('dist/node'));
  if (mode === 'coverage') return project.provide('bundle', resolve('.cache/coverage/modules'));

  // The folder is inside the project, so that the bundle finds the packages that it leaves out. `paths.ts` fills it.
  mkdirSync('.cache', { recursive: true });
  const folder = resolve(mkdtempSync('.cache/run-'));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  project.provide('bundle', join(folder, 'bundle'));
  project.onTestsRerun(remove);
  return remove;
}
