// The Tukey depth of points in the plane. A line turns about a point by half a turn, from one vertical position to the
// other. It starts with the later points of the lexicographic order on its upper side. Each of them leaves that side as the
// line passes it, and each earlier point joins it. The depth is the point's own count plus the least on either side.
//
// The points are not all sorted by angle. They are dealt into buckets of angles, which gives the counts between buckets,
// and only a bucket inside which a count could be lower still is sorted. With dx ≥ 0 and s = dx + |dy|, the ratio dy / s rises
// from −1 to 1 with the angle. A point's position is that ratio on the scale of the buckets.
import type { Work } from '../../backends/cpu/work.js';
import { abs } from '../../exact/bigint.js';
import { ROUNDOFF, UNDERFLOW } from '../../exact/float.js';
import { bitBound, compareEntries, toBigInts, toFloats, type IntVector } from '../../exact/int-vector.js';
import type { Plane } from './plane.js';

const POINTS_PER_BUCKET = 8;
/** The buckets' edges are moved by this many eighths of a bucket, off the simple slopes that many points may share. */
const OFFSET_EIGHTHS = 3;
/**
 * Let m be the sizes of two points' coordinates added up, and s = |dx| + |dy| ≤ m. Each coordinate errs by 2 ROUNDOFF of its
 * size and each difference by half a ROUNDOFF more, so dy and s each err by at most 3 m ROUNDOFF, and dy / s by 6 m / s
 * ROUNDOFF. A position is that times half the number of buckets, and its own roundings add less than 2 ROUNDOFF for
 * each bucket. So it errs by less than this times the number of buckets, times m / s.
 */
const POSITION_ERROR = 5 * ROUNDOFF;

export class AngleSweep {
  private readonly given: IntVector[];
  private readonly counts: Int32Array;
  private readonly total: number;
  private readonly exactX: bigint[];
  private readonly exactY: bigint[];
  private readonly x: Float64Array;
  private readonly y: Float64Array;
  private readonly buckets: number;
  /** Each point's share of the error of a position, times s. */
  private readonly errors: Float64Array;
  /** For each bucket, the rows that join the upper side in it, and those that leave it. */
  private readonly joining: Int32Array;
  private readonly leaving: Int32Array;
  private readonly bucketOf: Int32Array;
  /** For the points of the bucket that is being sorted: their positions, less a constant, and bounds on their errors. */
  private readonly positions: Float64Array;
  private readonly doubts: Float64Array;
  private centre = 0;

  constructor({ columns, given, counts, pointOfRow }: Plane) {
    const exponent = -Math.max(...columns.map(bitBound));
    this.given = given;
    this.counts = counts;
    this.total = pointOfRow.length;
    this.exactX = toBigInts(columns[0]);
    this.exactY = toBigInts(columns[1]);
    this.x = toFloats(columns[0], exponent);
    this.y = toFloats(columns[1], exponent);
    this.buckets = Math.ceil(counts.length / POINTS_PER_BUCKET);
    this.errors = this.x.map(
      (x, p) => this.buckets * (POSITION_ERROR * (Math.abs(x) + Math.abs(this.y[p])) + UNDERFLOW),
    );
    this.joining = new Int32Array(this.buckets + 1);
    this.leaving = new Int32Array(this.buckets + 1);
    this.bucketOf = new Int32Array(counts.length);
    this.positions = new Float64Array(counts.length);
    this.doubts = new Float64Array(counts.length);
  }

  depthOf(centre: number): number {
    const { counts, joining, leaving } = this;
    this.centre = centre;
    this.deal(0, centre, -1, joining);
    const later = this.deal(centre + 1, counts.length, 1, leaving);
    const others = this.total - counts[centre];

    let least = others;
    for (let b = 0, upper = later; b < joining.length; b++) {
      upper += joining[b] - leaving[b];
      least = Math.min(least, upper, others - upper);
    }
    const promising = new Map<number, { upper: number; points: number[] }>();
    for (let b = 0, upper = later; b < joining.length; b++) {
      if (upper - leaving[b] < least || others - upper - joining[b] < least) promising.set(b, { upper, points: [] });
      upper += joining[b] - leaving[b];
    }
    this.collect(promising);
    for (const { upper, points } of promising.values())
      least = Math.min(least, this.leastWithin(points, upper, others));
    return counts[centre] + least;
  }

