// Finds the best point around each vertex of a range of ranks, on one thread. At a vertex each item is above, below or
// tied. The points that take all the items above and any of the tied ones are that vertex's face.
import { LineWalker } from '../../arrangement/walk.js';
import type { Work } from '../../backends/cpu/work.js';
import type { Walked, WalkTask } from '../../backends/scheduler.js';
import { primitive } from '../../exact/bigint.js';
import { rowAt } from '../../exact/int-vector.js';
import { firstIndependent } from '../../exact/integer-matrix.js';
import { better, evaluate, groupTotals, type Model, type Point } from '../../model/model.js';
import { ScaledModel } from '../../model/scaled.js';
import { bestOfFace } from '../regions/index.js';

/** A convex model, and the arrangement whose chambers are its candidates. */
export interface VertexJob {
  model: Model;
  /** A row for each item: its features, its linear term and, if `sized`, a 1. Dependent columns are left out. */
  rows: bigint[][];
  /** The item of each row. An item that changes nothing has no row. */
  items: number[];
  /** Whether the number of items that are taken is limited. */
  sized: boolean;
  /** A point must reach this to matter, whatever else is found. */
  cutoff: bigint;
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
  const all = [...model.counts].map((_, i) => rowAt(vectors, i));
  if (sized) for (const row of all) row.push(1n);
  const { columns } = firstIndependent(all.length, vectors.length + Number(sized), (i) => all[i]);
  const items = [...all.keys()].filter((i) => all[i].some((entry) => entry !== 0n));
  return { rows: items.map((i) => primitive(columns.map((c) => all[i][c]))), items, sized };
}

/** For each row: the features and linear term of all its duplicates together, in fixed point, and then their number. */
export function fixedPointRows({ model, items }: VertexJob, scaled: ScaledModel, scale: number): Float64Array {
  const columns = scaled.columns.map((_, j) => scaled.entries(j));
  const width = columns.length + 1;
  const table = new Float64Array(items.length * width);
  items.forEach((item, row) => {
    columns.forEach((entries, j) => (table[row * width + j] = Math.round(entries[item] * model.counts[item] * scale)));
    table[row * width + width - 1] = model.counts[item];
  });
  return table;
}

