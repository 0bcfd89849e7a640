// Builds the package unless dist was built from these very sources.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const inFolder = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
const sources = [
  ...['src', 'shaders'].flatMap(inFolder),
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'vite.config.ts',
];
const hash = createHash('sha256');
for (const path of sources.sort())
  if (existsSync(path) && statSync(path).isFile()) hash.update(`${path}\0`).update(readFileSync(path));
const digest = hash.digest('hex');

// Any other build empties its folder, and the stamp goes with it.
const stamps = ['node', 'browser', 'types'].map((part) => join('dist', part, '.sources'));
if (!stamps.every((stamp) => existsSync(stamp) && readFileSync(stamp, 'utf8') === digest)) {
  execSync('npm run build', { stdio: 'inherit' });
  for (const stamp of stamps) writeFileSync(stamp, digest);
}
