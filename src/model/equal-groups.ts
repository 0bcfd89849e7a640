// Merges groups that are copies of each other, as repeated rows give. A search then does not visit a point once for each
// way to exchange the copies.
//
// Two groups are copies if they have the same quota, and items with the same capacities and entries, in any order.
// Constraints across groups need no care, since the normal form holds them as features.
//
// m copies become one group with m times the capacities and m times the quota. A point of the copies adds up to a point of
// that group. And dealing that group's units out to the copies in turn gives each its share, rounded up or down, of every
// item and of the total, which is within its capacities and its quota. So both models reach the same features. The merged
// one is a model like any other, so flips and swaps keep their meaning in it.
import { gather } from '../exact/int-vector.js';
import { firstEquals } from './duplicates.js';
import { groupStart, type Model } from './model.js';

export interface MergedGroups {
  model: Model;
  /** originals[g][c][i] is the original model's item that stands, in copy c, for item i of the merged group g. */
  originals: number[][][];
}

/** Undefined if no two groups are equal. */
export function mergeEqualGroups(model: Model): MergedGroups | undefined {
  const { features, linear, counts, groups } = model;
  const limbs = [linear, ...features.map(({ vector }) => vector)].flatMap((vector) => vector.limbs);
  const kinds = firstEquals([counts, ...limbs], counts.length);
  if (kinds.every((kind, item) => kind === item)) return undefined;

  const byContent = new Map<string, { least: number; most: number; copies: number[][] }>();
  groups.forEach(({ end, least, most }, g) => {
    const start = groupStart(groups, g);
    const items = Array.from({ length: end - start }, (_, place) => start + place).sort((a, b) => kinds[a] - kinds[b]);
    const content = [least, most, ...items.map((item) => kinds[item])].join();
    if (!byContent.has(content)) byContent.set(content, { least, most, copies: [] });
    byContent.get(content)!.copies.push(items);
  });
  if (byContent.size === groups.length) return undefined;

  const merged = [...byContent.values()];
  const members = merged.flatMap(({ copies }) => copies[0]);
  let end = 0;
  return {
    model: {
      ...model,
      features: features.map((feature) => ({ ...feature, vector: gather(feature.vector, members) })),
      linear: gather(linear, members),
      counts: Int32Array.from(merged.flatMap(({ copies }) => copies[0].map((item) => copies.length * counts[item]))),
      groups: merged.map(({ least, most, copies }) => {
        end += copies[0].length;
        return { least: copies.length * least, most: copies.length * most, end };
      }),
    },
    originals: merged.map(({ copies }) => copies),
  };
}

/** A point of the original model, which has `size` items, with the same sums as this point of the merged one. */
export function dealToCopies({ originals }: MergedGroups, taken: Int32Array, size: number): Int32Array {
  const dealt = new Int32Array(size);
  let item = 0;
  for (const copies of originals) {
    // The turn carries on from one item to the next, which is what shares the total out evenly.
    let turn = 0;
    for (let place = 0; place < copies[0].length; place++, item++)
      for (let unit = 0; unit < taken[item]; unit++, turn++) dealt[copies[turn % copies.length][place]]++;
  }
  return dealt;
}
