import { InputError, listed, needsOption, quote } from '../errors.js';
import { readChoice } from '../input/fields.js';
import { STATISTICS } from '../input/problem.js';
import { LIMITS } from '../limits.js';
import type { Arrangement, Numeric, Problem } from '../types.js';
import { readClasses } from './classes.js';
import { findColumn, type Grid } from './grid.js';
import type { ProblemFile } from './problem-file.js';
import type { Notify } from './text.js';

export const GRID_TYPES = [
  'quadratic',
  'product',
  'matrix',
  ...STATISTICS,
  'fragility',
  'two-means',
  'classify',
  'depth',
  'halfspaces',
] as const;
type GridType = (typeof GRID_TYPES)[number];

/** What a grid of numbers cannot say about itself. */
export interface RoleOptions {
  type?: GridType;
  columns?: readonly string[];
  /** One for each factor. */
  weights?: readonly Numeric[];
  /** The column of linear terms, or of offsets. A column of that very name is used without asking. */
  linear?: string;
  offsets?: string;
  /** For `classify`: `COLUMN=VALUE`, or a column of two values. */
  class?: string;
  /** For `depth`: the point. */
  at?: readonly Numeric[];
  transpose?: boolean;
  sense?: Problem['sense'];
  domain?: Problem['domain'];
}

/** The types that each option means something to. */
const OPTION_TYPES: Partial<Record<keyof RoleOptions, GridType[]>> = {
  weights: ['quadratic'],
  linear: ['quadratic', 'product'],
  offsets: ['halfspaces'],
  class: ['classify'],
  at: ['depth'],
};

const rowsOf = <T>(columns: T[][]): T[][] => columns[0].map((_, row) => columns.map((column) => column[row]));

/** Gives a grid's columns their parts in one kind of input, and says what it did. */
export class Roles {
  constructor(
    private readonly grid: Grid,
    private readonly options: RoleOptions,
    private readonly notify: Notify,
  ) {
    if (grid.imaginary && options.type !== 'quadratic')
      throw needsOption('type', 'complex numbers are read only as factors', 'use topes solve with --type quadratic');
  }

  problem(): ProblemFile {
    const { grid, options } = this;
    if (options.type === undefined) {
      throw needsOption(
        'type',
        `a table of ${grid.rowCount} × ${grid.numeric.length} numbers can mean several things`,
        `pass --type quadratic (a factor in each column), ${GRID_TYPES.slice(1).join(', ')}; or for a list of entries, --format coo, orlib, biqmac, gset or qoblib`,
      );
    }
    const type = readChoice(options.type, 'the type of a table', GRID_TYPES);
    for (const [key, types] of Object.entries(OPTION_TYPES)) {
      if (options[key as keyof RoleOptions] !== undefined && !types.includes(type))
        throw new InputError(`--${key} goes with --type ${types.join(' or ')}`);
    }
    if (type === 'matrix') return { problem: this.matrix() };
    if (type === 'halfspaces') return { problem: { type, ...this.arrangement() } };
    return type === 'quadratic' || type === 'product' ? { problem: this.factors(type) } : this.observations(type);
  }

  arrangement(): Arrangement {
    const { main, extra } = this.pick(LIMITS.dimension, this.options.offsets, /^offsets?$/i);
    const { columns, last: offsets } = this.readAll(main, extra);
    const where =
      extra === undefined
        ? 'through the origin (--offsets names a column of offsets)'
        : `with offsets ${this.named([extra])}`;
    this.notify(`read as ${this.grid.rowCount} hyperplanes, ${this.each}, with normals ${this.named(main)}, ${where}`);
    return { normals: rowsOf(columns), offsets };
  }

  generators(): Numeric[][] {
    const { main } = this.pick(LIMITS.dimension);
    this.notify(`read as ${this.grid.rowCount} generators, ${this.each}, with coordinates ${this.named(main)}`);
    return rowsOf(this.readAll(main).columns);
  }

  private get each(): string {
    return this.options.transpose ? 'one a column' : 'one a row';
  }

  private named(columns: number[]): string {
    return listed(columns.map((c) => quote(this.grid.names[c])));
  }

  /** At most `most` main columns, and the special one if there is one. */
  private pick(most: number, special?: string, usualName?: RegExp): { main: number[]; extra?: number } {
    const { grid, notify } = this;
    const { columns, transpose } = this.options;
    const extra =
      special !== undefined ? findColumn(grid, special) : grid.numeric.find((c) => usualName?.test(grid.names[c]));
    const main = columns ? columns.map((name) => findColumn(grid, name)) : grid.numeric.filter((c) => c !== extra);
    if (main.length === 0) throw new InputError('the table has no column of numbers');
    const turn = transpose
      ? 'leave out --transpose if each row is one item'
      : 'pass --transpose if each column is one item';
    const shape = `the table has ${main.length} ${transpose ? 'rows' : 'columns'} of numbers for ${grid.rowCount} items`;
    if (main.length > most && grid.rowCount <= most && !columns)
      throw needsOption('transpose', `${shape}, and the limit is ${most}`, turn);
    if (main.length > most) {
      const limit = most === 2 ? `${this.options.type} needs two columns` : `${shape}, and the limit is ${most}`;
      throw needsOption('columns', limit, `name them with --columns A,B (from ${this.named(grid.numeric)})`);
    }
    if (!columns && main.length >= Math.max(5, 2 * grid.rowCount)) notify(`${shape}; ${turn}`);
    const numeric = new Set([...grid.numeric, extra]);
    const unused = columns ? [] : [...grid.names.keys()].filter((c) => !numeric.has(c));
    if (unused.length > 0)
      notify(
        `left out ${this.named(unused)}, as ${unused.length > 1 ? 'columns' : 'a column'} of names or text; --columns chooses`,
      );
    return { main, extra: special === undefined && main.includes(extra!) ? undefined : extra };
  }

