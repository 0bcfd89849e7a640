// Proves the optimum of a quadratic of any rank, as a sphere decoder finds the nearest point of a lattice. Read these
// in order: `spins.ts` and `costs.ts` state the cost, `factor.ts` writes it as a floor plus squares, `tree.ts` turns the
// squares into a tree whose leaves include every wanted point, and `task.ts` walks or splits it. Leaves are valued exactly.
// A listing drops nothing except by a bound. docs/full-rank.md has the whole argument.
import { CpuJob } from '../../backends/cpu/pool.js';
import { defineStep, runStep } from '../../backends/cpu/step.js';
import type { Point } from '../../model/model.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import { Search, searchInRounds, type SearchSpace, type StoredSearch, type Strategy } from '../boxes/index.js';
import { SCHEDULE } from '../schedule.js';
import { DeviceTrees } from './device-trees.js';
import type { Quadratic } from './findings.js';
import type { SphereNode } from './nodes.js';
import { highestFloor } from './shifts.js';
import { costAt, HIGHEST_COST, valueAt, withTies } from './costs.js';
import { spinModelOf } from './spins.js';
import { nodeWork, sphereWork, type SphereJob, type SphereResult, type SphereTask } from './task.js';

export { SPHERE_CHECK } from './check.js';
export { floorWork } from './shifts.js';

const spinModelStep = defineStep('spin model', spinModelOf);

/** For a matrix that is too large to search: a floor on its cost, given the cost of a good point. */
export const floorStep = defineStep('floor', highestFloor);

export const SPHERE_WORKS = [sphereWork, spinModelStep, floorStep];

/** Much of a short search goes into compiling it, which each thread must repeat. So threads pay only later. */
const LIGHT_WORK = 1e8;
/** The heuristic gets this share of the work. */
const HEURISTIC_SHARE = 1 / 32;

export interface SphereOptions {
  /** A feasible point and a bound on all points, as far as they are known. */
  start?: Point;
  upperBound: bigint;
  /** Whether a GPU may help. It changes the course of the search, though never its truth. */
  usesDevice: boolean;
  /** Looks for a better point than this one, with about this much work. */
  improve(point: Point, work: number, seed: number): Promise<Point>;
  /** Is told the work so far and a guess at what is left, and says whether to end the search. */
  shouldGiveUp(work: number, workLeft: number): boolean;
}

interface StoredSphere extends StoredSearch {
  heuristicWork: number;
}

/** The quadratic has from 1 to `LIMITS.fullRankSize` items. */
export async function searchSphere(
  quadratic: Quadratic,
  given: SearchRequest,
  { start, upperBound, usesDevice, improve, shouldGiveUp }: SphereOptions,
): Promise<SearchResult & { work: number }> {
  const { session } = given;
  const model = await runStep(session, given.overdue, spinModelStep, quadratic.pairs, quadratic.domain);
  if (!model) return { best: start, open: upperBound, points: [], work: 0 };
  const { scale } = withTies(model, []);
  const job: SphereJob = { ...quadratic, model, scale, treeNodes: SCHEDULE.treeNodes };
  const cpu = new CpuJob<SphereJob, SphereTask, SphereResult>(sphereWork, job, session);
  const device = new DeviceTrees(session, job);
  const informed = (task: SphereTask): SphereTask => ({ ...task, deviceShare: device.share });
  const space: SearchSpace<SphereNode> = {
    // The round loop maximises, so its floats are the opposites of costs.
    scale: { below: (value) => -costAt(scale, value), largestUnder: (bound) => valueAt(scale, -bound) },
    passWork: nodeWork(model),
    numbersPerNode: 3 * model.size + model.bands.length,
    lightWork: LIGHT_WORK,
    async runLight(tasks) {
      const results = await cpu.runLight(tasks.map(informed));
      return Promise.all(results.map((result, t) => device.complete(tasks[t], result)));
    },
    runOnThread: async (task) => device.complete(task, await cpu.run(informed(task))),
    store: (node) => node,
    restore: (stored) => stored as SphereNode,
  };
  let hasGivenUp = false;
  const request: SearchRequest = {
    ...given,
    update(best, bound) {
      if (given.update(best, bound)) return true;
      const nodes = search.proof.frontier.nodes as SphereNode[];
      const workLeft = nodes.reduce((sum, node) => sum + (node.workLeft ?? 0), 0);
      hasGivenUp = shouldGiveUp(search.work, workLeft);
      return hasGivenUp;
    },
  };
  // Of a best point and its opposite, one takes the first item.
  const ties = model.isSymmetric && !quadratic.isListing ? [0, model.size - 1, 1] : [];
  const search = new Search(request, space, [{ bound: HIGHEST_COST, ties }]);
  const { proof } = search;

  let heuristicWork = (search.stored as StoredSphere | undefined)?.heuristicWork ?? 0;
  const heuristic: Strategy = {
    isDue: () => proof.incumbent !== undefined && heuristicWork + LIGHT_WORK / 8 < HEURISTIC_SHARE * search.work,
    async takeTurn() {
      const work = Math.ceil(HEURISTIC_SHARE * search.work) - heuristicWork;
      const point = await improve(proof.incumbent!, work, search.work);
      heuristicWork += work;
      if (!request.signal.aborted) search.absorbPoint(point, work);
    },
  };
  const recruiting: Strategy = {
    isDue: () => usesDevice && device.isDue(search.work),
    takeTurn: () => device.recruit(),
  };
  proof.boundAllBy(upperBound);
  if (start) proof.offer(start);
  try {
    const plan = { open: async () => undefined, strategies: [recruiting, heuristic], store: () => ({ heuristicWork }) };
    const result = await searchInRounds(search, plan);
    return { ...result, hasGivenUp: hasGivenUp && result.open !== undefined, work: search.work };
  } finally {
    device.close();
    cpu.close();
  }
}
