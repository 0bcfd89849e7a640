import type { WalkTask } from '../arrangement/scan.js';
import { LineWalker, type Walked } from '../arrangement/walk.js';
import type { Work } from '../backends/cpu/work.js';
import { primitive } from '../exact/bigint.js';
import { at } from '../exact/int-vector.js';
import { firstIndependent } from '../exact/integer-matrix.js';
import { evaluate, groupTotals, type Model, type Point } from './model.js';
import { searchFace } from './region-search.js';
import { bestOfFew, hasFewPoints } from './restrict.js';
import { ScaledModel } from './scaled.js';

/** A convex model, and the arrangement whose chambers are its candidates. */
export interface VertexJob {
  model: Model;
  /** Each item's features and linear term, and a 1 for the threshold if the count is limited. */
  rows: bigint[][];
  /** The item of each row. An item that changes nothing has no row. */
  items: number[];
  sized: boolean;
  /** A point must reach this to matter, whatever else is found. */
  floor: bigint;
}

export interface VertexTask extends WalkTask {
  /** The best value so far. Points that equal it are wanted too, so that ties fall the same way on every run. */
  best: bigint;
}

export interface Candidates extends Walked {
  best?: Point;
}

export function vertexArrangement(model: Model): Pick<VertexJob, 'rows' | 'items' | 'sized'> {
  const [{ least, most } = { least: 0, most: 0 }] = model.groups;
  const sized = least > 0 || most < (groupTotals(model, model.counts)[0] ?? 0);
  const vectors = [...model.features.map(({ vector }) => vector), model.linear];
  const all = Array.from(model.counts, (_, i) => [...vectors.map((vector) => at(vector, i)), ...(sized ? [1n] : [])]);
  const { columns } = firstIndependent(all.length, vectors.length + Number(sized), (i) => all[i]);
  const items = [...all.keys()].filter((i) => all[i].some((entry) => entry !== 0n));
  return { rows: items.map((i) => primitive(columns.map((c) => all[i][c]))), items, sized };
}

/** The better point; between equals, the one that takes earlier items. */
export function better(a: Point | undefined, b: Point | undefined): Point | undefined {
  if (!a || !b) return a ?? b;
  if (a.value !== b.value) return a.value > b.value ? a : b;
  const first = a.counts.findIndex((count, i) => count !== b.counts[i]);
  return first < 0 || a.counts[first] > b.counts[first] ? a : b;
}

/** For each row: its items' features and linear term in fixed point, then their number. */
export function fixedPointRows({ model, items }: VertexJob, { columns }: ScaledModel, scale: number): Float64Array {
  const width = columns.length + 1;
  const table = new Float64Array(items.length * width);
  items.forEach((item, row) => {
    columns.forEach(
      ({ entries }, j) => (table[row * width + j] = Math.round(entries[item] * model.counts[item] * scale)),
    );
    table[row * width + width - 1] = model.counts[item];
  });
  return table;
}

const FIXED_POINT = 2 ** 50;
const REMEMBERED_FACE_BYTES = 2 ** 24;

/**
 * Sweeps each line, keeping the sums of the items above. At a vertex and its opposite, the candidates are those items
 * and any choice of the tied ones. A float bound dismisses nearly all such faces, and the rest are solved exactly.
 */
class VertexWalker extends LineWalker {
  private readonly scaled: ScaledModel;
  private readonly width: number;
  private readonly table: Float64Array;
  private readonly totals: Float64Array;
  /** Sums over the rows above, and over those that contain the line. */
  private readonly above: Float64Array;
  private readonly onLine: Float64Array;
  private readonly gradient: Float64Array;
  private readonly tiedRows: Int32Array;
  private readonly scores: Float64Array;
  /** For each feature: offset, slope, curvature. */
  private readonly terms: Float64Array;
  private readonly allowance: number;
  private readonly seen = new Set<string>();
  private goal = 0;
  private found?: Point;
  private faces = 0;

  constructor(private readonly job: VertexJob) {
    super(job.rows, 0, true);
    const scaled = (this.scaled = new ScaledModel(job.model));
    const width = (this.width = scaled.rank + 2);
    this.table = fixedPointRows(job, scaled, FIXED_POINT).map((entry, i) =>
      i % width < width - 1 ? entry / FIXED_POINT : entry,
    );
    const sums = (): Float64Array => new Float64Array(width);
    [this.totals, this.above, this.onLine, this.gradient] = [sums(), sums(), sums(), sums()];
    job.rows.forEach((_, row) => this.add(this.totals, row, 1));
    this.tiedRows = new Int32Array(job.rows.length);
    this.scores = new Float64Array(job.rows.length);
    this.terms = Float64Array.from(
      scaled.columns.flatMap(({ offset, coefficients }) => [offset, coefficients[1], coefficients[2] ?? 0]),
    );
    // Sums are exact in fixed point and within 1 of the offset, and each row was rounded once to get there.
    this.allowance = 16 * scaled.ceiling * (job.rows.length / FIXED_POINT + scaled.rounding);
  }

  run({ ranges, seconds, best }: VertexTask): Candidates {
    this.goal = this.scaled.below(best) - this.allowance;
    this.found = undefined;
    this.faces = 0;
    const walked = this.walk(ranges, seconds);
    return { ...walked, best: this.found, stats: { ...walked.stats, faces: this.faces } };
  }

