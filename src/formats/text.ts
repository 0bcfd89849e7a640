// Decodes the bytes of a file as text, and splits text into numbered lines.
import { InputError, quote } from '../errors.js';

export type Content = string | Uint8Array | ArrayBuffer;

/** Says which convention was applied to a file. */
export type Notify = (notice: string) => void;

/** A little under the longest string that JavaScript engines allow. */
const MOST_BYTES = 500 * 2 ** 20;
const BINARY_FORMATS: [number[], string][] = [
  [[0xd0, 0xcf, 0x11, 0xe0], 'an old Excel workbook; save it as CSV'],
  [[0x1f, 0x8b], 'compressed with gzip; unpack it first'],
];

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

function decode(bytes: Uint8Array, encoding: string | undefined, notify: Notify): string {
  if (bytes.length > MOST_BYTES) throw new InputError('the file is over 500 MiB, the limit for text');
  const binary = BINARY_FORMATS.find(([magic]) => startsWith(bytes, magic));
  if (binary) throw new InputError(`the file is ${binary[1]}`);
  const known = encoding ?? wideEncoding(bytes);
  try {
    return new TextDecoder(known ?? 'utf-8', { fatal: known === undefined }).decode(bytes);
  } catch {
    if (encoding) throw new InputError(`the encoding ${quote(encoding)} is not known`);
    notify('the file is not UTF-8, so it was read as Windows-1252; --encoding names another code page');
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** The one place where bytes become text. Every kind of line end becomes \n. */
export function toText(content: Content, encoding: string | undefined, notify: Notify): string {
  let text = typeof content === 'string' ? content : decode(toBytes(content), encoding, notify);
  if (text.includes('\0')) throw new InputError('the file is not text, nor any binary format that topes reads');
  if (text.includes('\r')) text = text.replace(/\r*\n|\r/g, '\n');
  const start = text.search(/[^\ufeff]/);
  // DOS programs end a file with Ctrl-Z.
  text = text.slice(Math.max(0, start), text.endsWith('\x1a') ? -1 : undefined);
  if (!/\S/.test(text)) throw new InputError('the file is empty');
  return text;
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
