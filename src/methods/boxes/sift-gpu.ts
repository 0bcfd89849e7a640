// Runs a bounding kernel and shaders/boxes/sift.wgsl level by level, on a frontier that stays on the device.
import { adaptedSize, BATCH_SECONDS, GpuJob } from '../../backends/gpu/job.js';
import { packStruct } from '../../backends/gpu/layout.js';
import { MOST_BINDING_WORDS, type Batch, type Gpu, type Stage } from '../../backends/gpu/protocol.js';
import type { Session } from '../../backends/session.js';
import { LEVELS, type Cell, type Subdivision } from './cell.js';
import type { Cutoff } from './frontier.js';

/** How a device bounds cells. All values are the search's own times `scale`, a power of two. */
export interface DeviceBound {
  /** The kernel that sums over the items, with any constants of its own. */
  stage: Stage;
  /** A kernel that runs first, and improves each parent's `threshold` and `fit`. Such a bound has no `quota`. */
  steering?: { stage: Stage; fitLength: number };
  /** Each item's floats, padded to whole 4-vectors. */
  items: Float32Array;
  itemCount: number;
  scale: number;
  /** The fields of the same names in shaders/boxes/stage.wgsl, for children of this depth and the search's cutoff. */
  fields(
    depth: number,
    cutoff?: bigint,
  ): { base: number; spread: number; width: number; level?: number[]; sample?: number };
  terms: { slope: number; bend: number; error: number; variance: number; origin: number }[];
  quota?: { least: number; most: number; units: number; farthest: number; rest: number };
  /** The depth at which cells go to the threads. */
  lastDepth: number;
}

/** What a descent may use before it is given up. */
export interface Allotment {
  cutoff(): Cutoff;
  /** Is called with cells whose centres are promising, so that a better point can raise the cutoff at once. */
  onHint?(cell: Cell): Promise<void>;
  /** Whether to give up, after bounding and handing on this many cells. */
  isSpent(bounded: number, handed: number): boolean;
  /** Go breadth first, and return the first large level. */
  spreading: boolean;
}

export interface Descent {
  /** Undefined if it was given up. */
  open?: Cell[];
  bounded: number;
}

/** One invocation of a kernel sums over this many items. */
export const CHUNK = 256;
const CHILDREN = 2 ** LEVELS;
const RECORDS = 4;
const REPORT_HEADER = 3;
const LARGE_LEVEL = 512;
/** The most words in one depth's buffer. */
const LEVEL_WORDS = { software: 2 ** 19, hardware: 2 ** 22 };
const MOST_PARENTS = 2 ** 18;

/**
 * A score is a sum of rank + 2 products whose first factors were rounded to f32. In any order and any rounding mode, it
 * errs by less than this share of their sizes.
 */
export function scoreError(rank: number): number {
  return (rank + 5) * 2 ** -23;
}

interface Level {
  filled: number;
  capacity: number;
  /** Children kept for each parent, when this level was last split. */
  survival: number;
  /** The most promising centre that was reported here in this descent. */
  record: number;
}

/** A frontier that stays on the device: a buffer of cells for each depth. The host reads back how many each step kept. */
export class DeviceFrontier {
  private readonly job: GpuJob;
  private readonly levels: Level[] = [];
  private readonly rank: number;
  private readonly cornerWords: number;
  private readonly cellWords: number;
  private readonly chunks: number;
  /** How many cells one invocation bounds. Loads dominate on a software adapter, and registers are short on hardware. */
  private readonly boxes: number;
  private readonly mostCells: number;
  private readonly mostParents: number;
  /** How many parents the next batch splits. */
  private batchSize: number;

  constructor(
    private readonly session: Session,
    gpu: Gpu,
    private readonly trees: readonly Subdivision[],
    private readonly bound: DeviceBound,
  ) {
    const { stage, steering, items, itemCount, quota } = bound;
    this.rank = bound.terms.length;
    const corner = Math.ceil(this.rank / 2);
    this.cornerWords = corner;
    const guessWords = steering ? 1 + steering.fitLength : 0;
    this.cellWords = corner + (quota ? 3 : 1) + guessWords;
    this.chunks = Math.ceil(itemCount / CHUNK);
    this.boxes = gpu.software ? 8 : this.chunks > 1 ? 2 : 1;
    this.mostCells = Math.floor(LEVEL_WORDS[gpu.software ? 'software' : 'hardware'] / this.cellWords);
    this.mostParents = Math.min(MOST_PARENTS, Math.floor(MOST_BINDING_WORDS / (20 * (this.chunks + 1))));
    this.batchSize = Math.min(this.mostParents, Math.ceil((2 ** 21 * session.caution) / (itemCount + 64)));
    const counts = { R: this.rank, CELL_WORDS: this.cellWords, CORNER_WORDS: corner, SUMS: quota ? 5 : 4 };
    const places = { BOUND_AT: corner, THRESHOLD_AT: corner + 1, WIDTH_AT: corner + 2 };
    const constants = { ...counts, ...places, SIZED: !!quota, GUESS_WORDS: guessWords };
    const own = { ...constants, ...stage.constants, CHUNK, BOXES: this.boxes, QUADS: items.length / itemCount / 4 };
    const stages: Stage[] = [
      { ...stage, constants: own },
      { kernel: 'sift', constants: { ...constants, RECORDS, SCORE_ERROR: `${scoreError(this.rank)}f` } },
    ];
    if (steering) stages.push({ ...steering.stage, constants: { ...own, ...steering.stage.constants } });
    this.job = new GpuJob(session, gpu, { stages, tables: { items } });
  }

