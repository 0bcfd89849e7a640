// What the commands that run jobs share: reading the file, building the options, and running each input in it.
import { fstatSync, readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { InputError } from '../errors.js';
import { sourcesIn, type ReadOptions, type Source } from '../formats/read.js';
import { fileError } from '../node/files.js';
import type { Options } from '../types.js';
import { openOutput, type Output } from './output.js';
import { clearProgress, interruption, onProgress, tell } from './terminal.js';

/** The flags that every job takes. */
export interface JobFlags
  extends ReadOptions, Pick<Options, 'backend' | 'threads' | 'adapter' | 'shard' | 'checkpoint'> {
  json?: boolean;
  output?: string;
  force?: boolean;
  /** Only `solve` has these two. */
  annotate?: string;
  plot?: string;
}

export interface Job {
  source: Source;
  reading: ReadOptions;
  options: Options;
  output: Output;
  /** How many inputs the file holds. */
  inputs: number;
}

const DAY = 86_400;

export async function readInput(file: string): Promise<Uint8Array> {
  try {
    return file === '-' ? await buffer(process.stdin) : readFileSync(file);
  } catch (error) {
    throw fileError('read', file, error);
  }
}

export function nameOf(file: string): string {
  return file === '-' ? 'standard input' : file;
}

/** Puts the file's name, and the line if there is one, in front of an input error. */
export function located(error: unknown, file: string, line?: number): unknown {
  if (!(error instanceof InputError)) return error;
  const where = line === undefined || error.message.startsWith('line ') ? '' : `line ${line}: `;
  return new InputError(`${nameOf(file)}: ${where}${error.message}`);
}

/** The same for all names of one file. A file that is not there yet has only its path. */
function identityOf(path: string): string {
  try {
    const stats = path === '-' ? fstatSync(0, { bigint: true }) : statSync(path, { bigint: true });
    if (stats.isFile()) return `${stats.dev} ${stats.ino}`;
  } catch {
    // Whatever is wrong with the path will be reported when it is opened.
  }
  return resolve(path);
}

/** No file that is written may be an input, or be written twice. Standard input may be a file too. */
export function requireDistinct(inputs: string[], outputs: (string | undefined)[]): void {
  const seen = new Set(inputs.map(identityOf));
  for (const path of outputs) {
    if (path === undefined || path === '-') continue;
    if (seen.has(identityOf(path)))
      throw new InputError(`${path} is named twice; the input and each file that is written must be different files`);
    seen.add(identityOf(path));
  }
}

async function readSources(file: string, flags: JobFlags, reading: ReadOptions): Promise<Source[]> {
  const bytes = await readInput(file);
  requireDistinct([file], [flags.output, flags.checkpoint, flags.annotate, flags.plot]);
  try {
    const sources = sourcesIn(bytes, reading);
    const single = (['checkpoint', 'annotate', 'plot'] as const).find((flag) => flags[flag]);
    if (single && sources.length > 1)
      throw new InputError(`--${single} follows one job, and the file holds ${sources.length}`);
    return sources;
  } catch (error) {
    throw located(error, file);
  }
}

/** Runs each input in a file. Of several, a bad one is reported in its place and the rest still run. */
export async function forEachInput(file: string, flags: JobFlags, run: (job: Job) => Promise<void>): Promise<void> {
  const { backend, threads, adapter, shard, checkpoint, force, json } = flags;
  const reading: ReadOptions = { ...flags, name: file, onNotice: (notice) => tell(`${nameOf(file)}: ${notice}`) };
  const sources = await readSources(file, flags, reading);
  const output = openOutput(flags.output);
  const maxEstimatedSeconds = force ? Infinity : DAY;
  const options = {
    backend,
    threads,
    adapter,
    shard,
    checkpoint,
    maxEstimatedSeconds,
    onProgress,
    onWarning: tell,
    onResume: (path: string) => tell(`resumed from ${path}`),
    // Until a job asks for this, its file is still being read, and Ctrl-C simply ends the process.
    get signal() {
      return interruption();
    },
  };
  for (const source of sources) {
    if (source !== sources[0]) options.signal.throwIfAborted();
    if (!json && source !== sources[0]) await output.write('\n');
    try {
      await run({ source, reading, options, output, inputs: sources.length });
    } catch (error) {
      const placed = located(error, file, source.line);
      if (source.line === undefined || !(placed instanceof InputError)) throw placed;
      process.exitCode = 2;
      tell(placed.message);
      if (json) await output.write(`${JSON.stringify({ error: placed.message })}\n`);
    } finally {
      clearProgress();
    }
  }
}
