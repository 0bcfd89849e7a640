// Lays out the cells of a sheet as the rows of a table.
import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { findDecimalMark, looksNumeric, numberIn, type DecimalMark } from '../cells.js';
import type { Delimited } from '../tables/delimited.js';
import type { Notify } from '../text.js';
import type { Sheet } from './sheet.js';

type Cell = string | number;

function lettersOf(column: number): string {
  return (column < 26 ? '' : lettersOf(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

function warnOfUnseen({ hiddenRows, formulas }: Sheet, notify: Notify): void {
  if (hiddenRows > 0) notify(`${hiddenRows} hidden or filtered rows were read with the others`);
  const advice = 'open the workbook and save it again';
  if (formulas.uncomputed > 0)
    notify(`${formulas.uncomputed} formulas have no stored value, and count as missing; ${advice}`);
  // XlsxWriter stores 0 for every formula.
  if (formulas.all > 0 && formulas.zero === formulas.all)
    notify(`all ${formulas.all} formulas have the stored value 0; if no spreadsheet has computed them yet, ${advice}`);
}

/** A cell that spans several rows holds for each of them, as in the outer index of pandas. */
function fillMerges({ rows, merges }: Sheet, cells: Cell[][], placeOfColumn: Map<number, number>): void {
  const placeOfRow = new Map(merges.length > 0 ? rows.map(({ number }, r) => [number, r]) : []);
  for (const { column, first, last } of merges) {
    const top = placeOfRow.get(first);
    const c = placeOfColumn.get(column);
    if (top === undefined || c === undefined || cells[top][c] === '') continue;
    for (let r = top + 1; r < rows.length && rows[r].number <= last && cells[r][c] === ''; r++)
      cells[r][c] = cells[top][c];
  }
}

const isTypedNumber = (cell: Cell): cell is string =>
  typeof cell === 'string' && /\d[.,]\d|^\s*[+-]?,\d/.test(cell) && looksNumeric(cell.trim());

/** The mark that these texts show beyond doubt, if any. */
function sureMark(texts: string[]): DecimalMark | undefined {
  const found = findDecimalMark(texts.map((text) => ({ cell: text.trim(), place: () => '' })));
  return typeof found === 'string' ? found : undefined;
}

/**
 * Numbers that were typed as text have the decimal mark of whoever typed them. This is the mark that each column shows, or
 * else that the columns of numbers show. A note such as "1,5" says nothing of other columns.
 */
function typedMarks(cells: Cell[][], width: number): (DecimalMark | undefined)[] {
  const typed = Array.from({ length: width }, (_, c) => cells.map((row) => row[c]).filter(isTypedNumber));
  const holdsNumbers = (c: number): boolean =>
    2 * cells.filter((row) => looksNumeric(`${row[c]}`.trim())).length > cells.length;
  const common = sureMark(typed.filter((texts, c) => texts.length > 0 && holdsNumbers(c)).flat());
  return typed.map((texts) => (texts.length > 0 ? (sureMark(texts) ?? common) : undefined));
}

/** Empty rows and columns are left out, so a table may stand anywhere on its sheet. */
export function tableOn(sheet: Sheet, given: DecimalMark | undefined, notify: Notify): Delimited {
  const used = new Set<number>();
  for (const { columns } of sheet.rows) for (const column of columns) used.add(column);
  const columns = [...used].sort((a, b) => a - b);
  if (sheet.rows.length * columns.length > LIMITS.tableCells)
    throw new InputError(
      `the sheet has ${sheet.rows.length} rows of ${columns.length} cells; the limit is ${LIMITS.tableCells} cells`,
    );
  warnOfUnseen(sheet, notify);

  const placeOfColumn = new Map(columns.map((column, c) => [column, c]));
  const cells = sheet.rows.map(({ columns: own, values }) => {
    const row = new Array<Cell>(columns.length).fill('');
    values.forEach((value, at) => (row[placeOfColumn.get(own[at])!] = value));
    return row;
  });
  fillMerges(sheet, cells, placeOfColumn);

  const marks = given ? columns.map(() => given) : typedMarks(cells, columns.length);
  if (!given && marks.includes(',')) notify('numbers that were typed as text were read with a decimal comma');
  const doubtful = new Set<string>();
  const withPoint = (cell: Cell, c: number): string => {
    // A number means the shortest decimal that prints it, so the stored 2.1000000000000001 is 2.1.
    const text = `${cell}`.trim();
    if (!isTypedNumber(cell)) return text;
    const mark = marks[c];
    if (mark && numberIn(text, mark) !== undefined)
      return text.replaceAll(mark === ',' ? '.' : ',', '').replace(',', '.');
    if (!mark && text.includes(',')) doubtful.add(text);
    return text;
  };
  const numbers = sheet.rows.map(({ number }) => number);
  return {
    rows: cells.map((row) => row.map(withPoint)),
    written: cells.map((row) => row.map(String)),
    delimiter: ',',
    decimal: '.',
    doubtful,
    summaries: new Set([...sheet.rows.keys()].filter((r) => sheet.rows[r].isSummary)),
    placeOf: (row, c) => (c === undefined ? `row ${numbers[row]}` : `cell ${lettersOf(columns[c])}${numbers[row]}`),
  };
}
