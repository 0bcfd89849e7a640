// One round on the CPU: deals a frontier's next nodes out to tasks, runs them, and absorbs their results.
import { warmUp } from '../../backends/cpu/pool.js';
import { SCHEDULE } from '../schedule.js';
import type { Cell } from './cell.js';
import type { Frontier, Node } from './frontier.js';
import type { Search } from './search.js';

const TASKS_PER_THREAD = 3;
const MOST_REGIONS_PER_TASK = 64;
const MOST_CELLS_PER_TASK = 256;
/** A round with less work than this starts on the calling thread. */
const LIGHT_WORK = 6e6;
/** After the work of this many light rounds, a search starts its worker threads, so that they are ready when it needs them. */
const WARM_UP_ROUNDS = 5 / 3;
/** Beside passes this long a thread starts quickly, so none is started before it has a task. */
const LONG_PASS = 2e6;

export interface RoundOptions<N> {
  /** Picks the nodes that a device has handed on. The others are left for it. */
  isHandedOn?: (node: N) => boolean;
  /** Split every node once, which lowers the highest bound fastest. */
  broad?: boolean;
  mostWork?: number;
}

/** Returns whether there was anything to do. */
export async function roundOnThreads<N extends Node>(
  search: Search<N>,
  frontier: Frontier<N | Cell>,
  { isHandedOn, broad, mostWork = Infinity }: RoundOptions<N | Cell> = {},
): Promise<boolean> {
  const { request, space } = search;
  const { session } = request;
  const width = TASKS_PER_THREAD * session.threads;
  // Budgets grow with the work done, so early rounds spread good points and nodes quickly.
  const leastBudget = SCHEDULE.leastTaskPasses * space.passWork;
  const mostBudget = Math.min(mostWork / width, Math.max(SCHEDULE.mostTaskWork, 10 * leastBudget));
  const budget = Math.min(mostBudget, Math.max(leastBudget, search.work / width / 2));
  const mostPerTask = broad ? Infinity : search.sweep ? MOST_CELLS_PER_TASK : MOST_REGIONS_PER_TASK;
  const perTask = Math.max(1, Math.min(mostPerTask, Math.floor(budget / space.passWork / 8)));

  const nodes = frontier.lend(width * perTask, isHandedOn);
  if (nodes.length === 0) return false;
  const tasks = Array.from({ length: Math.min(width, nodes.length) }, (_, t) => {
    const share = nodes.filter((_, place) => place % width === t);
    return { ...search.task(frontier, share, budget), broad };
  });

  // What a device hands on is mostly settled in one pass, whatever the budget.
  const areFewPasses = isHandedOn !== undefined && nodes.length * space.passWork < LIGHT_WORK / 8;
  const hasHeavyNode = nodes.some(({ effort = 0 }: Node) => effort >= LIGHT_WORK);
  const { lightWork = LIGHT_WORK } = space;
  const isLight = (tasks.length * budget < lightWork || areFewPasses) && !hasHeavyNode;
  const isLasting = search.work > WARM_UP_ROUNDS * lightWork;
  if (isLasting && !session.gpu && space.passWork < LONG_PASS) warmUp(session.threads);
  const results = await (isLight ? space.runLight(tasks) : Promise.all(tasks.map(space.runOnThread)));
  // After a stop the nodes stay lent, and so open, as the checkpoint has them.
  if (!request.signal.aborted) search.absorb(frontier, nodes, results);
  return true;
}
