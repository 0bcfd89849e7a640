import { InputError, quote } from '../errors.js';
import { suggest } from '../input/fields.js';
import { numberFault } from '../input/numbers.js';
import type { Numeric } from '../types.js';
import {
  ambiguity,
  findDecimalMark,
  isMissing,
  looksNumeric,
  numberIn,
  type DecimalMark,
  type PlacedCell,
} from './cells.js';
import { commonest, isBlank, readDelimited, type Delimited } from './delimited.js';
import { lineError, type Notify } from './text.js';

export interface TableOptions {
  /** Names, or numbers from 0. */
  columns?: readonly string[];
  /** Whether the first row holds names. Needed only if they are numbers. */
  header?: boolean;
  delimiter?: string;
  decimal?: DecimalMark;
}

/** Rows of numbers under named columns, whatever file they came from. */
export interface Grid {
  /** A column with no header is named by its number. */
  names: string[];
  rowCount: number;
  /** The columns that hold numbers, without one of row names. */
  numeric: number[];
  /** One list for each column. A missing cell is undefined if `allowMissing`, and otherwise an error. */
  read(columns: readonly number[], allowMissing: boolean): (Numeric | undefined)[][];
}

const SAMPLE_ROWS = 500;
const ROW_NAMES = /^(|rownames|row\.names|unnamed: 0|\.\.\.1|index|id|row)$/i;

const folded = (name: string): string =>
  name
    .normalize('NFKC')
    .replace(/[\s_]+/g, ' ')
    .trim()
    .toLowerCase();

export function findColumn({ names }: Grid, wanted: string): number {
  const matching = (same: (name: string) => boolean): number[] => [...names.keys()].filter((c) => same(names[c]));
  const exact = matching((name) => name === wanted);
  const found = exact.length > 0 ? exact : matching((name) => folded(name) === folded(wanted));
  if (found.length > 1)
    throw new InputError(`${quote(wanted)} could be column ${found.join(' or ')}; give its number instead`);
  if (found.length === 1) return found[0];
  if (/^\d+$/.test(wanted) && Number(wanted) < names.length) return Number(wanted);
  throw new InputError(`there is no column ${quote(wanted)}; ${suggest(wanted, names)}`);
}

/** Splits the rows that are not blank into those above the data, and the data. */
function findData(file: Delimited, { header, columns = [] }: TableOptions): { above: string[][]; data: number[] } {
  const { rows, lineOf } = file;
  const filled = [...rows.keys()].filter((r) => !isBlank(rows[r]));
  const named = columns.filter((name) => !/^\d+$/.test(name)).map(folded);
  const namesColumns = (row: string[]): boolean =>
    named.length > 0 && named.every((name) => row.some((cell) => folded(cell) === name));
  const isData = (row: string[]): boolean => row.some(looksNumeric) || row.every(isMissing);
  const sample = filled.slice(0, SAMPLE_ROWS).map((r) => rows[r]);
  const width = commonest(sample.filter(isData).map((row) => row.length));
  // A title may hold a number, but is shorter than the rows and starts with a word.
  const isTitle = (row: string[]): boolean => !looksNumeric(row[0]) && !isMissing(row[0]) && row.length < width;

  let first = sample.findIndex(namesColumns) + 1;
  const headed = first > 0;
  while (first < filled.length && (!isData(rows[filled[first]]) || (!headed && isTitle(rows[filled[first]])))) first++;
  const hasNames = headed || filled.slice(0, first).some((r) => rows[r].length >= width - 1);
  const top = rows[filled[first]] ?? [];
  const counts = (cells: string[]): boolean => cells.length > 0 && cells.every((cell, c) => cell === `${c}`);
  if (!hasNames && header !== false) {
    if (header || (top[0] === '' && counts(top.slice(1)))) first++;
    else if (
      counts(top) &&
      !file.commentHeader &&
      (top.length > 2 || sample.some((row) => row.some((cell) => /[.,]/.test(cell))))
    ) {
      throw lineError(
        lineOf(filled[first]),
        `${top.slice(0, 3).join(', ')} could be data or the column numbers that pandas writes; pass --header or --no-header`,
      );
    }
  }
  const above = filled.slice(0, first).map((r) => rows[r]);
  return { above: headed ? above.filter(namesColumns) : above, data: filled.slice(first) };
}

function filledWidth(row: readonly string[]): number {
  return row.findLastIndex((cell) => cell !== '') + 1;
}

