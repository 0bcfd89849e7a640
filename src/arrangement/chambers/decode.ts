// Turns packed sign vectors into what users ask for: text, points inside the chambers, and vertices of zonotopes.
import { Rational } from '../../exact/rational.js';
import type { Chamber, ChamberBatch } from '../../types.js';
import type { Found } from './enumerate.js';
import { copies, wordCount, type Generators, type Reduced } from '../reduce.js';
import { inputCoordinates, interiorPoint } from './witness.js';

const [PLUS, MINUS, ZERO] = [...'+-0'].map((symbol) => symbol.charCodeAt(0));

/** The four symbols of each nibble, as one little-endian word. */
const NIBBLES = Uint32Array.from({ length: 16 }, (_, bits) =>
  [0, 1, 2, 3].reduce((word, bit) => word | (((bits >> bit) & 1 ? PLUS : MINUS) << (8 * bit)), 0),
);

/** Text is made this much at a time. */
const TEXT_BYTES = 2 ** 18;

export class Decoder {
  private readonly words: number;
  private readonly zeros: number[];
  /** For each row, an input hyperplane that lies on it. */
  private readonly inputOf: Int32Array;

  constructor(private readonly arrangement: Reduced) {
    this.words = wordCount(arrangement.rowOf.length);
    this.zeros = [];
    this.inputOf = new Int32Array(arrangement.rows.length);
    arrangement.rowOf.forEach((row, i) => {
      if (row < 0) this.zeros.push(i);
      else this.inputOf[row] = i;
    });
  }

  batch({ count, signs }: Found): ChamberBatch {
    return { count: count * copies(this.arrangement), signs: signs!, words: this.words };
  }

  /** The chambers as ASCII, each between `before` and `after`. */
  *text(found: Found, before: string, after: string): Generator<Uint8Array> {
    const { count, signs, words } = this.batch(found);
    const symbols = this.arrangement.rowOf.length;
    const [opening, closing] = [before, after].map((part) => new TextEncoder().encode(part));
    const width = opening.length + symbols + closing.length;
    const step = Math.ceil(TEXT_BYTES / Math.max(width, 1));
    for (let first = 0; first < count; first += step) {
      const chambers = Math.min(step, count - first);
      // Symbols are written four at a time, so up to three too many. The text that follows overwrites them.
      const bytes = new Uint8Array(chambers * width + 3);
      const view = new DataView(bytes.buffer);
      for (let c = 0; c < chambers; c++) {
        const start = c * width + opening.length;
        const source = (first + c) * words;
        for (let i = 0; i < opening.length; i++) bytes[c * width + i] = opening[i];
        for (let i = 0; i < symbols; i += 4)
          view.setUint32(start + i, NIBBLES[(signs[source + (i >>> 5)] >>> i) & 15], true);
        for (const zero of this.zeros) bytes[start + zero] = ZERO;
        for (let i = 0; i < closing.length; i++) bytes[start + symbols + i] = closing[i];
      }
      yield bytes.subarray(0, chambers * width);
    }
  }

  *chambers(found: Found, withWitness: boolean): Generator<Chamber> {
    const witnesses = withWitness ? this.witnesses(found) : undefined;
    for (const bytes of this.text(found, '', '\n')) {
      for (const signs of new TextDecoder().decode(bytes.subarray(0, -1)).split('\n')) {
        yield witnesses ? { signs, witness: witnesses.next().value! } : { signs };
      }
    }
  }

  private *witnesses({ count, signs, bases }: Found): Generator<string[], undefined> {
    const { arrangement, inputOf } = this;
    const { rank, reversed } = arrangement;
    for (let c = 0; c < count; c++) {
      const bit = (i: number): number => (signs![c * copies(arrangement) * this.words + (i >>> 5)] >>> i) & 1;
      const isPositive = (row: number): boolean => row === 0 || bit(inputOf[row]) !== reversed[inputOf[row]];
      const point = interiorPoint(arrangement, bases!.subarray(c * rank, (c + 1) * rank), isPositive);
      yield inputCoordinates(arrangement, point);
      if (copies(arrangement) > 1)
        yield inputCoordinates(
          arrangement,
          point.map((entry) => -entry),
        );
    }
  }
}

/**
 * Gives the vertex Σ signs[i] · generators[i] of each chamber in turn. A chamber is usually close to the last one or
 * to its opposite. So each is first turned to be positive on one fixed generator, and only the changes are added.
 */
export function vertexFinder({ rows, dimension, denominator, centre }: Generators): (signs: string) => string[] {
  const sum = new Array<bigint>(dimension).fill(0n);
  const current = new Int8Array(rows.length);
  const sideOf = (signs: string, i: number): number => (signs[i] === '+' ? 1 : signs[i] === '-' ? -1 : 0);
  const anchor = rows.findIndex((row) => row.some((entry) => entry !== 0n));
  return (signs) => {
    const facing = sideOf(signs, anchor) || 1;
    rows.forEach((row, i) => {
      const change = facing * sideOf(signs, i) - current[i];
      current[i] += change;
      if (change !== 0) row.forEach((entry, c) => (sum[c] += BigInt(change) * entry));
    });
    return sum.map((entry, c) =>
      Rational.of((facing < 0 ? -entry : entry) + (centre?.[c] ?? 0n), denominator).toString(),
    );
  };
}
