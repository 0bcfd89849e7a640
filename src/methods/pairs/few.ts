// Tries every selection, where the quotas leave few of them.
import { breatheIfDue } from '../../backends/stop.js';
import { meetsRanges, type Domain } from '../../model/domain.js';
import type { Point } from '../../model/model.js';
import type { PairGraph } from '../../model/pairs.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';

/** Subtrees of less work than this run without a look at the clock. */
const WORK_BETWEEN_PAUSES = 1e7;

function choices(size: number, least: number, most: number): number {
  let total = 0;
  for (let k = 0, ways = 1; k <= most && total < Infinity; k++) {
    if (k >= least) total += ways;
    ways *= (size - k) / (k + 1);
  }
  return total;
}

/**
 * Describes each group by how many of its items may differ from their `usual` state. That state is 1 if most of them must
 * be taken, so that the search lists the few that are left out.
 */
function plan({ groupOf, quotas }: Domain): { items: number[]; least: number; most: number; usual: number }[] {
  const members = quotas.map((): number[] => []);
  groupOf.forEach((group, item) => members[group].push(item));
  return quotas
    .map(({ least, most }, g) => {
      const items = members[g];
      const usual = Number(least + most > items.length);
      return usual
        ? { items, least: items.length - most, most: items.length - least, usual }
        : { items, least, most, usual };
    })
    .filter(({ items }) => items.length > 0)
    .sort((a, b) => a.items.length - b.items.length);
}

/** How many selections meet the quotas. */
export function countSelections(domain: Domain): number {
  return plan(domain).reduce((product, { items, least, most }) => product * choices(items.length, least, most), 1);
}

/** Values every selection, each from its parent in one step. `upperBound` is the bound to report until it has. */
export async function trySelections(
  graph: PairGraph,
  domain: Domain,
  search: SearchRequest,
  start: Point | undefined,
  upperBound: bigint,
): Promise<SearchResult> {
  const groups = plan(domain);
  const items = Int32Array.from(groups.flatMap((group) => group.items));
  const signs = Float64Array.from(groups.flatMap((group) => group.items.map(() => 1 - 2 * group.usual)));
  const { size } = graph;
  const placeOf = new Int32Array(size);
  const ends = [] as number[];
  const x = new Int32Array(size);
  items.forEach((item, place) => (placeOf[item] = place));
  for (const group of groups) ends.push((ends.at(-1) ?? 0) + group.items.length);

  const first = graph.own.slice();
  let base = 0;
  items.forEach((item, place) => {
    if (signs[place] > 0) return;
    x[item] = 1;
    base += first[item];
    graph.spread(item, 1, first);
  });
  /** For each depth of the path, what changing each place would add. Only the places after the last change are valid. */
  const gains = [signs.map((sign, place) => sign * first[items[place]])];
  const rows = new Map<number, Float64Array>();
  const rowOf = (place: number): Float64Array => {
    const row = new Float64Array(size);
    for (let e = graph.starts[items[place]]; e < graph.starts[items[place] + 1]; e++) {
      const other = placeOf[graph.neighbours[e]];
      row[other] = signs[place] * signs[other] * graph.weights[e];
    }
    if (size <= 4096) rows.set(place, row);
    return row;
  };

  let best = start;
  const points: Int32Array[] = [];
  let cutoff = best ? best.value + 1n : search.cutoff;
  let scaledCutoff = graph.below(cutoff);
  let work = 0;
  const offer = (sum: number): void => {
    work += 10 * size;
    const point = meetsRanges(domain, x) && points.length < search.capacity ? graph.pointAt(x, sum) : undefined;
    if (!point || point.value < (cutoff ?? point.value)) return;
    if (search.aim !== 'best') return void points.push(point.counts);
    best = point;
    cutoff = point.value + 1n;
    scaledCutoff = graph.below(point.value + 1n);
  };

  // A path of changes, as an explicit stack, so that the search can pause anywhere.
  const next = [0];
  const group = [0];
  const changed = [0];
  const sums = [base];
  const optionalFrom = groups.findLastIndex(({ least }) => least > 0);
  const isComplete = (g: number, count: number): boolean => g >= optionalFrom && count >= groups[g].least;
  if (isComplete(0, 0) && base >= scaledCutoff) offer(base);
  for (let depth = 0; depth >= 0;) {
    if (work > WORK_BETWEEN_PAUSES) {
      work = 0;
      await breatheIfDue();
      if (search.update(best?.value, upperBound) || search.isStopped() || points.length >= search.capacity)
        return { best, open: upperBound, points };
    }
    const g = group[depth];
    const count = changed[depth];
    const here = gains[depth];
    const { least, most } = groups[g];
    const place = next[depth]++;
    if (count === most || place >= ends[g] || count + ends[g] - place < least) {
      if (count >= least && g + 1 < groups.length) {
        group[depth] = g + 1;
        changed[depth] = 0;
        next[depth] = ends[g];
      } else {
        depth--;
        if (depth >= 0) x[items[next[depth] - 1]] ^= 1;
      }
      continue;
    }
    const sum = sums[depth] + here[place];
    x[items[place]] ^= 1;
    if (sum >= scaledCutoff && isComplete(g, count + 1)) offer(sum);
    const isLast = g + 1 === groups.length;
    if (isLast && count + 1 === most) {
      x[items[place]] ^= 1;
      continue;
    }
    const row = rows.get(place) ?? rowOf(place);
    const from = count + 1 === most ? ends[g] : place + 1;
    work += 20 + size - from;
    // The last change of all needs no level of its own, and is where nearly all the time goes.
    const oneLeft = isLast
      ? count + 2 === most
      : g + 2 === groups.length && count + 1 === most && groups[g + 1].most === 1;
    if (oneLeft) {
      for (let other = from, needed = scaledCutoff - sum; other < size; other++) {
        if (here[other] + row[other] < needed) continue;
        x[items[other]] ^= 1;
        offer(sum + here[other] + row[other]);
        x[items[other]] ^= 1;
        needed = scaledCutoff - sum;
      }
      x[items[place]] ^= 1;
      continue;
    }
    depth++;
    gains[depth] ??= new Float64Array(size);
    const later = gains[depth];
    for (let other = from; other < size; other++) later[other] = here[other] + row[other];
    next[depth] = place + 1;
    group[depth] = g;
    changed[depth] = count + 1;
    sums[depth] = sum;
  }
  return { best, points };
}
