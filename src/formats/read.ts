// Tells a file's format, and hands it to the reader of that format. The public functions that parse files are here.
import { InputError, needsOption } from '../errors.js';
import { readChoice, readObject } from '../input/fields.js';
import { LIMITS } from '../limits.js';
import { TABLE_OPTIONS } from '../objectives/problem-type.js';
import type { Arrangement, Problem, ProblemFile, Zonotope } from '../types.js';
import { readBenchmark, readMarketSplit, suggestFormat } from './models/benchmarks.js';
import { isListOfRows } from './tables/bracketed-rows.js';
import { isBqm, readBqm, readCoo, VARTYPE } from './models/dimod.js';
import type { Grid } from './grid.js';
import { identifierKind } from './identifiers.js';
import { readIne } from './models/ine.js';
import { isBqpjson, readBqpjson } from './models/bqpjson.js';
import { readLp } from './models/lp.js';
import { isLp } from './models/lp-tokens.js';
import { parseJson } from './json.js';
import { readMatrixMarket } from './arrays/matrix-market.js';
import { isNpy, npyGrid } from './arrays/npy.js';
import { readNpz } from './arrays/npz.js';
import { PROGRAM_LINE, readQbsolv } from './models/qubo.js';
import { Roles, type RoleOptions } from './roles.js';
import { Table, type PreviewRow, type TableOptions } from './tables/table.js';
import { decode, toBytes, toText, type Content, type Decoded, type Notify } from './text.js';
import { isZip, readZip } from './arrays/zip.js';
import { ARFF_START, readArff } from './tables/arff.js';
import { refuseUnreadArchive, refuseUnreadText } from './unread.js';
import { isWorkbook, Workbook, type WorkbookOptions } from './workbooks/workbook.js';

export const FORMATS = [
  'json',
  'jsonl',
  'table',
  'xlsx',
  'arff',
  'npy',
  'npz',
  'mtx',
  'qubo',
  'coo',
  'lp',
  'qs',
  'orlib',
  'biqmac',
  'gset',
  'qoblib',
  'ine',
] as const;
export type Format = (typeof FORMATS)[number];

export interface ReadOptions extends RoleOptions, TableOptions, WorkbookOptions {
  /** For `two-means`: sets the problem's key of this name. */
  scale?: boolean;
  format?: Format;
  encoding?: string;
  /** Which array of an .npz file, and which problem of an OR-Library file, from 1. */
  array?: string;
  problem?: number;
  /** Told which conventions were applied, and of rows that were skipped. */
  onNotice?: Notify;
}

/** One input in a file. */
export interface Source {
  format: Format;
  content: string | Uint8Array;
  /** In a file of several inputs, its line. */
  line?: number;
  /** For a text: the same with its own line ends. */
  original?(): Decoded;
}

const ENDINGS = new Map<string, Format>([
  ...(['json', 'jsonl', 'npy', 'npz', 'mtx', 'qubo', 'coo', 'lp', 'qs', 'ine', 'arff'] as const).map(
    (format): [string, Format] => [format, format],
  ),
  ['ndjson', 'jsonl'],
]);