/** Entries are rounded to multiples of 1 / FIXED_POINT, so that a sweep can add and remove them without any drift. */
const FIXED_POINT = 2 ** 50;
/** At most this many of a vertex's scores are tried as the threshold of `fillBound`. */
const MOST_THRESHOLDS = 16;
/** Up to this many tied rows, every choice among them is valued in floats. */
const FEW_TIES = 12;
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
  /** The sums of the entries' sizes, over the rows that contain the line, and over all tied rows. */
  private readonly lineSpread: Float64Array;
  private readonly spread: Float64Array;
  /** Sums over the rows that are strictly above the vertex, and then the same for its opposite. */
  private readonly bases: Float64Array;
  private readonly gradient: Float64Array;
  private readonly trial: Float64Array;
  private readonly rowsAbove: Int32Array;
  private readonly tiedRows: Int32Array;
  private readonly scores: Float64Array;
  /** For each feature: offset, slope, curvature. */
  private readonly terms: Float64Array;
  /** Bounds the error of any value or bound that is computed in floats here. */
  private readonly allowance: number;
  private readonly seen = new Set<string>();
  /** A face whose float bound is under this is dismissed. The allowance has been taken off already. */
  private scaledCutoff = 0;
  private found?: Point;
  private faces = 0;
  /** Whether the sweep only raises the cutoff, and solves no face. */
  private scouting = false;

  constructor(private readonly job: VertexJob) {
    super(job.rows, 0, Infinity);
    const scaled = ScaledModel.of(job.model);
    const width = scaled.rank + 2;
    this.scaled = scaled;
    this.width = width;
    this.table = fixedPointRows(job, scaled, FIXED_POINT).map((entry, i) =>
      i % width < width - 1 ? entry / FIXED_POINT : entry,
    );
    const sums = (): Float64Array => new Float64Array(width);
    this.totals = sums();
    this.above = sums();
    this.onLine = sums();
    this.gradient = sums();
    this.trial = sums();
    this.lineSpread = sums();
    this.spread = sums();
    this.bases = new Float64Array(2 * width);
    this.table.forEach((entry, i) => (this.totals[i % width] += entry));
    this.rowsAbove = new Int32Array(job.rows.length);
    this.tiedRows = new Int32Array(job.rows.length);
    this.scores = new Float64Array(job.rows.length);
    this.terms = new Float64Array(3 * scaled.columns.length);
    scaled.columns.forEach(({ offset, coefficients }, c) =>
      this.terms.set([offset, coefficients[1], coefficients[2] ?? 0], 3 * c),
    );
    // No feature passes 1 in size, so the terms of a value add up to at most `upperBound`, and its slopes to twice
    // that. Sums are exact in fixed point, but each row was rounded by up to half a step, which moves a value by at
    // most upperBound · rows / FIXED_POINT. Evaluating it adds upperBound · rounding. The factor 16 leaves room for the
    // entries' conversion to floats, and for the sums of scores in a bound.
    this.allowance = 16 * scaled.upperBound * (job.rows.length / FIXED_POINT + scaled.rounding);
  }

  run({ ranges, seconds, best }: VertexTask): Candidates {
    this.scaledCutoff = this.scaled.below(best) - this.allowance;
    this.found = undefined;
    this.faces = 0;
    const walked = this.walk(ranges, seconds);
    return { ...walked, best: this.found, stats: { ...walked.stats, faces: this.faces } };
  }

  protected visit(low: number, high: number): number {
    this.line.sort();
    // In two dimensions there is one long line, along which the value climbs. Each vertex on the way up would be the
    // best so far, and be solved exactly, so a first sweep only raises the cutoff.
    if (this.dimension === 2) {
      const { vertices } = this;
      this.scouting = true;
      this.examineLine(low, high);
      this.scouting = false;
      this.vertices = vertices;
    }
    this.examineLine(low, high);
    return high;
  }

  private examineLine(low: number, high: number): void {
    const { line, above, table, width, totals } = this;
    const { order, starts, turn, vertices } = line;
    const { least, most } = this.job.model.groups[0];
    const items = width - 1;
    const containing = this.startLine();
    const onLine = this.onLine[items];
    for (let vertex = 0; vertex < vertices; vertex++) {
      const start = starts[vertex];
      const end = starts[vertex + 1];
      let first = order[start];
      let sure = above[items];
      let tied = onLine;
      for (let position = start; position < end; position++) {
        const row = order[position];
        const amount = table[row * width + items];
        if (row < first) first = row;
        tied += amount;
        sure -= amount * ((turn[row] + 1) >> 1);
      }
      const opposite = totals[items] - sure - tied;
      const fits = sure <= most && sure + tied >= least;
      const oppositeFits = opposite <= most && opposite + tied >= least;
      this.vertices += +(first >= low) & +(first <= high);
      if ((fits || oppositeFits) && first >= low && first <= high) {
        this.measureVertex(start, end);
        if (fits) this.examine(vertex, containing, 1, sure);
        if (oppositeFits) this.examine(vertex, containing, -1, opposite);
      }
      for (let position = start; position < end; position++) {
        const row = order[position];
        const direction = turn[row];
        for (let c = 0; c < width; c++) above[c] -= direction * table[row * width + c];
      }
    }
  }

  /** Sums the rows for the start of the sweep, and returns how many contain the line. */
  private startLine(): number {
    const { tableau, above, rowsAbove, onLine, lineSpread, table, width } = this;
    const { order, starts, turn, vertices } = this.line;
    const rows = tableau.rows.length;
    let containing = 0;
    for (let row = 0; row < rows; row++)
      if (tableau.vanishedAt[row] <= this.dimension - 2) this.tiedRows[containing++] = row;
    // Turns are as good as random, so the rows above are listed without a branch.
    let count = 0;
    for (let position = 0, end = starts[vertices]; position < end; position++) {
      const row = order[position];
      rowsAbove[count] = row;
      count += (turn[row] + 1) >> 1;
    }
    for (let c = 0; c < width; c++) {
      let sum = 0;
      for (let i = 0; i < count; i++) sum += table[rowsAbove[i] * width + c];
      above[c] = sum;
      onLine[c] = 0;
      lineSpread[c] = 0;
      for (let t = 0; t < containing; t++) {
        onLine[c] += table[this.tiedRows[t] * width + c];
        lineSpread[c] += Math.abs(table[this.tiedRows[t] * width + c]);
      }
    }
    return containing;
  }

  /** Sets `bases` and `spread` for the vertex whose rows are at these positions of the line. */
  private measureVertex(start: number, end: number): void {
    const { table, width, bases, spread } = this;
    const { order, turn } = this.line;
    for (let c = 0; c < width - 1; c++) {
      let base = this.above[c];
      let tied = this.onLine[c];
      let size = this.lineSpread[c];
      for (let position = start; position < end; position++) {
        const entry = table[order[position] * width + c];
        base -= entry * ((turn[order[position]] + 1) >> 1);
        tied += entry;
        size += Math.abs(entry);
      }
      bases[c] = base;
      bases[width + c] = this.totals[c] - tied - base;
      spread[c] = size;
    }
  }

  /**
   * A first bound on a face. If the tied items move a feature by δ, the value changes by gradient · δ + curvature · δ².
   * No curvature is negative, and δ is at most the spread in size. `taken` is the number of items above the vertex.
   */
  private examine(vertex: number, containing: number, side: number, taken: number): void {
    const { width, terms, gradient, bases, spread } = this;
    let value = 0;
    let mostGain = 0;
    for (let c = 0, offset = side > 0 ? 0 : width; c < width - 1; c++) {
      const y = terms[3 * c] + bases[offset + c];
      const curvature = terms[3 * c + 2];
      gradient[c] = 2 * curvature * y + terms[3 * c + 1];
      value += (curvature * y + terms[3 * c + 1]) * y + curvature * spread[c] * spread[c];
      mostGain += Math.abs(gradient[c]) * spread[c];
    }
    if (value + mostGain >= this.scaledCutoff) this.reconstruct(vertex, containing, side, taken, value);
  }

  /**
   * Bounds a face more tightly, and solves it if it may still reach the cutoff. A row's score is its product with the
   * gradient. If K more items are to be taken, the K-th best score is the best threshold, so the scores are tried.
   */
  private reconstruct(vertex: number, containing: number, side: number, taken: number, value: number): void {
    const { line, table, width, tiedRows, gradient, scores } = this;
    let count = containing;
    for (let position = line.starts[vertex]; position < line.starts[vertex + 1]; position++)
      tiedRows[count++] = line.order[position];
    for (let t = 0; t < count; t++) {
      scores[t] = 0;
      for (let c = 0; c < width - 1; c++) scores[t] += gradient[c] * table[tiedRows[t] * width + c];
    }
    for (let t = -1; t < (this.job.sized ? Math.min(count, MOST_THRESHOLDS) : 0); t++) {
      const threshold = t < 0 ? 0 : scores[t] / table[tiedRows[t] * width + width - 1];
      if (value + this.fillBound(count, taken, threshold) < this.scaledCutoff) return;
    }
    const best = this.bestDirection(count, side, taken);
    if (best < this.scaledCutoff) return;
    // Some point is truly worth at least best − allowance, and the float bound of one as good may be an allowance
    // lower.
    if (best < Infinity) this.scaledCutoff = Math.max(this.scaledCutoff, best - 2 * this.allowance);
    if (!this.scouting) this.solveFace(vertex, count, side);
  }

  /** The best value in floats over the feasible choices of tied rows, or Infinity if those are too many to try. */
  private bestDirection(count: number, side: number, taken: number): number {
    const { table, width, terms, tiedRows, trial } = this;
    const { least, most } = this.job.model.groups[0];
    const items = width - 1;
    if (count > FEW_TIES) return Infinity;
    // A convex objective is best with all of a row's duplicates or none, unless a limit on the size forces a part.
    for (let t = 0; this.job.sized && t < count; t++) if (table[tiedRows[t] * width + items] > 1) return Infinity;
    for (let c = 0; c < items; c++) trial[c] = this.bases[(side > 0 ? 0 : width) + c];
    trial[items] = taken;
    let best = -Infinity;
    // In Gray code order, so each step adds or removes one row.
    for (let step = 1; ; step++) {
      if (trial[items] >= least && trial[items] <= most) {
        let value = 0;
        for (let c = 0; c < items; c++) {
          const y = terms[3 * c] + trial[c];
          value += (terms[3 * c + 2] * y + terms[3 * c + 1]) * y;
        }
        if (value > best) best = value;
      }
      if (step === 1 << count) return best;
      const place = 31 - Math.clz32(step & -step);
      const direction = 1 - ((step >> place) & 2);
      for (let c = 0; c < width; c++) trial[c] += direction * table[tiedRows[place] * width + c];
    }
  }

  /**
   * For any threshold, no feasible choice of the tied items scores more than this. Each item is charged the threshold,
   * those that still gain are taken, and the charge is paid back for the feasible number of items that makes it
   * largest.
   */
  private fillBound(count: number, taken: number, threshold: number): number {
    const { table, width, tiedRows, scores } = this;
    const { least, most } = this.job.model.groups[0];
    let gain = 0;
    let units = 0;
    for (let t = 0; t < count; t++) {
      const items = table[tiedRows[t] * width + width - 1];
      gain += Math.max(0, scores[t] - threshold * items);
      units += items;
    }
    const size = threshold > 0 ? Math.min(units, most - taken) : Math.max(0, least - taken);
    // With many duplicates the charges can be far larger than any value, so the allowance does not cover their
    // rounding. They add up to at most 2 |threshold| · units, and each is rounded fewer than count + 4 times.
    return gain + threshold * size + (count + 4) * this.scaled.rounding * Math.abs(threshold) * units;
  }

  /** Finds the best point of a face in exact arithmetic, and raises the cutoff to it. */
  private solveFace(vertex: number, count: number, side: number): void {
    const { line, seen } = this;
    const { model, items, cutoff } = this.job;
    const base = new Int32Array(model.counts.length);
    const signs = new Uint8Array(items.length);
    for (let position = 0; position < line.starts[line.vertices]; position++) {
      const row = line.order[position];
      const sign = side * line.turn[row] * Math.sign(line.vertexOf[row] - vertex);
      signs[row] = sign & 3;
      if (sign > 0) base[items[row]] = model.counts[items[row]];
    }
    // A degenerate vertex lies on many lines, so its sign vector repeats.
    if (count >= this.dimension) {
      const key = signs.join('');
      if (seen.has(key)) return;
      if (seen.size * (key.length + 64) > REMEMBERED_FACE_BYTES) seen.clear();
      seen.add(key);
    }

    this.faces++;
    const tied = this.tiedRows
      .slice(0, count)
      .sort()
      .map((row) => items[row]);
    const face = { base, items: tied, capacity: tied.map((item) => model.counts[item]) };
    const counts = bestOfFace(model, face, cutoff);
    if (!counts) return;
    this.found = better(this.found, { counts, value: evaluate(model, counts)! });
    this.scaledCutoff = Math.max(this.scaledCutoff, this.scaled.below(this.found!.value) - this.allowance);
  }
}

export const vertexWork: Work<VertexJob, VertexTask, Candidates> = {
  name: 'vertices',
  prepare(job) {
    const walker = new VertexWalker(job);
    return (task) => walker.run(task);
  },
};
