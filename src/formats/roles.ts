// Makes a problem, an arrangement or a zonotope of a grid, by giving each column its role.
import { InputError, needsOption } from '../errors.js';
import { readNamed, type Fields } from '../input/fields.js';
import { LIMITS, mostFactors } from '../limits.js';
import { TABLE_TYPES } from '../objectives/index.js';
import { rowsOf, TABLE_OPTIONS, type ColumnUse } from '../objectives/problem-type.js';
import type { Arrangement, Numeric, Problem, ProblemFile } from '../types.js';
import { ColumnPicker } from './columns.js';
import type { Grid } from './grid.js';
import { Observations, type ObservationOptions } from './observations.js';
import type { Notify } from './text.js';

/** What a grid of numbers cannot say about itself. */
export interface RoleOptions extends ObservationOptions {
  type?: Exclude<Problem['type'], 'polynomial' | 'ratio'>;
  /** One for each factor. */
  weights?: readonly Numeric[];
  /** The column of linear terms, or of offsets. A column of that very name is used without asking. */
  linear?: string;
  offsets?: string;
  sense?: Problem['sense'];
  domain?: Problem['domain'];
}

/** Each public method reads the grid as one kind of input, and says in a notice what it did. */
export class Roles {
  private readonly picker: ColumnPicker;

  constructor(
    private readonly grid: Grid,
    private readonly options: RoleOptions,
    private readonly notify: Notify,
  ) {
    if (grid.imaginary && options.type !== 'quadratic')
      throw needsOption('type', 'complex numbers are read only as factors', 'use topes solve with --type quadratic');
    this.picker = new ColumnPicker(grid, options, notify);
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
    if (table.holds === 'observations') return new Observations(grid, this.picker, table, options, this.notify).read();
    const { keys, main } = table.holds === 'hyperplanes' ? this.hyperplanes() : this.factors(table);
    return { problem: this.problemWith(keys), columns: main.map((c) => grid.names[c]), table: { type: type.name } };
  }

  arrangement(): Arrangement {
    return this.hyperplanes().keys;
  }

  generators(): Numeric[][] {
    const { main } = this.picker.pick({ most: LIMITS.dimension });
    this.notify(`read as ${this.grid.rowCount} generators, ${this.each}, with coordinates ${this.named(main)}`);
    return rowsOf(this.readAll(main).columns);
  }

  private hyperplanes(): { keys: Arrangement; main: number[] } {
    const special = this.options.offsets;
    const { main, extra } = this.picker.pick({ most: LIMITS.dimension, special, usualName: /^offsets?$/i });
    const { columns, last: offsets } = this.readAll(main, extra);
    const where =
      extra === undefined
        ? 'through the origin (--offsets names a column of offsets)'
        : `with offsets ${this.named([extra])}`;
    this.notify(`read as ${this.grid.rowCount} hyperplanes, ${this.each}, with normals ${this.named(main)}, ${where}`);
    return { keys: { normals: rowsOf(columns), offsets }, main };
  }

  private problemWith(keys: object): Problem {
    return { type: this.options.type, ...keys } as Problem;
  }

  private get each(): string {
    return this.options.transpose ? 'one a column' : 'one a row';
  }

  private named(columns: number[]): string {
    return this.picker.named(columns);
  }

  private readAll(main: number[], extra?: number, grid = this.grid): { columns: Numeric[][]; last?: Numeric[] } {
    const columns = grid.read(extra === undefined ? main : [...main, extra], false) as Numeric[][];
    return { columns, last: extra === undefined ? undefined : columns.pop() };
  }

  private matrix(): Fields {
    const { grid, options } = this;
    const { main } = this.picker.pick({ most: Infinity });
    if (main.length !== grid.rowCount)
      throw new InputError(`a matrix must be square, and this has ${grid.rowCount} rows of ${main.length} numbers`);
    if (!options.sense)
      throw needsOption(
        'sense',
        'the file does not say whether xᵀ Q x is minimised or maximised',
        'pass --sense min or --sense max',
      );
    this.notify(`read as the ${main.length} × ${main.length} matrix Q of xᵀ Q x`);
    return {
      q: grid.square && !options.columns && !options.exclude ? grid.square() : rowsOf(this.readAll(main).columns),
    };
  }

  private factors({ isPair, keysFrom }: ColumnUse): { keys: Fields; main: number[] } {
    const { grid, picker, options } = this;
    const wanted = { special: options.linear, usualName: /^linear$/i };
    const most = mostFactors(grid.rowCount) / (grid.imaginary ? 2 : 1);
    const { main, extra } = isPair ? picker.pickTwo(wanted) : picker.pick({ ...wanted, most });
    const { columns, last: linear } = this.readAll(main, extra);
    const terms = `factors ${this.named(main)}${extra === undefined ? '' : ` and linear term ${this.named([extra])}`}`;
    this.notify(
      `read as ${grid.rowCount} items, ${this.each}, with ${terms}; ${options.sense === 'min' ? 'minimised' : 'maximised'}`,
    );
    if (!grid.imaginary) return { keys: keysFrom(columns, { weights: options.weights, linear }), main };

    const imaginary = this.readAll(main, extra, grid.imaginary);
    if (imaginary.last?.some((entry) => entry !== 0))
      throw new InputError(`the linear term ${this.named([extra!])} must be real`);
    if (options.weights && options.weights.length !== main.length)
      throw new InputError(`there are ${options.weights.length} weights for ${main.length} complex factors`);
    this.notify('each complex factor h counts as |h·x|²: its real part, then its imaginary part, is a factor');
    const factors = columns.flatMap((real, j) => [real, imaginary.columns[j]]);
    const weights = options.weights?.flatMap((weight) => [weight, weight]);
    return { keys: keysFrom(factors, { weights, linear }), main };
  }
}
