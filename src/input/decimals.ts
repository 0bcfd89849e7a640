// The quick reader of a vector of ordinary decimals.
import { digitsOf, IntVectorBuilder, type IntVector } from '../exact/int-vector.js';

const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
/**
 * A chunk is under 10^7 < 2^24, and a limb of a power of ten is at most 2^23 in size. So the sum of three such products
 * is under 2^49, and exact as a float.
 */
const CHUNK_DIGITS = 7;
/** Three chunks hold the 17 digits of any float. */
const CHUNKS = 3;
/**
 * The widest span of exponents in one vector. A wider one goes to the general reader, which checks the memory that it
 * needs.
 */
const MOST_SPAN = 120;
const TENS = Int32Array.from({ length: CHUNK_DIGITS }, (_, place) => Number(`1e${place}`));

const characters = new Uint8Array(48);
const encoder = new TextEncoder();

/**
 * Writes a decimal's chunks, lowest first and signed, and then the power of ten of its last nonzero digit. Returns
 * false if the text is no decimal, or has more digits than the chunks hold.
 */
function split(text: string, parts: Int32Array, offset: number): boolean {
  const { length } = text;
  if (length > characters.length || encoder.encodeInto(text, characters).written !== length) return false;
  const start = characters[0] === MINUS || characters[0] === PLUS ? 1 : 0;
  let point = -1;
  let end = start;
  let at = start;
  for (; at < length; at++) {
    const digit = characters[at] - ZERO;
    if (digit === POINT - ZERO && point < 0) point = at;
    else if (digit < 0 || digit > 9) break;
    else if (digit > 0) end = at + 1;
  }
  if (at - start <= (point < 0 ? 0 : 1) || (at < length && !/^[eE][+-]?\d{1,3}$/.test(text.slice(at)))) return false;
  if (end === start) return true;
  if (point < 0) point = at;
  parts[offset + CHUNKS] = (at < length ? Number(text.slice(at + 1)) : 0) + point - end + (end > point ? 1 : 0);

  const sign = characters[0] === MINUS ? -1 : 1;
  for (let position = end - 1, chunk = 0, place = 0; position >= start; position--) {
    if (position === point) continue;
    if (chunk < CHUNKS) parts[offset + chunk] += sign * TENS[place] * (characters[position] - ZERO);
    else if (characters[position] !== ZERO) return false;
    if (++place < CHUNK_DIGITS) continue;
    place = 0;
    chunk++;
  }
  return true;
}

const powersOfTen: Int32Array[] = [];

/** Writes the limbs of one entry times 10^power into `sums`, before any carry, and returns how many there are. */
function assemble(parts: Int32Array, offset: number, power: number, sums: Float64Array): number {
  const used = powersOfTen[power + (CHUNKS - 1) * CHUNK_DIGITS].length;
  for (let l = 0; l < used; l++) sums[l] = 0;
  for (let chunk = 0; chunk < CHUNKS; chunk++) {
    const digits = powersOfTen[power + chunk * CHUNK_DIGITS];
    for (let l = 0; l < digits.length; l++) sums[l] += parts[offset + chunk] * digits[l];
  }
  return used;
}

/**
 * Ordinary decimals over a common power of ten, with no BigInt for any entry: this is what makes a file of floats
 * nearly as quick to read as one of integers. Undefined if some entry is anything else.
 */
export function readDecimals(list: ArrayLike<unknown>): { integers: IntVector; places: number } | undefined {
  const width = CHUNKS + 1;
  const parts = new Int32Array(width * list.length);
  let lowest = 0;
  let highest = 0;
  for (let i = 0; i < list.length; i++) {
    const value = list[i];
    if (value === 0) continue;
    if ((typeof value !== 'string' && typeof value !== 'number') || !split(`${value}`, parts, width * i))
      return undefined;
    lowest = Math.min(lowest, parts[width * i + CHUNKS]);
    highest = Math.max(highest, parts[width * i + CHUNKS]);
  }
  if (highest - lowest > MOST_SPAN) return undefined;
  while (powersOfTen.length <= highest - lowest + CHUNKS * CHUNK_DIGITS) {
    powersOfTen.push(Int32Array.from(digitsOf(10n ** BigInt(powersOfTen.length))));
  }

  const integers = new IntVectorBuilder(list.length);
  const sums = new Float64Array(powersOfTen[powersOfTen.length - 1].length);
  for (let i = 0; i < list.length; i++) {
    integers.setSums(i, sums, assemble(parts, width * i, parts[width * i + CHUNKS] - lowest, sums));
  }
  return { integers, places: 0 - lowest };
}
