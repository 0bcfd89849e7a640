// Builds the tables by which the hyperplanes of a flat are coloured. The colours decide the shares and the lots.
import { cosine, type Position } from './isotropic.js';
import { orbitLabels, scramble, type Chain } from './symmetry.js';

/**
 * In a flat, hyperplane v has the colour own[v] + Σ pairs[u · stride + v], over the flat's hyperplanes u. The count is
 * right for any tables that every symmetry of the chain keeps, if `pairs` is symmetric with a zero diagonal.
 */
export interface Colours {
  own: Uint16Array;
  pairs: Uint8Array;
  /** With a stride of 0, all hyperplanes share one row of zeros. */
  stride: number;
}

/**
 * In a cover of more hyperplanes than this, all count as having the least colour. Comparing their colours would cost more
 * than it saves. The limit also keeps every colour that is compared under 2^16, and the kernel's loops short.
 */
export const MOST_COLOURED = 32;

/** The SIMD loops read rows of 16-bit numbers eight at a time. */
export function padded(length: number): number {
  return 8 * Math.ceil(length / 8);
}

/**
 * A pair's entry is its squared cosine in this many steps, plus one of a few tie-breakers. It must fit a byte. The
 * number is irrational, so that no simple fraction lies between two steps, where a last bit would decide its entry.
 */
const ANGLE_STEPS = 177 * Math.SQRT2;
const TIE_BREAKERS = 4;

/**
 * A pair's entry grows as its normals come closer to parallel. The least colour then tends to go to a hyperplane in few
 * dependencies, which few of the flats below lack, and so few of those have a share to hand up. A hash breaks ties.
 */
function pairEntry(position: Position, first: number, second: number): number {
  const closeness = cosine(position, first, second);
  const hash = scramble(scramble(first + 1) + second) >>> 0;
  return 1 + Math.round(ANGLE_STEPS * closeness * closeness) + (hash % TIE_BREAKERS);
}

/** One pair's entry is copied to its whole orbit, so the symmetries keep the table whatever the floats were. */
function pairTable(chain: Chain, position: Position, stride: number): Uint8Array {
  const count = position.lengths.length;
  const generators = chain.flatMap((link) => link.generators);
  const pairs = new Uint8Array(count * stride);
  const pending: number[] = [];
  const reach = (first: number, second: number, entry: number): void => {
    if (pairs[first * stride + second] !== 0) return;
    pairs[first * stride + second] = entry;
    pairs[second * stride + first] = entry;
    pending.push(first, second);
  };
  for (let first = 0; first < count; first++) {
    for (let second = 0; second < first; second++) {
      if (pairs[first * stride + second] !== 0) continue;
      const entry = pairEntry(position, first, second);
      reach(first, second, entry);
      while (pending.length > 0) {
        const one = pending.pop()!;
        const other = pending.pop()!;
        for (const generator of generators) reach(generator[one], generator[other], entry);
      }
    }
  }
  return pairs;
}

/** Without a position the chain must be trivial. */
export function colourTables(chain: Chain, position: Position | undefined, count: number): Colours {
  const width = padded(count);
  const own = new Uint16Array(width);
  const labels = orbitLabels(chain, count);
  if (!position) {
    own.set(labels);
    return { own, pairs: new Uint8Array(width), stride: 0 };
  }
  own.set(labels.map((label) => (scramble(label) >>> 0) % TIE_BREAKERS));
  return { own, pairs: pairTable(chain, position, width), stride: width };
}
