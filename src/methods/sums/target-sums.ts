// Turns several targets and quotas into one subset sum.
import { abs, max, min } from '../../exact/bigint.js';
import { at } from '../../exact/int-vector.js';
import { featureValues, groupIndices, groupTotals, type Model } from '../../model/model.js';
import { nearestSubsets } from './meet-in-the-middle.js';

/** Changes an item's count by `amount`, or leaves it. */
export interface Move {
  item: number;
  amount: number;
}

/** One step for each item, in the direction that has room. */
export function unitMoves(model: Model, counts: Int32Array, items: readonly number[]): Move[] {
  return items.map((item) => ({ item, amount: 2 * counts[item] < model.counts[item] ? 1 : -1 }));
}

/**
 * The points, among all that the moves lead to, that come nearest to the targets from below and from above.
 * Quotas and features are packed into one number as its digits, the first feature lowest, so the later ones are met
 * exactly if that is possible. Undefined if the number is too long.
 */
export function aimAt(
  model: Model,
  counts: Int32Array,
  moves: readonly Move[],
  targets: readonly ([bigint, bigint] | undefined)[],
): Int32Array[] | undefined {
  const terms = moves.map(() => 0n);
  let packed = 0n;
  let place = 1n;
  const addDigit = (changes: bigint[], current: bigint, [low, high]: [bigint, bigint]): void => {
    const [down, up] = [min, max].map((side) => changes.reduce((sum, change) => sum + side(change, 0n), 0n));
    if (current + down >= low && current + up <= high) return;
    const wanted = max(low, min(high, current)) - current;
    changes.forEach((change, m) => (terms[m] += place * change));
    packed += place * wanted;
    place *= 2n * (up - down + abs(wanted)) + 2n;
  };

  const values = featureValues(model, counts);
  targets.forEach((target, j) => {
    const changes = moves.map(({ item, amount }) => at(model.features[j].vector, item) * BigInt(amount));
    if (target) addDigit(changes, values[j], target);
  });
  const groupOf = groupIndices(model);
  const totals = groupTotals(model, counts);
  for (const g of new Set(moves.map(({ item }) => groupOf[item]))) {
    const changes = moves.map(({ item, amount }) => BigInt(groupOf[item] === g ? amount : 0));
    addDigit(changes, BigInt(totals[g]), [BigInt(model.groups[g].least), BigInt(model.groups[g].most)]);
  }

  return nearestSubsets(terms, packed)?.map((subset) => {
    const point = counts.slice();
    for (const m of subset) point[moves[m].item] += moves[m].amount;
    return point;
  });
}
