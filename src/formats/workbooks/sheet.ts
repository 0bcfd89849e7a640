// Reads the cells of one sheet of a workbook.
import { InputError, quote } from '../../errors.js';
import type { ZipEntry } from '../arrays/zip.js';
import { spellDate } from './dates.js';
import { RichText, walk, type Attributes } from './xml.js';

/** What the sheets of a workbook share. */
export interface Shared {
  strings: string[];
  isDateStyle: boolean[];
  countsFrom1904: boolean;
}

interface Row {
  /** From 1, as a spreadsheet shows it. */
  number: number;
  /** The columns that hold something, from 0, and what they hold. */
  columns: number[];
  values: (string | number)[];
  /** Whether some formula sums up its own column, and no number was typed beside it. */
  isSummary: boolean;
}

/** A cell that is merged with those under it, down to the row `last`. */
interface Merge {
  column: number;
  first: number;
  last: number;
}

/** Only rows that hold something are kept. */
export interface Sheet {
  rows: Row[];
  merges: Merge[];
  hiddenRows: number;
  /** How many there are, how many have no stored value, and how many have the stored value 0. */
  formulas: { all: number; uncomputed: number; zero: number };
}

/** SUM(B2:B9) and its kin, or the SUBTOTAL of a named column, which is in the total row of an Excel table. */
const COLUMN_SUMMARY =
  /^(?:SUM|AVERAGE|MEDIAN|MIN|MAX|COUNT|SUBTOTAL|(?:_xlfn\.)?(?:STDEV|VAR)[.A-Z]*)\((?:\d+, ?\w*\[[^@]*\]|(?:\d+, ?)?\$?([A-Z]+)\$?\d+:\$?\1\$?\d+)\)$/;
const VERTICAL_RANGE = /^([A-Z]+)(\d+):\1(\d+)$/;

function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; at < 3 && reference[at] >= 'A'; at++) column = 26 * column + parseInt(reference[at], 36) - 9;
  return column - 1;
}

function sumsUp(formula: string, column: number): boolean {
  const found = COLUMN_SUMMARY.exec(formula);
  return found !== null && (found[1] === undefined || columnOf(found[1]) === column);
}

function valueOf({ t: type = 'n', s: style, r: place }: Attributes, stored: string, shared: Shared): string | number {
  if (type === 'b') return stored === '1' || stored === 'true' ? 'TRUE' : 'FALSE';
  if (type !== 'n' && type !== 's') return stored;
  const number = Number(stored);
  if (type === 's' ? !(number in shared.strings) : !Number.isFinite(number))
    throw new InputError(`the workbook is damaged: cell ${quote(place ?? '?')} holds ${quote(stored)}`);
  if (type === 's') return shared.strings[number];
  return (shared.isDateStyle[Number(style ?? 0)] && spellDate(number, shared.countsFrom1904)) || number;
}

export function readSheet(part: ZipEntry, shared: Shared): Sheet {
  const formulas = { all: 0, uncomputed: 0, zero: 0 };
  const sheet: Sheet = { rows: [], merges: [], hiddenRows: 0, formulas };
  const inline = new RichText();
  let row: Row = { number: 0, columns: [], values: [], isSummary: false };
  let isHidden = false;
  let hasTypedNumber = false;
  let cell: { attributes: Attributes; column: number; stored: string; formula?: string } = {
    attributes: {},
    column: -1,
    stored: '',
  };

  const endCell = (): void => {
    const { attributes, column, formula } = cell;
    const stored = cell.stored + inline.take();
    const value = stored === '' ? '' : valueOf(attributes, stored, shared);
    if (formula === undefined) hasTypedNumber ||= typeof value === 'number';
    else if (sumsUp(formula, column)) row.isSummary = true;
    else {
      formulas.all++;
      if (stored === '' && attributes.t !== 'str') formulas.uncomputed++;
      if (value === 0) formulas.zero++;
    }
    if (value === '') return;
    row.columns.push(column);
    row.values.push(value);
  };
  const endRow = (): void => {
    if (row.values.length === 0) return;
    row.isSummary &&= !hasTypedNumber;
    sheet.rows.push(row);
    sheet.hiddenRows += Number(isHidden);
  };
  walk(part, {
    // A row or a cell that gives no place follows the last.
    open(element, attributes) {
      if (element === 'c') {
        const own = attributes();
        cell = { attributes: own, column: own.r ? columnOf(own.r) : cell.column + 1, stored: '' };
      } else if (element === 'row') {
        const { r, hidden } = attributes();
        row = { number: Number(r ?? row.number + 1), columns: [], values: [], isSummary: false };
        isHidden = hidden === '1' || hidden === 'true';
        hasTypedNumber = false;
        cell.column = -1;
      } else if (element === 'mergeCell') {
        const [, letters, first, last] = VERTICAL_RANGE.exec(attributes().ref ?? '') ?? [];
        if (letters) sheet.merges.push({ column: columnOf(letters), first: Number(first), last: Number(last) });
      } else inline.open(element);
    },
    close(element, text) {
      if (element === 'v') cell.stored = text;
      else if (element === 'f') cell.formula = text;
      else if (element === 'c') endCell();
      else if (element === 'row') endRow();
      else inline.close(element, text);
    },
  });
  return sheet;
}
