// Upper bounds on a graph's best point. In spins z = 2x − 1, with one more spin for the linear part, 8 F is a constant
// plus zᵀ A z, and that is at most the trace of any diagonal D for which D − A is positive definite. Where it can
// afford them, the sphere decoder's shifts give D. A larger matrix gets a rougher D, and one factorisation to prove it.
import { runStep } from '../../backends/cpu/step.js';
import { breatheIfDue, visitUntil } from '../../backends/stop.js';
import { ROUNDOFF, UNDERFLOW } from '../../exact/float.js';
import { seededRandom } from '../../exact/random.js';
import type { Domain } from '../../model/domain.js';
import type { PairGraph } from '../../model/pairs.js';
import type { SearchRequest } from '../../model/search-request.js';
import { floorStep, floorWork } from '../sphere/index.js';

const MOST_DIMENSIONS = 16;
const MOST_SWEEPS = 400;
const ROWS_BETWEEN_PAUSES = 128;

/**
 * No item gains more than its own weight and half of its best pairs. This is the sum of the best such gains that the
 * quotas allow, or Infinity if the signal fires first.
 */
async function rowBound(
  { own, starts, weights }: PairGraph,
  { groupOf, quotas }: Domain,
  signal: AbortSignal,
): Promise<number> {
  const partners = quotas.reduce((sum, { most }) => sum + most, -1);
  const gains = quotas.map((): number[] => []);
  const isWhole = await visitUntil(signal, own.keys(), (i) => {
    const positive = weights.subarray(starts[i], starts[i + 1]).filter((weight) => weight > 0);
    const best = positive.length > partners ? positive.sort().subarray(positive.length - partners) : positive;
    gains[groupOf[i]].push(best.reduce((sum, weight) => sum + weight / 2, own[i]));
  });
  if (!isWhole) return Infinity;
  return quotas.reduce((total, { least, most }, g) => {
    const sorted = gains[g].sort((a, b) => b - a).slice(0, most);
    return sorted.reduce((sum, gain, place) => (place < least || gain > 0 ? sum + gain : sum), total);
  }, 0);
}

/** The bound in which every entry of A counts in full. */
function spinBound({ size, own, starts, weights }: PairGraph): number {
  let total = 0;
  for (let i = 0; i < size; i++) {
    let sum = 0;
    let magnitude = 0;
    for (let e = starts[i]; e < starts[i + 1]; e++) {
      sum += weights[e];
      magnitude += Math.abs(weights[e]);
    }
    total += 4 * own[i] + sum + magnitude + 2 * Math.abs(2 * own[i] + sum);
  }
  return total / 8;
}

/** A bound that takes a pass or two over the pairs. */
export async function roughBound(graph: PairGraph, domain: Domain, signal: AbortSignal): Promise<bigint> {
  return graph.largestUnder(Math.min(await rowBound(graph, domain, signal), spinBound(graph)));
}

/**
 * Relaxes the quotas by Lagrange multipliers. Each group gets a price for an item, halfway between the gains of the items
 * that x takes and those that it leaves. `worth` is what the quotas then add to a bound.
 */
export function pricesAt(
  graph: PairGraph,
  { groupOf, quotas }: Domain,
  x: Int32Array,
): { prices: Float64Array; worth: number } {
  const gains = graph.own.slice();
  x.forEach((taken, item) => taken && graph.spread(item, 1, gains));
  const lowest = quotas.map(() => Infinity);
  const highest = quotas.map(() => -Infinity);
  groupOf.forEach((g, item) => {
    if (x[item]) lowest[g] = Math.min(lowest[g], gains[item]);
    else highest[g] = Math.max(highest[g], gains[item]);
  });
  const own = quotas.map(({ least, most }, g) => {
    const price = Math.round((lowest[g] + highest[g]) / 2);
    // A price that is too large for exact sums is not used.
    return Math.abs(price) * graph.size < 2 ** 48 && (least > 0 || most < graph.size) ? price : 0;
  });
  const worth = quotas.reduce((sum, { least, most }, g) => sum + own[g] * (own[g] > 0 ? most : least), 0);
  return { prices: Float64Array.from(groupOf, (g) => own[g]), worth };
}

