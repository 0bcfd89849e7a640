// Chooses the range of an axis, so that a few far points do not flatten all the others.
export type Extent = [low: number, high: number];

/** The middle of a series is what is left without this share of its points at each end. */
const TAIL = 0.1;
/** A point is on the axis if it is within this many lengths of the range that the points before it make. */
const REACH = 4;
const PADDING = 0.05;
/** Beyond this, the length of a range could overflow. */
const FARTHEST = 1e300;
/** A shorter range than this share of its ends has too few floats in it for ticks. */
const FINEST = 1e-13;

function union(extents: Extent[]): Extent {
  return extents.reduce(([a, b], [c, d]) => [Math.min(a, c), Math.max(b, d)], [Infinity, -Infinity]);
}

function rangeWithin(values: readonly number[], [least, most]: Extent): Extent {
  const range: Extent = [Infinity, -Infinity];
  for (const value of values) {
    if (!(value >= least && value <= most)) continue;
    range[0] = Math.min(range[0], value);
    range[1] = Math.max(range[1], value);
  }
  return range;
}

export const rangeOf = (values: readonly number[]): Extent => rangeWithin(values, [-FARTHEST, FARTHEST]);

/** If most values are equal, the middle is that of the distinct ones. A series of few points keeps them all. */
function middleOf(values: readonly number[]): Extent {
  const trimmed = (sorted: Float64Array): Extent => {
    const tail = Math.floor(TAIL * sorted.length);
    return [sorted[tail] ?? Infinity, sorted[sorted.length - 1 - tail] ?? -Infinity];
  };
  const sorted = Float64Array.from(values).sort();
  const [low, high] = trimmed(sorted);
  return low < high ? [low, high] : trimmed(sorted.filter((value, place) => value !== sorted[place - 1]));
}

function extended(extent: Extent, series: (readonly number[])[]): Extent {
  const [low, high] = extent;
  const reach = high > low ? REACH * (high - low) : FARTHEST;
  const fence: Extent = high >= low ? [low - reach, high + reach] : [-FARTHEST, FARTHEST];
  return union([extent, ...series.map((values) => rangeWithin(values, fence))]);
}

/** With room at both ends, and never of no length. */
export function padded(extent: Extent, share = PADDING): Extent {
  if (!(extent[0] <= extent[1])) return [0, 1];
  const [low, high] = extent.map((end) => Math.max(-FARTHEST, Math.min(FARTHEST, end)));
  const size = Math.max(Math.abs(low), Math.abs(high));
  const room = high > low ? Math.max(share * (high - low), FINEST * size) : share * size || 1;
  return [low - room, high + room];
}

/** It holds the middle of each main series, then their points that are in reach, and then such points of the others. */
export function robustExtent(main: (readonly number[])[], others: (readonly number[])[]): Extent {
  return padded(extended(extended(union(main.map(middleOf)), main), others));
}
