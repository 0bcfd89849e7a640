// Steers the two things that a bound is free to choose: its threshold, and its fit of the reference. Nothing here can make
// a bound false.
import type { CellBound, Scores } from './bound.js';
import { rowTimes } from './least-squares.js';

/** The best bound that was found for one cell. */
export interface Priced {
  scores: Scores;
  threshold: number;
  slack: number;
  /** The column of the units with the lowest scores. */
  chosenAt: number;
}

const MOST_REFITS = 4;
/** A larger multiple would only add to the allowance for rounding. */
const MOST_MULTIPLE = 64;

function priced(bound: CellBound, multiples: number[]): Priced {
  const { list, level } = bound;
  const need = level.need - list.keptUnits;
  const scores = bound.scores(multiples);
  const best = need > 0 ? list.valueAtPlace(scores.at, need) : 0;
  // A negative threshold would not bound the subsets that have more units than they need.
  const threshold = list.shape.isSizeFixed ? best : Math.max(0, best);
  return {
    scores,
    threshold,
    slack: bound.slack(scores, threshold),
    chosenAt: list.lowest(scores.at, threshold, need),
  };
}

/** Moves the fit of the reference by a share of the way to the least-squares fit on the chosen units. */
function refitted({ list }: CellBound, { scores, chosenAt }: Priced, pace: number): number[] {
  const { heap, size, kept } = list;
  const { shared } = list.shape;
  const gradient: number[] = [];
  for (let a = 0; a < shared; a++)
    gradient.push(
      heap.loops.dot(list.columnAt(a), scores.referenceAt, chosenAt, size) + rowTimes(kept[a], scores.multiples),
    );
  heap.work += shared * (40 + size / 2);
  const multiples = scores.multiples.slice();
  list.factor.solve(gradient, shared).forEach((step, a) => {
    multiples[a] = Math.max(-MOST_MULTIPLE, Math.min(MOST_MULTIPLE, multiples[a] - pace * step)) || 0;
  });
  return multiples;
}

/** The bound at the best threshold, after a few steps on the fit of the reference. The list has units to spare. */
export function tightest(bound: CellBound, multiples: number[]): Priced {
  let best = priced(bound, multiples);
  let pace = 1;
  for (let refits = 0; refits < MOST_REFITS && bound.factor > 0 && best.slack >= 0; refits++) {
    const next = priced(bound, refitted(bound, best, pace));
    if (next.slack < best.slack) best = next;
    else pace /= 4;
  }
  return best;
}
