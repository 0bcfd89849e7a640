// Reads the directory of a zip archive, and unpacks its entries. Libraries that unzip in one call check neither sizes
// nor checksums.
import { inflateSync } from 'fflate';
import { InputError, quote } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { startsWith } from '../text.js';

export interface ZipEntry {
  name: string;
  /** In bytes, once unpacked. An entry that turns out larger is refused as damaged. */
  size: number;
  /** Checks the size against the limit first, and the checksum after. */
  unpack(): Uint8Array;
}

/** The signatures that start the records of an archive. */
const END = 0x06054b50;
const END_64 = 0x06064b50;
const ENTRY = 0x02014b50;
const LOCAL = 0x04034b50;
/** A size or an offset with this value is too large for its field, and stands in the entry's Zip64 extra field. */
const IN_EXTRA = 0xffffffff;
const STORED = 0;
const DEFLATED = 8;
/** Deflate packs no more than this many bytes into one. */
const MOST_RATIO = 1032;

let crcTable: Uint32Array | undefined;

function crc32(bytes: Uint8Array): number {
  crcTable ??= Uint32Array.from({ length: 256 }, (_, byte) => {
    for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
    return byte;
  });
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = (crc >>> 8) ^ crcTable[(crc ^ bytes[i]) & 255];
  return ~crc >>> 0;
}

export function isZip(bytes: Uint8Array): boolean {
  return startsWith(bytes, [0x50, 0x4b, 3, 4]) || startsWith(bytes, [0x50, 0x4b, 5, 6]);
}

export function readZip(bytes: Uint8Array): ZipEntry[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const damaged = (part = 'its directory'): InputError =>
    new InputError(`the archive is cut short, or ${part} is damaged`);
  const read = (at: number, size: 2 | 4 | 8): number => {
    if (!(at >= 0 && at + size <= bytes.length)) throw damaged();
    return size === 2
      ? view.getUint16(at, true)
      : size === 4
        ? view.getUint32(at, true)
        : Number(view.getBigUint64(at, true));
  };
  let end = bytes.length - 22;
  while (read(end, 4) !== END) end--;
  const wide = end >= 76 && read(end - 76, 4) === END_64;
  let at = wide ? read(end - 28, 8) : read(end + 16, 4);

  const entries: ZipEntry[] = [];
  while (read(at, 4) === ENTRY) {
    const method = read(at + 10, 2);
    const crc = read(at + 16, 4);
    const nameLength = read(at + 28, 2);
    const extraLength = read(at + 30, 2);
    const name = new TextDecoder().decode(bytes.subarray(at + 46, at + 46 + nameLength));
    const extraEnd = at + 46 + nameLength + extraLength;
    let extra = at + 46 + nameLength;
    while (extra < extraEnd && read(extra, 2) !== 1) extra += 4 + read(extra + 2, 2);
    // After its own header of 4 bytes, the Zip64 field holds those of these three numbers that need it, in this order.
    const [size, packed, local] = [24, 20, 42].map((field) => {
      const narrow = read(at + field, 4);
      if (narrow !== IN_EXTRA) return narrow;
      extra += 8;
      return read(extra - 4, 8);
    });
    at = extraEnd + read(at + 32, 2);
    const unpack = (): Uint8Array => {
      if (size > LIMITS.unpackedBytes)
        throw new InputError(
          `${quote(name)} unpacks to ${size} bytes; the limit is ${LIMITS.unpackedBytes / 2 ** 20} MiB`,
        );
      if (read(local, 4) !== LOCAL || size > MOST_RATIO * packed + 64) throw damaged(quote(name));
      if (method !== STORED && method !== DEFLATED)
        throw new InputError(`${quote(name)} is packed in a way that neither NumPy nor Excel writes`);
      const start = local + 30 + read(local + 26, 2) + read(local + 28, 2);
      let content = bytes.subarray(start, start + packed);
      try {
        if (method === DEFLATED) content = inflateSync(content, { out: new Uint8Array(size) });
      } catch {
        throw damaged(quote(name));
      }
      if (content.length !== size || crc32(content) !== crc) throw damaged(quote(name));
      return content;
    };
    entries.push({ name, size, unpack });
  }
  if (entries.length !== (wide ? read(end - 44, 8) : read(end + 10, 2))) throw damaged();
  return entries;
}
