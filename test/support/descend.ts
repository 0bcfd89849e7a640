import { Session } from '../../src/backends/session.js';
import { randomCell as cellBy } from '../../src/methods/boxes/check.js';
import { DeviceFrontier } from '../../src/methods/boxes/sift-gpu.js';
import { GPU } from './harness.js';
import 'topes';

export const openSession = () => Session.open(GPU);

/** Runs the real kernels on these cells, down to a depth, and returns every cell there whose bound reaches the cutoff. */
export async function descend(session, trees, bound, cells, { lastDepth, cutoff = -Infinity, value, prepare }) {
  const frontier = new DeviceFrontier(session, session.gpu, trees, { ...bound, lastDepth });
  prepare?.(frontier);
  try {
    const { open } = await frontier.descend(cells, {
      cutoff: () => ({ scaled: cutoff, value }),
      isSpent: () => false,
      spreading: false,
    });
    return open;
  } finally {
    frontier.close();
  }
}

/** A cell of this depth, by a random choice in each halving. */
export const randomCell = (roll, trees, tree, depth) => cellBy(() => 1 - roll(0, 1), trees, depth, tree);
