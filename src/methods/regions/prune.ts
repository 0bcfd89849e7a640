// Pruning of one model: puts together its search by regions, and the strategies that may join or replace it.
import { CpuJob, warmUp } from '../../backends/cpu/pool.js';
import { scaledFloat } from '../../exact/float.js';
import { featureValues, type Model, type Point } from '../../model/model.js';
import { ScaledModel } from '../../model/scaled.js';
import { isHugeModel } from '../../model/smallness.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import { Search, searchInRounds, type Cell, type SearchSpace, type Task } from '../boxes/index.js';
import { SCHEDULE } from '../schedule.js';
import { Annealing } from './annealing.js';
import { gridSteps } from './coarse-items.js';
import { isConvex } from './majorant.js';
import { pruneWork, type PruneTask } from './node-search.js';
import { rootRegion, type Region } from './region.js';
import { restoreNode, storeMajorant, storeNode } from './stored.js';
import { subsetSums } from './subset-sums.js';
import { TurnToCells } from './turn-to-cells.js';

/** With passes this long, the worker threads are wanted from the first round on. */
const WARM_UP_PASS = 2e5;

export async function prune(model: Model, request: SearchRequest): Promise<SearchResult> {
  const { session, aim, shard } = request;
  const scaled = ScaledModel.of(model);
  const cpu = new CpuJob(pruneWork, { model, aim }, session);
  const passWork = 500 + model.counts.length * (scaled.rank + 2);
  const stallWork = SCHEDULE.stallWork + SCHEDULE.stallPasses * passWork;

  const completed = (task: Task<Region | Cell>): PruneTask => ({
    ...task,
    majorant: cells.majorant,
    onLattice: search.work > stallWork && !isConvex(model),
    isDividing: shard !== undefined && task.budget <= 1,
  });
  const space: SearchSpace<Region | Cell> = {
    scale: {
      // A local optimum may have any value, so no bound rules a node out.
      below: (value) => (aim === 'stable' ? -Infinity : scaled.below(value)),
      largestUnder: (bound) => scaled.largestUnder(bound),
    },
    passWork,
    numbersPerNode: 3 * scaled.rank + 24,
    runLight: (tasks) => cpu.runLight(tasks.map(completed)),
    runOnThread: (task) => cpu.run(completed(task)),
    store: storeNode,
    restore: restoreNode,
  };
  const search = new Search<Region>(request, space, [rootRegion(scaled)]);
  const cells = new TurnToCells(search, model);
  const annealing = new Annealing(search, model, stallWork);

  const open = async (): Promise<void> => {
    // With a grid, the first region of many items takes long and often ends the search. The first point is then reported
    // before it, and a huge model is not copied to more threads until they are needed.
    const hasGrid = !shard && passWork > WARM_UP_PASS && gridSteps(model) > 0;
    if (passWork > WARM_UP_PASS && !(hasGrid && isHugeModel(model))) warmUp(session.threads);
    // Shards must divide alike on every backend, so they leave nothing to a GPU yet.
    const forDevice = session.gpu !== undefined && !shard && !request.isStopped();
    await search.runTask(1, forDevice || hasGrid ? 0 : 1, true);
    if (forDevice || shard) await cells.attempt(forDevice, request.overdue);
  };

  try {
    return await searchInRounds(search, {
      open,
      strategies: [subsetSums(search, model), annealing, cells],
      store: () => ({ nextWalk: annealing.dueAt, ...storeMajorant(cells.majorant) }),
    });
  } finally {
    cpu.close(isHugeModel(model));
    if (search.proof.incumbent) draw(model, search.proof.incumbent, request);
  }
}

/** Gives the best point to `onRegions`, as a box of no size. */
function draw(model: Model, { counts }: Point, { session }: SearchRequest): void {
  if (!session.options.onRegions) return;
  const { exponents } = ScaledModel.of(model);
  const point = featureValues(model, counts).map((value, j) => scaledFloat(value, exponents[j]));
  session.options.onRegions([{ low: point, high: point, best: true }]);
}
