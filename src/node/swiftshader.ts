// Finds SwiftShader, a software Vulkan driver, and unpacks it if it comes from npm.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';

export const MANIFEST = 'vk_swiftshader_icd.json';
const BROWSER_FOLDERS = [
  '/usr/lib/chromium',
  '/usr/lib/chromium-browser',
  '/usr/lib64/chromium-browser',
  '/opt/google/chrome',
];

function findArchive(): string | undefined {
  if (process.platform !== 'linux' || process.arch !== 'x64') return undefined;
  const folders = createRequire(import.meta.url).resolve.paths('@sparticuz/chromium') ?? [];
  return folders.map((folder) => join(folder, '@sparticuz/chromium/bin/swiftshader.tar.br')).find(existsSync);
}

/** The user's own cache, since a library must not be loaded from a folder that others can write to. */
function cacheFolder(): string {
  try {
    const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'topes');
    mkdirSync(folder, { recursive: true });
    return folder;
  } catch {
    return mkdtempSync(join(tmpdir(), 'topes-'));
  }
}

function unpack(archive: string): string {
  const cache = cacheFolder();
  const folder = join(cache, `swiftshader-${statSync(archive).size}`);
  if (existsSync(folder)) return folder;
  const staging = mkdtempSync(join(cache, 'unpacking-'));
  try {
    execFileSync('tar', ['-x', '--no-same-owner', '-f', '-', '-C', staging], {
      input: brotliDecompressSync(readFileSync(archive)),
    });
    renameSync(staging, folder);
  } catch (error) {
    rmSync(staging, { recursive: true, force: true });
    // Another process may have got there first.
    if (!existsSync(folder)) throw error;
  }
  return folder;
}

/**
 * A folder with SwiftShader and a Vulkan loader: from the npm package that ships them, or from an installed browser.
 */
export function findSwiftShader(): string | undefined {
  const archive = findArchive();
  return archive ? unpack(archive) : BROWSER_FOLDERS.find((folder) => existsSync(join(folder, MANIFEST)));
}
