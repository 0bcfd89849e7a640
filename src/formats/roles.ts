import { InputError, quote } from '../errors.js';
import { readChoice } from '../input/fields.js';
import { STATISTICS } from '../input/problem.js';
import { LIMITS } from '../limits.js';
import type { Arrangement, Numeric, Problem, Statistic } from '../types.js';
import type { ProblemFile } from './qubo.js';
import { findColumn, type Grid } from './table.js';
import type { Notify } from './text.js';

export const GRID_TYPES = ['quadratic', 'product', 'matrix', ...STATISTICS] as const;

/** What a grid of numbers cannot say about itself. */
export interface RoleOptions {
  type?: (typeof GRID_TYPES)[number];
  columns?: readonly string[];
  /** One for each factor. */
  weights?: readonly Numeric[];
  /** The column of linear terms, or of offsets. A column of that very name is used without asking. */
  linear?: string;
  offsets?: string;
  sense?: Problem['sense'];
  domain?: Problem['domain'];
}

const SHOWN = 8;

function listed(texts: string[]): string {
  return texts.slice(0, SHOWN).join(', ') + (texts.length > SHOWN ? ', ...' : '');
}

const named = (grid: Grid, columns: number[]): string => listed(columns.map((c) => quote(grid.names[c])));

/** The main columns, and the special one if there is one. */
function pick(
  grid: Grid,
  { columns }: RoleOptions,
  special?: string,
  usualName?: RegExp,
): { main: number[]; extra?: number } {
  const extra =
    special !== undefined ? findColumn(grid, special) : grid.numeric.find((c) => usualName?.test(grid.names[c]));
  const main = columns ? columns.map((name) => findColumn(grid, name)) : grid.numeric.filter((c) => c !== extra);
  if (main.length === 0) throw new InputError('the table has no column of numbers');
  return { main, extra: special === undefined && main.includes(extra!) ? undefined : extra };
}

function readAll(grid: Grid, main: number[], extra?: number): { columns: Numeric[][]; last?: Numeric[] } {
  const columns = grid.read(extra === undefined ? main : [...main, extra], false) as Numeric[][];
  return { columns, last: extra === undefined ? undefined : columns.pop() };
}

function rowsOf(columns: Numeric[][]): Numeric[][] {
  return columns[0].map((_, row) => columns.map((column) => column[row]));
}

function requireTwo(grid: Grid, main: number[], type: string): void {
  if (main.length !== 2)
    throw new InputError(`${type} needs two columns; name them with --columns A,B (from ${named(grid, grid.numeric)})`);
}

function statistic(grid: Grid, type: Statistic, options: RoleOptions, notify: Notify): ProblemFile {
  const { main } = pick(grid, options);
  requireTwo(grid, main, type);
  const columns = grid.read(main, true);
  const rows = [...columns[0].keys()];
  const isComplete = (row: number): boolean => columns.every((column) => column[row] !== undefined);
  const numbers = rows.filter(isComplete);
  const skipped = rows.filter((row) => !isComplete(row));
  if (numbers.length === 0) throw new InputError(`no row has a number in both of ${named(grid, main)}`);
  if (skipped.length > 0) {
    notify(
      `skipped ${skipped.length} of ${rows.length} rows for a missing cell: ${listed(skipped.map(String))} (data rows count from 0)`,
    );
  }
  const [a, b] = columns.map((column) => numbers.map((row) => column[row]!));
  return { problem: { type, a, b, meta: { columns: main.map((c) => grid.names[c]) } }, numbers };
}

function matrix(grid: Grid, options: RoleOptions, notify: Notify): ProblemFile {
  const { main } = pick(grid, options);
  if (main.length !== grid.rowCount)
    throw new InputError(`a matrix must be square, and this has ${grid.rowCount} rows of ${main.length} numbers`);
  if (!options.sense)
    throw new InputError(
      'the file does not say whether xᵀ Q x is minimised or maximised; pass --sense min or --sense max',
    );
  notify(`read as the ${main.length} × ${main.length} matrix Q of xᵀ Q x`);
  return { problem: { type: 'matrix', q: rowsOf(readAll(grid, main).columns) } };
}

export function problemFromGrid(grid: Grid, options: RoleOptions, notify: Notify): ProblemFile {
  if (options.type === undefined) {
    throw new InputError(
      `a table of ${grid.rowCount} × ${grid.numeric.length} numbers can mean several things. Pass --type quadratic (a factor in each column), ` +
        `matrix, product, ${STATISTICS.join(', ')}; or for lines of "i j w", --format coo, orlib, biqmac or gset`,
    );
  }
  const type = readChoice(options.type, 'the type of a table', GRID_TYPES);
  if (options.weights && type !== 'quadratic') throw new InputError('--weights goes with --type quadratic');
  if (options.linear && type !== 'quadratic' && type !== 'product')
    throw new InputError('--linear goes with --type quadratic or product');
  if (type === 'matrix') return matrix(grid, options, notify);
  if (type !== 'quadratic' && type !== 'product') return statistic(grid, type, options, notify);

  const { main, extra } = pick(grid, options, options.linear, /^linear$/i);
  if (type === 'product') requireTwo(grid, main, type);
  if (main.length > LIMITS.rank)
    throw new InputError(
      `the table has ${main.length} columns of factors; the limit is ${LIMITS.rank}. Each row is one item`,
    );
  const { columns, last: linear } = readAll(grid, main, extra);
  const terms = `factors ${named(grid, main)}${extra === undefined ? '' : ` and linear term ${named(grid, [extra])}`}`;
  notify(
    `read as ${grid.rowCount} items, one a row, with ${terms}; ${options.sense === 'min' ? 'minimised' : 'maximised'}`,
  );
  return {
    problem:
      type === 'product'
        ? { type, a: columns[0], b: columns[1], linear }
        : { type, factors: columns, weights: options.weights, linear },
  };
}

export function arrangementFromGrid(grid: Grid, options: RoleOptions, notify: Notify): Arrangement {
  const { main, extra } = pick(grid, options, options.offsets, /^offsets?$/i);
  const { columns, last: offsets } = readAll(grid, main, extra);
  const where =
    extra === undefined
      ? 'through the origin (--offsets names a column of offsets)'
      : `with offsets ${named(grid, [extra])}`;
  notify(`read as ${grid.rowCount} hyperplanes, one a row, with normals ${named(grid, main)}, ${where}`);
  return { normals: rowsOf(columns), offsets };
}

export function generatorsFromGrid(grid: Grid, options: RoleOptions, notify: Notify): Numeric[][] {
  const { main } = pick(grid, options);
  notify(`read as ${grid.rowCount} generators, one a row, with coordinates ${named(grid, main)}`);
  return rowsOf(readAll(grid, main).columns);
}
