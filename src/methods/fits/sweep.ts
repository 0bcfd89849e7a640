// Runs the quick sweep of sweep.as.ts on one cell, and reads the cells that it leaves.
import type { Subdivision } from '../boxes/index.js';
import { SCHEDULE } from '../schedule.js';
import { fineError, type Place } from './bound.js';
import type { RowList } from './row-list.js';
import { MOST_SQUARES, type Level } from './table.js';

/** A cell that is not discarded yet, with what it hands down to its children. */
export interface OpenCell extends Place {
  /** Set if the quick way would take too long, or is too coarse. */
  needsReview: boolean;
  slack: number;
  threshold: number;
  /** How far off the threshold may be. */
  width: number;
  /** The multiples of the columns that add up to the residual of the reference. */
  multiples: number[];
}

/** A sweep stops splitting once it has left this many cells. */
const ROOM = 64;

/** Returns the cells that are left, and how many were bounded. A cell with a slack of −∞ is split whatever it seems to need. */
export function sweep(list: RowList, tree: Subdivision, cell: OpenCell, level: Level, budget: number): Swept {
  const { heap, shape, size } = list;
  const { loops } = heap;
  const { sides, width } = shape;
  // A cell closes once its spread is under the margin by which its centre misses the level, so the ratio of the two tells
  // how many descendants it has. One that is still open long after that is on a flat, and needs a review too.
  const reviewRatio = Math.fround(SCHEDULE.reviewedCells ** (2 / (sides - 1)));
  const patience = 2 * (sides + Math.ceil((32 - Math.clz32(SCHEDULE.reviewedCells)) / 2) - 1);
  const order = tree.order.slice(cell.depth, cell.depth + patience);
  loops.setShape(sides, shape.shared, width, MOST_SQUARES, shape.isSizeFixed ? -Infinity : 0, reviewRatio);
  loops.setList(list.singlesAt, size, list.units, list.keptUnits, list.matricesAt, fineError(list));
  loops.setLevel(level.need, level.squares, level.ratio);

  const cellLength = 5 + sides + width;
  const outAt = heap.take(3 + (ROOM + 4 + 2 * patience) * cellLength);
  const head = [order.length, 0, cell.slack, cell.threshold, cell.width];
  const cellAt = heap.copy(head.concat(cell.centre, cell.multiples, tree.radii[cell.depth], order));
  heap.take((patience + 4) * (size / 2 + width + 8));
  loops.sweep(outAt, cellAt, list.stretch, ROOM, budget);
  heap.top = outAt;

  const { entries } = heap;
  const open: OpenCell[] = [];
  for (let c = 0, at = outAt + 3; c < entries[outAt]; c++, at += cellLength) {
    open.push({
      depth: cell.depth + (entries[at] | 0),
      needsReview: entries[at + 1] > 0,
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
