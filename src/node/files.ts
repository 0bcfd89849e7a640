// Reads and safely replaces the files of checkpoints, and words the errors of any file.
import { closeSync, fsyncSync, openSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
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

/** After a kill or a power cut at any moment, the file holds either its old text or the new. */
export function replaceFile(path: string, text: string): void {
  const draft = `${path}.writing`;
  try {
    const descriptor = openSync(draft, 'w');
    try {
      writeFileSync(descriptor, text);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, path);
  } catch (error) {
    throw fileError('write', path, error);
  }
}
