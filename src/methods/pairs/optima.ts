// Lists the optima of a quadratic that falls into parts: any optimum of each part, with any spare items that fit.
import { breatheIfDue, visitUntil } from '../../backends/stop.js';
import type { Quota } from '../../model/domain.js';
import type { PairGraph } from '../../model/pairs.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import { aside, searchConnected } from './connected.js';
import type { Split } from './parts.js';
import type { Patience } from './patience.js';

/** Each way to take one value from every source. A source starts again each time that it is called. */
function* combinations<T>(sources: (() => Iterator<T>)[]): Generator<T[]> {
  const running = sources.map((source) => source());
  const values = running.map((source) => source.next());
  while (values.every(({ done }) => !done)) {
    yield values.map(({ value }) => value);
    // As on an odometer, the first source that has not ended moves on, and those before it start again.
    let place = 0;
    for (; place < sources.length; place++) {
      values[place] = running[place].next();
      if (!values[place].done) break;
      running[place] = sources[place]();
      values[place] = running[place].next();
    }
    if (place === sources.length) return;
  }
}

function* subsets(items: number[], { least, most }: Quota): Generator<number[]> {
  for (let count = least; count <= most; count++) {
    const places = Array.from({ length: count }, (_, place) => place);
    for (let moved = 0; moved >= 0;) {
      yield places.map((place) => items[place]);
      moved = places.findLastIndex((place, i) => place < items.length - count + i);
      if (moved >= 0) for (let i = moved, next = places[moved] + 1; i < count; i++) places[i] = next++;
    }
  }
}

/** `optima` holds the taken items of each optimum of each part. */
function* wholePoints(split: Split, size: number, optima: number[][][]): Generator<Int32Array> {
  for (const chosen of combinations(optima.map((own) => () => own.values()))) {
    const x = new Int32Array(size);
    for (const items of [split.taken, ...chosen]) for (const item of items) x[item] = 1;
    const choices = split.roomForSpare(x).map((quota, g) => () => subsets(split.spare[g], quota));
    for (const spare of combinations(choices)) {
      const whole = x.slice();
      for (const item of spare.flat()) whole[item] = 1;
      yield whole;
    }
  }
}

/** The request's cutoff is the best value. */
export async function listOptima(
  graph: PairGraph,
  split: Split,
  search: SearchRequest,
  patience: Patience,
): Promise<SearchResult> {
  const optimum = search.cutoff!;
  const optima: number[][][] = [];
  let left = split.taken.reduce((value, item) => value - graph.form.own[item], optimum);
  let isWhole = true;
  let hasGivenUp = false;
  for (const part of split.parts) {
    await breatheIfDue();
    const { graph: own, domain } = split.problemOf(part);
    // The last part must make up what the others leave. Each of those is solved again for its own best value.
    let cutoff = left;
    if (part !== split.parts.at(-1)) {
      const solved = await searchConnected(own, domain, { ...aside(search), aim: 'best', cutoff: undefined }, patience);
      if (solved.open !== undefined || search.isStopped()) return { ...solved, best: undefined, open: optimum };
      cutoff = solved.best!.value;
    }
    left -= cutoff;
    const listing = await searchConnected(own, domain, { ...aside(search), cutoff }, patience);
    optima.push(listing.points.map((x) => part.items.filter((_, place) => x[place])));
    isWhole &&= listing.open === undefined;
    hasGivenUp ||= listing.hasGivenUp === true;
  }

  const points: Int32Array[] = [];
  function* untilFull(): Generator<Int32Array> {
    for (const x of wholePoints(split, graph.size, optima)) {
      if (points.length >= search.capacity) return;
      yield x;
    }
  }
  const hasEnded = await visitUntil(search.overdue, untilFull(), (x) => points.push(x));
  return { points, open: isWhole && hasEnded ? undefined : optimum, hasGivenUp };
}
