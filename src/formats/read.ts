import { InputError } from '../errors.js';
import { readChoice, readObject } from '../input/fields.js';
import type { Arrangement, Problem, SolveResult, Zonotope } from '../types.js';
import { isBqm, readBqm, readCoo, VARTYPE } from './dimod.js';
import { readIne } from './ine.js';
import { parseJson } from './json.js';
import { readMatrixMarket } from './matrix-market.js';
import { isNpy, readNpy } from './npy.js';
import { readBenchmark, readQbsolv, type ProblemFile } from './qubo.js';
import { arrangementFromGrid, generatorsFromGrid, problemFromGrid, type RoleOptions } from './roles.js';
import { readTable, type Grid, type TableOptions } from './table.js';
import { toBytes, toText, type Content, type Notify } from './text.js';

export const FORMATS = [
  'json',
  'jsonl',
  'table',
  'npy',
  'mtx',
  'qubo',
  'coo',
  'orlib',
  'biqmac',
  'gset',
  'ine',
] as const;
export type Format = (typeof FORMATS)[number];

export interface ReadOptions extends RoleOptions, TableOptions {
  /** The file's name, whose ending helps to tell its format. */
  name?: string;
  format?: Format;
  encoding?: string;
  /** Told which conventions were applied, and of rows that were skipped. */
  onNotice?: Notify;
}

/** One input in a file. */
export interface Source {
  format: Format;
  content: string | Uint8Array;
  /** In a file of several inputs, its line. */
  line?: number;
}

const ENDINGS = new Map<string, Format>([
  ...(['json', 'jsonl', 'npy', 'mtx', 'qubo', 'coo', 'ine'] as const).map((format): [string, Format] => [
    format,
    format,
  ]),
  ['ndjson', 'jsonl'],
]);

