// Lists the subsets of k rows that some rows allow. Each function reuses the array that it yields.
import { allOnes } from '../../exact/int-vector.js';
import { allSharings } from '../../model/model.js';

/** A row's role says whether a subset may take it, must leave it, or must take it. */
export const FREE = 0;
export const OUT = 1;
const IN = 2;

/** These are the ways to share out counts within three classes of rows. */
export function subsetsWith(roles: Int32Array, k: number): Iterable<Int32Array> {
  const counts = new Int32Array(3);
  for (const role of roles) counts[role]++;
  const sharing = { classOf: roles, itemCounts: allOnes(roles.length), model: { counts } };
  return allSharings(sharing, Int32Array.of(k - counts[IN], 0, counts[IN]));
}

/**
 * The subsets in which some two rows differ. There may be countless others, so those are never made: each subset comes from
 * its first row, and the first of its rows that differs from that one. No row may be IN yet, k is at least 2, and `differ`
 * compares one value of each row.
 */
export function* variedSubsets(
  roles: Int32Array,
  k: number,
  differ: (first: number, second: number) => boolean,
): Generator<Int32Array> {
  const free = [...roles.keys()].filter((row) => roles[row] === FREE);
  const later = roles.slice();
  for (const [place, first] of free.entries()) {
    const others = free.slice(place).filter((row) => differ(first, row));
    if (others.length === 0 || free.length - place < k) return;
    const own = later.with(first, IN);
    // Each of the others is out once it has had its turn, and enough rows must be left.
    for (const second of others.slice(0, free.length - place - k + 1)) {
      yield* subsetsWith(own.with(second, IN), k);
      own[second] = OUT;
    }
    later[first] = OUT;
  }
}