  /** Searches cells of one tree, deepest first wherever a level is large, so that memory stays bounded. */
  async descend(cells: Cell[], allotment: Allotment): Promise<Descent> {
    const { isSpent, spreading } = allotment;
    const { levels } = this;
    const [{ tree }] = cells;
    const last = this.bound.lastDepth / LEVELS;
    const descent: Descent = { bounded: 0 };
    const open: Cell[] = [];
    for (let l = 0; l <= last; l++)
      levels[l] = { ...(levels[l] ?? { capacity: 0, survival: CHILDREN }), filled: 0, record: -Infinity };
    let inputs = this.session.onHost(() =>
      this.upload(
        cells.flatMap((cell) => this.trees[tree].aligned(cell)),
        open,
      ),
    );
    for (;;) {
      const large = levels.findLastIndex(({ filled, capacity }) => filled >= this.batchSize || 2 * filled > capacity);
      const first = levels.findIndex(({ filled }) => filled > 0);
      if (first < 0) break;
      if (isSpent(descent.bounded, open.length)) return descent;
      const level = spreading || large < 0 ? first : large;
      const whole = spreading && levels[level].filled > LARGE_LEVEL && descent.bounded > 0;
      if (level === last || whole) for (const cell of await this.read(tree, level)) open.push(cell);
      else descent.bounded += await this.split(tree, level, inputs, allotment);
      inputs = {};
    }
    // The device appends cells in any order, so sorting them makes the search the same on every run.
    open.sort((a, b) => b.bound - a.bound || a.depth - b.depth || firstDifference(a.corner, b.corner));
    return { ...descent, open };
  }

  close(): void {
    this.job.close();
  }

  private upload(cells: Cell[], handed: Cell[]): Batch['inputs'] {
    const { cornerWords, cellWords, bound } = this;
    const inputs: Batch['inputs'] = {};
    for (const depth of new Set(cells.map((cell) => cell.depth))) {
      const own = cells.filter((cell) => cell.depth === depth);
      if (depth >= bound.lastDepth) {
        for (const cell of own) handed.push(cell);
        continue;
      }
      const floats = new Float32Array(own.length * cellWords);
      inputs[`cells ${depth / LEVELS}`] = floats;
      const halves = new Uint16Array(floats.buffer);
      own.forEach(({ corner, threshold, width, fit = [] }, c) => {
        halves.set(corner, 2 * c * cellWords);
        if (bound.steering) floats.set([threshold, ...fit], c * cellWords + cornerWords + 1);
        if (!bound.quota) return;
        const within = (value: number): number =>
          Math.max(-1, Math.min(1, value / bound.quota!.farthest)) * bound.quota!.farthest;
        floats.set([within(threshold * bound.scale), within(width * bound.scale)], c * cellWords + cornerWords + 1);
      });
      this.makeRoom(depth / LEVELS, own.length).filled = own.length;
    }
    return inputs;
  }

  /** A buffer can grow only while it is empty. */
  private makeRoom(index: number, parents: number): Level {
    const level = this.levels[index];
    const wanted = Math.min(this.mostCells, CHILDREN * Math.max(LARGE_LEVEL, 4 * parents));
    if (level.filled === 0) level.capacity = Math.max(level.capacity, wanted);
    return level;
  }

  private decode(words: Uint32Array, count: number, tree: number, depth: number): Cell[] {
    const { rank, cornerWords, cellWords, bound } = this;
    const halves = new Uint16Array(words.buffer, words.byteOffset, 2 * words.length);
    const floats = new Float32Array(words.buffer, words.byteOffset, words.length);
    return Array.from({ length: count }, (_, c) => {
      const field = (place: number): number => floats[c * cellWords + cornerWords + place] / bound.scale;
      const corner: number[] = [];
      for (let j = 0; j < rank; j++) corner.push(halves[2 * c * cellWords + j]);
      const threshold = bound.quota || bound.steering ? field(1) : 0;
      const cell: Cell = {
        tree,
        depth,
        corner,
        bound: field(0),
        threshold,
        width: bound.quota ? field(2) : threshold / 8,
      };
      if (bound.steering?.fitLength)
        cell.fit = Array.from({ length: bound.steering.fitLength }, (_, a) => field(2 + a));
      return cell;
    });
  }