/** The matrix A of some of the items, as sparse rows with both triangles. The extra spin comes last. */
export interface Part {
  rows: { places: Int32Array; weights: Float64Array }[];
}

/**
 * Chooses D by coordinate ascent on the semidefinite relaxation. Each spin is relaxed to a unit vector, and is turned in
 * turn towards its field, the weighted sum of its neighbours. The fields' lengths are the diagonal.
 */
async function tunedDiagonal(
  { rows }: Part,
  budget: number,
  isStopped: () => boolean,
): Promise<{ diagonal: Float64Array; sweeps: number }> {
  const width = Math.min(MOST_DIMENSIONS, 2 + Math.ceil(Math.sqrt(2 * rows.length)));
  const random = seededRandom(1);
  const vectors = Float64Array.from({ length: rows.length * width }, () => (random() - 0.5) / width);
  const diagonal = new Float64Array(rows.length);
  const field = new Float64Array(width);
  const cost = width * rows.reduce((sum, { places }) => sum + places.length + 10, 0);
  const sweeps = Math.max(6, Math.min(MOST_SWEEPS, budget / cost));
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (let i = 0; i < rows.length; i++) {
      if (i % ROWS_BETWEEN_PAUSES === 0) {
        await breatheIfDue();
        if (isStopped()) return { diagonal, sweeps };
      }
      const { places, weights } = rows[i];
      field.fill(0);
      for (let e = 0; e < places.length; e++) {
        for (let c = 0, from = places[e] * width, weight = weights[e]; c < width; c++)
          field[c] += weight * vectors[from + c];
      }
      diagonal[i] = Math.hypot(...field);
      for (let c = 0; c < width; c++) vectors[i * width + c] = field[c] / (diagonal[i] || 1);
    }
  }
  return { diagonal, sweeps };
}

/** Whether Cholesky's method runs to its end on D − A. Four rows are done at once, so that they share their loads. */
export async function factors({ rows }: Part, diagonal: Float64Array, isStopped: () => boolean): Promise<boolean> {
  const lower: Float64Array[] = [];
  for (let first = 0; first < rows.length; first += 4) {
    const [a, b, c, d] = [0, 1, 2, 3].map((offset) => {
      const row = new Float64Array(first + 4);
      const i = first + offset;
      rows[i]?.places.forEach((place, e) => place < i && (row[place] = -rows[i].weights[e]));
      row[i] = diagonal[i] ?? 1;
      return row;
    });
    lower.push(a, b, c, d);
    for (let j = 0; j < first + 4; j++) {
      const pivot = lower[j];
      let p = a[j];
      let q = b[j];
      let r = c[j];
      let s = d[j];
      for (let k = 0; k < j; k++) {
        const entry = pivot[k];
        p -= a[k] * entry;
        q -= b[k] * entry;
        r -= c[k] * entry;
        s -= d[k] * entry;
      }
      const root = j < first ? pivot[j] : Math.sqrt([p, q, r, s][j - first]);
      if (!(root > 0)) return false;
      a[j] = p / root;
      b[j] = q / root;
      c[j] = r / root;
      d[j] = s / root;
      pivot[j] = root;
    }
    await breatheIfDue();
    if (isStopped()) return false;
  }
  return true;
}

/**
 * Bounds zᵀ A z if `factors` succeeds with this diagonal. A factor in floats is exact for a matrix that differs from
 * D − A by at most (n + 1) · ROUNDOFF · trace in norm (Demmel), and |z|² is n. The 1 covers underflow.
 */
export function traceBound(diagonal: Float64Array): number {
  return diagonal.reduce((sum, entry) => sum + entry) * (1 + (diagonal.length + 5) ** 2 * ROUNDOFF) + 1;
}

