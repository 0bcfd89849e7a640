// Saves a job's progress to a file, and refuses a file that is damaged or belongs to another job.
import { InputError } from '../errors.js';
import { platform } from './platform.js';
import type { Session } from './session.js';

const FORMAT = 'topes-checkpoint';
/** Each version adds to the last, so a file has the lowest version that can hold its state. */
const VERSIONS = [1, 2, 3, 4, 5];

async function sha256(bytes: Uint8Array): Promise<string> {
  const digest = await crypto.subtle.digest('SHA-256', bytes as BufferSource);
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/**
 * A hash of parsed input, so two spellings of the same numbers agree. It covers the names and the order of keys, which
 * makes those a part of the stored format.
 */
export async function fingerprint(value: unknown): Promise<string> {
  const arrays: Promise<string>[] = [];
  const outline = JSON.stringify(value, (_, part: unknown) => {
    if (typeof part === 'bigint') return `${part}`;
    if (!ArrayBuffer.isView(part)) return part;
    // A typed array is hashed as bytes, and the outline holds only its number.
    arrays.push(sha256(new Uint8Array(part.buffer, part.byteOffset, part.byteLength)));
    return arrays.length;
  });
  return sha256(new TextEncoder().encode([outline, ...(await Promise.all(arrays))].join()));
}

/** A job's saved progress. The file is two lines: a header, and the state that the header's checksum covers. */
export class Checkpoint<State> {
  private lastSave = performance.now();

  private constructor(
    private readonly path: string,
    private readonly job: string,
    readonly saved: State | undefined,
  ) {}

  static async open<State>(path: string, identity: unknown, session: Session): Promise<Checkpoint<State>> {
    if (!platform.files) throw new InputError('checkpoint needs a file system, which a browser does not have');
    const job = await fingerprint(identity);
    const text = platform.files.read(path);
    const saved = text === undefined ? undefined : await readState<State>(path, text, job);
    if (saved) session.options.onResume?.(path);
    return new Checkpoint(path, job, saved);
  }

  /** The state in a file, whichever job it belongs to. */
  static async peek<State>(path: string): Promise<State | undefined> {
    const text = platform.files?.read(path);
    return text === undefined ? undefined : readState<State>(path, text);
  }

  get due(): boolean {
    return performance.now() - this.lastSave > 1000 * platform.files!.checkpointSeconds;
  }

  async save(state: State, version = 1): Promise<void> {
    const body = JSON.stringify(state);
    const checksum = await sha256(new TextEncoder().encode(body));
    const header = JSON.stringify({ format: FORMAT, version, job: this.job, checksum });
    platform.files!.replace(this.path, `${header}\n${body}\n`);
    this.lastSave = performance.now();
  }
}

async function readState<State>(path: string, text: string, job?: string): Promise<State> {
  const refuse = (reason: string): InputError =>
    new InputError(`the checkpoint ${path} ${reason}. It was left as it is; name another file or remove it`);
  const [first, body = '', ...rest] = text.trimEnd().split(/\r?\n/);
  let header: Record<string, unknown> | null;
  try {
    header = JSON.parse(first);
  } catch {
    header = null;
  }
  if (header?.format !== FORMAT) throw refuse('is damaged, or is not a checkpoint');
  if (!VERSIONS.includes(header.version as number))
    throw refuse(`has format version ${header.version}; this release reads 1 to ${VERSIONS.at(-1)}`);
  if (rest.length > 0 || header.checksum !== (await sha256(new TextEncoder().encode(body)))) throw refuse('is damaged');
  if (job !== undefined && header.job !== job) throw refuse('belongs to another input or other options');
  return JSON.parse(body);
}
