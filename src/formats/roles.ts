// Makes a problem, an arrangement or a zonotope of a grid, by giving each column its role.
import { InputError, listed, needsOption, quote } from '../errors.js';
import { readNamed, type Fields } from '../input/fields.js';
import { LIMITS } from '../limits.js';
import { TABLE_TYPES } from '../objectives/index.js';
import { rowsOf, TABLE_OPTIONS, type ColumnNames, type ColumnUse, type TableUse } from '../objectives/problem-type.js';
import type { Arrangement, Numeric, Problem, ProblemFile } from '../types.js';
import { readClasses } from './classes.js';
import { findColumn, type Grid } from './grid.js';
import type { Notify } from './text.js';

/** What a grid of numbers cannot say about itself. */
export interface RoleOptions {
  type?: Exclude<Problem['type'], 'polynomial' | 'ratio'>;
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
  /** For `lts` and `r2`: the column that the others predict. Without it, that is the last of `columns`. */
  response?: string;
  /** For `fragility`: the other columns of the fit. */
  controls?: readonly string[];
  transpose?: boolean;
  sense?: Problem['sense'];
  domain?: Problem['domain'];
}

/** Each public method reads the grid as one kind of input, and says in a notice what it did. */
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
      const others = TABLE_TYPES.slice(1).map(({ name }) => name);
      throw needsOption(
        'type',
        `a table of ${grid.rowCount} × ${grid.numeric.length} numbers can mean several things`,
        `pass --type quadratic (a factor in each column), ${others.join(', ')}; or for a list of entries, --format coo, orlib, biqmac, gset or qoblib`,
      );
    }
    const type = readNamed(options.type, 'the type of a table', TABLE_TYPES);
    for (const option of TABLE_OPTIONS) {
      const takers = TABLE_TYPES.filter(({ table }) => table!.options?.includes(option));
      if (options[option] !== undefined && !takers.includes(type))
        throw new InputError(`--${option} goes with --type ${takers.map(({ name }) => name).join(' or ')}`);
    }
    const table = type.table!;
    if (table.holds === 'a matrix') return { problem: this.problemWith(this.matrix()) };
    if (table.holds === 'hyperplanes') return { problem: this.problemWith(this.arrangement()) };
    if (table.holds === 'factors') return { problem: this.problemWith(this.factors(table)) };
    return this.observations(table);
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

  private problemWith(keys: object): Problem {
    return { type: this.options.type, ...keys } as Problem;
  }

  private get each(): string {
    return this.options.transpose ? 'one a column' : 'one a row';
  }

  private named(columns: number[]): string {
    return listed(columns.map((c) => quote(this.grid.names[c])));
  }

  /**
   * Chooses at most `most` main columns, and an extra one that has another role. That is the column named `special`, or
   * if none is named, one whose name matches `usualName`. The `taken` ones have a role already.
   */
  private pick(
    most: number,
    special?: string,
    usualName?: RegExp,
    taken: number[] = [],
  ): { main: number[]; extra?: number } {
    const { grid, notify } = this;
    const { columns, transpose } = this.options;
    const extra =
      special !== undefined ? findColumn(grid, special) : grid.numeric.find((c) => usualName?.test(grid.names[c]));
    const main = columns
      ? columns.map((name) => findColumn(grid, name))
      : grid.numeric.filter((c) => c !== extra && !taken.includes(c));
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

  private pickTwo(special?: string, usualName?: RegExp, taken?: number[]): ReturnType<Roles['pick']> {
    const picked = this.pick(2, special, usualName, taken);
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

  private matrix(): Fields {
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
    return { q: grid.square && !options.columns ? grid.square() : rowsOf(this.readAll(main).columns) };
  }

  private factors({ isPair, keysFrom }: ColumnUse): Fields {
    const { grid, options } = this;
    const special = [options.linear, /^linear$/i] as const;
    const { main, extra } = isPair
      ? this.pickTwo(...special)
      : this.pick(LIMITS.rank / (grid.imaginary ? 2 : 1), ...special);
    const { columns, last: linear } = this.readAll(main, extra);
    const terms = `factors ${this.named(main)}${extra === undefined ? '' : ` and linear term ${this.named([extra])}`}`;
    this.notify(
      `read as ${grid.rowCount} items, ${this.each}, with ${terms}; ${options.sense === 'min' ? 'minimised' : 'maximised'}`,
    );
    if (!grid.imaginary) return keysFrom(columns, { weights: options.weights, linear });

    const imaginary = this.readAll(main, extra, grid.imaginary);
    if (imaginary.last?.some((entry) => entry !== 0))
      throw new InputError(`the linear term ${this.named([extra!])} must be real`);
    if (options.weights && options.weights.length !== main.length)
      throw new InputError(`there are ${options.weights.length} weights for ${main.length} complex factors`);
    this.notify('each complex factor h counts as |h·x|²: its real part, then its imaginary part, is a factor');
    const factors = columns.flatMap((real, j) => [real, imaginary.columns[j]]);
    return keysFrom(factors, { weights: options.weights?.flatMap((weight) => [weight, weight]), linear });
  }

  /** The predictors and then the response. */
  private pickFit(): number[] {
    const { grid, options } = this;
    const { type, response, columns } = options;
    if (response === undefined) {
      // Two rows are more likely to be two variables, and `pickTwo` then advises turning the table.
      if (!columns && grid.numeric.length > 2 && grid.rowCount > 2)
        throw needsOption(
          'response',
          `${type} needs to know which column to predict`,
          `pass --response NAME, or name them with --columns A,B,… and the response last (from ${this.named(grid.numeric)})`,
        );
      return (columns && columns.length > 2 ? this.pick(LIMITS.dimension) : this.pickTwo()).main;
    }
    const { main, extra } = this.pick(LIMITS.dimension - 1, response);
    const predictors = main.filter((c) => c !== extra);
    if (predictors.length === 0)
      throw new InputError(`${type} needs a column besides the response ${this.named([extra!])}`);
    this.notify(`read as a fit of ${this.named([extra!])} on ${this.named(predictors)}`);
    return [...predictors, extra!];
  }

  /** The columns of observations, but for any controls and class. */
  private pickObserved({ isPair, options: taken }: TableUse & ColumnUse, controls: number[], label?: string): number[] {
    if (taken?.includes('response')) return this.pickFit();
    if (!isPair) return this.pick(LIMITS.dimension - 1, label).main;
    const { main } = this.pickTwo(undefined, undefined, controls);
    const twice = main.find((c) => controls.includes(c));
    if (twice !== undefined)
      throw needsOption(
        'controls',
        `${this.named([twice])} is one of --columns, so it cannot also be a control`,
        'leave it out of --controls',
      );
    return main;
  }

  /** A row with a missing cell is skipped, since the other observations mean the same without it. */
  private observations(table: TableUse & ColumnUse): ProblemFile {
    const { grid, options, notify } = this;
    const labels = table.options?.includes('class') ? readClasses(grid, options.class, notify) : undefined;
    const controls = options.controls?.map((name) => findColumn(grid, name)) ?? [];
    const main = this.pickObserved(table, controls, labels?.name);
    if (labels && main.includes(labels.column))
      throw needsOption(
        'columns',
        `${quote(labels.name)} is the class, so it cannot also predict it`,
        'leave it out of --columns',
      );
    const columns = grid.read([...main, ...controls], true);
    const rows = [...columns[0].keys()];
    const isComplete = (row: number): boolean =>
      columns.every((column) => column[row] !== undefined) && (!labels || labels.classes[row] !== undefined);
    const numbers = rows.filter(isComplete);
    const skipped = rows.filter((row) => !isComplete(row));
    if (numbers.length === 0)
      throw new InputError(
        `no row has a value in each of ${this.named([...main, ...(labels ? [labels.column] : controls)])}`,
      );
    if (skipped.length > 0)
      notify(
        `skipped ${skipped.length} of ${rows.length} rows for a missing cell: ${listed(skipped.map(String))} (data rows count from 0)`,
      );

    const complete = columns.map((column) => numbers.map((row) => column[row]!));
    const namesOf = (chosen: number[]): string[] => chosen.map((c) => grid.names[c]);
    const meta: ColumnNames = { columns: namesOf(main) };
    if (controls.length > 0) meta.controls = namesOf(controls);
    if (labels) meta.classes = labels.meanings;
    const classes = labels && numbers.map((row) => labels.classes[row]!);
    const extras = { classes, at: options.at, controls: meta.controls && complete.splice(main.length) };
    return {
      problem: this.problemWith({ ...table.keysFrom(complete, extras), meta }),
      numbers,
      skipped,
    };
  }
}