  protected visit(low: number, high: number): number {
    const { tableau, line, above, onLine, table, width, totals } = this;
    const { order, starts, turn } = line;
    const { least, most } = this.job.model.groups[0];
    const items = width - 1;
    let containing = 0;
    onLine.fill(0);
    above.fill(0);
    for (let row = 0; row < tableau.rows.length; row++) {
      if (tableau.vanishedAt[row] <= this.dimension - 2) this.add(onLine, (this.tiedRows[containing++] = row), 1);
      else this.add(above, row, (turn[row] + 1) >> 1);
    }
    for (let vertex = 0; vertex < line.vertices; vertex++) {
      const [start, end] = [starts[vertex], starts[vertex + 1]];
      let first = order[start];
      let [sure, tied] = [above[items], onLine[items]];
      for (let position = start; position < end; position++) {
        const row = order[position];
        if (row < first) first = row;
        tied += table[row * width + items];
        sure -= table[row * width + items] * ((turn[row] + 1) >> 1);
      }
      if (first >= low && first <= high) {
        this.vertices++;
        const opposite = totals[items] - sure - tied;
        if (sure <= most && sure + tied >= least) this.examine(vertex, containing, 1);
        if (opposite <= most && opposite + tied >= least) this.examine(vertex, containing, -1);
      }
      for (let position = start; position < end; position++) this.add(above, order[position], -turn[order[position]]);
    }
    return high;
  }

  private add(sums: Float64Array, row: number, times: number): void {
    const { table, width } = this;
    for (let c = 0; c < width; c++) sums[c] += times * table[row * width + c];
  }

  /** The objective is convex, so the tied items add their scores at the base, and at most their spread squared. */
  private examine(vertex: number, containing: number, side: number): void {
    const { line, table, width, tiedRows, terms, gradient, scores, above, totals } = this;
    let count = containing;
    for (let position = line.starts[vertex]; position < line.starts[vertex + 1]; position++)
      tiedRows[count++] = line.order[position];
    let [value, rough, taken] = [0, 0, 0];
    for (let c = 0; c < width; c++) {
      let [base, tied, spread] = [above[c], 0, 0];
      for (let t = 0; t < count; t++) {
        const entry = table[tiedRows[t] * width + c];
        tied += entry;
        spread += Math.abs(entry);
        if (t >= containing) base -= entry * ((line.turn[tiedRows[t]] + 1) >> 1);
      }
      if (side < 0) base = totals[c] - tied - base;
      if (c === width - 1) taken = base;
      else {
        const [y, slope, curvature] = [terms[3 * c] + base, terms[3 * c + 1], terms[3 * c + 2]];
        gradient[c] = 2 * curvature * y + slope;
        value += (curvature * y + slope) * y + curvature * spread * spread;
        rough += Math.abs(gradient[c]) * spread;
      }
    }
    if (value + rough < this.goal) return;

    for (let t = 0; t < count; t++) {
      scores[t] = 0;
      for (let c = 0; c < width - 1; c++) scores[t] += gradient[c] * table[tiedRows[t] * width + c];
    }
    for (let t = -1; t < (this.job.sized ? Math.min(count, 16) : 0); t++) {
      const threshold = t < 0 ? 0 : scores[t] / table[tiedRows[t] * width + width - 1];
      if (value + this.fillBound(count, taken, threshold) < this.goal) return;
    }
    this.solveFace(vertex, count, side);
  }

  /** For any threshold, no feasible choice of the tied items scores more than this. */
  private fillBound(count: number, taken: number, threshold: number): number {
    const { table, width, tiedRows, scores } = this;
    const { least, most } = this.job.model.groups[0];
    let [gain, units] = [0, 0];
    for (let t = 0; t < count; t++) {
      const items = table[tiedRows[t] * width + width - 1];
      gain += Math.max(0, scores[t] - threshold * items);
      units += items;
    }
    const size = threshold > 0 ? Math.min(units, most - taken) : Math.max(0, least - taken);
    return gain + threshold * size + (count + 4) * this.scaled.rounding * Math.abs(threshold) * units;
  }

  private solveFace(vertex: number, count: number, side: number): void {
    const { line, tableau, seen } = this;
    const { model, items, floor } = this.job;
    const base = new Int32Array(model.counts.length);
    const signs = new Uint8Array(items.length);
    items.forEach((item, row) => {
      if (tableau.vanishedAt[row] <= this.dimension - 2) return;
      const sign = side * line.turn[row] * Math.sign(line.vertexOf[row] - vertex);
      signs[row] = sign & 3;
      if (sign > 0) base[item] = model.counts[item];
    });
    // A degenerate vertex lies on many lines.
    const key = signs.join('');
    if (seen.has(key)) return;
    if (seen.size * (key.length + 64) > REMEMBERED_FACE_BYTES) seen.clear();
    seen.add(key);

    this.faces++;
    const tied = this.tiedRows
      .slice(0, count)
      .sort()
      .map((row) => items[row]);
    const face = { base, items: tied, room: tied.map((item) => model.counts[item]) };
    const counts = hasFewPoints(face)
      ? bestOfFew(model, face, floor)
      : searchFace({ model, aim: 'best' }, face, { floor, budget: Infinity, room: Infinity }).points[0];
    if (!counts) return;
    this.found = better(this.found, { counts, value: evaluate(model, counts)! });
    this.goal = Math.max(this.goal, this.scaled.below(this.found!.value) - this.allowance);
  }
}

export const vertexWork: Work<VertexJob, VertexTask, Candidates> = {
  name: 'vertices',
  prepare(job) {
    const walker = new VertexWalker(job);
    return (task) => walker.run(task);
  },
};
