// Finds the side of every hyperplane at a vertex, for the listings that the threads make.
import { instantiate } from '../../backends/cpu/wasm.js';
import { sign as bigSign } from '../../exact/bigint.js';
import { ROUNDOFF } from '../../exact/float.js';
import binary from './classify-cpu.as.ts?wasm';
import { wordCount, type Reduced } from '../reduce.js';
import type { Tableau } from '../tableau.js';

/** The exports of classify-cpu.as.ts, which says what their arguments are. */
type Routines = Record<
  'setLayout' | 'setErrors' | 'setOutput' | 'classify' | 'write' | 'ordinarySides' | 'writeOrdinary',
  (...args: number[]) => number
> & { memory: WebAssembly.Memory };

/**
 * The relative error of a term of an inner product in f32. Both factors are rounded, and so are the product and two
 * sums. The sixth rounding covers that of the bound itself.
 */
const F32_ERROR = 6 * 2 ** -24;
/** Above anything that underflow in f32 can lose. */
const F32_UNDERFLOW = 1e-30;

/** An instance is slow to make, so a thread's classifiers take turns with one, a task at a time. */
let shared: Routines | undefined;

/**
 * The exact side of every input hyperplane at a vertex of the tableau's current plane, where each row has three
 * coordinates. SIMD in f32 decides nearly all; the rest go to f64, and then to BigInt.
 */
export class PlaneClassifier {
  readonly run = (shared ??= instantiate<Routines>(binary));
  /**
   * The instance's memory. It holds, in this order: a vector of the hyperplanes above the last vertex, a vector of
   * those through it, the caller's vectors, the hyperplanes in f32, `values`, `members`, a word of the caller's for each
   * row, and the output.
   */
  bits = new Int32Array();
  /** In words: the distance between vectors, and where the last two parts start. */
  readonly span: number;
  readonly rowWordsAt: number;
  readonly outputAt: number;
  private readonly words: number;
  private readonly level: number;
  private readonly rowsAt: number;
  private readonly valuesAt: number;
  private readonly membersAt: number;
  /** For each row: how many hyperplanes lie on it, one of them, and whether that one is reversed. */
  private readonly members: Int32Array;
  /** Each row's coordinates. */
  private readonly values: Float64Array;
  /** Bounds the error of a determinant in f64. */
  private error = 0;
  private exactInF32 = false;

  constructor(
    private readonly tableau: Tableau,
    private readonly arrangement: Reduced,
    vectors: number,
  ) {
    this.words = wordCount(arrangement.rowOf.length);
    this.level = Math.max(0, tableau.dimension - 3);
    this.span = 4 * Math.ceil(this.words / 4);
    this.rowsAt = (2 + vectors) * this.span;
    const rows = tableau.rows.length + 1;
    this.valuesAt = this.rowsAt + 96 * this.words;
    this.membersAt = this.valuesAt + 6 * rows;
    this.rowWordsAt = this.membersAt + 3 * rows;
    this.outputAt = this.rowWordsAt + rows;
    this.members = new Int32Array(3 * rows);
    arrangement.rowOf.forEach((row, i) => {
      if (row >= 0) this.members.set([this.members[3 * row] + 1, i, arrangement.reversed[i]], 3 * row);
    });
    // In two dimensions the plane is made up, and one more row, (0, 0, 1), cuts out the line.
    this.values = new Float64Array(3 * rows).fill(1, -1);
  }

  /** Makes room for this many words of output, which may replace `bits`. */
  reserve(output: number): void {
    const { memory } = this.run;
    const missing = 4 * (this.outputAt + output + 4) - memory.buffer.byteLength;
    if (missing > 0) memory.grow(Math.ceil((missing + 2 * output) / 2 ** 16));
    if (this.bits.length === 0) this.bits = new Int32Array(memory.buffer);
  }

