// Writes a listing of chambers as a NumPy array of packed signs.
import type { Ledger } from '../arrangement/chambers/enumerate.js';
import type { Hyperplanes } from '../arrangement/reduce.js';
import type { Enumeration } from '../jobs/chambers.js';
import type { ChamberBatch } from '../types.js';
import type { Output } from './output.js';

/** Long enough for any shape, so that it can be written again once the number of rows is known. */
const HEADER_BYTES = 128;

export function isNpyName(path: string | undefined): boolean {
  return /\.npy$/i.test(path ?? '');
}

function header(rows: number | string, width: number): Uint8Array {
  const text = `{'descr': '|u1', 'fortran_order': False, 'shape': (${rows}, ${width}), }`.padEnd(HEADER_BYTES - 11);
  return Buffer.from(`\x93NUMPY\x01\x00${String.fromCharCode(HEADER_BYTES - 10)}\x00${text}\n`, 'latin1');
}

/** Each sign vector without the bytes that pad it to whole words. */
function rowsOf({ count, signs, words }: ChamberBatch, width: number): Uint8Array {
  if (width === 4 * words) return new Uint8Array(signs.buffer, signs.byteOffset, count * width);
  // Whole words are written, and each row overwrites the padding of the one before. The last needs three spare bytes.
  const rows = new Uint8Array(count * width + 3);
  const view = new DataView(rows.buffer);
  for (let c = 0; c < count; c++)
    for (let w = 0; w < words; w++) view.setUint32(c * width + 4 * w, signs[c * words + w], true);
  return rows.subarray(0, count * width);
}

/** A row for each chamber, whose bit i % 8 of byte ⌊i / 8⌋ is set on the + side of hyperplane i. */
export async function listToNpy(
  enumeration: Enumeration,
  hyperplanes: Hyperplanes,
  output: Output,
  resumable: boolean,
): Promise<void> {
  const width = Math.ceil(hyperplanes.rows.length / 8);
  let begun = false;
  const ledger: Ledger = {
    identity: ['npy', hyperplanes],
    commit: () => output.commit(),
    resume(length) {
      output.resumeAt(length);
      begun = length > 0;
    },
  };
  // NumPy refuses this header, so an unfinished file cannot pass for a whole one.
  const append = async (bytes: Uint8Array): Promise<void> => {
    if (!begun) await output.write(header("'unfinished'", width));
    begun = true;
    await output.write(bytes);
  };
  for await (const piece of enumeration.pieces('signs', resumable ? ledger : undefined))
    await append(rowsOf(enumeration.decoder.batch(piece), width));
  await append(new Uint8Array());
  output.rewriteStart(header((await enumeration.result()).count, width));
}