  /** Adds the counts of some points to their buckets, and returns their sum. `sign` turns each to the right of the centre. */
  private deal(start: number, end: number, sign: number, sums: Int32Array): number {
    const { x, y, errors, counts, bucketOf, centre } = this;
    const scale = (sign * this.buckets) / 2;
    const middle = this.buckets / 2 + OFFSET_EIGHTHS / 8;
    const centreX = x[centre];
    const centreY = y[centre];
    const centreError = errors[centre];
    let total = 0;
    sums.fill(0);
    for (let p = start; p < end; p++) {
      const dy = y[p] - centreY;
      const s = Math.abs(x[p] - centreX) + Math.abs(dy);
      const position = (scale * dy) / s + middle;
      let bucket = position | 0;
      const clearance = 0.5 - Math.abs(position - bucket - 0.5);
      // The test also fails for the NaN of two points that floats cannot tell apart.
      if (!(clearance * s > errors[p] + centreError)) bucket = this.exactBucket(p);
      bucketOf[p] = bucket;
      sums[bucket] += counts[p];
      total += counts[p];
    }
    return total;
  }

  private exactBucket(point: number): number {
    const { exactX, exactY, centre } = this;
    const dy = point > centre ? exactY[point] - exactY[centre] : exactY[centre] - exactY[point];
    const s = abs(exactX[point] - exactX[centre]) + abs(dy);
    return Number((4n * BigInt(this.buckets) * (dy + s) + BigInt(OFFSET_EIGHTHS) * s) / (8n * s));
  }

  private collect(promising: Map<number, { points: number[] }>): void {
    if (promising.size === 0) return;
    const { bucketOf, centre } = this;
    // The sums of the buckets have been used, so one of their arrays can mark the wanted ones.
    const isWanted = this.joining.fill(0);
    for (const bucket of promising.keys()) isWanted[bucket] = 1;
    for (let p = 0; p < bucketOf.length; p++)
      if (isWanted[bucketOf[p]] && p !== centre) promising.get(bucketOf[p])!.points.push(p);
  }

  /** The least count on either side as the line passes these points. Those on one line through the centre pass together. */
  private leastWithin(points: number[], before: number, others: number): number {
    const { x, y, errors, positions, doubts, centre } = this;
    for (const p of points) {
      const dy = p > centre ? y[p] - y[centre] : y[centre] - y[p];
      const s = Math.abs(x[p] - x[centre]) + Math.abs(dy);
      positions[p] = ((this.buckets / 2) * dy) / s;
      doubts[p] = (errors[p] + errors[centre]) / s;
    }
    points.sort(this.compareAngles);
    let upper = before;
    let least = others;
    points.forEach((point, place) => {
      upper += point < centre ? this.counts[point] : -this.counts[point];
      const isLastOnLine = place + 1 === points.length || this.compareAngles(point, points[place + 1]) !== 0;
      if (isLastOnLine) least = Math.min(least, upper, others - upper);
    });
    return least;
  }

  private readonly compareAngles = (p: number, q: number): number => {
    const { exactX: x, exactY: y, positions, doubts, centre } = this;
    const difference = positions[p] - positions[q];
    if (Math.abs(difference) > doubts[p] + doubts[q]) return difference;
    // Rows that share a value with the centre are the commonest tie, and this settles it without long products.
    for (const column of this.given)
      if (compareEntries(column, p, centre) === 0 && compareEntries(column, q, centre) === 0) return 0;
    const cross = (y[p] - y[centre]) * (x[q] - x[centre]) - (x[p] - x[centre]) * (y[q] - y[centre]);
    const order = cross > 0n ? 1 : cross < 0n ? -1 : 0;
    return p > centre === q > centre ? order : -order;
  };
}

/** A task is a list of points, and its result their depths. */
export const angleWork: Work<Plane, Int32Array, Int32Array> = {
  name: 'angles',
  prepare(plane) {
    const sweep = new AngleSweep(plane);
    return (points) => points.map((point) => sweep.depthOf(point));
  },
};
