// A zonotope's facets are the vertices of its generators' arrangement. Seen along all but two of a vertex's generators,
// the zonotope is a polygon, so one sort gives every facet on that line and every determinant that starts with it.
import type { Work } from '../../backends/cpu/work.js';
import type { Walked, WalkTask } from '../../backends/scheduler.js';
import { dot, gcd, sign } from '../../exact/bigint.js';
import { firstIndependent, orthogonalTo } from '../../exact/integer-matrix.js';
import { Rational } from '../../exact/rational.js';
import { subsetAt } from '../subsets.js';

/** The generators, none of them zero, and the centre, in as many coordinates as their rank, times `denominator`. */
export interface FacetJob {
  rows: bigint[][];
  centre: bigint[];
  denominator: bigint;
  /** For each of the zonotope's coordinates, its place among those, or −1. */
  places: number[];
  listing: boolean;
}

export interface FacetPiece extends Walked {
  /** A line for each facet: its normal, then its offset. */
  text: string;
  count: number;
  /** The sum of the determinants' sizes. */
  determinants: bigint;
}

/** A generator in the plane, turned into the upper half. */
interface Edge {
  index: number;
  x: bigint;
  y: bigint;
  /** A float that grows with its angle, but for rounding. */
  turn: number;
}

const edgeOf = (index: number, x: bigint, y: bigint): Edge => ({ index, x, y, turn: -Number(x) / Number(y) });
const cross = (a: Pick<Edge, 'x' | 'y'>, b: Pick<Edge, 'x' | 'y'>): bigint => a.x * b.y - a.y * b.x;
const byTurn = (a: Edge, b: Edge): number => a.turn - b.turn;
const byAngle = (a: Edge, b: Edge): number => sign(cross(b, a)) || a.index - b.index;
const MOST_TEXT = 2 ** 22;

/** The two opposite facets with this normal, which lie `reach` from the centre. */
export function spellFacets({ centre, denominator, places }: FacetJob, normal: bigint[], reach: bigint): string {
  const divisor = normal.reduce((common, entry) => (common === 1n ? common : gcd(common, entry)), 0n);
  const middle = dot(normal, centre);
  let text = '';
  for (const side of [divisor, -divisor]) {
    for (const place of places) text += place < 0 ? '0 ' : `${normal[place] / side} `;
    const offset = middle / side + reach / divisor;
    text += `${denominator === 1n ? offset : Rational.of(offset, denominator)}\n`;
  }
  return text;
}

/** The rows from `first` on, in the coordinates u and v: the edges in order of angle, and the rows that vanish. */
function project(rows: FacetJob['rows'], first: number, u: bigint[], v: bigint[]): { edges: Edge[]; flat: number[] } {
  const edges: Edge[] = [];
  const flat: number[] = [];
  for (let index = first; index < rows.length; index++) {
    const x = dot(u, rows[index]);
    const y = dot(v, rows[index]);
    if (x === 0n && y === 0n) flat.push(index);
    else edges.push(y > 0n || (y === 0n && x > 0n) ? edgeOf(index, x, y) : edgeOf(index, -x, -y));
  }
  // Only the second sort is exact. After the first, it needs about one comparison for each edge.
  edges.sort(byTurn);
  edges.sort(byAngle);
  return { edges, flat };
}

/** The sum of |cross| over all pairs of the edges after row `last`. */
function areaOf(edges: Edge[], last: number): bigint {
  // In order of angle every cross product has the same sign, so a running sum gives the sum of their sizes.
  const later = { x: 0n, y: 0n };
  let area = 0n;
  for (const edge of edges) {
    if (edge.index <= last) continue;
    area += cross(later, edge);
    later.x += edge.x;
    later.y += edge.y;
  }
  return area;
}

/** Adds to the piece the determinants that start with these d − 2 generators and, in a listing, their line's facets. */
function visitLine(job: FacetJob, subset: number[], piece: FacetPiece): void {
  const { rows, listing } = job;
  const last = subset.at(-1) ?? -1;
  const plane =
    last + 1 < rows.length
      ? orthogonalTo(
          subset.map((i) => rows[i]),
          rows[0].length,
        )
      : undefined;
  if (!plane) return;
  const [u, v] = plane.vectors;
  const { edges, flat } = project(rows, listing ? 0 : last + 1, u, v);
  piece.determinants += areaOf(edges, last) / plane.minor;

  // A facet belongs to the line of the first generators that span it.
  const isFirst = (): boolean =>
    firstIndependent(flat.length, u.length, (f) => rows[flat[f]]).rows.every((f, place) => flat[f] === subset[place]);
  if (!listing || (flat.length > subset.length && !isFirst())) return;
  const corner = edges.reduce((sum, { x, y }) => ({ x: sum.x + x, y: sum.y + y }), { x: 0n, y: 0n });
  edges.forEach((edge, place) => {
    if (edge.index > last && (place === 0 || cross(edges[place - 1], edge) !== 0n)) {
      piece.text += spellFacets(
        job,
        u.map((entry, c) => edge.x * v[c] - edge.y * entry),
        cross(edge, corner),
      );
      piece.count += 2;
    }
    corner.x -= 2n * edge.x;
    corner.y -= 2n * edge.y;
  });
}

export const facetWork: Work<FacetJob, WalkTask, FacetPiece> = {
  name: 'facets',
  prepare:
    (job) =>
    ({ ranges: [{ from, to }], seconds }) => {
      const began = performance.now();
      const piece: FacetPiece = { reached: from, seconds: 0, stats: {}, text: '', count: 0, determinants: 0n };
      do {
        visitLine(job, subsetAt(piece.reached, job.centre.length - 2, job.rows.length), piece);
        piece.seconds = (performance.now() - began) / 1000;
      } while (++piece.reached < to && piece.seconds < seconds && piece.text.length < MOST_TEXT);
      return piece;
    },
};
