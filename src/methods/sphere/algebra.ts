// The matrices on which algebra.as.ts works. Each thread has one set, which holds nothing from one task to the next.
import { instantiate } from '../../backends/cpu/wasm.js';
import binary from './algebra.as.ts?wasm';

interface Routines {
  factor(at: number, size: number, stride: number): number;
  invert(factorAt: number, scratchAt: number, outAt: number, size: number, stride: number): void;
  subtractProduct(outAt: number, symmetricAt: number, otherAt: number, size: number, stride: number): void;
  solve(factorAt: number, vectorAt: number, size: number, stride: number): void;
  eliminate(matrixAt: number, factorAt: number, k: number, pivot: number, size: number, stride: number): void;
}

const PAGE_BYTES = 2 ** 16;
/** In entries. The module's own data lie below this. */
const HEAP_START = 1024;
const MATRICES = 5;

let routines: (Routines & { memory: WebAssembly.Memory }) | undefined;

const at = (view: Float64Array): number => view.byteOffset / Float64Array.BYTES_PER_ELEMENT;

/** Room for matrices of up to `order` rows. Making one ends the use of the last. */
export class Algebra {
  readonly stride: number;
  /** What `factor` turns into its factor. */
  readonly matrix: Float64Array;
  readonly inverse: Float64Array;
  readonly scratch: Float64Array;
  readonly primal: Float64Array;
  readonly primalStep: Float64Array;
  readonly vector: Float64Array;
  private readonly calls: Routines;

  constructor(order: number) {
    routines ??= instantiate<Routines>(binary);
    const { memory } = routines;
    this.calls = routines;
    this.stride = 8 * Math.ceil(order / 8);
    const length = order * this.stride;
    const missing = 8 * (HEAP_START + MATRICES * length + this.stride) - memory.buffer.byteLength;
    if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
    const heap = new Float64Array(memory.buffer, 8 * HEAP_START);
    this.matrix = heap.subarray(0, length);
    this.inverse = heap.subarray(length, 2 * length);
    this.scratch = heap.subarray(2 * length, 3 * length);
    this.primal = heap.subarray(3 * length, 4 * length);
    this.primalStep = heap.subarray(4 * length, 5 * length);
    this.vector = heap.subarray(5 * length, 5 * length + order);
  }

  /** Replaces the upper triangle of `matrix` by its Cholesky factor. Returns false if it has none. */
  factor(size: number): boolean {
    return this.calls.factor(at(this.matrix), size, this.stride) !== 0;
  }

  /** After `factor`, fills `inverse`. */
  invert(size: number): void {
    this.scratch.fill(0);
    this.inverse.fill(0);
    this.calls.invert(at(this.matrix), at(this.scratch), at(this.inverse), size, this.stride);
  }

  subtractProduct(out: Float64Array, symmetric: Float64Array, other: Float64Array, size: number): void {
    this.calls.subtractProduct(at(out), at(symmetric), at(other), size, this.stride);
  }

  /** After `factor`, multiplies `vector` by the inverse. */
  solve(size: number): void {
    this.calls.solve(at(this.matrix), at(this.vector), size, this.stride);
  }

  /** The order in which Cholesky's method takes the rows of `inverse`, if it always takes the least pivot. */
  orderByLeastPivot(size: number): number[] {
    const { inverse, scratch, stride } = this;
    const left = Array.from({ length: size }, (_, i) => i);
    const pivots = left.map((i) => inverse[i * stride + i]);
    const order: number[] = [];
    for (let k = 0; k < size; k++) {
      let least = 0;
      for (let place = 1; place < left.length; place++) if (pivots[left[place]] < pivots[left[least]]) least = place;
      const [pivot] = left.splice(least, 1);
      order.push(pivot);
      this.calls.eliminate(at(inverse), at(scratch), k, pivot, size, stride);
      for (const i of left) pivots[i] -= scratch[k * stride + i] * scratch[k * stride + i];
    }
    return order;
  }
}