/** Of the rows above the data, the last one that names the most columns. `usual` is the data's width. */
function findHeader(
  above: string[][],
  comment: string[] | undefined,
  sample: string[][],
  usual: number,
): string[] | undefined {
  const titles = (row: string[]): number => row.filter((cell) => cell !== '').length;
  const candidates = [...(comment?.length === usual ? [comment] : []), ...above].filter(
    (row) => row.length >= usual - 1,
  );
  const fitting = candidates.filter((row) => filledWidth(row) <= usual);
  const most = fitting.reduce((count, row) => Math.max(count, titles(row)), 0);
  const header = fitting.findLast((row) => titles(row) === most) ?? candidates.at(-1);
  if (header?.length !== usual - 1 || !sample.some((row) => row[usual - 1])) return header;
  // R leaves out the name of its column of row names, which are all different.
  return new Set(sample.map((row) => row[0])).size === sample.length && usual > 2 ? ['', ...header] : undefined;
}

export function readTable(text: string, options: TableOptions, notify: Notify): Grid {
  const file = readDelimited(text, options.delimiter);
  const { rows, lineOf, delimiter } = file;
  const { above, data } = findData(file, options);
  if (data.length === 0) throw new InputError('the table has no rows of numbers');
  const sample = data.slice(0, SAMPLE_ROWS).map((r) => rows[r]);
  const usual = commonest(sample.map((row) => row.length));
  const header = options.header === false ? undefined : findHeader(above, file.commentHeader, sample, usual);

  const widest = data.reduce((most, r) => Math.max(most, Math.min(usual, filledWidth(rows[r]))), 0);
  const width = Math.max(widest, filledWidth(header ?? []));
  const ragged = data.find((r) => rows[r].length < width || filledWidth(rows[r]) > width);
  if (ragged !== undefined)
    throw lineError(lineOf(ragged), `the table has ${width} columns, but this row has ${rows[ragged].length}`);

  const names = Array.from({ length: width }, (_, c) => header?.[c] || `${c}`);
  const isNumeric = (c: number): boolean => {
    const present = sample.map((row) => row[c]).filter((cell) => !isMissing(cell));
    return present.length > 0
      ? 2 * present.filter(looksNumeric).length >= present.length
      : Boolean(header?.[c]) || data.some((r) => rows[r][c] !== '');
  };
  const hasRowNames = header !== undefined && width > 1 && ROW_NAMES.test(header[0]);
  const numeric = [...names.keys()].filter((c) => !(c === 0 && hasRowNames) && isNumeric(c));

  function* marked(columns: readonly number[]): Generator<PlacedCell> {
    for (const r of data)
      for (const c of columns) if (/[.,]/.test(rows[r][c])) yield { cell: rows[r][c], line: () => lineOf(r) };
  }
  const decimalMark = (columns: readonly number[]): DecimalMark => {
    const own = findDecimalMark(marked(columns)) ?? '.';
    if (typeof own === 'string') return own;
    const elsewhere = findDecimalMark(marked(numeric));
    if (typeof elsewhere === 'string') return elsewhere;
    if (own.cell.includes(',') || delimiter === ';') throw ambiguity(own);
    return '.';
  };

  const read: Grid['read'] = (columns, allowMissing) => {
    const mark = options.decimal ?? decimalMark(columns);
    if (mark === ',') notify('numbers were read with a decimal comma');
    return columns.map((c) =>
      data.map((r) => {
        const cell = rows[r][c];
        const value = numberIn(cell, mark);
        if (value === undefined && allowMissing && isMissing(cell)) return undefined;
        const fault = value === undefined ? whyNoNumber(cell, mark) : rangeFault(value);
        if (fault)
          throw lineError(lineOf(r), `in column ${quote(names[c])}, ${cell ? quote(cell) : 'the value'} ${fault}`);
        return value;
      }),
    );
  };
  return { names, rowCount: data.length, numeric, read };
}

function whyNoNumber(cell: string, mark: DecimalMark): string {
  if (isMissing(cell)) return 'is a missing value, and this table needs a number in every cell';
  return looksNumeric(cell) ? `does not have the decimal mark "${mark}" that other cells have` : 'is not a number';
}

/** Only a long number, an exponent or a fraction can be out of range, and checking costs as much as reading. */
function rangeFault(value: Numeric): string | undefined {
  return typeof value === 'string' && (value.length > 100 || /[eE][+-]?\d{4}|\//.test(value))
    ? numberFault(value)
    : undefined;
}
