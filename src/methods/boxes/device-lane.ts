// One stream of work on a GPU. It runs one descent at a time, and learns how many cells to put in each.
import type { Gpu } from '../../backends/gpu/protocol.js';
import type { Session } from '../../backends/session.js';
import type { Cell, Subdivision } from './cell.js';
import { DeviceFrontier, type Allotment, type Descent, type DeviceBound } from './sift-gpu.js';

/** A descent should take this long. Where the search must not depend on a clock, it is sized by its tests of items. */
const DESCENT_SECONDS = 0.5;
const DESCENT_TESTS = { software: 2 ** 31, hardware: 2 ** 39 };
const HANDED_PER_DESCENT = 2 ** 13;
/** A descent is given up at this many times its share. Its cells are then dealt out more finely. */
const OVERRUN = 32;
const MOST_CELLS = 2 ** 11;

/** Sizes the descents of one frontier on the device, and redoes them after a fault. */
export class DeviceLane {
  /** How many cells to give it next. */
  batchSize = 1;
  isBusy = false;
  /** False once the GPU has been given up. */
  isUsable = true;
  private frontier?: DeviceFrontier;
  /** Whether a single cell is to be split breadth first into many, rather than searched to its end. */
  private spreading = true;

  constructor(
    private readonly session: Session,
    private gpu: Gpu,
    private readonly trees: readonly Subdivision[],
    readonly bound: DeviceBound,
    private readonly timed: boolean,
  ) {}

  /** Runs one descent. Its `work` is in the threads' units, and is counted from its cells so that it is the same on every run. */
  async run(
    cells: Cell[],
    { cutoff, onHint }: Pick<Allotment, 'cutoff' | 'onHint'>,
    isAbandoned: () => boolean,
  ): Promise<Descent & { work: number }> {
    const { session, bound } = this;
    const tests = DESCENT_TESTS[this.gpu.software ? 'software' : 'hardware'];
    const counted = (bounded: number): number => (bounded * (bound.itemCount + 64)) / tests;
    let began: number | undefined;
    const load = (bounded: number, handed: number): number => {
      // The first batch waits for the compiler.
      if (bounded > 0) began ??= session.seconds;
      const time = this.timed ? (session.seconds - (began ?? session.seconds)) / DESCENT_SECONDS : counted(bounded);
      return Math.max(time, handed / HANDED_PER_DESCENT);
    };
    const spreading = this.spreading && cells.length === 1;
    const isSpent = (bounded: number, handed: number): boolean =>
      isAbandoned() || (!spreading && load(bounded, handed) > OVERRUN);
    try {
      this.frontier ??= new DeviceFrontier(session, this.gpu, this.trees, bound);
      const descent = await this.frontier.descend(cells, { cutoff, onHint, isSpent, spreading });
      const share = descent.open ? load(descent.bounded, descent.open.length) : OVERRUN / 2;
      this.spreading = cells.length === 1 && !descent.open;
      if (!spreading)
        this.batchSize = Math.min(MOST_CELLS, Math.ceil(Math.min(2 * this.batchSize, cells.length / share)));
      return { ...descent, work: 5e7 * (descent.open ? counted(descent.bounded) : OVERRUN) };
    } catch (error) {
      this.close();
      const gpu = isAbandoned() ? undefined : await session.recover(error, this.gpu);
      if (gpu) this.gpu = gpu;
      else this.isUsable = false;
      return { bounded: 0, work: 0 };
    }
  }

  close(): void {
    this.frontier?.close();
    this.frontier = undefined;
  }
}
