// The nodes of the search, and how one is split. Any two spins may be tied, so no choice here needs a proof.
import { powerOfTwo } from '../../exact/float.js';
import type { CostScale, TiedForm } from './costs.js';

/** The points at which some pairs of spins are tied. Checkpoints store it as it stands. */
export interface SphereNode {
  /** A bound on F, as the opposite of a cost in the job's scale, so that it rises with F. */
  bound: number;
  /** As `withTies` takes them. */
  ties: number[];
  /** Where to start tuning: shifts, and the exponent of their scale. */
  start?: { shifts: number[]; exponent: number };
  /** A guess at the work that it needs. */
  workLeft?: number;
  /** Set once the device has failed to walk its tree. */
  isForThreads?: true;
}

/** Shifts are no use once a tie has removed entries that outweighed the rest by this many bits. */
const MOST_RESCALING = 8;
/** The small entries are this share of all. An entry is huge at this many times their size. */
const SMALL_SHARE = 1 / 16;
const HUGE = 2 ** 10;
/** A bound is blind if it is this far from the target, as a share of what all entries would add up to if they were small. */
const BLIND_SHARE = 1 / 64;

export function startingShifts({ start }: SphereNode, { exponent }: CostScale): number[] | undefined {
  if (!start || exponent - start.exponent > MOST_RESCALING) return undefined;
  const factor = powerOfTwo(exponent - start.exponent);
  return start.shifts.map((shift) => shift * factor);
}

/** The spins of the largest entry, if it is huge and the bound is blind to the small ones. Tying them removes it. */
export function blindingPair({ size, costs, entryCount }: TiedForm, distanceToTarget: number): number[] | undefined {
  const sizes = costs.map(Math.abs);
  const largest = sizes.reduce((a, b) => Math.max(a, b));
  // Both conditions hold if the small entries are all under this size.
  const threshold = Math.min(largest / HUGE, distanceToTarget / (BLIND_SHARE * entryCount));
  const reachingCount = sizes.reduce((count, entry) => count + Number(entry >= threshold), 0);
  if (reachingCount >= (1 - SMALL_SHARE) * entryCount) return undefined;
  const place = sizes.indexOf(largest);
  return [Math.floor(place / size), place % size];
}

/** The node with two of its spins equal, and with them opposite. */
export function halvesOf(
  node: SphereNode,
  { spins, costs, size }: TiedForm,
  [follower, leader]: number[],
): SphereNode[] {
  const { shifts, exponent } = node.start!;
  return [-1, 1].map((sign) => {
    // The tied spin takes over all that the two had on the diagonal, which keeps the half convex.
    const joint = shifts[leader] + shifts[follower] + 2 * sign * costs[follower * size + leader];
    return {
      bound: node.bound,
      workLeft: node.workLeft,
      ties: [...node.ties, spins[follower], spins[leader], sign],
      start: { shifts: shifts.with(leader, joint).toSpliced(follower, 1), exponent },
    };
  });
}
