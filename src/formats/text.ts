// Decodes the bytes of a file as text, and splits text into numbered lines.
import { InputError, quote } from '../errors.js';
import { refuseUnreadBytes } from './unread.js';

export type Content = string | Uint8Array | ArrayBuffer;

/** Says which convention was applied to a file. */
export type Notify = (notice: string) => void;

export interface Decoded {
  text: string;
  isPlain: boolean;
}

const MARK = [0xef, 0xbb, 0xbf];
export const LINE_END = /\r*\n|\r/g;
/** A little under the longest string that JavaScript engines allow. */
const MOST_BYTES = 500 * 2 ** 20;

export function toBytes(content: Content): Uint8Array {
  return typeof content === 'string'
    ? new TextEncoder().encode(content)
    : content instanceof Uint8Array
      ? content
      : new Uint8Array(content);
}

export function startsWith(bytes: Uint8Array, prefix: readonly number[]): boolean {
  return prefix.every((byte, i) => bytes[i] === byte);
}

/** UTF-16 shows in its byte-order mark, or in the zero half of each ASCII character. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, [0xff, 0xfe, 0, 0]) || startsWith(bytes, [0, 0, 0xfe, 0xff]))
    throw new InputError('the file is UTF-32; save it as UTF-8');
  if (startsWith(bytes, [0xff, 0xfe])) return 'utf-16le';
  if (startsWith(bytes, [0xfe, 0xff])) return 'utf-16be';
  const sample = bytes.subarray(0, 512);
  const [even, odd] = [0, 1].map((parity) => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length);
  if (4 * Math.abs(odd - even) <= sample.length) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** Node 20 takes Windows-1252 for Latin-1, which has no euro sign, unless it decodes a stream. */
function decodeAs(encoding: string, bytes: Uint8Array): string {
  const decoder = new TextDecoder(encoding);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** The text with its line ends as they are. `isPlain` says that it was UTF-8 with no byte-order mark. */
export function decode(content: Content, encoding: string | undefined, notify: Notify): Decoded {
  if (typeof content === 'string') return { text: content, isPlain: content[0] !== '\ufeff' };
  const bytes = toBytes(content);
  if (bytes.length > MOST_BYTES) throw new InputError('the file is over 500 MiB, the limit for text');
  refuseUnreadBytes(bytes);
  const known = encoding ?? wideEncoding(bytes);
  try {
    if (known) return { text: decodeAs(known, bytes), isPlain: /^utf-?8$/i.test(known) && !startsWith(bytes, MARK) };
    return { text: new TextDecoder('utf-8', { fatal: true }).decode(bytes), isPlain: !startsWith(bytes, MARK) };
  } catch {
    if (encoding) throw new InputError(`the encoding ${quote(encoding)} is not known`);
    notify('the file is not UTF-8, so it was read as Windows-1252; --encoding names another code page');
    return { text: decodeAs('windows-1252', bytes), isPlain: false };
  }
}

/** Without any byte-order marks, and without the Ctrl-Z with which DOS programs end a file. */
export function withoutMarks(text: string): string {
  return text.slice(Math.max(0, text.search(/[^\ufeff]/)), text.endsWith('\x1a') ? -1 : undefined);
}

/** The one place where bytes become text to read. Every kind of line end becomes \n. */
export function toText(content: Content, encoding: string | undefined, notify: Notify): string {
  const text = withoutMarks(decode(content, encoding, notify).text);
  if (text.includes('\0')) throw new InputError('the file is not text, nor any binary format that topes reads');
  if (!/\S/.test(text)) throw new InputError('the file is empty');
  return text.includes('\r') ? text.replace(LINE_END, '\n') : text;
}

export interface Line {
  number: number;
  words: string[];
}

/** The lines that are not blank, split at white space. */
export function* wordLines(text: string): Generator<Line> {
  for (let start = 0, number = 1; start < text.length; number++) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    const line = text.slice(start, end).trim();
    if (line) yield { number, words: line.split(/\s+/) };
    start = end;
  }
}

export function lineError(line: number, message: string): InputError {
  return new InputError(`line ${line}: ${message}`);
}