  private async read(tree: number, index: number): Promise<Cell[]> {
    const level = this.levels[index];
    const name = `cells ${index}`;
    const { filled } = level;
    const { outputs } = await this.job.run({
      inputs: {},
      outputs: {},
      scratch: {},
      kept: { [name]: filled * this.cellWords },
      dispatches: [],
    });
    level.filled = 0;
    return this.session.onHost(() => this.decode(outputs[name], filled, tree, index * LEVELS));
  }

  /** Returns how many cells it bounded. */
  private async split(
    tree: number,
    index: number,
    inputs: Batch['inputs'],
    { cutoff, onHint }: Allotment,
  ): Promise<number> {
    const { session, chunks, cellWords, bound } = this;
    const from = this.levels[index];
    const to = this.makeRoom(index + 1, from.filled);
    const fitting = Math.floor((to.capacity - to.filled) / Math.min(CHILDREN, 1.25 * from.survival));
    const count = Math.min(from.filled, this.batchSize, fitting);
    const bind = { parents: `cells ${index}`, children: `cells ${index + 1}` };
    const threads = Math.ceil(count / this.boxes);
    const batch = session.onHost((): Batch => ({
      inputs: { ...inputs, params: this.describe(tree, index, count, cutoff()) },
      outputs: { report: REPORT_HEADER + RECORDS * cellWords },
      scratch: {
        sums: 20 * (chunks + 1) * count,
        ...Object.fromEntries(
          this.levels.flatMap(({ capacity }, l) => (capacity ? [[`cells ${l}`, capacity * cellWords]] : [])),
        ),
      },
      dispatches: [
        ...(bound.steering ? [{ stage: 2, threads, chunks: 1, bind }] : []),
        { stage: 0, threads, chunks, bind },
        { stage: 1, threads: count, chunks: 1, bind },
      ],
    }));
    const { outputs, seconds } = await this.job.run(batch);
    const [survivors, records] = outputs.report;
    from.survival = survivors / count;
    // After an overflow the parents are still there, and fewer are tried.
    if (to.filled + survivors > to.capacity) return 0;
    from.filled -= count;
    to.filled += survivors;
    if (2 * count > this.batchSize)
      this.batchSize = Math.min(this.mostParents, adaptedSize(count, seconds, BATCH_SECONDS * session.caution));
    session.count({ gpuRegions: CHILDREN * count, gpuSignTests: CHILDREN * count * bound.itemCount });
    session.peak({ widestDispatch: threads * chunks });

    const depth = (index + 1) * LEVELS;
    const hints = this.decode(outputs.report.subarray(REPORT_HEADER), Math.min(records, RECORDS), tree, depth);
    if (hints.length > 0 && onHint) {
      const hint = hints.reduce((a, b) => (b.bound > a.bound ? b : a));
      to.record = hint.bound * bound.scale - bound.fields(depth).spread;
      const began = session.seconds;
      await onHint(hint);
      session.count({ hostSeconds: session.seconds - began });
    }
    return CHILDREN * count;
  }

  private describe(tree: number, index: number, count: number, cutoff: Cutoff): Uint32Array {
    const { bound, levels } = this;
    const subdivision = this.trees[tree];
    const depth = index * LEVELS;
    const depths = Array.from({ length: LEVELS }, (_, h) => depth + h);
    const [parents, children] = [depth, depth + LEVELS].map((at) => subdivision.offsets(at));
    // The cutoff needs no allowance. A bound is an f32, so if it reaches the cutoff it also reaches either f32 beside that.
    // The clamp keeps it finite, and is far outside the range of any bound.
    const deviceCutoff = Math.max(-1e30, Math.min(1e30, cutoff.scaled * bound.scale));
    return packStruct('Stage', {
      two: 2,
      first: levels[index].filled - count,
      count,
      filled: levels[index + 1].filled,
      capacity: levels[index + 1].capacity,
      items: bound.itemCount,
      chunks: this.chunks,
      cutoff: deviceCutoff,
      record: Math.max(levels[index + 1].record, deviceCutoff - Math.abs(deviceCutoff) / 256),
      level: [0, 0, 0, 0],
      sample: 0,
      ...bound.fields(depth + LEVELS, cutoff.value),
      ...(bound.quota ?? { least: 0, most: 0, units: 0, farthest: 0, rest: 0 }),
      split_sides: depths.map((at) => subdivision.order[at]),
      split_bits: depths.map((at) => subdivision.upperBit(at)),
      steps: depths.map((at) => subdivision.radii[at + 1][subdivision.order[at]]),
      sides: parents.flatMap((offset, j) => [
        offset,
        children[j],
        subdivision.radii[depth + LEVELS][j],
        bound.terms[j].origin,
      ]),
      terms: bound.terms.flatMap(({ slope, bend, error, variance }) => [slope, bend, error, variance]),
    });
  }
}

function firstDifference(a: number[], b: number[]): number {
  const side = a.findIndex((entry, j) => entry !== b[j]);
  return side < 0 ? 0 : a[side] - b[side];
}
