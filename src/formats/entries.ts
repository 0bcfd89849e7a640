// What the readers of files that list a matrix entry by entry share: checks of a line, and the store of entries.
import { InputError, quote } from '../errors.js';
import { numberFault, readNumber } from '../input/numbers.js';
import { LIMITS } from '../limits.js';
import { rowsOnDemand } from '../objectives/matrix/read.js';
import type { MatrixObjective, Numeric } from '../types.js';
import { plainNumberIn } from './cells.js';
import { numberGrid, type Grid } from './grid.js';
import { lineError, type Line } from './text.js';

export function numberOn({ number, words }: Line, position: number): Numeric {
  const word = words[position];
  const value = word.includes(',') ? undefined : plainNumberIn(word, '.');
  const fault = value === undefined ? 'is not a number' : numberFault(value);
  if (fault) throw lineError(number, `${quote(word)} ${fault}`);
  return value!;
}

export function wholeOn(
  { number, words }: Line,
  position: number,
  what: string,
  least = 0,
  most = Number.MAX_SAFE_INTEGER,
): number {
  const word = words[position] ?? '';
  if (/^\+?\d+$/.test(word) && Number(word) >= least && Number(word) <= most) return Number(word);
  const range = most < Number.MAX_SAFE_INTEGER ? ` from ${least} to ${most}` : '';
  throw lineError(number, `${what} must be a whole number${range}, not ${quote(word)}`);
}

export function requireWords(line: Line, count: number, layout: string): void {
  if (line.words.length !== count)
    throw lineError(line.number, `expected ${layout}, but found ${quote(line.words.join(' '))}`);
}

export function requireCount(claimed: number, found: number, what: string, headerLine: number): void {
  if (claimed !== found) throw lineError(headerLine, `the header claims ${claimed} ${what}, but the file has ${found}`);
}

export function sumOf(a: Numeric, b: Numeric): Numeric {
  if (a === 0) return b;
  return readNumber(a, 'an entry').add(readNumber(b, 'an entry')).toString();
}

export function timesOf(value: Numeric, factor: number): Numeric {
  if (typeof value === 'number' && Number.isSafeInteger(value * factor) && Number.isInteger(value))
    return value * factor;
  return readNumber(value, 'an entry').multiply(BigInt(factor)).toString();
}

/** A matrix of over SMALL_MATRIX rows is kept as its entries if they fill at most SPARSE_SHARE of its cells. */
const SMALL_MATRIX = 100;
const SPARSE_SHARE = 1 / 8;

/**
 * Entries as a file lists them. Memory grows with the entries that are there, and not with the size that a header
 * claims.
 */
export class Entries {
  private readonly rows: number[] = [];
  private readonly columns: number[] = [];
  private readonly values: Numeric[] = [];

  add(row: number, column: number, value: Numeric): void {
    this.rows.push(row);
    this.columns.push(column);
    this.values.push(value);
  }

  /** The indices that occur, in order. */
  used(): number[] {
    const indices = new Set(this.rows);
    for (const column of this.columns) indices.add(column);
    return [...indices].sort((a, b) => a - b);
  }

  /** Moves the diagonal out, as the linear term of a matrix of this size. */
  takeDiagonal(size: number): Numeric[] {
    const linear = new Array<Numeric>(size).fill(0);
    this.rows.forEach((i, e) => {
      if (i === this.columns[e]) {
        linear[i] = sumOf(linear[i], this.values[e]);
        this.values[e] = 0;
      }
    });
    return linear;
  }

  /** Replaces each index by its place in this list. */
  renumber(indices: readonly number[]): void {
    const places = new Map(indices.map((index, place) => [index, place]));
    for (const list of [this.rows, this.columns]) list.forEach((index, e) => (list[e] = places.get(index)!));
  }

  /** The key `q` of a matrix problem. Repeated entries add up, and a sparse matrix is not written out in full. */
  square(size: number): MatrixObjective['q'] {
    if (size > LIMITS.sparseSize)
      throw new InputError(`the matrix has ${size} rows; the limit is ${LIMITS.sparseSize}`);
    const dense = (): Numeric[][] => this.lines(this.rows, this.columns, [...new Array(size).keys()], size);
    if (size <= SMALL_MATRIX || (size <= LIMITS.matrixSize && this.values.length > SPARSE_SHARE * size * size))
      return dense();
    const sparse = { size, entries: this.values.map((value, e) => [this.rows[e], this.columns[e], value] as const) };
    return size > LIMITS.matrixSize ? (sparse as unknown as MatrixObjective['q']) : rowsOnDemand(sparse, dense);
  }

  grid(height: number, width: number, transpose: boolean): Grid {
    const [rows, columns] = transpose ? [this.columns, this.rows] : [this.rows, this.columns];
    const [rowCount, columnCount] = transpose ? [width, height] : [height, width];
    // This throws the error that a square matrix is too large.
    if (height === width && height > LIMITS.sparseSize) this.square(height);
    const grid = numberGrid(rowCount, columnCount, (wanted) => this.lines(columns, rows, wanted, rowCount));
    return { ...grid, square: () => this.square(height) };
  }

  /**
   * The wanted rows in full, if `across` has each entry's row and `along` its column. The other way round gives
   * columns.
   */
  private lines(across: number[], along: number[], wanted: readonly number[], length: number): Numeric[][] {
    if (wanted.length * length > LIMITS.matrixSize ** 2) {
      throw new InputError(
        `${wanted.length} × ${length} numbers are too many to hold in full; the limit is ${LIMITS.matrixSize} × ${LIMITS.matrixSize}`,
      );
    }
    const lines = new Map(wanted.map((index) => [index, new Array<Numeric>(length).fill(0)]));
    this.values.forEach((value, e) => {
      const line = lines.get(across[e]);
      if (line) line[along[e]] = sumOf(line[along[e]], value);
    });
    return wanted.map((index) => lines.get(index)!);
  }
}
