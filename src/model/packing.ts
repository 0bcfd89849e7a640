// Points as checkpoints store them.
import type { Point } from './model.js';

/** Counts as JSON: a bit for each, and the few that are above 1. */
export interface PackedCounts {
  length: number;
  bits: string;
  more: number[];
}

export interface PackedPoint {
  value: string;
  counts: PackedCounts;
  direction?: string[];
}

export function packCounts(counts: Int32Array): PackedCounts {
  const bytes = new Uint8Array(Math.ceil(counts.length / 8));
  const more: number[] = [];
  for (let i = 0; i < counts.length; i++) {
    if (counts[i] > 0) bytes[i >> 3] |= 1 << (i & 7);
    if (counts[i] > 1) more.push(i, counts[i]);
  }
  return { length: counts.length, bits: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')), more };
}

export function unpackCounts({ length, bits, more }: PackedCounts): Int32Array {
  const bytes = atob(bits);
  const counts = new Int32Array(length).map((_, i) => (bytes.charCodeAt(i >> 3) >> (i & 7)) & 1);
  for (let m = 0; m < more.length; m += 2) counts[more[m]] = more[m + 1];
  return counts;
}

export function packPoint(point: Point | undefined): PackedPoint | undefined {
  return (
    point && { value: `${point.value}`, counts: packCounts(point.counts), direction: point.direction?.map(String) }
  );
}

export function unpackPoint(packed: PackedPoint | undefined): Point | undefined {
  return (
    packed && {
      value: BigInt(packed.value),
      counts: unpackCounts(packed.counts),
      direction: packed.direction?.map(BigInt),
    }
  );
}

export function keyOf(counts: Int32Array): string {
  const { bits, more } = packCounts(counts);
  return bits + more.join();
}
