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
  /** For each row, an input hyperplane that lies on it. */
  private readonly inputOf: Int32Array;
  /** The serial number of the tableau's level that the classifier holds. */
  private plane = -1;
  private pivot = 0;
  /** −1 if the classifier found the sides at the opposite of the current vertex, and otherwise 0. */
  private flip = 0;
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
    this.inputOf = new Int32Array(tableau.rows.length);
    arrangement.rowOf.forEach((row, i) => {
      if (row >= 0) this.inputOf[row] = i;
    });
  }

  begin(): void {
    const { classifier } = this;
    this.length = 0;
    this.plane = -1;
    classifier.reserve(0);
    classifier.bits.fill(0, 0, classifier.outputAt);
    classifier.bits.set(this.mask, MASK * this.span);
  }

  end(): Uint32Array {
    const { bits, outputAt } = this.classifier;
    return new Uint32Array(bits.buffer, 4 * outputAt, this.length).slice();
  }

  startLine(): void {
    const { tableau, classifier, words, span } = this;
    const { dimension } = tableau;
    const { rowOf, reversed } = this.arrangement;
    const level = Math.max(0, dimension - 3);
    if (this.plane !== tableau.levels[level].serial) this.startPlane(level);
    const pivot = dimension > 2 ? tableau.basis[2] : tableau.rows.length;
    this.pivot = pivot;
    classifier.classify(0, pivot, ON_PLANE * span, true);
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
  }

  /** Prepares for `count` chambers at the vertex where the line meets this row. */
  startVertex(row: number, count: number): void {
    const { classifier, span } = this;
    const needed = this.length + count * this.copies * this.words;
    if (classifier.outputAt + needed + 4 > classifier.bits.length) classifier.reserve(needed);
    classifier.classify(row, this.pivot, ON_LINE * span, false);
    // det(row, 0, pivot) is the opposite of row 0's value at the vertex, which must come out positive.
    const input = this.inputOf[row];
    this.flip =
      -(((classifier.bits[AT_END * span + (input >>> 5)] >>> input) & 1) ^ this.arrangement.reversed[input]) | 0;
  }

  /** Bit k of `negatives` is set if the chamber is on the negative side of basis row k. */
  write(negatives: number): void {
    const { classifier, words, span } = this;
    const outAt = 4 * (classifier.outputAt + this.length);
    classifier.run.write(
      outAt,
      words,
      4 * span,
      4 * MASK * span,
      this.tableau.dimension,
      this.copies,
      this.flip,
      negatives,
    );
    this.length += this.copies * words;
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