  private pickTwo(special?: string, usualName?: RegExp): ReturnType<Roles['pick']> {
    const picked = this.pick(2, special, usualName);
    if (picked.main.length === 2) return picked;
    if (!this.options.columns)
      throw new InputError(
        `${this.options.type} needs two columns of numbers, and the only one is ${this.named(picked.main)}`,
      );
    throw needsOption(
      'columns',
      `${this.options.type} needs two columns`,
      `name them with --columns A,B (from ${this.named(this.grid.numeric)})`,
    );
  }

  private readAll(main: number[], extra?: number, grid = this.grid): { columns: Numeric[][]; last?: Numeric[] } {
    const columns = grid.read(extra === undefined ? main : [...main, extra], false) as Numeric[][];
    return { columns, last: extra === undefined ? undefined : columns.pop() };
  }

  private matrix(): Problem {
    const { grid, options } = this;
    const { main } = this.pick(Infinity);
    if (main.length !== grid.rowCount)
      throw new InputError(`a matrix must be square, and this has ${grid.rowCount} rows of ${main.length} numbers`);
    if (!options.sense)
      throw needsOption(
        'sense',
        'the file does not say whether xᵀ Q x is minimised or maximised',
        'pass --sense min or --sense max',
      );
    this.notify(`read as the ${main.length} × ${main.length} matrix Q of xᵀ Q x`);
    return { type: 'matrix', q: grid.square && !options.columns ? grid.square() : rowsOf(this.readAll(main).columns) };
  }

  private factors(type: 'quadratic' | 'product'): Problem {
    const { grid, options } = this;
    const special = [options.linear, /^linear$/i] as const;
    const { main, extra } =
      type === 'product' ? this.pickTwo(...special) : this.pick(LIMITS.rank / (grid.imaginary ? 2 : 1), ...special);
    const { columns, last: linear } = this.readAll(main, extra);
    const terms = `factors ${this.named(main)}${extra === undefined ? '' : ` and linear term ${this.named([extra])}`}`;
    this.notify(
      `read as ${grid.rowCount} items, ${this.each}, with ${terms}; ${options.sense === 'min' ? 'minimised' : 'maximised'}`,
    );
    if (type === 'product') return { type, a: columns[0], b: columns[1], linear };
    if (!grid.imaginary) return { type, factors: columns, weights: options.weights, linear };

    const imaginary = this.readAll(main, extra, grid.imaginary);
    if (imaginary.last?.some((entry) => entry !== 0))
      throw new InputError(`the linear term ${this.named([extra!])} must be real`);
    if (options.weights && options.weights.length !== main.length)
      throw new InputError(`there are ${options.weights.length} weights for ${main.length} complex factors`);
    this.notify('each complex factor h counts as |h·x|²: its real part, then its imaginary part, is a factor');
    const factors = columns.flatMap((real, j) => [real, imaginary.columns[j]]);
    return { type, factors, weights: options.weights?.flatMap((weight) => [weight, weight]), linear };
  }

  /** The types whose items are observations, so that a row with a missing cell is skipped. */
  private observations(type: Exclude<GridType, 'quadratic' | 'product' | 'matrix' | 'halfspaces'>): ProblemFile {
    const { grid, options, notify } = this;
    const labels = type === 'classify' ? readClasses(grid, options.class, notify) : undefined;
    const spatial = type === 'two-means' || type === 'classify' || type === 'depth';
    const { main } = spatial ? this.pick(LIMITS.dimension - 1, labels && `${labels.name}`) : this.pickTwo();
    if (labels && main.includes(labels.column))
      throw needsOption(
        'columns',
        `${quote(labels.name)} is the class, so it cannot also predict it`,
        'leave it out of --columns',
      );
    const columns = grid.read(main, true);
    const rows = [...columns[0].keys()];
    const isComplete = (row: number): boolean =>
      columns.every((column) => column[row] !== undefined) && (!labels || labels.classes[row] !== undefined);
    const numbers = rows.filter(isComplete);
    const skipped = rows.filter((row) => !isComplete(row));
    if (numbers.length === 0)
      throw new InputError(`no row has a value in each of ${this.named(labels ? [...main, labels.column] : main)}`);
    if (skipped.length > 0)
      notify(
        `skipped ${skipped.length} of ${rows.length} rows for a missing cell: ${listed(skipped.map(String))} (data rows count from 0)`,
      );

    const complete = columns.map((column) => numbers.map((row) => column[row]!));
    const meta = { columns: main.map((c) => grid.names[c]), ...(labels && { classes: labels.meanings }) };
    const file = (problem: Problem): ProblemFile => ({ problem: { ...problem, meta }, numbers, skipped });
    if (!spatial) return file({ type, a: complete[0], b: complete[1] });
    const points = rowsOf(complete);
    if (type === 'classify') return file({ type, points, classes: numbers.map((row) => labels!.classes[row]!) });
    return file(type === 'depth' ? { type, points, at: options.at } : { type, points });
  }
}
