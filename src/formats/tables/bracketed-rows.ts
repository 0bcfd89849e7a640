// Reads a table that a program printed as rows in brackets, as Python, NumPy, Sage, GAP, Mathematica and MATLAB do.
import { quote } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { looksNumeric } from '../cells.js';
import type { Delimited } from './delimited.js';
import { lineError, type Notify } from '../text.js';

const ASSIGNMENT = String.raw`(?:[a-z_][\w.]*[ \t]*(?::?=|<-)[ \t]*)?`;
const CONSTRUCTOR = String.raw`(?:(?:\w+\.)?(?:array|matrix|vector|tensor)[ \t]*)?`;
const NUMPY_SCALAR = /\bnp\.\w+\(([^()[\]]*)\)/g;
/** A line that opens brackets, and has a value first within them. */
const FIRST_ROW = new RegExp(
  String.raw`^[ \t]*${ASSIGNMENT}(?:${CONSTRUCTOR}[[({]\s*){1,8}(?:[-+−.\d]|(?<!\{\s*)["']|(?:nan|null|none|true|false)\b|np\.)`,
  'im',
);
const LEAD = new RegExp(String.raw`^\s*${ASSIGNMENT}${CONSTRUCTOR}$`, 'i');
/** What may stand between rows, within the brackets that enclose them. */
const BETWEEN_ROWS = new RegExp(String.raw`^[\s,;]*(?:dtype=[\w.]+)?${CONSTRUCTOR}$`, 'i');
/** A sparse row as polymake prints it: its length, and then pairs of an index and a value. */
const SPARSE_ROW = /^[ \t]*\(\d+\)( \(\d+ [^\s()]+\))+[ \t]*$/m;
/** R starts each line of a printed vector with an index in brackets, which is not a row. */
const R_VECTOR = /^\s*\[\d+\] +[^\s[]/;
const ELLIPSIS = /\.\.\.|…|⋮/;
const SAMPLE_LENGTH = 2 ** 16;

/** The text within a pair of brackets that holds no other pair. */
interface Group {
  text: string;
  line: number;
  /** Where the enclosing list opens, or -1. */
  parent: number;
}

interface Row {
  cells: string[];
  line: number;
}

function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Whether text that starts as JSON does is a bare list of rows, and so a table. */
export function isListOfRows(text: string): boolean {
  const start = text.slice(0, SAMPLE_LENGTH).trimStart();
  return start.search(FIRST_ROW) === 0 && !R_VECTOR.test(start) && !/\{\s*"/.test(text);
}

/**
 * The innermost pairs of brackets. Undefined if other text stands outside all brackets, which are then in labels or
 * cells.
 */
function findGroups(text: string, firstLine: number): Group[] | undefined {
  const groups: Group[] = [];
  const open: { at: number; line: number; isCall: boolean }[] = [];
  let line = firstLine;
  let end = 0;
  let stray: Error | undefined;
  for (const { 0: bracket, index } of text.matchAll(/[[\](){}]/g)) {
    const before = text.slice(end, index);
    const opens = '[({'.includes(bracket);
    const innermost = open.at(-1);
    if (!innermost) {
      if (!opens || !LEAD.test(before.replace(/^\s*[,;]+/, ''))) return undefined;
    } else if (!opens && innermost.at === end - 1) {
      const parent = open.slice(0, -1).findLast(({ isCall }) => !isCall);
      groups.push({ text: before, line, parent: parent?.at ?? -1 });
    } else if (!BETWEEN_ROWS.test(before)) {
      const place = line + countLines(before.slice(0, before.search(/[^\s,;]/)));
      stray ??= lineError(place, `${quote(before.trim())} stands between the rows; keep only the list of rows`);
    }
    line += countLines(before);
    end = index + 1;
    if (opens) open.push({ at: index, line, isCall: bracket === '(' && /\w$/.test(before) });
    else open.pop();
    if (open.length > LIMITS.nesting) throw lineError(line, `brackets are nested more than ${LIMITS.nesting} deep`);
  }
  // Under a header, a bracket that closes no row is part of a label.
  if (groups.length === 0 && firstLine > 1) return undefined;
  if (open.length > 0) throw lineError(open.at(-1)!.line, 'a bracket is never closed');
  if (/[^\s,;]/.test(text.slice(end))) return undefined;
  if (ELLIPSIS.test(text)) {
    const place = firstLine + countLines(text.slice(0, text.search(ELLIPSIS)));
    throw lineError(place, 'the dots stand for numbers that were not printed; save the whole array to a file');
  }
  if (stray) throw stray;
  return groups;
}

function cellsOf(text: string): string[] {
  const separator = text.includes(';') ? ';' : text.includes(',') ? ',' : /\s+/;
  const cells = text.trim().split(separator);
  // Python allows a comma after the last entry.
  if (cells.at(-1) === '') cells.pop();
  return cells.map((cell) =>
    cell
      .trim()
      .replace(/^(["'])(.*)\1$/, '$2')
      .replace(/^true$/i, '1')
      .replace(/^false$/i, '0')
      .replace('//', '/'),
  );
}

/** One pair of brackets holds a matrix if semicolons end its rows, and otherwise a vector, which is a column. */
function rowsOfOneGroup({ text, line }: Group): Row[] {
  const isMatrix = text.includes(';');
  const rows = text
    .split('\n')
    .flatMap((part, offset) => part.split(';').map((row) => ({ cells: cellsOf(row), line: line + offset })))
    .filter(({ cells }) => cells.length > 0);
  if (isMatrix) return rows;
  const isRectangle = rows.length > 1 && rows.every(({ cells }) => cells.length === rows[0].cells.length);
  if (isRectangle && rows[0].cells.length > 1 && !/,\s*\n/.test(text))
    throw lineError(
      line,
      'these lines could be the rows of a matrix, or one long vector; end each row with ";", or put one number on each line',
    );
  return rows.flatMap((row) => row.cells.map((cell) => ({ cells: [cell], line: row.line })));
}

function rowsOfGroups(groups: Group[]): Row[] {
  const apart = groups.find(({ parent }) => parent !== groups[0].parent);
  if (apart) throw lineError(apart.line, 'a second list of rows starts here, and a table has only 2 dimensions');
  return groups.map(({ text, line }) => ({ cells: cellsOf(text), line }));
}

/** Whether the brackets mark negative numbers, as a spreadsheet writes them, and not rows. */
function areNegatives(groups: Group[], text: string, delimiterGiven: boolean): boolean {
  if (/[[{]/.test(text) || !groups.every((group) => group.parent < 0 && looksNumeric(`(${group.text})`))) return false;
  const sharesLine = groups.some((group, g) => group.line === groups[g - 1]?.line);
  return delimiterGiven || sharesLine || groups.some((group) => cellsOf(group.text).length === 1);
}

/** A line above the rows is the names of the columns if it has as many words and no number, and otherwise a title. */
function rowAbove(text: string, line: number, width: number): Row {
  const words = cellsOf(text.replace(/[[\](){}]/g, '').trim());
  const isNames = words.length === width && !words.some(looksNumeric);
  return { cells: isNames ? words : [text.trim()], line };
}

/** Undefined if the text is not rows in brackets. */
export function readBracketedRows(content: string, delimiterGiven: boolean, notify: Notify): Delimited | undefined {
  const sample = content.slice(0, SAMPLE_LENGTH);
  const sparse = sample.search(SPARSE_ROW);
  if (sparse >= 0)
    throw lineError(
      countLines(sample.slice(0, sparse)) + 1,
      "this is a sparse row of polymake's; print the matrix with dense(...)",
    );
  const start = sample.search(FIRST_ROW);
  if (start < 0) return undefined;
  const above = sample.slice(0, start).split('\n').slice(0, -1);
  // Numbers above the brackets are rows of a plain table.
  if (above.some((line) => looksNumeric(line.trim().split(/[\s,;]/)[0]))) return undefined;
  const text = content
    .slice(start)
    .replace(/#( .*)?$/gm, '')
    .replace(NUMPY_SCALAR, '$1');
  const groups = findGroups(text, above.length + 1);
  if (!groups || areNegatives(groups, text, delimiterGiven)) return undefined;

  const isLone = groups.length === 1 && groups[0].parent < 0;
  const data = isLone ? rowsOfOneGroup(groups[0]) : rowsOfGroups(groups);
  const width = data[0]?.cells.length ?? 0;
  for (const { cells, line } of data) {
    if (cells.length !== width)
      throw lineError(line, `the first row has ${width} entries, but this one has ${cells.length}`);
    const mixed = cells.find((cell) => /^[-+\d.]+\s+[-+\d.]|\d\|/.test(cell));
    if (mixed) throw lineError(line, `${quote(mixed)} is not one number; put the same separator between all entries`);
  }
  notify(`read as a list in brackets, with ${data.length} rows of ${width}`);
  const headings = above.flatMap((line, l) => (/^\s*(#|$)/.test(line) ? [] : [rowAbove(line, l + 1, width)]));
  const rows = [...headings, ...data];
  return {
    rows: rows.map(({ cells }) => cells),
    delimiter: !isLone && groups[0].text.includes(';') ? ';' : ',',
    placeOf: (row) => `line ${rows[row].line}`,
    headerless: true,
  };
}

/** The cells of a plain table's row that a pair of brackets spans, if the delimiter cut a list of numbers apart. */
export function brokenList(row: readonly string[]): string[] | undefined {
  const first = row.findIndex((cell) => /[[({<][-+]?[\d./]+,?$/.test(cell));
  const last = row.findIndex((cell, c) => c > first && /^[-+]?[\d./e+-]+[\])}>]/.test(cell));
  return first >= 0 && last > first && row.slice(first + 1, last).some((cell) => /^[-+]?[\d.]/.test(cell))
    ? row.slice(first, last + 1)
    : undefined;
}
