// Where a command's result goes: standard output, or a file in which a listing can be resumed.
import { once } from 'node:events';
import { constants, fstatSync, fsyncSync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { InputError } from '../errors.js';
import { fileError } from '../node/files.js';
import { clearProgress } from './terminal.js';

export interface Output {
  /** Waits while the reader is behind. */
  write(data: string | Uint8Array): Promise<void> | void;
  /** Replaces the first bytes of a file. */
  rewriteStart(bytes: Uint8Array): void;
  /** Makes what was written durable, and returns its length. */
  commit(): number;
  /** Goes on after the first `length` bytes of an earlier run. */
  resumeAt(length: number): void;
}

const standardOutput: Output = {
  async write(data) {
    if (process.stdout.isTTY) clearProgress();
    if (!process.stdout.write(data)) await once(process.stdout, 'drain');
  },
  rewriteStart: () => undefined,
  commit: () => 0,
  resumeAt: () => undefined,
};

/** The file keeps its old contents until there is something to write, so a refused run destroys nothing. */
class FileOutput implements Output {
  private readonly descriptor: number;
  private readonly regular: boolean;
  private length = 0;
  /** Whether the file's old contents have been cut off. */
  private cut = false;

  constructor(private readonly path: string) {
    try {
      this.descriptor = openSync(path, constants.O_WRONLY | constants.O_CREAT);
    } catch (error) {
      throw fileError('write', path, error);
    }
    this.regular = fstatSync(this.descriptor).isFile();
  }

  write(data: string | Uint8Array): void {
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    if (this.regular && !this.cut) ftruncateSync(this.descriptor, this.length);
    this.cut = true;
    for (let done = 0; done < bytes.length;) {
      done += writeSync(this.descriptor, bytes, done, bytes.length - done, this.regular ? this.length + done : null);
    }
    this.length += bytes.length;
  }

  rewriteStart(bytes: Uint8Array): void {
    writeSync(this.descriptor, bytes, 0, bytes.length, 0);
  }

  commit(): number {
    if (this.regular) fsyncSync(this.descriptor);
    return this.length;
  }

  resumeAt(length: number): void {
    if (fstatSync(this.descriptor).size < length) {
      throw new InputError(
        `${this.path} is shorter than the ${length} bytes that the checkpoint says were written; remove the checkpoint to start again`,
      );
    }
    this.length = length;
  }
}

export function openOutput(path: string | undefined): Output {
  return path === undefined || path === '-' ? standardOutput : new FileOutput(path);
}
