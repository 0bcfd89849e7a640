import { InputError, quote } from '../errors.js';
import { numberFault, readNumber } from '../input/numbers.js';
import { LIMITS } from '../limits.js';
import type { Numeric } from '../types.js';
import { numberIn } from './cells.js';
import { lineError, type Line } from './text.js';

export function numberOn({ number, words }: Line, position: number): Numeric {
  const word = words[position];
  const value = word.includes(',') ? undefined : numberIn(word, '.');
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

/** Entries as a file lists them. Nothing is allocated from a header's word alone. */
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

  /** Repeats add up. With `indices`, only those rows and columns are kept. */
  dense(height: number, width: number, indices?: readonly number[]): Numeric[][] {
    if (height * width > LIMITS.matrixSize ** 2 || height > LIMITS.items) {
      throw new InputError(
        `the matrix is ${height} × ${width}; the limit is ${LIMITS.matrixSize} × ${LIMITS.matrixSize}`,
      );
    }
    const places = indices && new Map(indices.map((index, place) => [index, place]));
    const empty = new Array<Numeric>(width).fill(0);
    const matrix = new Array<Numeric[]>(height).fill(empty);
    this.values.forEach((value, e) => {
      const [i, j] = [this.rows[e], this.columns[e]].map((index) => places?.get(index) ?? index);
      if (matrix[i] === empty) matrix[i] = [...empty];
      matrix[i][j] = sumOf(matrix[i][j], value);
    });
    return matrix;
  }
}
