// Writes the sign vectors of a listing on the CPU. A hyperplane through a vertex takes its side from the first basis
// row that it depends on, and is said to follow that row. Who follows whom is worked out once for each plane and each
// line.
import { PlaneClassifier } from './classify-cpu.js';
import { copies, signMask, wordCount, type Reduced } from '../reduce.js';
import type { Tableau } from '../tableau.js';

// The places of the vectors in the classifier's memory, after its own two. Each has a bit for every input hyperplane.
/** The hyperplanes that have sides, which are all but the zero ones. */
const MASK = 2;
/** Those that are zero or contain the current line. */
const ON_LINE = 3;
/** Those that are positive at the line's end, where it meets row 0. */
const AT_END = 4;
/** Those that are zero or contain the current plane. */
const ON_PLANE = 5;
/**
 * Two vectors for each basis row from 2 on: the followers that take the same side as it, and then all its followers.
 */
const FOLLOWERS = 6;

/** Writes the packed sign vectors of the chambers at a vertex, given the side of each basis row. */
export class SignWriter {
  private readonly classifier: PlaneClassifier;
  private readonly words: number;
  private readonly span: number;
  private readonly copies: number;
  private readonly mask: Uint32Array;
  /** The serial number of the tableau's level that the classifier holds. */
  private plane = -1;
  private pivot = 0;
  private length = 0;

  constructor(
    private readonly tableau: Tableau,
    private readonly arrangement: Reduced,
  ) {
    this.words = wordCount(arrangement.rowOf.length);
    this.classifier = new PlaneClassifier(tableau, arrangement, 2 * tableau.dimension);
    this.span = this.classifier.span;
    this.copies = copies(arrangement);
    this.mask = signMask(arrangement);
  }

  begin(): void {
    const { classifier } = this;
    this.length = 0;
    this.plane = -1;
    classifier.reserve(0);
    classifier.bits.fill(0, 0, classifier.outputAt);
    classifier.bits.set(this.mask, MASK * this.span);
    classifier.run.setOutput(4 * MASK * this.span, this.tableau.dimension, this.copies);
  }

  end(): Uint32Array {
    const { bits, outputAt } = this.classifier;
    return new Uint32Array(bits.buffer, 4 * outputAt, this.length).slice();
  }

  /** Returns true only if no other row passes through the line's end, where it meets row 0. */
  startLine(): boolean {
    const { tableau, classifier, words, span } = this;
    const { dimension } = tableau;
    const { rowOf, reversed } = this.arrangement;
    const level = Math.max(0, dimension - 3);
    if (this.plane !== tableau.levels[level].serial) this.startPlane(level);
    const pivot = dimension > 2 ? tableau.basis[2] : tableau.rows.length;
    this.pivot = pivot;
    const isEndAlone = classifier.classify(0, pivot, ON_PLANE * span, true);
    const { bits } = classifier;
    const column = tableau.levels[dimension - 2].pivotColumn;
    for (let word = 0; word < words; word++) {
      const onPlane = bits[ON_PLANE * span + word];
      let follows = 0;
      let agrees = 0;
      // A row through the line's end either meets the line only there, or contains it and is a multiple of the pivot.
      for (let tied = dimension > 2 ? bits[span + word] & ~onPlane : 0; tied !== 0; tied &= tied - 1) {
        const bit = tied & -tied;
        const input = 32 * word + 31 - Math.clz32(bit);
        const row = rowOf[input];
        if (row !== pivot && (row === 0 || !tableau.isOnLine(row))) continue;
        follows |= bit;
        const agreement = row === pivot ? 1 : tableau.sign(level, pivot, column) * tableau.sign(level, row, column);
        if (agreement * (1 - 2 * reversed[input]) > 0) agrees |= bit;
      }
      bits[AT_END * span + word] = bits[word];
      bits[ON_LINE * span + word] = onPlane | follows;
      if (dimension === 2) continue;
      bits[FOLLOWERS * span + word] = agrees;
      bits[(FOLLOWERS + 1) * span + word] = follows;
    }
    return isEndAlone;
  }

  /** Moves to the vertex where the line meets this row. Returns true only if no other hyperplane crosses the line there. */
  startVertex(row: number): boolean {
    return this.classifier.classify(row, this.pivot, ON_LINE * this.span, false);
  }

  /** Writes a chamber at the current vertex. Bit k of `negatives` is set if it is on the negative side of basis row k. */
  write(row: number, negatives: number): void {
    this.classifier.run.write(this.reserve(1), row, negatives);
    this.length += this.copies * this.words;
  }

  /** The `negatives` of the one chamber at the current vertex, given its row's entry of the ordinary volumes. */
  ordinarySides(volumes: number): number {
    return this.classifier.run.ordinarySides(volumes);
  }

  /**
   * Writes the chambers of the rows from `low` on, for as long as they are ordinary and alone at their vertices. Returns
   * the first row that it did not write.
   */
  writeOrdinary(low: number, high: number, volumes: Int32Array): number {
    const outAt = this.reserve(high + 1 - low);
    const { bits, rowWordsAt, run } = this.classifier;
    for (let row = low; row <= high; row++) bits[rowWordsAt + row] = volumes[row];
    const reached = run.writeOrdinary(outAt, low, high, this.pivot, 4 * rowWordsAt);
    this.length += (reached - low) * this.copies * this.words;
    return reached;
  }

  /** Makes room for this many more chambers, and returns the address of the first. */
  private reserve(count: number): number {
    const { classifier } = this;
    const needed = this.length + count * this.copies * this.words;
    if (classifier.outputAt + needed + 4 > classifier.bits.length) classifier.reserve(needed);
    return 4 * (classifier.outputAt + this.length);
  }

  private startPlane(level: number): void {
    const { tableau, words, span } = this;
    const { rowOf, reversed } = this.arrangement;
    const { bits } = this.classifier;
    this.plane = tableau.levels[level].serial;
    this.classifier.load();
    bits.fill(0, FOLLOWERS * span, (FOLLOWERS + 2 * (tableau.dimension - 2)) * span);
    for (let word = 0; word < words; word++) bits[ON_PLANE * span + word] = ~this.mask[word];
    for (let i = 0; i < rowOf.length; i++) {
      const row = rowOf[i];
      if (row < 0 || tableau.vanishedAt[row] > level) continue;
      const k = tableau.dimension - tableau.vanishedAt[row];
      const sign = row === tableau.basis[k] ? 1 : tableau.sign(tableau.vanishedAt[row], row, k);
      const at = (FOLLOWERS + 2 * (k - 2)) * span + (i >>> 5);
      bits[ON_PLANE * span + (i >>> 5)] |= 1 << i;
      bits[at + span] |= 1 << i;
      if (sign * (1 - 2 * reversed[i]) > 0) bits[at] |= 1 << i;
    }
  }
}