function sniff(text: string): Format {
  const start = text.slice(0, 2 ** 16);
  if (/^\s*[{[]\s*["{}[\]\d]/.test(start) || /^\s*\{/.test(start))
    return /\}[ \t]*\n\s*\{/.test(text) ? 'jsonl' : 'json';
  if (/^\s*%%?MatrixMarket/i.test(start)) return 'mtx';
  if (/^[ \t]*p[ \t]+qubo\b/im.test(start)) return 'qubo';
  if (/^[ \t]*begin[ \t]*$/im.test(start)) return 'ine';
  return VARTYPE.test(start) ? 'coo' : 'table';
}

const notifier = ({ onNotice }: ReadOptions): Notify => onNotice ?? ((): void => undefined);

export function sourcesIn(content: Content, options: ReadOptions): Source[] {
  const ending = /\.(\w+)$/.exec(options.name ?? '')?.[1].toLowerCase() ?? '';
  const stated = options.format === undefined ? ENDINGS.get(ending) : readChoice(options.format, 'format', FORMATS);
  if (stated === 'npy' || (typeof content !== 'string' && isNpy(toBytes(content))))
    return [{ format: 'npy', content: toBytes(content) }];
  const text = toText(content, options.encoding, notifier(options));
  const format = stated ?? sniff(text);
  if (format !== 'jsonl') return [{ format, content: text }];
  const lines = text
    .split('\n')
    .map((line, i): Source => ({ format: 'json', content: line.trim() && line.replace(/^\ufeff/, ''), line: i + 1 }));
  return lines.filter((line) => line.content !== '');
}

function onlySource(content: Content, options: ReadOptions): Source {
  const sources = sourcesIn(content, options);
  if (sources.length > 1) throw new InputError(`the file holds ${sources.length} inputs; pass one line at a time`);
  return sources[0];
}

function gridOf({ format, content }: Source, options: ReadOptions, wanted: string): Grid {
  const notify = notifier(options);
  if (format === 'npy') return readNpy(content as Uint8Array, notify);
  if (format === 'mtx') return readMatrixMarket(content as string, notify);
  if (format === 'table') return readTable(content as string, options, notify);
  throw new InputError(`a file in the format "${format}" does not hold ${wanted}`);
}

/** An option that a format has no use for is refused, since ignoring it would answer another question. */
function refuseGridOptions({ format }: Source, options: ReadOptions): void {
  const unused = (['type', 'columns', 'weights', 'linear', 'offsets'] as const).find(
    (key) => options[key] !== undefined,
  );
  if (unused) throw new InputError(`--${unused} applies to tables and arrays, and this file was read as "${format}"`);
}

function jsonOf(source: Source, options: ReadOptions): unknown {
  refuseGridOptions(source, options);
  return parseJson(source.content as string, source.line);
}

function statedProblem(source: Source, options: ReadOptions): ProblemFile {
  const [{ format }, text, notify] = [source, source.content as string, notifier(options)];
  if (format === 'json') {
    const value = jsonOf(source, options);
    return isBqm(value) ? readBqm(value, notify) : { problem: readObject(value, 'the problem') as unknown as Problem };
  }
  if (format === 'qubo' || format === 'coo' || format === 'orlib' || format === 'biqmac' || format === 'gset') {
    refuseGridOptions(source, { ...options, type: options.type === 'matrix' ? undefined : options.type });
    if (format === 'qubo') return readQbsolv(text, notify);
    return format === 'coo' ? readCoo(text, options.domain, notify) : readBenchmark(text, format, notify);
  }
  const grid = gridOf(source, options, 'a problem');
  const square = format === 'mtx' && grid.rowCount === grid.names.length;
  return problemFromGrid(grid, { ...options, type: options.type ?? (square ? 'matrix' : undefined) }, notify);
}

export function problemIn(source: Source, options: ReadOptions): ProblemFile {
  const file = statedProblem(source, options);
  for (const key of ['sense', 'domain'] as const) {
    const [stated, wanted] = [file.problem[key], options[key]];
    if (stated && wanted && stated !== wanted) notifier(options)(`--${key} ${wanted} overrides the file's own ${key}`);
    if (wanted) Object.assign(file.problem, { [key]: wanted });
  }
  return file;
}

export function arrangementIn(source: Source, options: ReadOptions): Arrangement {
  if (source.format === 'json') return jsonOf(source, options) as Arrangement;
  if (source.format !== 'ine')
    return arrangementFromGrid(gridOf(source, options, 'an arrangement'), options, notifier(options));
  refuseGridOptions(source, options);
  return readIne(source.content as string, notifier(options));
}

export function zonotopeIn(source: Source, options: ReadOptions): Zonotope {
  if (source.format === 'json') return jsonOf(source, options) as Zonotope;
  return { generators: generatorsFromGrid(gridOf(source, options, 'generators'), options, notifier(options)) };
}

export function parseProblem(content: Content, options: ReadOptions = {}): ProblemFile {
  return problemIn(onlySource(content, options), options);
}

export function parseArrangement(content: Content, options: ReadOptions = {}): Arrangement {
  return arrangementIn(onlySource(content, options), options);
}

export function parseZonotope(content: Content, options: ReadOptions = {}): Zonotope {
  return zonotopeIn(onlySource(content, options), options);
}

/** The names of a table's columns of numbers. */
export function numericColumns(content: Content, options: ReadOptions = {}): string[] {
  const { names, numeric } = gridOf(onlySource(content, options), options, 'a table');
  return numeric.map((c) => names[c]);
}

/** A result with its items numbered, and labelled, as in the file that the problem came from. */
export function inFileTerms({ numbers, labels }: ProblemFile, result: SolveResult): SolveResult {
  const renumber = (items: number[]): number[] => (numbers ? items.map((item) => numbers[item]) : items);
  const translate = <T extends { selected?: number[] }>(part: T): T =>
    part.selected
      ? {
          ...part,
          selected: renumber(part.selected),
          ...(labels && { labels: part.selected.map((item) => labels[item]) }),
        }
      : part;
  const { optima, localOptima, byK } = result;
  return {
    ...translate(result),
    ...(optima && { optima: optima.map(renumber) }),
    ...(localOptima && { localOptima: localOptima.map(translate) }),
    ...(byK && { byK: byK.map(translate) }),
  };
}
