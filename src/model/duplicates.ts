// Finds the items that a model cannot tell apart.
import type { IntVector } from '../exact/int-vector.js';
import type { Domain } from './domain.js';

export interface Classes {
  classOf: Int32Array;
  /** One item of each class. Classes are in the order of their groups. */
  members: Int32Array;
  counts: Int32Array;
  /** Group g holds the classes from groupEnds[g − 1] up to groupEnds[g]. */
  groupEnds: Int32Array;
}

function hashRows(columns: readonly Int32Array[], size: number): Int32Array {
  const hashes = new Int32Array(size);
  for (const column of columns) {
    for (let i = 0; i < size; i++) {
      const mixed = Math.imul(hashes[i] ^ column[i], 0x9e3779b1);
      hashes[i] = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
    }
  }
  return hashes;
}

/** For each row, the first one equal to it. */
export function firstEquals(columns: readonly Int32Array[], size: number): Int32Array {
  const hashes = hashRows(columns, size);
  const shift = Math.clz32(size + 1) - 1;
  const table = new Int32Array(2 ** (32 - shift)).fill(-1);
  const firsts = new Int32Array(size);
  const equal = (a: number, b: number): boolean => columns.every((column) => column[a] === column[b]);
  for (let i = 0; i < size; i++) {
    let slot = hashes[i] >>> shift;
    while (table[slot] >= 0 && !(hashes[table[slot]] === hashes[i] && equal(table[slot], i))) {
      slot = (slot + 1) & (table.length - 1);
    }
    if (table[slot] < 0) table[slot] = i;
    firsts[i] = table[slot];
  }
  return firsts;
}

/** Merges the items that share a group and all their entries. A search then branches on how many to take. */
export function mergeDuplicates(vectors: readonly IntVector[], { counts, groupOf, quotas }: Domain): Classes {
  const size = counts.length;
  const firsts = firstEquals([groupOf, ...vectors.flatMap(({ limbs }) => limbs)], size);
  const cursors = new Int32Array(quotas.length + 1);
  for (let i = 0; i < size; i++) if (firsts[i] === i) cursors[groupOf[i] + 1]++;
  for (let g = 1; g < cursors.length; g++) cursors[g] += cursors[g - 1];

  const classOf = new Int32Array(size);
  const members = new Int32Array(cursors[quotas.length]);
  const totals = new Int32Array(members.length);
  for (let i = 0; i < size; i++) {
    if (firsts[i] === i) {
      classOf[i] = cursors[groupOf[i]]++;
      members[classOf[i]] = i;
    } else classOf[i] = classOf[firsts[i]];
    totals[classOf[i]] += counts[i];
  }
  return { classOf, members, counts: totals, groupEnds: cursors.slice(0, -1) };
}
