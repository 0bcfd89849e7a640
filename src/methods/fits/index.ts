// The best subset of rows for a least-squares fit: least trimmed squares, R², or the most rows that flip a coefficient. The
// search covers the fits with the faces of a cube and halves them. `table.ts` states the one question that all three
// become, `bound.ts` says why a cell can be discarded, and `descent.ts` is the search on one thread.
import { CpuJob } from '../../backends/cpu/pool.js';
import { runStep } from '../../backends/cpu/step.js';
import type { Gpu } from '../../backends/gpu/protocol.js';
import { ceilingOf, type Regression } from '../../model/regression.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import { Search, searchInRounds } from '../boxes/index.js';
import type { Cell, DeviceBound, SearchSpace, StoredSearch, Strategy, Subdivision, Task } from '../boxes/index.js';
import { SCHEDULE } from '../schedule.js';
import { facesOf, rootsOf, storeNode, type FitNode } from './nodes.js';
import { deviceTableStep, residualsOnDevice } from './residuals-gpu.js';
import { rowsIn, type RowSet } from './subtables.js';
import { shapeOf } from './table.js';
import { fitWork, type FitJob, type FitResult, type FitTask } from './task.js';

export const FIT_WORKS = [fitWork, deviceTableStep];

interface StoredFits extends StoredSearch {
  subtables: number[][];
  climbs: number;
  climbed: number;
}

/** With more predictors than this, a proof is unlikely. */
export const PROVABLE_PREDICTORS = 10;
/** Where a proof is unlikely, a search only climbs for this much work, and then for this share of it. */
const UNLIKELY = { work: 4e8, share: 1 / 2 };
const MOST_CLIMBING_WORK = 5e7;
/** Much of a short search goes into compiling it, which each thread must repeat. So threads pay only later. */
const LIGHT_WORK = 2e7;

class FitSearch {
  private readonly cpu: CpuJob<FitJob, FitTask, FitResult>;
  private readonly search: Search<FitNode>;
  private readonly faces: Subdivision[];
  /** The roots of every table so far. */
  private readonly roots: FitNode[];
  private readonly subtables: FitTask['subtables'] = [];
  private readonly keys = new Set<string>();
  private climbs: number;
  private climbed: number;

  constructor(
    private readonly regression: Regression,
    private readonly request: SearchRequest,
  ) {
    const { sides, width } = shapeOf(regression);
    const ceiling = ceilingOf(regression);
    this.cpu = new CpuJob(fitWork, { regression, isListing: request.aim !== 'best' }, request.session);
    this.faces = facesOf(sides);
    this.roots = rootsOf(this.faces, 0);
    const space: SearchSpace<FitNode> = {
      // A slack says only whether a node may reach the cutoff that it was tested against. Probes lower the bound.
      scale: { below: () => 0, largestUnder: () => ceiling },
      passWork: 5000 + regression.counts.length * (30 + (width * width) / 2),
      numbersPerNode: 2 * sides + 16,
      lightWork: LIGHT_WORK,
      runLight: (tasks) => this.cpu.runLight(tasks.map((task) => this.informed(task))),
      runOnThread: (task) => this.cpu.run(this.informed(task)),
      absorb: ({ proposed = [] }: FitResult) => {
        for (const set of proposed) this.search.proof.frontier.settle([], this.register(set));
      },
      store: storeNode,
      restore: (stored) => stored as FitNode,
    };
    this.search = new Search(request, space, [...this.roots]);
    const stored = this.search.stored as StoredFits | undefined;
    for (const words of stored?.subtables ?? []) this.register(Int32Array.from(words));
    this.climbs = stored?.climbs ?? 0;
    this.climbed = stored?.climbed ?? 0;
  }

  async run(): Promise<SearchResult> {
    const { search, faces, roots } = this;
    search.startSweep({
      trees: faces,
      roots,
      onDevice: (gpu) => this.onDevice(gpu),
      outline: (cell: Cell) => faces[cell.tree].outline(cell),
    });
    const isClimbing = this.request.aim === 'best';
    try {
      return await searchInRounds(search, {
        open: async () => (isClimbing ? this.climb(1, SCHEDULE.firstClimbPasses * search.space.passWork) : undefined),
        strategies: isClimbing ? [this.climbing()] : [],
        store: () => ({
          subtables: this.subtables.map(({ set }) => Array.from(set)),
          climbs: this.climbs,
          climbed: this.climbed,
        }),
      });
    } finally {
      this.cpu.close();
    }
  }

  private async onDevice(gpu: Gpu): Promise<DeviceBound | undefined> {
    const { regression, request, faces } = this;
    const { value } = this.search.proof.cutoff;
    const prepared = await runStep(request.session, request.signal, deviceTableStep, regression, value);
    return prepared && residualsOnDevice(regression, prepared, faces, value, gpu);
  }

  private informed(task: Task<FitNode>): FitTask {
    return { ...task, subtables: [...this.subtables] };
  }

  /** Returns the roots of a new subtable, and none of one that is known. */
  private register(set: RowSet): FitNode[] {
    const key = set.join();
    if (this.keys.has(key)) return [];
    this.keys.add(key);
    this.subtables.push({ set, size: rowsIn(set).length });
    const roots = rootsOf(this.faces, this.subtables.length);
    this.roots.push(...roots);
    return roots;
  }

  private climbing(): Strategy {
    const { search } = this;
    const { threads } = this.request.session;
    const isProvable = this.regression.columns.length - 2 <= PROVABLE_PREDICTORS;
    const { work, share } = isProvable ? { work: 0, share: SCHEDULE.climbingShare } : UNLIKELY;
    return {
      isDue: () => this.climbed < work + share * search.work && !search.isClosing,
      takeTurn: () => this.climb(threads, search.space.passWork + this.climbed / threads),
    };
  }

  private async climb(count: number, budget: number): Promise<void> {
    const { search, cpu } = this;
    const { frontier, incumbent } = search.proof;
    const tasks = Array.from({ length: count }, (_, t): FitTask => {
      const task = this.informed(search.task(frontier, [], Math.min(MOST_CLIMBING_WORK, budget)));
      return { ...task, seed: true, climbs: this.climbs + t, incumbent: incumbent?.counts };
    });
    const isLight = count === 1 || count * budget < LIGHT_WORK;
    const results = await (isLight ? cpu.runLight(tasks) : Promise.all(tasks.map((task) => cpu.run(task))));
    this.climbs += count;
    for (const { work } of results) this.climbed += work;
    search.absorb(frontier, [], results);
  }
}

export function searchFits(regression: Regression, request: SearchRequest): Promise<SearchResult> {
  return new FitSearch(regression, request).run();
}
