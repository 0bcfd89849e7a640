// Steers the two things that a bound is free to choose: its threshold, and its fit of the reference. Nothing here can make
// a bound false.
import type { CellBound, Place, Reference } from './bound.js';
import { rowTimes } from './least-squares.js';
import type { RowList } from './row-list.js';
import { MOST_SQUARES, type Level } from './table.js';

/** What a cell hands down to its children. `width` is how far off the threshold may be. */
export interface Guess {
  threshold: number;
  width: number;
  reference: Reference;
}

/** The best bound that was found for one cell, with the columns that it was made from. */
export interface Priced extends Guess {
  slack: number;
  residualsAt: number;
  scoresAt: number;
  /** The units with the lowest scores. */
  chosenAt: number;
}

/** A fit of the reference moves by this share of the way to the chosen units' own, since those change as it moves. */
const PACE = 0.5;
const MOST_REFITS = 4;
/** A larger multiple would only add to the allowance for rounding. */
const MOST_MULTIPLE = 64;
/** The window around a threshold is kept about this many units wide. */
const WINDOW_UNITS = 8;

/** A negative threshold would not bound the subsets that have more units than they need. */
function allowed(threshold: number, { shape }: RowList): number {
  return shape.isSizeFixed ? threshold : Math.max(0, threshold);
}

export function factorAt({ centre }: Place, { ratio }: Level): number {
  const t = centre[centre.length - 1];
  return ratio * t * t;
}

/** Moves the threshold towards the one that has `need` units under it, by counting those under either end of its window. */
export function nudged(list: RowList, place: Place, level: Level, residualsAt: number, guess: Guess): Guess {
  const { heap, size } = list;
  const { threshold, width, reference } = guess;
  const at = heap.take(2);
  const factor = factorAt(place, level);
  heap.loops.countUnder(
    at,
    residualsAt,
    reference.at,
    list.countsAt,
    size,
    factor,
    threshold - width,
    threshold + width,
  );
  heap.top = at;
  heap.work += 20 + size;
  const inside = heap.entries[at + 1] - heap.entries[at];
  const missing = level.need - list.keptUnits - heap.entries[at] - inside / 2;
  const move = width * Math.max(-3, Math.min(3, (2 * missing) / Math.max(inside, 1)));
  const next = Math.max(Math.abs(move), width * (inside > WINDOW_UNITS ? 0.7 : 1.2));
  return { threshold: allowed(threshold + move, list), width: Math.min(next, MOST_SQUARES), reference };
}

/** Moves the fit of the reference towards the least-squares fit on the chosen units. */
export function refitted(bound: CellBound, reference: Reference, chosenAt: number, pace = PACE): Reference {
  const { list } = bound;
  const { heap, size, kept } = list;
  const { shared } = list.shape;
  const gradient: number[] = [];
  for (let a = 0; a < shared; a++)
    gradient.push(
      heap.loops.dot(list.columnAt(a), reference.at, chosenAt, size) + rowTimes(kept[a], reference.multiples),
    );
  heap.work += shared * (40 + size / 2);
  const multiples = reference.multiples.slice();
  list.factor.solve(gradient, shared).forEach((step, a) => {
    multiples[a] = Math.max(-MOST_MULTIPLE, Math.min(MOST_MULTIPLE, multiples[a] - pace * step)) || 0;
  });
  return bound.reference(multiples);
}

/** The bound at the best threshold, after a few steps on the fit of the reference. The list has units to spare. */
export function tightest(bound: CellBound, place: Place, level: Level, start: Reference): Priced {
  const { list } = bound;
  const residualsAt = list.combination(place.centre);
  const factor = factorAt(place, level);
  const need = level.need - list.keptUnits;
  const priced = (reference: Reference): Priced => {
    const scoresAt = list.scores(residualsAt, reference.at, factor);
    const threshold = need > 0 ? allowed(list.valueAtPlace(scoresAt, need), list) : 0;
    const slack = bound.slack(place, level, residualsAt, reference, threshold);
    const chosenAt = list.lowest(scoresAt, threshold, need);
    return { threshold, width: Math.abs(threshold) / 8, reference, slack, residualsAt, scoresAt, chosenAt };
  };

  let best = priced(start);
  let pace = 2 * PACE;
  for (let refits = 0; refits < MOST_REFITS && factor > 0 && best.slack >= 0; refits++) {
    const next = priced(refitted(bound, best.reference, best.chosenAt, pace));
    if (next.slack < best.slack) best = next;
    else pace /= 4;
  }
  return best;
}
