// What a maximisation ends with, in the objective's own values, and how a checkpoint stores that.
import { internalError } from '../errors.js';
import { Rational } from '../exact/rational.js';
import { packCounts, unpackCounts, type PackedCounts } from './packing.js';

export interface Candidate {
  value: Rational;
  x: Int32Array;
  /** As in a `Point`. */
  direction?: bigint[];
}

/** The end of a maximisation. */
export interface Outcome {
  best?: Candidate;
  /** No feasible point is above this. Undefined if none is feasible, or if nothing is known. */
  bound?: Rational;
  /** Whether all that was asked for is proved. */
  finished: boolean;
  points: Int32Array[];
  /** For a shard, whose `bound` covers only its own part: what the division depended on, and a bound on all parts. */
  division?: { basis: string; bound?: Rational };
  /** As in a `SearchResult`. */
  hasGivenUp?: boolean;
}

/** Fails if a feasible point has a value above a proved bound, since one of the two must then be wrong. */
export function requireWithinBound(value: Rational | bigint | undefined, bound: Rational | bigint | undefined): void {
  if (value === undefined || bound === undefined) return;
  const [reached, proved] = [value, bound].map((number) => (typeof number === 'bigint' ? Rational.of(number) : number));
  if (reached.compare(proved) > 0) throw internalError('a point is better than a bound that was proved');
}

/** The bound on the whole problem, which for a shard is the one from before the division. */
export function wholeBound({ bound, division }: Outcome): Rational | undefined {
  return division ? division.bound : bound;
}

export interface PackedOutcome {
  best?: { value: string; x: PackedCounts; direction?: string[] };
  bound?: string;
  finished: boolean;
  points: PackedCounts[];
  division?: { basis: string; bound?: string };
}

export function packOutcome({ best, bound, finished, points, division }: Outcome): PackedOutcome {
  return {
    best: best && { value: best.value.toString(), x: packCounts(best.x), direction: best.direction?.map(String) },
    bound: bound?.toString(),
    finished,
    points: points.map(packCounts),
    division: division && { basis: division.basis, bound: division.bound?.toString() },
  };
}

export function unpackOutcome({ best, bound, finished, points, division }: PackedOutcome): Outcome {
  const read = (text: string | undefined): Rational | undefined =>
    text === undefined ? undefined : Rational.parse(text);
  return {
    best: best && {
      value: Rational.parse(best.value),
      x: unpackCounts(best.x),
      direction: best.direction?.map(BigInt),
    },
    bound: read(bound),
    finished,
    points: points.map(unpackCounts),
    division: division && { basis: division.basis, bound: read(division.bound) },
  };
}

export function betterCandidate(a: Candidate | undefined, b: Candidate | undefined): Candidate | undefined {
  return a && (!b || a.value.compare(b.value) >= 0) ? a : b;
}