  /** Copies the rows of the tableau's current plane, and works out the error bounds that hold on it. */
  load(): void {
    const { tableau, values, level } = this;
    // Bounds on the size of each coordinate.
    const sizes = [0, 0, 0];
    const { dimension, exact } = tableau;
    const { values: source, error } = tableau.levels[level];
    const { rowOf, reversed } = this.arrangement;
    const floats = new Float32Array(this.bits.buffer, 4 * this.rowsAt, 96 * this.words);
    for (let c = 0; c < 3; c++) {
      let size = Number(c >= dimension);
      for (let row = 0; c < dimension && row < tableau.rows.length; row++) {
        const value = source[row * dimension + c];
        values[3 * row + c] = value;
        if (Math.abs(value) > size) size = Math.abs(value);
      }
      sizes[c] = size + (error[c] ?? 0);
      for (let i = 0; i < rowOf.length; i++) {
        floats[12 * (i >> 2) + 4 * c + (i & 3)] = rowOf[i] < 0 ? 0 : values[3 * rowOf[i] + c] * (1 - 2 * reversed[i]);
      }
    }
    const [x, y, z] = sizes;
    // A determinant is six products of three entries. In exact mode each size is a whole number and at least 1, since
    // the rows span the plane, so 6 x y z bounds every partial result. Floats hold those exactly up to 2^24 or 2^53.
    this.exactInF32 = exact && 6 * x * y * z < 2 ** 24;
    // Otherwise each product is wrong by each factor's error times the other two factors, and is rounded five times.
    // The six cannot all be that wrong in one direction, only a net four, so the bound may itself be rounded to f32.
    const inherited = error[0] * y * z + x * error[1] * z + x * y * (error[2] ?? 0);
    this.error = exact && 6 * x * y * z < 2 ** 53 ? 0 : 6 * (inherited + 5 * ROUNDOFF * x * y * z);

    new Float64Array(this.bits.buffer, 4 * this.valuesAt, values.length).set(values);
    this.bits.set(this.members, this.membersAt);
    this.run.setLayout(this.words, 4 * this.span, 4 * this.rowsAt, 4 * this.valuesAt, 4 * this.membersAt);
    // The factor 1.01 covers the rounding of the inherited error to f32.
    if (this.exactInF32) this.run.setErrors(0, 0, 0, 0);
    else this.run.setErrors(F32_ERROR * x, F32_ERROR * y, F32_ERROR * z, 1.01 * this.error + F32_UNDERFLOW);
  }

  /**
   * Writes the sign of det(h, a, b) for every hyperplane h to the first two vectors. The vector at `settledAt` marks
   * hyperplanes that are known to be tied. It must not mark those of row a. `withB` says that it does not mark row b's.
   * Returns true only if no hyperplane is tied besides all those.
   */
  classify(a: number, b: number, settledAt: number, withB: boolean): boolean {
    // The hyperplanes of rows a and b are always tied, so only further ties are in doubt.
    if (this.run.classify(a, b, 4 * settledAt) <= (withB ? this.members[3 * b] : 0)) return true;
    if (!this.exactInF32) this.settleTies(a, b, settledAt);
    return false;
  }

  /** Decides the ties that f32 left, in f64 or else in BigInt. */
  private settleTies(a: number, b: number, settledAt: number): void {
    const { values, bits, words, span } = this;
    const i = 3 * a;
    const j = 3 * b;
    const x = values[i + 1] * values[j + 2] - values[i + 2] * values[j + 1];
    const y = values[i + 2] * values[j] - values[i] * values[j + 2];
    const z = values[i] * values[j + 1] - values[i + 1] * values[j];
    const { rowOf, reversed } = this.arrangement;
    for (let word = 0; word < words; word++) {
      for (let unsure = bits[span + word] & ~bits[settledAt + word]; unsure !== 0; unsure &= unsure - 1) {
        const bit = unsure & -unsure;
        const input = 32 * word + 31 - Math.clz32(bit);
        const row = rowOf[input];
        if (row === a || row === b) continue;
        const value = x * values[3 * row] + y * values[3 * row + 1] + z * values[3 * row + 2];
        const sign = Math.abs(value) > this.error || this.error === 0 ? value : this.exactSign(row, a, b);
        if (sign !== 0) bits[span + word] ^= bit;
        if (sign * (1 - 2 * reversed[input]) > 0) bits[word] |= bit;
      }
    }
  }

  private exactSign(row: number, a: number, b: number): number {
    const { tableau, level } = this;
    tableau.exactTests++;
    const [p, q] = [row, a].map((index) => tableau.integerRow(level, index));
    if (tableau.dimension === 2) return bigSign(p[0] * q[1] - p[1] * q[0]);
    const r = tableau.integerRow(level, b);
    return bigSign(
      p[0] * (q[1] * r[2] - q[2] * r[1]) + p[1] * (q[2] * r[0] - q[0] * r[2]) + p[2] * (q[0] * r[1] - q[1] * r[0]),
    );
  }
}