/** Bounds zᵀ A z by the shifts of the sphere decoder, which are tuned to the value at these spins. */
async function shiftedBound({ rows }: Part, spins: number[], { session, signal }: SearchRequest): Promise<number> {
  const size = rows.length;
  const costs = new Float64Array(size * size);
  let target = 0;
  rows.forEach(({ places, weights }, i) =>
    places.forEach((j, e) => {
      costs[i * size + j] = -weights[e];
      target -= spins[i] * spins[j] * weights[e];
    }),
  );
  const floor = await runStep(session, signal, floorStep, { size, costs, error: UNDERFLOW, bands: [] }, target);
  return floor === undefined ? plainBound({ rows }) : Math.min(-floor, plainBound({ rows }));
}

function plainBound({ rows }: Part): number {
  let plain = 0;
  for (const { weights } of rows) for (let e = 0; e < weights.length; e++) plain += Math.abs(weights[e]);
  return plain;
}

/** Bounds zᵀ A z. The tuned diagonal is raised step by step until it is proved, or is no better than Σ |A|. */
async function partBound(part: Part, budget: number, isStopped: () => boolean): Promise<number> {
  const { rows } = part;
  const plain = plainBound(part);
  const { diagonal, sweeps } = await tunedDiagonal(part, budget, isStopped);
  const mean = diagonal.reduce((sum, entry) => sum + entry) / rows.length;
  for (let share = 0.8 / sweeps; mean > 0 && !isStopped(); share *= 2.5) {
    const shifted = diagonal.map((entry) => entry + (share * (entry + mean)) / 2);
    const trace = traceBound(shifted);
    if (trace >= plain) break;
    if (await factors(part, shifted, isStopped)) return trace;
  }
  return plain;
}

/**
 * `prices` are taken off each item's own weight, and the caller adds back what the quotas make them worth. Items that
 * are too many to factor together within the budget are cut into runs, and a pair across two runs counts in full.
 * `x` is a good point. Undefined if a stop cuts it off.
 */
export async function spectralBound(
  graph: PairGraph,
  order: Int32Array,
  prices: Float64Array,
  x: Int32Array,
  budget: number,
  search: SearchRequest,
): Promise<number | undefined> {
  const { isStopped, overdue } = search;
  const { size, own, starts, neighbours, weights } = graph;
  const length = Math.ceil(size / Math.ceil(size / Math.sqrt((6 * budget) / size)));
  const placeOf = new Int32Array(size);
  order.forEach((item, place) => (placeOf[item] = place));
  let total = 0;
  for (let first = 0; first < size; first += length) {
    const items = order.subarray(first, first + length);
    const linear = new Float64Array(items.length);
    const rows: Part['rows'] = [];
    const isWhole = await visitUntil(overdue, items.entries(), ([i, item]) => {
      const row = { places: [items.length], weights: [0] };
      linear[i] = 2 * (own[item] - prices[item]);
      total += 2 * linear[i];
      for (let e = starts[item]; e < starts[item + 1]; e++) {
        const place = placeOf[neighbours[e]] - first;
        linear[i] += weights[e];
        total += weights[e];
        if (place < 0 || place >= items.length) total += Math.abs(weights[e]);
        else {
          row.places.push(place);
          row.weights.push(weights[e]);
        }
      }
      row.weights[0] = linear[i];
      rows.push({ places: Int32Array.from(row.places), weights: Float64Array.from(row.weights) });
    });
    if (!isWhole) return undefined;
    rows.push({ places: Int32Array.from(items.keys()), weights: linear });
    const share = (budget * length) / size;
    const spins = [...Array.from(items, (item) => 2 * x[item] - 1), 1];
    const bound =
      floorWork(rows.length) <= share
        ? shiftedBound({ rows }, spins, search)
        : partBound({ rows }, share / 3, isStopped);
    total += Math.ceil(await bound);
  }
  return total / 8;
}
