// Compares the bounds that a device gives to cells with the same bounds in f64.
import type { Gpu } from '../../backends/gpu/protocol.js';
import type { Session } from '../../backends/session.js';
import { seededRandom } from '../../exact/random.js';
import { LEVELS, type Cell, type Subdivision } from './cell.js';
import { DeviceFrontier, type DeviceBound } from './sift-gpu.js';

/** More than one invocation's share of parents, and not a multiple of it. */
const PARENTS = 11;

export interface CellTrial {
  trees: readonly Subdivision[];
  bound: DeviceBound;
  /** The threshold that every parent is given. */
  threshold?: number;
  /** The least that a true bound on this child can be, and the most that the allowances should make of it. */
  twin(child: Cell): [least: number, most: number];
}

/** The children of cells of one depth that the device keeps at this cutoff. */
export async function splitOnDevice(
  session: Session,
  gpu: Gpu,
  { trees, bound }: Pick<CellTrial, 'trees' | 'bound'>,
  parents: Cell[],
  cutoff = -Infinity,
): Promise<Cell[]> {
  const frontier = new DeviceFrontier(session, gpu, trees, { ...bound, lastDepth: parents[0].depth + LEVELS });
  const allotment = { cutoff: () => ({ scaled: cutoff, value: undefined }), isSpent: () => false, spreading: false };
  const { open } = await frontier.descend(parents, allotment).finally(() => frontier.close());
  return open!;
}

/** A cell of this depth. It takes the upper half in each halving for which `random` is under a half. */
export function randomCell(
  random: () => number,
  trees: readonly Subdivision[],
  depth: number,
  tree = trees.length - 1,
): Cell {
  let cell = trees[tree].root(tree, Infinity);
  while (cell.depth < depth) cell = trees[tree].halves(cell)[Number(random() < 0.5)];
  return cell;
}

function cornersOf(cells: Cell[]): string {
  return cells
    .map(({ corner }) => corner.join())
    .sort()
    .join(' ');
}

/** Splits cells of every depth that the device takes, and says what is wrong with their children, if anything. */
export async function compareCells(session: Session, gpu: Gpu, trial: CellTrial): Promise<string | undefined> {
  const { trees, bound, threshold = 0, twin } = trial;
  const random = seededRandom(1);
  for (let depth = 0; depth < bound.lastDepth; depth += LEVELS) {
    const parents = Array.from({ length: PARENTS }, () => ({ ...randomCell(random, trees, depth), threshold }));
    const tree = trees[parents[0].tree];
    const children = await splitOnDevice(session, gpu, trial, parents);
    const expected = parents.flatMap((parent) => tree.halves(parent).flatMap((half) => tree.aligned(half)));
    if (cornersOf(children) !== cornersOf(expected)) return `cells of depth ${depth} got the wrong children`;
    for (const child of children) {
      const [least, most] = twin(child);
      if (!(child.bound >= least && child.bound <= most))
        return `a cell of depth ${child.depth} got the bound ${child.bound}, which should be from ${least} to ${most}`;
    }
    // The children come in the order of their bounds.
    const cutoff = children[children.length >> 1].bound;
    const kept = await splitOnDevice(session, gpu, trial, parents, cutoff);
    if (cornersOf(kept) !== cornersOf(children.filter((child) => child.bound >= cutoff)))
      return `the wrong cells of depth ${depth + LEVELS} were discarded`;
  }
  return undefined;
}
