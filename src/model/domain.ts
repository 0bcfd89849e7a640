// A problem's constraints as the user states them, and in the form that the searches take.
import { allOnes, fromIntegers, signsOf, weightedSum, type IntVector } from '../exact/int-vector.js';
import type { Rational } from '../exact/rational.js';

export interface Quota {
  least: number;
  most: number;
}

export interface Constraints {
  size: number;
  k?: Quota;
  groups: (Quota & { items: Int32Array })[];
  equalities: { row: IntVector; value: Rational }[];
  /** Absent if there are none. */
  inequalities?: RangeConstraint[];
}

/** low ≤ vector · x ≤ high */
export interface RangeConstraint {
  vector: IntVector;
  low: bigint;
  high: bigint;
}

/** The moves that always stay feasible within the groups' quotas, and so must not improve an optimum. */
export type Moves = 'flips and swaps' | 'swaps' | 'none';

/** The feasible points: item i is taken up to counts[i] times, every item is in one group, and the ranges hold. */
export interface Domain {
  counts: Int32Array;
  groupOf: Int32Array;
  quotas: Quota[];
  ranges: RangeConstraint[];
  moves: Moves;
  /** Whether a local optimum must also withstand swaps, as it must when the problem states any constraint. */
  swaps: boolean;
}

/** Undefined if counting alone shows that nothing is feasible. */
export function toDomain({ size, k, groups, equalities, inequalities = [] }: Constraints): Domain | undefined {
  const counts = allOnes(size);
  const groupOf = new Int32Array(size).fill(groups.length);
  groups.forEach(({ items }, g) => items.forEach((item) => (groupOf[item] = g)));
  const quotas = groups.map(({ items, least, most }) => ({ least, most: Math.min(most, items.length) }));
  const total = (key: keyof Quota): number => quotas.reduce((sum, quota) => sum + quota[key], 0);
  const ungrouped = groups.reduce((left, { items }) => left - items.length, size);
  const rest = { least: 0, most: ungrouped };
  const ranges: RangeConstraint[] = [];
  let moves: Moves = 'flips and swaps';

  if (k) {
    if (k.least > total('most') + ungrouped || k.most < total('least')) return undefined;
    rest.least = Math.max(0, k.least - total('most'));
    rest.most = Math.min(ungrouped, k.most - total('least'));
    if (total('least') + rest.least < k.least || total('most') + rest.most > k.most) {
      ranges.push({ vector: fromIntegers(counts), low: BigInt(k.least), high: BigInt(Math.min(k.most, size)) });
      moves = 'swaps';
    }
  }
  quotas.push(rest);
  if (quotas.some(({ least, most }) => least > most)) return undefined;

  for (const { row, value } of equalities) {
    if (value.denominator !== 1n) return undefined;
    ranges.push({ vector: row, low: value.numerator, high: value.numerator });
    moves = 'none';
  }
  for (const { vector, low, high } of inequalities) {
    const signs = signsOf(vector);
    const [least, most] = [-1, 1].map((sign) =>
      weightedSum(
        vector,
        counts.map((_, i) => Number(signs[i] === sign)),
      ),
    );
    if (low > high || low > most || high < least) return undefined;
    if (low <= least && high >= most) continue;
    ranges.push({ vector, low, high });
    moves = 'none';
  }
  return {
    counts,
    groupOf,
    quotas,
    ranges,
    moves,
    swaps: k !== undefined || groups.length + equalities.length + inequalities.length > 0,
  };
}

export function isFeasible({ k, groups, equalities, inequalities = [] }: Constraints, x: Int32Array): boolean {
  const within = (count: number, quota: Quota): boolean => count >= quota.least && count <= quota.most;
  return (
    (!k ||
      within(
        x.reduce((sum, taken) => sum + taken, 0),
        k,
      )) &&
    groups.every((group) =>
      within(
        group.items.reduce((sum, item) => sum + x[item], 0),
        group,
      ),
    ) &&
    meetsRanges({ ranges: inequalities }, x) &&
    equalities.every(({ row, value }) => value.denominator === 1n && weightedSum(row, x) === value.numerator)
  );
}

export function meetsQuotas({ groupOf, quotas }: Domain, x: Int32Array): boolean {
  const totals = new Int32Array(quotas.length);
  for (let item = 0; item < x.length; item++) totals[groupOf[item]] += x[item];
  return quotas.every(({ least, most }, g) => totals[g] >= least && totals[g] <= most);
}

export function meetsRanges({ ranges }: Pick<Domain, 'ranges'>, x: Int32Array): boolean {
  return ranges.every(({ vector, low, high }) => {
    const sum = weightedSum(vector, x);
    return sum >= low && sum <= high;
  });
}

/** Why nothing is feasible, if one constraint shows it. */
export function plainConflict(constraints: Constraints): string | undefined {
  const { size, k, groups, equalities, inequalities = [] } = constraints;
  const none = { size, groups: [], equalities: [] };
  if (k && k.least > size) return `k asks for ${k.least}, and there are only ${size} usable rows or items`;
  const short = groups.findIndex(({ items, least }) => least > items.length);
  if (short >= 0) return `groups[${short}] asks for ${groups[short].least} of its ${groups[short].items.length} items`;
  if (!toDomain({ ...none, k, groups })) return 'k does not agree with the counts that the groups ask for';
  const isUnreachable = (range: RangeConstraint): boolean => !toDomain({ ...none, inequalities: [range] });
  const equality = equalities.findIndex(({ row, value }) =>
    isUnreachable({ vector: row, low: value.ceil(), high: value.floor() }),
  );
  if (equality >= 0) return `no selection reaches the value of equalities[${equality}]`;
  const inequality = inequalities.findIndex(isUnreachable);
  return inequality < 0 ? undefined : `no selection meets inequalities[${inequality}]`;
}