/** Guesses the format of a text from how it starts. */
function sniff(text: string): Format {
  const start = text.slice(0, 2 ** 16);
  if (/^\s*[{[]\s*["{}[\]\d]/.test(start) || /^\s*\{/.test(start))
    return /\}[ \t]*\n\s*\{/.test(text) ? 'jsonl' : 'json';
  if (/^\s*%%?MatrixMarket/i.test(start)) return 'mtx';
  if (ARFF_START.test(start)) return 'arff';
  if (isLp(text)) return 'lp';
  if (PROGRAM_LINE.test(start)) return 'qubo';
  if (/^[ \t]*begin([ \t]+[\d*]+[ \t]+\d+[ \t]+[a-z].*)?[ \t]*$/im.test(start)) return 'ine';
  return VARTYPE.test(start) ? 'coo' : 'table';
}

function archiveFormat(bytes: Uint8Array): Format {
  const entries = readZip(bytes);
  if (isWorkbook(entries)) return 'xlsx';
  refuseUnreadArchive(entries);
  return 'npz';
}

export const notifier = ({ onNotice }: ReadOptions): Notify => onNotice ?? ((): void => undefined);

export function sourcesIn(content: Content, options: ReadOptions): Source[] {
  const ending = /\.(\w+)$/.exec(options.name ?? '')?.[1].toLowerCase() ?? '';
  const stated = options.format === undefined ? ENDINGS.get(ending) : readChoice(options.format, 'format', FORMATS);
  const bytes = typeof content === 'string' ? undefined : toBytes(content);
  const binary = bytes && (isNpy(bytes) ? 'npy' : isZip(bytes) ? archiveFormat(bytes) : undefined);
  if (binary || stated === 'npy' || stated === 'npz' || stated === 'xlsx')
    return [{ format: binary ?? stated!, content: toBytes(content) }];
  const text = toText(content, options.encoding, notifier(options));
  // dimod's files are often named .qubo too.
  const misnamed = !options.format && stated === 'qubo' && !PROGRAM_LINE.test(text);
  const format = misnamed ? 'coo' : (stated ?? sniff(text));
  if ((format === 'json' || format === 'jsonl') && isListOfRows(text)) return [{ format: 'table', content: text }];
  if (format === 'table' && !stated) refuseUnreadText(text);
  // JSON is never written back, so its bytes need not be kept.
  if (format === 'json') return [{ format, content: text }];
  const original = (): Decoded => decode(content, options.encoding, () => undefined);
  if (format !== 'jsonl') return [{ format, content: text, original }];
  const lines = text
    .split('\n')
    .map((line, i): Source => ({ format: 'json', content: line.trim() && line.replace(/^\ufeff/, ''), line: i + 1 }));
  return lines.filter((line) => line.content !== '');
}

export function onlySource(content: Content, options: ReadOptions): Source {
  const sources = sourcesIn(content, options);
  if (sources.length > 1) throw new InputError(`the file holds ${sources.length} inputs; pass one line at a time`);
  return sources[0];
}

const GRIDS: Format[] = ['table', 'xlsx', 'arff', 'npy', 'npz', 'mtx'];
/**
 * The formats to which each option applies. With any other it is refused, since ignoring it would answer another
 * question.
 */
const OPTION_FORMATS: [(keyof ReadOptions)[], Format[], string][] = [
  [['type', 'columns', 'exclude', ...TABLE_OPTIONS], GRIDS, 'tables and arrays'],
  [['transpose'], GRIDS.filter((format) => format !== 'arff'), 'tables and arrays'],
  [['sheet'], ['xlsx'], '.xlsx workbooks'],
  [['array'], ['npz'], '.npz files'],
  [['problem'], ['orlib', 'biqmac', 'gset'], 'OR-Library files'],
];

export function refuseUnusedOptions({ format }: Source, options: ReadOptions): void {
  for (const [keys, formats, kinds] of OPTION_FORMATS) {
    const isGiven = (key: keyof ReadOptions): boolean =>
      options[key] !== undefined &&
      options[key] !== false &&
      !(key === 'type' && options.type === 'matrix' && format !== 'json');
    const unused = formats.includes(format) ? undefined : keys.find(isGiven);
    if (unused) throw new InputError(`--${unused} applies to ${kinds}, and this file was read as "${format}"`);
  }
}

function gridOf({ format, content }: Source, options: ReadOptions, wanted: string): Grid {
  const notify = notifier(options);
  const transpose = Boolean(options.transpose);
  if (format === 'npy') return npyGrid(content as Uint8Array, transpose, notify);
  if (format === 'npz') return readNpz(content as Uint8Array, options, notify);
  if (format === 'mtx') return readMatrixMarket(content as string, transpose, notify);
  if (format === 'table') return Table.ofText(content as string, options, notify);
  if (format === 'arff') return new Table(readArff(content as string), options, notify);
  if (format === 'xlsx') return new Table(new Workbook(content as Uint8Array).table(options, notify), options, notify);
  // A file that topes chambers would refuse gets that refusal, and not advice to go there.
  if (format === 'ine') readIne(content as string, () => undefined);
  throw new InputError(
    `a file in the format "${format}" does not hold ${wanted}; use topes ${format === 'ine' ? 'chambers' : 'solve'}`,
  );
}

/** The grid of a source that is to be written again with new columns. */
export function tableIn(source: Source, options: ReadOptions): Grid {
  if (!GRIDS.includes(source.format))
    throw new InputError(`only a table can be given new columns, and this file was read as "${source.format}"`);
  const grid = gridOf(source, options, 'a table');
  if (!(grid instanceof Table) && (grid.imaginary || grid.rowCount * grid.names.length > LIMITS.tableCells))
    throw new InputError(
      `an array can be given new columns only if it is real and has up to ${LIMITS.tableCells} entries`,
    );
  return grid;
}

function statedProblem(source: Source, options: ReadOptions, given?: Grid): ProblemFile {
  const { format } = source;
  const text = source.content as string;
  const notify = notifier(options);
  if (format === 'json') {
    const value = parseJson(text, source.line);
    if (isBqpjson(value)) return readBqpjson(value, notify);
    return isBqm(value) ? readBqm(value, notify) : { problem: readObject(value, 'the problem') as unknown as Problem };
  }
  if (format === 'qubo') return readQbsolv(text, options.domain, notify);
  if (format === 'coo') return readCoo(text, options.domain, notify);
  if (format === 'lp') return readLp(text, options.domain, notify);
  if (format === 'qoblib') return { problem: readMarketSplit(text, notify) };
  if (format === 'gset' && options.domain === 'spin')
    throw needsOption('domain', 'a cut is already over both sides of each node', 'leave out --domain');
  if (format === 'orlib' || format === 'biqmac' || format === 'qs' || format === 'gset')
    return { problem: readBenchmark(text, format, options.problem, notify) };
  const advice = format === 'table' && !options.type ? suggestFormat(text) : undefined;
  if (advice) throw advice;
  const grid = given ?? gridOf(source, options, 'a problem');
  const square = grid.square && grid.rowCount === grid.names.length;
  return new Roles(grid, { ...options, type: options.type ?? (square ? 'matrix' : undefined) }, notify).problem();
}

/** A caller that needs the source's grid again can read it first, and pass it in. */
export function problemIn(source: Source, options: ReadOptions, grid?: Grid): ProblemFile {
  refuseUnusedOptions(source, options);
  const file = statedProblem(source, options, grid);
  const notify = notifier(options);
  for (const key of ['sense', 'domain'] as const) {
    const stated = file.problem[key];
    const wanted = options[key];
    if (stated && wanted && stated !== wanted) notify(`--${key} ${wanted} overrides the file's own ${key}`);
    if (wanted) Object.assign(file.problem, { [key]: wanted });
  }
  const { problem } = file;
  if (options.scale && problem.type !== 'two-means') throw new InputError('--scale goes with --type two-means');
  if (options.scale) Object.assign(problem, { scale: true });
  if (options.domain === 'spin' && problem.type === 'matrix' && !problem.linear)
    notify("a spin's square is 1, so the diagonal only adds a constant");
  return file;
}

export function arrangementIn(source: Source, options: ReadOptions): Arrangement {
  refuseUnusedOptions(source, options);
  if (source.format === 'json') return parseJson(source.content as string, source.line) as Arrangement;
  if (source.format === 'ine') return readIne(source.content as string, notifier(options));
  return new Roles(gridOf(source, options, 'an arrangement'), options, notifier(options)).arrangement();
}

export function zonotopeIn(source: Source, options: ReadOptions): Zonotope {
  refuseUnusedOptions(source, options);
  if (source.format === 'json') return parseJson(source.content as string, source.line) as Zonotope;
  return { generators: new Roles(gridOf(source, options, 'generators'), options, notifier(options)).generators() };
}

/**
 * Reads the file's only input. Its `notices` are not enumerable, so that the check for unknown keys does not see them.
 */
function parse<T>(
  read: (source: Source, options: ReadOptions) => T,
  content: Content,
  given: ReadOptions,
): T & { notices: string[] } {
  const notices: string[] = [];
  const options = {
    ...given,
    onNotice(notice: string): void {
      if (notices.includes(notice)) return;
      notices.push(notice);
      given.onNotice?.(notice);
    },
  };
  const input = read(onlySource(content, options), options);
  const usable = typeof input === 'object' && input !== null && !Object.hasOwn(input, 'notices');
  return (usable ? Object.defineProperty(input, 'notices', { value: notices }) : input) as T & { notices: string[] };
}

export function parseProblem(content: Content, options: ReadOptions = {}): ProblemFile & { notices: string[] } {
  const file = parse(problemIn, content, options);
  return { ...file, notices: file.notices };
}

export function parseArrangement(content: Content, options: ReadOptions = {}): Arrangement & { notices?: string[] } {
  return parse(arrangementIn, content, options);
}

export function parseZonotope(content: Content, options: ReadOptions = {}): Zonotope & { notices?: string[] } {
  return parse(zonotopeIn, content, options);
}

/** The names of a table's columns of numbers. */
export function numericColumns(content: Content, options: ReadOptions = {}): string[] {
  const { names, numeric } = gridOf(onlySource(content, options), options, 'a table');
  return numeric.map((c) => names[c]);
}

const PREVIEW_ROWS = 6;
const MOST_CLASSES = 20;

export interface TablePreview {
  /** `values` are given for a column that has few, and so could be the classes. `isId` marks an id or a running number. */
  columns: { name: string; numeric: boolean; values?: string[]; isId?: true }[];
  rows: PreviewRow[];
  /** The decimal mark of the cells. */
  decimal?: TableOptions['decimal'];
  /** The names of a workbook's sheets. */
  sheets?: string[];
}

/** A table's columns and first `rowCount` rows as they are read, with its header and the rows that are left out. */
export function previewTable(content: Content, options: ReadOptions = {}, rowCount = PREVIEW_ROWS): TablePreview {
  const source = onlySource(content, options);
  const grid = gridOf(source, options, 'a table');
  const isTable = grid instanceof Table;
  const columns = grid.names.map((name, c) => {
    const values = isTable ? [...new Set(grid.text(c))].filter((value) => value !== undefined) : undefined;
    return {
      name,
      numeric: isTable ? grid.numeric.includes(c) : true,
      values: values && values.length <= MOST_CLASSES ? values.sort() : undefined,
      ...(isTable && grid.numeric.includes(c) && identifierKind(grid, c) && { isId: true as const }),
    };
  });
  if (!isTable) return { columns, rows: [] };
  const sheets = source.format === 'xlsx' ? new Workbook(source.content as Uint8Array).sheetNames : undefined;
  return { columns, rows: grid.preview(rowCount), decimal: grid.decimal, ...(sheets && { sheets }) };
}
