// Lists local optima by trying every point, for the types of problem that have no search for them.
import { InputError } from '../errors.js';
import type { Rational } from '../exact/rational.js';
import type { Maximiser } from '../methods/index.js';
import { isFeasible, toDomain, type Constraints } from '../model/domain.js';
import type { Listing, Reduction } from './reduction.js';

const MOST_ITEMS = 16;

export function requireFewItems({ size }: Constraints): void {
  if (size <= MOST_ITEMS) return;
  throw new InputError(`local optima of this type of problem are listed for up to ${MOST_ITEMS} items; it has ${size}`);
}

/**
 * Item i is selected if bit i of a mask is set. After a stop, the list holds the points that were confirmed by then.
 */
export async function localOptimaByTrial(
  maximiser: Maximiser,
  reduction: Reduction,
  constraints: Constraints,
  limit: number,
): Promise<Listing> {
  const { size } = constraints;
  const pointAt = (mask: number): Int32Array => Int32Array.from({ length: size }, (_, i) => (mask >> i) & 1);
  const values = new Array<Rational | undefined>(2 ** size).fill(undefined);
  const allValued = await maximiser.forEach(values.keys(), (mask) => {
    const x = pointAt(mask);
    if (isFeasible(constraints, x)) values[mask] = reduction.valueAt!(x);
  });
  if (!allValued) return { points: [], finished: false };

  const swaps = toDomain(constraints)?.swaps ?? false;
  const bits = Array.from({ length: size }, (_, i) => 1 << i);
  const stable: number[] = [];
  const allTried = await maximiser.forEach(values.keys(), (mask) => {
    const improves = (change: number): boolean => values[mask ^ change]?.compare(values[mask]!) === 1;
    const swapImproves = (bit: number): boolean =>
      swaps && !(mask & bit) && bits.some((other) => mask & other && improves(bit | other));
    if (values[mask] && !bits.some(improves) && !bits.some(swapImproves)) stable.push(mask);
  });
  return { points: stable.slice(0, limit).map(pointAt), finished: allTried && stable.length <= limit };
}
