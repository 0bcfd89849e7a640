// Reads files, replaces them safely, and words the errors of any file.
import { accessSync, closeSync, constants, fchmodSync, fsyncSync, openSync, readFileSync, realpathSync } from 'node:fs';
import { renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { InputError, messageOf } from '../errors.js';

/** A failure to use a file that the user named is bad input. */
export function fileError(action: string, path: string, error: unknown): InputError {
  const { errno = 0 } = error as NodeJS.ErrnoException;
  return new InputError(`cannot ${action} ${path}: ${getSystemErrorMap().get(errno)?.[1] ?? messageOf(error)}`);
}

export function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw fileError('read', path, error);
  }
}

function writePieces(descriptor: number, text: string | Iterable<string>): void {
  for (const piece of typeof text === 'string' ? [text] : text) writeFileSync(descriptor, piece);
}

function replaceByDraft(path: string, text: string | Iterable<string>, mode?: number): void {
  const draft = `${path}.writing`;
  const descriptor = openSync(draft, 'w');
  try {
    if (mode !== undefined) fchmodSync(descriptor, mode);
    writePieces(descriptor, text);
    fsyncSync(descriptor);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  } finally {
    closeSync(descriptor);
  }
  renameSync(draft, path);
}

/**
 * After a kill or a power cut at any moment, the file holds either its old text or the new. A link stays a link, and a
 * device or a pipe is written to and not replaced.
 */
export function replaceFile(path: string, text: string | Iterable<string>): void {
  try {
    const old = statSync(path, { throwIfNoEntry: false });
    if (!old || old.isFile()) return replaceByDraft(old ? realpathSync(path) : path, text, old?.mode);
    const descriptor = openSync(path, 'w');
    writePieces(descriptor, text);
    closeSync(descriptor);
  } catch (error) {
    throw (error as NodeJS.ErrnoException).errno === undefined ? error : fileError('write', path, error);
  }
}

/** Fails now if `replaceFile` would, so that no long search is lost to a mistyped folder. */
export function requireWritable(path: string): void {
  try {
    const old = statSync(path, { throwIfNoEntry: false });
    // Opening a folder for writing gives the system's own error.
    if (old?.isDirectory()) openSync(path, 'r+');
    if (old) accessSync(path, constants.W_OK);
    if (!old || old.isFile()) accessSync(dirname(old ? realpathSync(path) : path), constants.W_OK);
  } catch (error) {
    throw fileError('write', path, error);
  }
}
