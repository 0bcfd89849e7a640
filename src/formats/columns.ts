// Chooses the columns of a grid that a question uses: those that were asked for, or else those that hold measurements.
import { InputError, listed, needsOption, quote } from '../errors.js';
import { findColumn, type Grid } from './grid.js';
import { identifierKind } from './identifiers.js';
import type { Notify } from './text.js';

export interface ColumnOptions {
  type?: string;
  columns?: readonly string[];
  /** Columns to leave out of those that would be used. */
  exclude?: readonly string[];
  transpose?: boolean;
}

export interface Wanted {
  most: number;
  /** The name of an extra column that has another role, and what such a column is usually called. */
  special?: string;
  usualName?: RegExp;
  /** Columns that have a role already. */
  taken?: number[];
  /** Set for observations, among which ids are left out. A running number stays if fewer columns than this would be left. */
  leastMeasured?: number;
}

export interface Picked {
  main: number[];
  extra?: number;
}

export class ColumnPicker {
  private readonly excluded: number[];

  constructor(
    private readonly grid: Grid,
    private readonly options: ColumnOptions,
    private readonly notify: Notify,
  ) {
    this.excluded = options.exclude?.map((name) => findColumn(grid, name)) ?? [];
  }

  named(columns: number[]): string {
    return listed(columns.map((c) => quote(this.grid.names[c])));
  }

  pick(wanted: Wanted): Picked {
    const picked = this.candidates(wanted);
    this.requireAtMost(wanted.most, picked.main);
    return picked;
  }

  pickTwo(wanted: Omit<Wanted, 'most'>): Picked {
    const picked = this.pick({ ...wanted, most: 2 });
    this.requireTwo(picked.main);
    return picked;
  }

  /** As `pick`, with no limit on their number. */
  candidates({ special, usualName, taken = [], leastMeasured }: Omit<Wanted, 'most'>): Picked {
    const { grid, excluded } = this;
    const { columns } = this.options;
    const usual = grid.numeric.find((c) => usualName?.test(grid.names[c]) && !excluded.includes(c));
    const extra = special === undefined ? usual : findColumn(grid, special);
    const contradicted = excluded.find((c) => c === extra || taken.includes(c));
    if (contradicted !== undefined)
      throw new InputError(`${this.named([contradicted])} is in --exclude, but another option asks for it`);

    const used = new Set([extra, ...taken, ...excluded]);
    let main = columns?.map((name) => findColumn(grid, name)).filter((c) => !excluded.includes(c));
    if (!main) {
      const numeric = new Set(grid.numeric);
      this.sayLeftOut(
        [...grid.names.keys()].filter((c) => !numeric.has(c) && !used.has(c)),
        ['a column of names or text', 'columns of names or text'],
      );
      main = grid.numeric.filter((c) => !used.has(c));
      if (leastMeasured && grid.holdsText) main = this.withoutIdentifiers(main, leastMeasured);
    }
    if (main.length === 0) {
      const rest = grid.numeric.length > 0 || columns ? ' that is left to use' : '';
      throw needsOption('columns', `the table has no column of numbers${rest}`, 'name the columns with --columns A,B');
    }
    return { main, extra: special === undefined && main.includes(extra!) ? undefined : extra };
  }

  requireAtMost(most: number, main: number[]): void {
    const { grid } = this;
    const { type, columns, transpose } = this.options;
    const turn = transpose
      ? 'leave out --transpose if each row is one item'
      : 'pass --transpose if each column is one item';
    const shape = `the table has ${main.length} ${transpose ? 'rows' : 'columns'} of numbers for ${grid.rowCount} items`;
    if (main.length > most && grid.rowCount <= most && !columns)
      throw needsOption('transpose', `${shape}, and the limit is ${most}`, turn);
    if (main.length > most) {
      const limit = most === 2 ? `${type} needs two columns` : `${shape}, and the limit is ${most}`;
      throw needsOption('columns', limit, `name them with --columns A,B (from ${this.named(grid.numeric)})`);
    }
    if (!columns && main.length >= Math.max(5, 2 * grid.rowCount)) this.notify(`${shape}; ${turn}`);
  }

  requireTwo(main: number[]): void {
    const { type, columns } = this.options;
    if (main.length >= 2) return;
    if (!columns) throw new InputError(`${type} needs two columns of numbers, and the only one is ${this.named(main)}`);
    throw needsOption(
      'columns',
      `${type} needs two columns`,
      `name them with --columns A,B (from ${this.named(this.grid.numeric)})`,
    );
  }

  /** A running number that is not named as an id is kept if the question needs it, as the x of a table of x and y. */
  private withoutIdentifiers(columns: number[], least: number): number[] {
    const kinds = columns.map((c) => identifierKind(this.grid, c));
    const needsRunning = kinds.filter((kind) => !kind).length < least;
    const kept = columns.filter((_, place) => !kinds[place] || (needsRunning && kinds[place] === 'running'));
    this.sayLeftOut(
      columns.filter((c) => !kept.includes(c)),
      ['an id or a running number', 'ids or running numbers'],
    );
    const running = columns.filter((_, place) => needsRunning && kinds[place] === 'running');
    if (running.length > 0)
      this.notify(
        `used the running number ${this.named(running)}, since the table has too few other columns of numbers`,
      );
    return kept;
  }

  private sayLeftOut(columns: number[], [one, several]: [string, string]): void {
    if (columns.length > 0)
      this.notify(`left out ${this.named(columns)}, as ${columns.length > 1 ? several : one}; --columns chooses`);
  }
}
