// Splits delimited text, such as CSV, into rows of cells, and finds the delimiter if none is given.
import Papa from 'papaparse';
import { InputError, listed } from '../../errors.js';
import { looksNumeric, type DecimalMark } from '../cells.js';
import { lineError, type Notify } from '../text.js';

/** A blank stands for any run of white space. */
const DELIMITERS = ['\t', ';', '|', ',', ' '];
const SAMPLE_LINES = 200;
const SAMPLE_LENGTH = 2 ** 18;
/** A row may start with a spreadsheet's error, such as #DIV/0!, or a label such as #7. Neither is a comment. */
const FIRST_ROW = /^[ \t]*([^#\s]|#(N\/A|[A-Z/0]+[!?]|\d))/m;
const LATER_COMMENT = /^[ \t]*#+( .*)?$/gm;
const SPACED_CELL = /"((?:[^"]|"")*)"|[^ \t]+/g;

export function split(text: string, delimiter: string): { rows: string[][]; unclosed?: number } {
  if (delimiter === ' ') {
    const cells = (line: string): string[] =>
      Array.from(line.matchAll(SPACED_CELL), (match) => match[1]?.replaceAll('""', '"') ?? match[0]);
    return { rows: text.split('\n').map((line) => (line.includes('"') ? cells(line) : line.trim().split(/[ \t]+/))) };
  }
  const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: '\n' });
  return { rows: data, unclosed: errors.find(({ code }) => code === 'MissingQuotes')?.row };
}

/** A cell without the spaces around it, or the quotes that those spaces hid from the parser. */
function clean(cell: string): string {
  const trimmed = cell.trim();
  return trimmed.length > 1 && trimmed[0] === '"' && trimmed.endsWith('"') ? trimmed.slice(1, -1).trim() : trimmed;
}

export function isBlank(row: readonly string[]): boolean {
  return row.every((cell) => cell === '');
}

export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [0, 0])[0];
}

/** The delimiter that gives the most rows of several cells with numbers among them, and the fewest broken numbers. */
function detectDelimiter(text: string): string {
  const end = text.indexOf('\n', SAMPLE_LENGTH);
  const lines = text
    .slice(0, end < 0 ? undefined : end)
    .split('\n')
    .filter((line) => /\S/.test(line));
  const sample = lines.slice(0, SAMPLE_LINES).join('\n');
  const merits = DELIMITERS.map((delimiter) => {
    const rows = split(sample, delimiter).rows.map((row) => row.slice(0, 64).map(clean));
    const useful = rows.filter((row) => row.length > 1 && row.some(looksNumeric));
    const broken = useful.filter((row) =>
      row.some((cell) => /^[\d\s,;|.+-]+$/.test(cell) && /\d[\s,;|]/.test(cell) && !looksNumeric(cell)),
    );
    return useful.length - broken.length / 2;
  });
  const best = Math.max(...merits);
  if (best > 0) return DELIMITERS[merits.findIndex((merit) => merit >= 0.9 * best)];
  // A table of words alone has its delimiter in every line.
  return ['\t', ';', '|'].find((delimiter) => sample.split('\n').every((line) => line.includes(delimiter))) ?? ',';
}

export interface Delimited {
  /** One for each line, blank ones too, except that a quoted cell may span lines. */
  rows: string[][];
  delimiter: string;
  /** Where a row, or a cell, is in the file. */
  placeOf(row: number, column?: number): string;
  /** The cells of the last comment before the table, where NumPy writes its header. */
  commentHeader?: string[];
  /** Whether the file's form shows that a first row of numbers is data. */
  headerless?: boolean;
  /** The decimal mark, where the format or its reader has settled it. */
  decimal?: DecimalMark;
  /** Cells such as 1,250 that it has not settled, which are an error if they are read. */
  doubtful?: Set<string>;
  /** Rows whose formulas show that they sum up others. */
  summaries?: Set<number>;
  /** For a format that declares its columns, which of them hold numbers. The first row then holds their names. */
  declaredNumeric?: boolean[];
  /** The cells with the spaces around them, where they do not come from lines of text. */
  written?: string[][];
  /** For rows that are the lines of a text, one after another: how many line breaks a row has within its cells. */
  breaks?: Map<number, number>;
}

export function readDelimited(content: string, wanted?: string): Delimited {
  // Excel names the delimiter in a first line such as sep=;
  const declared = /^"?sep=(.)"?\n/i.exec(content);
  const body = content.slice(declared ? declared[0].length - 1 : 0);
  const start = Math.max(0, body.search(FIRST_ROW));
  const comment = body.slice(0, start).trim().split('\n').pop()!.replace(/^\s*#/, '');
  const text = body.slice(0, start).replace(/.+/g, '') + body.slice(start).replace(LATER_COMMENT, '');
  const delimiter = wanted ?? declared?.[1] ?? detectDelimiter(text);
  // pandas writes a missing value in a lone column as "". A second cell keeps that apart from a blank line.
  const { rows, unclosed } = split(delimiter === ',' ? text.replace(/^""$/gm, ',') : text, delimiter);
  const breaks = new Map<number, number>();
  rows.forEach((row, r) => {
    for (let c = 0; c < row.length; c++) {
      if (row[c].includes('\n')) breaks.set(r, (breaks.get(r) ?? 0) + row[c].split('\n').length - 1);
      row[c] = clean(row[c]);
    }
  });
  const lineOf = (row: number): number =>
    [...breaks].reduce((line, [r, count]) => line + (r < row ? count : 0), row + 1);
  if (unclosed !== undefined) throw lineError(lineOf(unclosed), 'a quoted cell is never closed');
  const placeOf = (row: number): string => `line ${lineOf(row)}`;
  return {
    rows,
    delimiter,
    placeOf,
    breaks,
    commentHeader: comment ? split(comment, delimiter).rows[0].map(clean) : undefined,
  };
}

/** The table with its columns as rows. Titles above it are not part of either. */
export function transposed(file: Delimited, notify: Notify): Delimited {
  const { rows, delimiter, placeOf, headerless, decimal, doubtful } = file;
  const filled = [...rows.keys()].filter((r) => !isBlank(rows[r]));
  const width = commonest(filled.map((r) => rows[r].length).reverse());
  const isTitle = (row: string[]): boolean => row.length < width - 1 || (width > 2 && isBlank(row.slice(1)));
  const start = Math.max(
    0,
    filled.findIndex((r) => !isTitle(rows[r])),
  );
  if (start > 0) notify(`passed over, above the data: ${listed(filled.slice(0, start).map((r) => placeOf(r)))}`);
  const lines = filled.slice(start);
  // R writes no cell above its row names, so its header is one cell short.
  const cells = lines.map((r, place) =>
    place === 0 && rows[r].length === width - 1 && !rows[r].some(looksNumeric) ? ['', ...rows[r]] : rows[r],
  );
  const ragged = cells.findIndex((row) => row.length < width || !isBlank(row.slice(width)));
  if (ragged >= 0)
    throw new InputError(
      `${placeOf(lines[ragged])}: the table has ${width} columns, but this row has ${cells[ragged].length}`,
    );
  return {
    rows: Array.from({ length: width }, (_, c) => cells.map((row) => row[c])),
    delimiter,
    headerless,
    decimal,
    doubtful,
    placeOf: (row, column) =>
      `${column === undefined ? '' : `${placeOf(lines[column])}, `}cell ${row + 1}${column === undefined ? ' of each line' : ''}`,
  };
}
