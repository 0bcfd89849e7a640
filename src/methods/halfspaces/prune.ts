// Pruning for the deepest chamber: a sweep of the cube's faces, with two climbs for good points.
import { CpuJob } from '../../backends/cpu/pool.js';
import type { Halfspaces } from '../../model/halfspaces.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import { Search, searchInRounds, storeCell } from '../boxes/index.js';
import type { Cell, SearchSpace, StoredCell, Strategy, Task } from '../boxes/index.js';
import { Faces } from './faces.js';
import { HardTies, Ledger } from './hard-ties.js';
import { faceWork, type FaceTask } from './task.js';
import { undecidedOnDevice } from './undecided-gpu.js';

/** Steps of the first climb, and of the long one. */
const FIRST_STEPS = 12;
const LONG_STEPS = 3000;
const MOST_CLIMBING_WORK = 1e8;
/** On few rows, much of a short search goes into compiling it, which each thread must repeat. So threads pay only later. */
const FEW_ROWS = 4096;
const LIGHT_WORK = 3e7;

/** One long climb, once the search has done as much work as that takes. */
function longClimb(search: Search<Cell>, faces: Faces): Strategy {
  const budget = Math.min(MOST_CLIMBING_WORK, LONG_STEPS * faces.rows.length);
  let hasClimbed = search.work > 2 * budget;
  return {
    // A device finds no points by itself, so it needs a good one from the start.
    isDue: () => !hasClimbed && (search.request.session.gpu !== undefined || search.work > budget),
    takeTurn() {
      hasClimbed = true;
      return search.runTask(0, budget, true);
    },
  };
}

/** `isSpent` tells whether the search reached the request's limit on work. */
export async function pruneFaces(
  model: Halfspaces,
  request: SearchRequest,
  ledger = new Ledger(),
): Promise<SearchResult & { isSpent: boolean }> {
  const faces = Faces.of(model);
  const cpu = new CpuJob(faceWork, model, request.session);
  const informed = (task: Task<Cell>): FaceTask => ({ ...task, known: ledger.memory.entries });
  const space: SearchSpace<Cell> = {
    scale: faces,
    passWork: 300 + faces.size * (faces.width + 2),
    numbersPerNode: faces.width + 12,
    lightWork: faces.size <= FEW_ROWS ? LIGHT_WORK : undefined,
    runLight: (tasks) => cpu.runLight(tasks.map(informed)),
    runOnThread: (task) => cpu.run(informed(task)),
    absorb: (result) => ledger.absorb(result),
    store: storeCell,
    restore: (stored) => stored as StoredCell,
  };
  const search = new Search<Cell>(request, space, faces.roots);
  const ties = new HardTies(search, ledger, pruneFaces);
  search.startSweep({
    trees: faces.trees,
    roots: faces.roots,
    onDevice: (gpu) => undecidedOnDevice(faces, gpu),
    outline: (cell) => faces.trees[cell.tree].outline(cell),
  });
  try {
    const result = await searchInRounds(search, {
      open: () => search.runTask(0, FIRST_STEPS * faces.rows.length, true),
      strategies: [longClimb(search, faces), ties],
      store: () => ties.store(),
    });
    return { ...result, isSpent: search.work >= request.workLimit };
  } finally {
    cpu.close();
  }
}
