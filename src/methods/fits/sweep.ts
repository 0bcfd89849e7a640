// Runs the quick sweep of sweep.as.ts on one cell, and reads the cells that it leaves.
import type { Subdivision } from '../boxes/index.js';
import { SCHEDULE } from '../schedule.js';
import { fineError, type Place } from './bound.js';
import type { RowList } from './row-list.js';
import { MOST_SQUARES, type Level } from './table.js';

/** A cell that is not discarded yet, with what it hands down to its children. */
export interface OpenCell extends Place {
  /** A review is due if the quick way would take too long, or is too coarse. */
  review?: 'due' | 'done';
  slack: number;
  threshold: number;
  /** How far off the threshold may be. */
  width: number;
  /** The multiples of the columns that add up to the residual of the reference. */
  multiples: number[];
}

/** A sweep stops splitting once it has left this many cells. */
const ROOM = 64;
/** It halves each side about this often at most, since each halving adds to its rounding. The number is even. */
const CYCLES = 4;

/** Returns the cells that are left, and how many were bounded. A cell whose review is done is always split. */
export function sweep(list: RowList, tree: Subdivision, cell: OpenCell, level: Level, budget: number): Swept {
  const { heap, shape, size } = list;
  const { loops } = heap;
  const { sides, width } = shape;
  // The spread falls as the square of each side, so this ratio of spread to margin means about that many descendants.
  const reviewRatio = Math.fround(SCHEDULE.reviewedCells ** (2 / (sides - 1)));
  const mostHalvings = CYCLES * sides + 8;
  const order = tree.order.slice(cell.depth, cell.depth + mostHalvings);
  loops.setShape(sides, shape.shared, width, MOST_SQUARES, shape.isSizeFixed ? -Infinity : 0, reviewRatio);
  loops.setList(list.singlesAt, size, list.units, list.keptUnits, list.matricesAt, fineError(list));
  loops.setLevel(level.need, level.squares, level.ratio);

  const cellLength = 5 + sides + width;
  const outAt = heap.take(3 + (ROOM + 4 + 2 * mostHalvings) * cellLength);
  const head = [order.length, Number(cell.review === 'done'), cell.slack, cell.threshold, cell.width];
  const cellAt = heap.copy(head.concat(cell.centre, cell.multiples, tree.radii[cell.depth], order));
  heap.take((mostHalvings + 4) * (size / 2 + width + 8));
  loops.sweep(outAt, cellAt, list.stretch, ROOM, budget);
  heap.top = outAt;

  const { entries } = heap;
  const open: OpenCell[] = [];
  for (let c = 0, at = outAt + 3; c < entries[outAt]; c++, at += cellLength) {
    open.push({
      depth: cell.depth + (entries[at] | 0),
      review: entries[at + 1] > 0 ? 'due' : undefined,
      slack: entries[at + 2],
      threshold: entries[at + 3],
      width: entries[at + 4],
      centre: heap.read(at + 5, sides),
      multiples: heap.read(at + 5 + sides, width),
    });
  }
  heap.work += 1000 + entries[outAt + 2];
  return { open, bounded: entries[outAt + 1] };
}

interface Swept {
  open: OpenCell[];
  bounded: number;
}
