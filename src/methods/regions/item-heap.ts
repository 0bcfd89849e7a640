// The WebAssembly memory that holds a search's lists of items.
import { instantiate } from '../../backends/cpu/wasm.js';
import binary from './item-loops.as.ts?wasm';

type Routine<Result> = (...args: number[]) => Result;

/** The exports of item-loops.as.ts, which says what their arguments are. */
type Routines = Record<'combine' | 'widen' | 'weigh' | 'reach' | 'gather' | 'gatherSum', Routine<void>> &
  Record<'pick' | 'sum' | 'decide' | 'settle' | 'largest', Routine<number>>;

const FLOATS_PER_PAGE = 2 ** 13;
/** WebAssembly addresses 4 GiB. */
export const MOST_FLOATS = 2 ** 29 - FLOATS_PER_PAGE;

const shared: WeakRef<ItemHeap>[] = [];

/** A heap of floats, and the SIMD loops that work on it. */
export class ItemHeap {
  readonly run: Routines;
  heap: Float64Array;
  /** Whose data the heap holds. */
  owner?: object;
  private readonly memory: WebAssembly.Memory;

  private constructor() {
    const exported = instantiate<Routines>(binary);
    this.run = exported;
    this.memory = exported.memory;
    this.heap = new Float64Array(this.memory.buffer);
  }

  /** A memory is slow to make, so the searches of a thread take turns with one for each level of nesting. */
  static at(nesting: number): ItemHeap {
    const columns = shared[nesting]?.deref() ?? new ItemHeap();
    shared[nesting] = new WeakRef(columns);
    return columns;
  }

  /** Replaces `heap` if it has to grow. */
  reserve(length: number): void {
    if (length <= this.heap.length) return;
    const wanted = Math.min(MOST_FLOATS, 1.5 * length);
    // The memory is asked for its size, since a task that was broken off here may have left `heap` detached.
    const held = this.memory.buffer.byteLength / Float64Array.BYTES_PER_ELEMENT;
    if (length > held) this.memory.grow(Math.ceil((wanted - held) / FLOATS_PER_PAGE));
    this.heap = new Float64Array(this.memory.buffer);
  }
}
