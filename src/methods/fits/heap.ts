// The memory that the search shares with its WebAssembly loops. It is used as a stack.
import { instantiate } from '../../backends/cpu/wasm.js';
import binary from './row-loops.as.ts?wasm';

type Loop = (...numbers: number[]) => number;
type Loops = Record<
  'combine' | 'reach' | 'dot' | 'score' | 'countUnder' | 'takeUnder' | 'children' | 'valueAtPlace',
  Loop
>;

const ENTRIES_PER_PAGE = 2 ** 13;

export class Heap {
  readonly loops = instantiate<Loops>(binary);
  /** `take` may replace this view, so it must be read again after any call that takes memory. */
  entries = new Float64Array(this.loops.memory.buffer);
  /** Setting this back frees all that was taken since. */
  top = 0;
  /** Counted work, in units of very roughly a nanosecond. */
  work = 0;

  /** The index of this many entries, which hold anything. */
  take(length: number): number {
    const at = this.top;
    this.top += length + (length & 1);
    if (this.top > this.entries.length) {
      const { memory } = this.loops;
      memory.grow(Math.ceil((1.25 * this.top - this.entries.length) / ENTRIES_PER_PAGE));
      this.entries = new Float64Array(memory.buffer);
    }
    return at;
  }

  /** The index of a copy of these numbers. */
  copy(numbers: ArrayLike<number>): number {
    const at = this.take(numbers.length);
    for (let j = 0; j < numbers.length; j++) this.entries[at + j] = numbers[j];
    return at;
  }
}
