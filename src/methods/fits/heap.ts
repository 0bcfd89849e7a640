// The memory that the search shares with its WebAssembly loops. It is used as a stack.
import { instantiate } from '../../backends/cpu/wasm.js';
import binary from './loops.as.ts?wasm';

/** The functions of loops.as.ts, by their names. */
type Loops = Record<string, (...numbers: number[]) => number>;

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
    this.entries.set(numbers, at);
    return at;
  }

  read(at: number, length: number): number[] {
    const numbers: number[] = [];
    for (let j = 0; j < length; j++) numbers.push(this.entries[at + j]);
    return numbers;
  }
}
