// Decides which rows of a table are titles, which is the header, and where the data start.
import { needsOption } from '../../errors.js';
import { isMissing, looksNumeric, numberIn } from '../cells.js';
import { commonest, isBlank, type Delimited } from './delimited.js';
import { folded } from '../grid.js';
import type { Notify } from '../text.js';

export interface LayoutOptions {
  /** Names, or numbers from 0. */
  columns?: readonly string[];
  /** Whether the first row holds names. Needed only if they are numbers. */
  header?: boolean;
}

/** Which rows of a table are what, by their indices. */
export interface Layout {
  names?: string[];
  headerRow?: number;
  /** Titles, units and the like. */
  passedOver: number[];
  data: number[];
  /** Whether the header is the column numbers that pandas writes. */
  numbered: boolean;
}

export const SAMPLE_ROWS = 500;
export const ROW_NAMES = /^(|rownames|row\.names|unnamed: 0|\.\.\.1|index|id|row)$/i;
const SPREADSHEET_ERROR = /^#[A-Z/0]+[!?]$/;

export function filledWidth(row: readonly string[]): number {
  return row.findLastIndex((cell) => cell !== '') + 1;
}

/** The number of cells that are not empty. */
const titles = (row: readonly string[]): number => row.filter((cell) => cell !== '').length;
const countsFrom = (first: number, cells: string[]): boolean =>
  cells.length > 0 && cells.every((cell, c) => cell === `${first + c}`);

function areYears(cells: string[]): boolean {
  const steps = cells.slice(1).map((cell, c) => Number(cell) - Number(cells[c]));
  const ordered = steps.every((step) => step > 0) || steps.every((step) => step < 0);
  return cells.length > 0 && ordered && cells.every((cell) => /^(1[89]|2[01])\d\d$/.test(cell));
}

/** Whether a top row's numbers are unlike those under them in most columns: whole among decimals, or far outside. */
function standsOut(top: string[], below: string[][]): boolean {
  const verdicts = top.flatMap((cell, c) => {
    const column = below.map((row) => row[c] ?? '').filter(looksNumeric);
    if (!looksNumeric(cell) || column.length < 2) return [];
    const values = column.map((entry) => Number(numberIn(entry, '.') ?? numberIn(entry, ',')));
    const low = Math.min(...values);
    const high = Math.max(...values);
    const plain = column.filter((entry) => /^[+-]?\d+$/.test(entry)).length;
    return [
      2 * plain < column.length ||
        Math.max(low - Number(cell), Number(cell) - high) > (high - low) / 2 + Math.abs(Number(cell)) / 8,
    ];
  });
  return verdicts.length > 0 && 2 * verdicts.filter(Boolean).length >= verdicts.length;
}

/**
 * Judges a first row that holds numbers. In 'doubt' the user must say what it is. One with a 'faint' likeness to a
 * header is read as data, with a notice. `commented` says that a comment above the table could be its header.
 */
function judgeNumbers(top: string[], below: string[][], commented: boolean): 'header' | 'doubt' | 'faint' | 'data' {
  const numbers = top.filter(looksNumeric);
  const corner = looksNumeric(top[0]) ? undefined : top[0];
  // Two kinds of numbers often name columns: 0, 1, 2 as pandas writes them, and years.
  const pandas = countsFrom(0, numbers) && numbers.length >= filledWidth(top) - 1;
  const years = areYears(numbers);
  const holdsNumbers = (c: number): boolean =>
    below.length > 0 && below.every((row) => looksNumeric(row[c] ?? '') || isMissing(row[c] ?? ''));
  // Among those, one word or an empty corner above a column of numbers shows that the row is a header. Among other
  // numbers it could be a slip, so the words must be in the majority.
  const isHeading = (cell: string, c: number): boolean =>
    !looksNumeric(cell) && (!isMissing(cell) || (c === 0 && cell === '')) && holdsNumbers(c);
  const headings = top.filter(isHeading).length;
  if (headings > (pandas || years ? 0 : numbers.length)) return 'header';
  const labelled = below.length > 0 && below.every((row) => !isMissing(row[0]) && !looksNumeric(row[0]));
  if (corner === '' && labelled) return 'header';
  if (corner !== undefined && ROW_NAMES.test(corner) && (pandas || years)) return 'header';

  if (years && standsOut(top, below)) return 'doubt';
  if (years) return numbers.length > 1 ? 'faint' : 'data';
  // pandas names a lone column 0, but data often starts with 0 too.
  if (pandas && top.length === 1) return below.length > 0 ? 'faint' : 'data';
  if (pandas && commented) return 'faint';
  if (pandas && numbers.length < 2) return standsOut(top, below) ? 'faint' : 'data';
  const hasDecimals = (row: string[]): boolean => row.some((cell) => looksNumeric(cell) && /[.,]/.test(cell));
  if (pandas) return numbers.length > 2 || below.some(hasDecimals) ? 'doubt' : 'faint';
  const rising =
    numbers.length > 1 &&
    numbers.every((cell, c) => /^\d+$/.test(cell) && (c === 0 || Number(cell) > Number(numbers[c - 1])));
  return rising && below.length > 3 && standsOut(top, below) ? 'faint' : 'data';
}

/** Of the rows above the data, the last one that names the most columns. `usual` is the data's width. */
function findHeader(candidates: string[][], usual: number): string[] | undefined {
  const long = candidates.filter((row) => row.length >= usual - 1);
  const fitting = long.filter((row) => filledWidth(row) <= usual);
  const most = fitting.reduce((count, row) => Math.max(count, titles(row)), 0);
  return fitting.findLast((row) => titles(row) === most) ?? long.at(-1);
}

