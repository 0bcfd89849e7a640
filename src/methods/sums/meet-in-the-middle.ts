// Solves a subset sum of few terms, by joining the sorted sums of two halves.
import { abs, bitLength } from '../../exact/bigint.js';

/**
 * A sum is held as high · 2^47 + low, in two floats. A term's low part is under 2^47, and no more than 44 of them are ever
 * added or subtracted, so that float stays exact. The high parts add up to less than 2^50.
 */
const LOW_BITS = 47n;
const LOW_BASE = Number(1n << LOW_BITS);
const MOST_SUM_BITS = 96;
const MOST_IN_A_HALF = 21;
/** Terms beyond the two halves each double the time, but not the memory. */
export const MOST_TERMS = 2 * MOST_IN_A_HALF + 8;

interface SortedSums {
  high: Float64Array;
  low: Float64Array;
  subsets: Int32Array;
  length: number;
}

function split(value: bigint): [number, number] {
  return [Number(value >> LOW_BITS), Number(BigInt.asUintN(Number(LOW_BITS), value))];
}

/** All distinct subset sums in rising order: each term merges the list with its own shifted copy. */
function sortedSums(terms: readonly bigint[]): SortedSums {
  const allocate = (): SortedSums => {
    const size = 2 ** terms.length;
    return { high: new Float64Array(size), low: new Float64Array(size), subsets: new Int32Array(size), length: 1 };
  };
  let from = allocate();
  let to = allocate();
  terms.forEach((term, t) => {
    const [addHigh, addLow] = split(term);
    const { high, low, subsets, length } = from;
    let count = 0;
    for (let i = 0, j = 0; i < length || j < length; count++) {
      const order =
        i === length ? 1 : j === length ? -1 : (high[i] - high[j] - addHigh) * LOW_BASE + (low[i] - low[j] - addLow);
      const shifted = +(order > 0);
      const source = i + shifted * (j - i);
      to.high[count] = high[source] + shifted * addHigh;
      to.low[count] = low[source] + shifted * addLow;
      to.subsets[count] = subsets[source] | (shifted << t);
      i += +(order <= 0);
      j += +(order >= 0);
    }
    to.length = count;
    // eslint-disable-next-line no-restricted-syntax -- a true swap
    [from, to] = [to, from];
  });
  return from;
}

/** For one side of a target: the nearest sum so far, as its difference from the target, and its parts. */
interface Nearest {
  high: number;
  low: number;
  parts?: [number, number, number];
}

function sweep(
  left: SortedSums,
  right: SortedSums,
  rest: number,
  target: bigint,
  below: Nearest,
  above: Nearest,
): void {
  const [targetHigh, targetLow] = split(target);
  for (let i = 0, j = right.length - 1; i < left.length && j >= 0;) {
    const high = left.high[i] + right.high[j] - targetHigh;
    const low = left.low[i] + right.low[j] - targetLow;
    const under = high * LOW_BASE + low <= 0;
    const nearest = under ? below : above;
    const change = (high - nearest.high) * LOW_BASE + (low - nearest.low);
    if (under ? change > 0 : change < 0)
      Object.assign(nearest, { high, low, parts: [left.subsets[i], right.subsets[j], rest] });
    i += +under;
    j -= +!under;
  }
}

/**
 * The subsets with the largest sum that is at most `target` and the least sum above it, where they exist.
 * Undefined if the numbers are too many or too long.
 */
export function nearestSubsets(terms: readonly bigint[], target: bigint): number[][] | undefined {
  const total = terms.reduce((sum, term) => sum + abs(term), abs(target));
  if (terms.length > MOST_TERMS || bitLength(total) > MOST_SUM_BITS) return undefined;
  const half = Math.min(MOST_IN_A_HALF, terms.length >> 1);
  const starts = [0, half, 2 * half];
  const left = sortedSums(terms.slice(0, half));
  const right = sortedSums(terms.slice(half, 2 * half));
  const extra = terms.slice(2 * half);
  const [below, above]: Nearest[] = [-Infinity, Infinity].map((high) => ({ high, low: 0 }));
  for (let rest = 0; rest < 2 ** extra.length; rest++) {
    const remaining = extra.reduce((sum, term, t) => ((rest >> t) & 1 ? sum - term : sum), target);
    sweep(left, right, rest, remaining, below, above);
  }
  const members = (parts: number[]): number[] =>
    [...terms.keys()].filter((t) => {
      const part = starts.findLastIndex((start) => start <= t);
      return (parts[part] >> (t - starts[part])) & 1;
    });
  return [below, above].flatMap(({ parts }) => (parts ? [members(parts)] : []));
}
