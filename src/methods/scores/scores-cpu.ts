// Lays out a bound's numbers for scores-cpu.as.ts, and reads back the cells that it leaves.
import { instantiate } from '../../backends/cpu/wasm.js';
import { powerOfTwo } from '../../exact/float.js';
import type { Cell } from '../boxes/index.js';
import type { ScoreBound } from './score-bound.js';
import binary from './scores-cpu.as.ts?wasm';

/** The exports of scores-cpu.as.ts, which says what their arguments are. */
type Routines = Record<'prepare' | 'addressOf' | 'begin' | 'search', (...args: number[]) => number> &
  Record<'work' | 'bounded' | 'hopeless' | 'written', WebAssembly.Global>;

export interface Swept {
  open: Cell[];
  /** Cells that splitting can no longer discard. The region search finishes them. */
  handed: Cell[];
  /** The cell with the most promising centre. */
  hint?: Cell;
  work: number;
  bounded: number;
  /** Cells whose centre alone reached the cutoff. */
  hopeless: number;
}

const MOST_HANDED = 64;
/** The output buffer holds this many cells. A sweep returns before it is full. */
const MOST_OUTPUTS = 4096;
/**
 * Making a shorter list of items costs about as much as bounding this many cells. If a cell's centre is under the cutoff
 * by 1/q of its spread, about q^(rank / 2) cells inside it must be bounded, so a list pays when that number passes this.
 */
const CELLS_PER_LIST = 200;

/** Searches cells on this thread. */
export class CellSweeper {
  private readonly run = instantiate<Routines>(binary);
  /** Brings the largest score near 1, so that f32 neither overflows nor loses more than the allowance to underflow. */
  private readonly scale: number;

  constructor(private readonly bound: ScoreBound) {
    const { run } = this;
    const { rank, tree, lastDepth, quota, columns, middle, counts } = bound;
    const largest = [...columns, middle].map((column) =>
      column.reduce((top, entry) => Math.max(top, Math.abs(entry)), 0),
    );
    const scale = powerOfTwo(Math.min(900, -Math.ceil(Math.log2(Math.max(...largest)))));
    this.scale = scale;
    const ratio = Math.min(64, CELLS_PER_LIST ** (2 / rank));
    const depthsAt = run.prepare(
      rank,
      counts.length,
      lastDepth,
      MOST_OUTPUTS,
      Number(!!quota),
      quota?.least ?? 0,
      quota?.most ?? 0,
      ratio,
    );
    const write = (address: number, values: ArrayLike<number>, factor = scale): void => {
      const target = new Float64Array(run.memory.buffer, address, values.length);
      for (let i = 0; i < values.length; i++) target[i] = factor * values[i];
    };
    const depths = tree.radii.slice(0, lastDepth + 1).flatMap((radii, depth) => {
      const sizes = [bound.spread(depth), bound.drift(depth), bound.probeWidth(depth)];
      return [tree.order[depth] ?? 0, ...sizes.map((size) => size * scale), ...radii];
    });
    write(depthsAt, depths, 1);
    write(run.addressOf(0), [
      ...bound.bends,
      ...bound.variances.map((variance) => variance * scale),
      ...bound.origins.map((origin) => origin / scale),
      bound.rest * scale,
    ]);
    write(run.addressOf(3), [...bound.slopes, bound.constant, 0]);
    const stride = 32 * Math.ceil(counts.length / 4);
    [...columns, middle].forEach((column, j) => write(run.addressOf(4) + j * stride, column));
    write(run.addressOf(4) + (rank + 1) * stride, counts, 1);
  }

  /** A sweep that `isDividing` a search into shards uses only the bounds that every release has. */
  sweep(cells: readonly Cell[], scaledCutoff: number, budget: number, isDividing = false): Swept {
    const { run, bound, scale } = this;
    const swept: Swept = { open: [], handed: [], work: 0, bounded: 0, hopeless: 0 };
    const lastDepth = bound.lastDepthFor(scaledCutoff);
    run.begin(
      scaledCutoff * scale,
      lastDepth,
      budget,
      MOST_HANDED,
      MOST_OUTPUTS - 2 * bound.lastDepth - 8,
      bound.quota?.units ?? 0,
      Number(isDividing),
    );
    let proceed = true;
    for (const cell of cells.filter((node) => node.bound >= scaledCutoff)) {
      if (cell.depth >= lastDepth) swept.handed.push(cell);
      else if (!proceed) swept.open.push(cell);
      else {
        new Float64Array(run.memory.buffer, run.addressOf(1), bound.rank).set(bound.tree.centre(cell));
        proceed = run.search(cell.depth, cell.bound * scale, cell.threshold * scale, cell.width * scale) !== 0;
        for (let index = 1; index < run.written.value; index++) {
          const { finished, ...own } = this.output(index);
          swept[finished ? 'handed' : 'open'].push({ ...own, bound: Math.min(own.bound, cell.bound) });
        }
      }
    }
    const best = this.output(0);
    return {
      ...swept,
      hint: best.depth > 0 ? best : undefined,
      work: run.work.value,
      bounded: run.bounded.value,
      hopeless: run.hopeless.value,
    };
  }

  private output(index: number): Cell & { finished: boolean } {
    const { run, bound, scale } = this;
    const fields = new Float64Array(run.memory.buffer, run.addressOf(2) + 8 * index * (bound.rank + 5), bound.rank + 5);
    const depth = fields[1];
    const corner = bound.tree.cornerAt(depth, fields.subarray(5));
    return {
      finished: fields[0] > 0,
      tree: 0,
      depth,
      corner,
      bound: fields[2] / scale,
      threshold: fields[3] / scale,
      width: fields[4] / scale,
    };
  }
}