/**
 * R writes no name above its row names. If the header is one short and the first cells all differ, this adds that name.
 */
function withCorner(header: string[] | undefined, sample: string[][], usual: number): string[] | undefined {
  if (header?.length !== usual - 1 || !sample.some((row) => row[usual - 1])) return header;
  return new Set(sample.map((row) => row[0])).size === sample.length && usual > 2 ? ['', ...header] : undefined;
}

/** Whether a row of no numbers, just above the numbers, is an item whose values are missing, and not a heading. */
function isEmptyItem(row: string[], sample: string[][], underNames: boolean): boolean {
  const columns = [...sample[0].keys()];
  const numeric = columns.filter((c) => sample.some((other) => looksNumeric(other[c] ?? '')));
  const cells = numeric.map((c) => row[c] ?? '');
  const labelled = columns.some((c) => !numeric.includes(c) && row[c]);
  if (cells.every((cell) => isMissing(cell) || SPREADSHEET_ERROR.test(cell)))
    return underNames || row.length === columns.length;
  return (
    underNames && labelled && cells.length > 1 && new Set(cells).size === 1 && !/unit|einheit|unidad/i.test(row.join())
  );
}

export function findLayout(file: Delimited, { header, columns = [] }: LayoutOptions, notify: Notify): Layout {
  const { rows, placeOf } = file;
  const filled = [...rows.keys()].filter((r) => !isBlank(rows[r]));
  if (file.declaredNumeric)
    return { names: rows[0], headerRow: 0, passedOver: [], data: filled.slice(1), numbered: false };
  const at = (place: number): string[] => rows[filled[place]];
  const sampleFrom = (place: number): string[][] => filled.slice(place, place + SAMPLE_ROWS).map((r) => rows[r]);
  const named = columns.filter((name) => !/^\d+$/.test(name)).map(folded);
  const namesColumns = (row: string[]): boolean =>
    named.length > 0 && named.every((name) => row.some((cell) => folded(cell) === name));
  const isData = (row: string[]): boolean => row.some(looksNumeric) || row.every(isMissing);
  const width = commonest(
    sampleFrom(0)
      .filter(isData)
      .map((row) => row.length)
      .reverse(),
  );
  // A title may hold a number, but is shorter than the rows and starts with a word. Or it is the table's size.
  // A spreadsheet pads it with empty cells, and then only a full row of names just under it shows what it is.
  const isWord = (cell: string): boolean => !looksNumeric(cell) && !isMissing(cell);
  const isAboveNames = (place: number): boolean =>
    filled.slice(place + 1, place + 4).some((r) => rows[r].length === width && rows[r].every(isWord));
  const isTitle = (place: number, row = at(place)): boolean =>
    row.length < width
      ? isWord(row[0]) || (row.length < 3 && row[0] === `${filled.length - place - 1}` && `${width}` === row.at(-1))
      : isWord(row[0]) &&
        (place === 0 || filledWidth(at(0)) < width) &&
        filledWidth(row) < width &&
        isAboveNames(place);

  // A row that holds all the names in `columns` is the header. The data start at the first row of numbers after it.
  const asked = sampleFrom(0).findIndex(namesColumns);
  let first = asked + 1;
  while (first < filled.length && (!isData(at(first)) || (asked < 0 && isTitle(first)))) first++;
  // Columns of words that are asked for need no numbers beside them.
  if (asked >= 0 && first === filled.length) first = asked + 1;
  const isNames = (row: string[]): boolean =>
    row.length >= width - 1 &&
    !row.every((cell) => looksNumeric(cell)) &&
    (width === 1 || filledWidth(row) > 1 || row.length < width);
  const hasNamesBefore = (place: number): boolean => asked >= 0 || filled.slice(0, place).some((r) => isNames(rows[r]));
  const numbers = sampleFrom(first);
  while (numbers.length > 0 && first > asked + 1 && isEmptyItem(at(first - 1), numbers, hasNamesBefore(first - 1)))
    first--;

  let headerAt = asked;
  if (first < filled.length && (header ?? !file.headerless) && !hasNamesBefore(first)) {
    const verdict = header
      ? 'header'
      : judgeNumbers(at(first), sampleFrom(first + 1), file.commentHeader?.length === width);
    const place = placeOf(filled[first]);
    const shown = at(first).filter(looksNumeric).slice(0, 3).join(', ');
    if (verdict === 'doubt')
      throw needsOption(
        'header',
        `${place}: ${shown} could be data or the names of the columns`,
        'pass --header or --no-header',
      );
    if (verdict === 'faint') notify(`${place} (${shown}) was read as data; pass --header if it names the columns`);
    if (verdict === 'header' && !header)
      notify(`${place} (${shown}) was read as the names of the columns; pass --no-header if it is data`);
    if (verdict === 'header') {
      headerAt = first;
      first++;
    }
  }

  const sample = sampleFrom(first);
  const usual = commonest(sample.map((row) => row.length));
  const above = filled.slice(0, first);
  const comment = file.commentHeader?.length === usual ? [file.commentHeader] : [];
  const candidates = [...comment, ...above.map((r) => rows[r]).filter((row) => !row.every(looksNumeric))];
  const found = header === false ? undefined : headerAt >= 0 ? at(headerAt) : findHeader(candidates, usual);
  const names = withCorner(found, sample, usual);
  const headerRow = names && above.find((r) => rows[r] === found);
  const numbered = names !== undefined && countsFrom(0, names.slice(1));
  return { names, headerRow, passedOver: above.filter((r) => r !== headerRow), data: filled.slice(first), numbered };
}
