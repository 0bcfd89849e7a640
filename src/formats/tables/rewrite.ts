// Writes a table again as CSV, with new columns after its own. Lines that are CSV already are copied as they stand.
import { quote } from '../../errors.js';
import type { DecimalMark } from '../cells.js';
import { LINE_END, withoutMarks, type Decoded, type Notify } from '../text.js';
import { isBlank, split, type Delimited } from './delimited.js';

export interface NewColumn {
  name: string;
  /** By the number of the data row. */
  cell(row: number): string | number | undefined;
}

/** A table as it was read. `data` and `headerRow` are places among the file's rows. */
export interface ReadTable {
  file: Delimited;
  names: string[];
  data: number[];
  headerRow?: number;
  decimal: DecimalMark;
  isTransposed: boolean;
}

const FORMULA = /^[=+\-@\t\r]/;
const NUMBER = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;
const LINES_PER_PIECE = 8192;

const runsAsFormula = (text: string): boolean => FORMULA.test(text.trimStart()) && !NUMBER.test(text.trim());

function csvCell(text: string, delimiter: string): string {
  return text.includes(delimiter) || /["\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A spreadsheet shows a text that starts with an apostrophe as it is. */
function spelt(value: string | number | undefined, decimal: DecimalMark): string {
  if (typeof value === 'number') return decimal === '.' ? `${value}` : `${value}`.replace('.', decimal);
  return value !== undefined && runsAsFormula(value) ? `'${value}` : (value ?? '');
}

/** A name that the table has already gets a number after it. */
function freeName(name: string, taken: readonly string[], notify: Notify): string {
  const isTaken = (own: string): boolean => taken.some((other) => other.toLowerCase() === own);
  let free = name;
  for (let number = 2; isTaken(free); number++) free = `${name}_${number}`;
  if (free !== name) notify(`the table has a column ${quote(name)} already, so the new one is ${quote(free)}`);
  return free;
}

/** The text of each row, and its line end. */
function* recordsOf(text: string, breaks: Map<number, number>): Generator<[record: string, end: string]> {
  const ends = new RegExp(LINE_END);
  for (let row = 0, start = 0; start < text.length; row++) {
    let end = ends.exec(text);
    for (let left = breaks.get(row) ?? 0; left > 0 && end; left--) end = ends.exec(text);
    yield [text.slice(start, end?.index), end?.[0] ?? ''];
    start = end ? ends.lastIndex : text.length;
  }
}

class Rewriter {
  private readonly newNames: string[];
  /** Rows that end in empty cells may be longer than the table, and the new columns go after those. */
  private readonly width: number;
  private nextData = 0;
  private hasWarned = false;

  constructor(
    private readonly table: ReadTable,
    private readonly added: readonly NewColumn[],
    private readonly notify: Notify,
  ) {
    const { file, names, data, headerRow } = table;
    this.newNames = added.map(({ name }) => freeName(name, names, notify));
    const rows = headerRow === undefined ? data : [headerRow, ...data];
    this.width = rows.reduce((most, r) => Math.max(most, file.rows[r].length), names.length);
  }

  /** A semicolon stays, since that is CSV wherever the decimal mark is a comma. */
  *fromText(text: string): Generator<string> {
    const { file, data, headerRow } = this.table;
    const delimiter = file.delimiter === ';' ? ';' : ',';
    let lastEnd = '\n';
    let r = 0;
    for (const [record, end] of recordsOf(withoutMarks(text), file.breaks!)) {
      lastEnd = end || lastEnd;
      if (r === data[0] && headerRow === undefined) yield this.line(this.madeHeader(), delimiter) + lastEnd;
      const isCopied = delimiter === file.delimiter || !file.rows[r].some((cell) => cell !== '');
      const own = isCopied ? record : this.line(split(record, file.delimiter).rows[0], delimiter);
      const rest = this.cellsAfter(r);
      // Excel's line sep=| would name a delimiter that is no longer there.
      if (r > 0 || delimiter === file.delimiter || !/^"?sep=."?$/i.test(record))
        yield (rest.length > 0 ? own + delimiter + this.line(rest, delimiter) : own) + lastEnd;
      r++;
    }
  }

  *fromCells(): Generator<string> {
    const { file, data, headerRow, isTransposed } = this.table;
    const completed = function* (this: Rewriter): Generator<string[]> {
      for (const [r, cells] of (file.written ?? file.rows).entries()) {
        if (r === data[0] && headerRow === undefined) yield this.madeHeader();
        this.warnOfFormula(cells);
        yield [...cells, ...this.cellsAfter(r)];
      }
    };
    const rows = completed.call(this);
    for (const cells of isTransposed ? turned([...rows]) : rows) yield `${this.line(cells, ',')}\n`;
  }

  /** The cells that follow the file's own in one row. It must be called for each row in turn. */
  private cellsAfter(r: number): string[] {
    const { file, names, data, headerRow, decimal } = this.table;
    const row = file.rows[r];
    const padding = (length: number): string[] => new Array<string>(this.width - length).fill('');
    // R writes no name above its row names, and its header stays that one cell short.
    if (r === headerRow) return [...padding(Math.max(row.length, names.length)), ...this.newNames];
    if (r !== data[this.nextData]) {
      const isFull = row.length === this.width && (row.length > 1 || !isBlank(row));
      return isFull ? this.added.map(() => '') : [];
    }
    const cells = padding(row.length);
    for (const { cell } of this.added) cells.push(spelt(cell(this.nextData), decimal));
    this.nextData++;
    return cells;
  }

  /** For a table whose names are in a comment, or that has none. */
  private madeHeader(): string[] {
    const { names } = this.table;
    return [...Array.from({ length: this.width }, (_, c) => spelt(names[c], '.')), ...this.newNames];
  }

  private line(cells: readonly string[], delimiter: string): string {
    return cells.map((cell) => csvCell(cell, delimiter)).join(delimiter);
  }

  /** In a workbook such a cell was marked as text, and CSV has no way to say so. */
  private warnOfFormula(cells: readonly string[]): void {
    const cell = this.hasWarned ? undefined : cells.find((own) => own.length > 1 && runsAsFormula(own));
    if (cell === undefined) return;
    this.hasWarned = true;
    this.notify(
      `the cell ${quote(cell)} is written as it is; a spreadsheet that opens the CSV may take it for a formula`,
    );
  }
}

function turned(rows: string[][]): string[][] {
  const width = rows.reduce((most, { length }) => Math.max(most, length), 0);
  return Array.from({ length: width }, (_, c) => rows.map((row) => row[c] ?? ''));
}

/**
 * The CSV in pieces. `original` is the file's text, if it has one. Unless that was plain UTF-8, the result starts with a
 * byte-order mark, without which Excel would take it for the computer's own code page.
 */
export function* rewritten(
  table: ReadTable,
  added: readonly NewColumn[],
  original: Decoded | undefined,
  notify: Notify,
): Generator<string> {
  const { file } = table;
  const rewriter = new Rewriter(table, added, notify);
  const hasAccents = (): boolean => file.rows.some((row) => row.some((cell) => /[^ -~\s]/.test(cell)));
  let lines = (original ? !original.isPlain : hasAccents()) ? ['\ufeff'] : [];
  for (const line of original && file.breaks ? rewriter.fromText(original.text) : rewriter.fromCells()) {
    if (lines.push(line) < LINES_PER_PIECE) continue;
    yield lines.join('');
    lines = [];
  }
  yield lines.join('');
}
