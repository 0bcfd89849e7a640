// The best subset of rows for a least-squares fit: least trimmed squares, R², or the most rows that flip a coefficient. The
// search covers the fits with the faces of a cube and halves them. `table.ts` states the one question that all three
// become, `bound.ts` says why a cell can be discarded, and `descent.ts` is the search on one thread.
//
// What the search keeps true: while the best value of the whole problem is wanted and not yet found, a best subset lies in
// an open node. A listing, whose cutoff is the best value, keeps every best subset but for exact fits. Other wanted subsets
// may be lost, by the cap in `levelOf`, by `decideByOrder` and by `Findings.settle`. That is enough for a gap, a probe and
// the shards together, since each claims only that the best value is under some level. It also holds in a subtable, since a
// best subset is a best one of any table that holds it. docs/fits.md has the arguments.
import { CpuJob } from '../../backends/cpu/pool.js';
import { runStep } from '../../backends/cpu/step.js';
import type { Gpu } from '../../backends/gpu/protocol.js';
import { ceilingOf, PROVABLE_PREDICTORS, type Regression } from '../../model/regression.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import { Search, searchInRounds } from '../boxes/index.js';
import type { Cell, DeviceBound, SearchSpace, StoredSearch, Strategy, Subdivision, Task } from '../boxes/index.js';
import { SCHEDULE } from '../schedule.js';
import { leastWorkByRows } from './by-rows.js';
import { facesOf, OPEN, rootsOf, storeNode, type FitNode } from './nodes.js';
import { deviceTableStep, residualsOnDevice } from './residuals-gpu.js';
import { rowsIn, type RowSet } from './subtables.js';
import { needOf, shapeOf } from './table.js';
import { fitWork, type FitJob, type FitResult, type FitTask } from './task.js';

export { FIT_CHECKS } from './check.js';

export const FIT_WORKS = [fitWork, deviceTableStep];

interface StoredFits extends StoredSearch {
  subtables: number[][];
  climbs: number;
  climbed: number;
}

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
    const rivalRoots = (): FitNode[] | undefined => (this.isRivalled ? [{ bound: OPEN, taken: [] }] : undefined);
    search.startSweep({
      trees: faces,
      roots,
      get rivalRoots() {
        return rivalRoots();
      },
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

  /** The search by rows starts once the cells have had about the least work that it would need. */
  private get isRivalled(): boolean {
    const { regression, search } = this;
    const least = leastWorkByRows(regression, needOf(regression, search.proof.cutoff.value));
    return search.work >= SCHEDULE.rowsPatience * (LIGHT_WORK + least);
  }

  private informed(task: Task<FitNode>): FitTask {
    return { ...task, subtables: [...this.subtables], isRivalled: this.isRivalled };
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
