// Runs sweeps inside one another. A sweep's tied cells pose smaller problems, and each of those is answered from memory or
// by a sweep of all its directions, which may meet ties of its own.
import { requireWatchdog } from '../../backends/cpu/brief.js';
import { max } from '../../exact/bigint.js';
import { fromBasis } from '../../model/whitening.js';
import { SCHEDULE } from '../schedule.js';
import { Chart } from './chart.js';
import { conflictOf, ConflictStack, type Conflict } from './conflicts.js';
import { Faces } from './faces.js';
import { keyOf, Memory, settles, type Finding, type SmallerProblem } from './memory.js';
import { TiedCell } from './ties.js';
import { FaceSweep, type Meter, type Orders } from './undecided-cpu.js';

/** Work in integers is counted roughly, so a task that takes more than this may take any time. */
const BRIEF_WORK = 1e6;
/** Sweeps nest no deeper than this on one call stack. */
const MOST_NESTED = 24;
const CHART_WORK = 5e4;
const WORK_PER_ENTRY = 200;
/** Up to this rank, rows are solved to their optimum whatever is needed. It costs little, and their conflict is then tight. */
const MOST_RANK_SOLVED_FULLY = 3;

type Found = Omit<Finding, 'cost'>;

export class Recursion {
  memory = new Memory(SCHEDULE.taskMemory);
  /** The problems that were too much for this task, by key. */
  readonly hard = new Map<string, SmallerProblem>();
  readonly whole: Chart;
  private readonly conflicts: ConflictStack;
  /** One for each level of nesting. They are used again, since they hold large arrays. */
  private readonly sweeps: FaceSweep[] = [];
  private level = 0;

  /** `outerLevels` counts the sweeps around this recursion, if it serves a zoom. */
  constructor(
    readonly faces: Faces,
    readonly meter: Meter,
    private readonly outerLevels = 0,
  ) {
    this.whole = Chart.ofAll(faces);
    this.conflicts = new ConflictStack(faces, meter);
  }

  /** Lends `use` a sweep, and returns it for its results. `known` holds conflicts among the rows of its chart. */
  sweep(orders: Orders, known: Conflict[], use: (sweep: FaceSweep) => void): FaceSweep {
    const { faces, conflicts, meter, sweeps, level } = this;
    sweeps[level] ??= new FaceSweep(faces, conflicts, meter, (sweep, tie) => new TiedCell(this, sweep, tie).rule());
    sweeps[level].start(orders);
    conflicts.begin(known);
    this.level++;
    use(sweeps[level]);
    this.level--;
    conflicts.pop();
    return sweeps[level];
  }

  /** Some undecided rows of the current cell, by themselves. */
  solveRows(rows: Int32Array, needed: bigint): Finding {
    const key = keyOf(rows);
    const chartOfRows = (): Chart => Chart.of(this.faces.model, rows.slice());
    let finding = this.recall(key, needed, (limit) => this.searchChart(chartOfRows(), needed, limit));
    // The host reports only a bound.
    if (finding.isHard && !finding.conflict)
      finding = this.memory.add(key, { ...finding, conflict: this.conflictAmong(rows.slice(), finding.most) });
    if (finding.conflict) this.conflicts.learn(finding.conflict);
    if (this.isForHost(key, finding, needed)) {
      const { model, axes } = chartOfRows();
      this.hard.set(key, { key, model, axes: axes!, needed });
    }
    return finding;
  }

  /** A problem with rows of its own, which therefore shares no findings or conflicts with this one. */
  solveApart(problem: SmallerProblem): Finding {
    const { key, model, axes, needed } = problem;
    const finding = this.recall(key, needed, (limit) => {
      const inner = new Recursion(Faces.of(model), this.meter, this.nesting);
      const { most, best } = inner.searchAll(inner.whole, needed, limit, []);
      return { most, best: best && { ...best, direction: fromBasis(best.direction, axes) }, rank: axes.length };
    });
    if (this.isForHost(key, finding, needed)) this.hard.set(key, problem);
    return finding;
  }

  /** Counts work in integers, which is given as it would be for short rows. */
  charge(work: number): void {
    this.meter.work += Math.ceil(work * this.faces.lengthFactor);
    if (this.meter.work > BRIEF_WORK) requireWatchdog();
  }

  private get nesting(): number {
    return this.outerLevels + this.level;
  }

  /** A problem of the outermost sweep gets a budget, which all the problems inside it share. */
  private recall(key: string, needed: bigint, search: (limit: number) => Found): Finding {
    const { meter, memory, nesting } = this;
    const known = memory.get(key);
    meter.work += 500 + 20 * key.length;
    if (known && (known.isHard || settles(known, needed))) return known;

    const before = meter.work;
    const limit = nesting === 1 ? before + SCHEDULE.flatWork : this.sweeps[this.level - 1].orders.limit;
    // With a limit of 0, a sweep leaves its roots open, and so only reports the weight of all its rows.
    const found = search(nesting < MOST_NESTED ? limit : 0);
    return memory.add(key, { ...found, cost: meter.work - before, isHard: nesting === 1 && !settles(found, needed) });
  }

  /** An inner problem that is unsettled leaves the one around it unsettled, so only the outermost is reported. */
  private isForHost(key: string, finding: Finding, needed: bigint): boolean {
    const asked = this.hard.get(key);
    return this.nesting === 1 && !settles(finding, needed) && (!asked || needed < asked.needed);
  }

  private searchChart(chart: Chart, needed: bigint, limit: number): Found {
    const { rows, width: rank, total } = chart;
    this.charge(CHART_WORK + WORK_PER_ENTRY * chart.floats.length);
    if (rows.length === rank) return { most: total, best: { value: total, direction: chart.allPositive() }, rank };
    const within = this.conflicts.current.filter((conflict) => conflict.rows.every((row) => chart.has(row)));
    const { most, best } = this.searchAll(chart, rank <= MOST_RANK_SOLVED_FULLY ? 0n : needed, limit, within);
    return { most, best, rank, conflict: this.conflictAmong(rows, most) };
  }

  private conflictAmong(rows: Int32Array, most: bigint): Conflict | undefined {
    const loss = this.faces.weightOf(rows) - most;
    return loss > 0n ? conflictOf(rows, this.faces.scaled(loss)) : undefined;
  }

  /** Sweeps every direction. Each point is then under the last cutoff, or lies in a cell that was left open. */
  private searchAll(chart: Chart, cutoff: bigint, limit: number, known: Conflict[]): Pick<Finding, 'most' | 'best'> {
    const orders = { chart, cutoff, budget: limit, limit };
    const { best, least, open } = this.sweep(orders, known, (sweep) => sweep.search(sweep.roots));
    const most = open.map(({ bound }) => this.faces.largestUnder(bound)).reduce(max, least - 1n);
    return { most, best: best && { value: best.value, direction: best.direction! } };
  }
}
