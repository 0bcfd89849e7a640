// One task of the search over fits, as a thread runs it.
import type { Work } from '../../backends/cpu/work.js';
import { toUnitFloats } from '../../exact/int-vector.js';
import { seededRandom } from '../../exact/random.js';
import { plainSubset, type Regression } from '../../model/regression.js';
import { areSmall } from '../../model/smallness.js';
import type { Subdivision, Task, TaskResult } from '../boxes/index.js';
import { SearchByRows } from './by-rows.js';
import { Climber } from './climb.js';
import { Descent, type Errand } from './descent.js';
import { exactWork, Findings } from './findings.js';
import { removeGreedily } from './greedy.js';
import { Heap } from './heap.js';
import { facesOf, isPrefix, pieceOf, tableNumberOf, type FitNode } from './nodes.js';
import { RowList } from './row-list.js';
import { rowsIn, Subtables, type RowSet } from './subtables.js';
import { shapeOf, tableOf, type Shape, type Table } from './table.js';

export interface FitJob {
  regression: Regression;
  isListing: boolean;
}

export interface FitTask extends Task<FitNode> {
  subtables: { set: RowSet; size: number }[];
  /** Whether the rival, the search by rows, is to get as much work as this task does. */
  isRivalled: boolean;
  /** With `seed`: how many tasks have climbed before this one, and the best subset so far. */
  climbs?: number;
  incumbent?: Int32Array;
}

export interface FitResult extends TaskResult<FitNode> {
  /** The task has dropped cells because of these, so each must be searched. */
  proposed?: RowSet[];
}

interface Loaded {
  table: Table;
  whole: RowList;
}

/** A thread forgets its subtables when they hold more entries than this. */
const REMEMBERED_ENTRIES = 2 ** 22;
/** An entry is wild if it is this many times further from its column's median than most are. */
const WILD = 2 ** 12;

/** The rows that have no wild entry. Floats cannot tell those apart in a table that has the others too. */
function tameRows({ columns, counts }: Regression): Int32Array {
  const isWild = new Uint8Array(counts.length);
  const medianOf = (values: Float64Array): number => values.toSorted()[values.length >> 1];
  for (const column of columns.slice(1)) {
    const { floats } = toUnitFloats(column);
    const median = medianOf(floats);
    const distances = floats.map((entry) => Math.abs(entry - median));
    const usual = medianOf(distances.filter((distance) => distance > 0));
    distances.forEach((distance, row) => (isWild[row] |= Number(distance > WILD * usual)));
  }
  return Int32Array.from(counts.keys()).filter((row) => !isWild[row]);
}

/** What a thread keeps from task to task. It saves time, and changes neither a result nor the counted work. */
class Worker {
  private readonly heap = new Heap();
  private readonly regression: Regression;
  private readonly shape: Shape;
  private readonly faces: Subdivision[];
  /** By their numbers, with −1 for the tame rows. */
  private readonly tables = new Map<number, { rows: Int32Array; table?: Table }>();

  constructor(private readonly job: FitJob) {
    this.regression = job.regression;
    this.shape = shapeOf(job.regression);
    this.faces = facesOf(this.shape.sides);
  }

  run(task: FitTask): FitResult {
    const { heap, faces, regression } = this;
    const { budget, capacity } = task;
    heap.work = 0;
    const findings = new Findings(regression, heap, task.cutoff, this.job.isListing);
    const subtables = new Subtables(findings, task.subtables);
    const errand: Errand = { faces, findings, subtables, budget, capacity, open: [], cells: 0, wasted: 0 };
    if (task.seed) this.climb(task, findings);

    let current: { number: number; loaded?: Loaded } | undefined;
    let byRows: SearchByRows | undefined;
    for (const node of task.nodes.toSorted((a, b) => tableNumberOf(a) - tableNumberOf(b))) {
      const number = tableNumberOf(node);
      if (findings.isOver) break;
      if (current && heap.work >= budget) {
        errand.open.push(node);
        continue;
      }
      if (current?.number !== number) current = { number, loaded: this.load(number, task, findings) };
      if (!current.loaded) continue;
      const { table, whole } = current.loaded;
      if (isPrefix(node)) (byRows ??= new SearchByRows(errand, table, heap)).search(node);
      else new Descent(errand, table, whole, pieceOf(node)).search();
    }
    const { best, points } = findings;
    const stats = { regions: errand.cells };
    return {
      open: errand.open,
      best,
      points,
      boxes: [],
      work: Math.ceil(heap.work),
      strain: task.isRivalled ? Math.ceil(heap.work) : 0,
      stats,
      proposed: subtables.proposed,
    };
  }

  private climb(task: FitTask, findings: Findings): void {
    const { regression, heap } = this;
    const { climbs = 0, budget, incumbent } = task;
    if (!incumbent && regression.kind !== 'fragility') findings.offer(plainSubset(regression, regression.counts));
    if (budget === 0) return;
    const hasWildRows = climbs % 2 === 1 && this.tableAt(-1, task).rows.length < regression.counts.length;
    const loaded = this.load(hasWildRows ? -1 : 0, task, findings);
    if (!loaded || loaded.whole.units < regression.k) return;
    const { table, whole } = loaded;
    if (regression.kind === 'fragility' && climbs <= Number(hasWildRows)) removeGreedily(findings, table, whole);
    const start = findings.best?.counts ?? incumbent;
    if (!findings.isOver)
      new Climber(findings, table, whole).wander(seededRandom(7919 * climbs), heap.work + budget, start);
  }

  /** Puts a table alone on the heap. Rows that make no table are settled instead. */
  private load(number: number, task: FitTask, findings: Findings): Loaded | undefined {
    const { heap } = this;
    const { rows, table } = this.tableAt(number, task);
    heap.top = 0;
    if (number > 0) heap.work += exactWork(this.regression);
    if (table) return { table, whole: RowList.of(heap, this.shape, table) };
    findings.settle(rows);
    return undefined;
  }

  private tableAt(number: number, { subtables }: FitTask): { rows: Int32Array; table?: Table } {
    const { tables, regression } = this;
    if (!tables.has(number)) {
      if (tables.size * regression.counts.length * this.shape.width > REMEMBERED_ENTRIES)
        for (const other of tables.keys()) if (other > 0) tables.delete(other);
      const all = (): Int32Array => (number < 0 ? tameRows(regression) : Int32Array.from(regression.counts.keys()));
      const rows = number > 0 ? rowsIn(subtables[number - 1].set) : all();
      const isWhole = number < 0 && rows.length === regression.counts.length;
      tables.set(number, { rows, table: isWhole ? undefined : tableOf(regression, rows) });
    }
    return tables.get(number)!;
  }
}

export const fitWork: Work<FitJob, FitTask, FitResult> = {
  name: 'fits',
  isBrief: ({ regression }) => areSmall(regression.columns),
  prepare(job) {
    const worker = new Worker(job);
    return (task) => worker.run(task);
  },
};
