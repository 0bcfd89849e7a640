// The grid, which is what every reader of a table or an array returns, and how its columns are found by name.
import { InputError, needsOption, quote } from '../errors.js';
import { suggest } from '../input/fields.js';
import { LIMITS } from '../limits.js';
import type { MatrixObjective, Numeric } from '../types.js';

/** Rows of numbers under named columns, whatever file they came from. */
export interface Grid {
  /** A column with no header is named by its number. */
  names: string[];
  hasHeader?: boolean;
  rowCount: number;
  /** The columns that hold numbers. A column of row names is not among them, even if those are numbers. */
  numeric: number[];
  /** One list for each column. A missing cell is undefined if `allowMissing`, and otherwise an error. */
  read(columns: readonly number[], allowMissing: boolean): (Numeric | undefined)[][];
  /** A column as it is written, for one that may hold words. A missing cell is undefined. A table stops after `most` rows. */
  text(column: number, most?: number): (string | undefined)[];
  /** Whether a column holds words, or is declared to hold categories. An array has no such column. */
  holdsText?(column: number): boolean;
  /** Where a cell is in the file. */
  placeOf?(row: number, column: number): string;
  /** The whole of a square grid, where that is cheaper than reading every cell. */
  square?(): MatrixObjective['q'];
  /** The imaginary parts of complex numbers. */
  imaginary?: Grid;
}

/** A name in the form in which it is compared: without letter case, and with underscores as spaces. */
export const folded = (name: string): string =>
  name
    .normalize('NFKC')
    .replace(/[\s_]+/g, ' ')
    .trim()
    .toLowerCase();

/** The columns of exactly this name, or else those whose names are the same when folded. */
export function columnsCalled({ names }: Grid, wanted: string): number[] {
  const matching = (same: (name: string) => boolean): number[] => [...names.keys()].filter((c) => same(names[c]));
  const exact = matching((name) => name === wanted);
  return exact.length > 0 ? exact : matching((name) => folded(name) === folded(wanted));
}

export function findColumn(grid: Grid, wanted: string): number {
  const { names } = grid;
  const found = columnsCalled(grid, wanted);
  if (found.length > 1) {
    // A name goes before a number, so a number that is also a name would pick the wrong column.
    const advice = found.some((c) => names.includes(`${c}`)) ? 'rename one of them' : 'give its number instead';
    throw new InputError(`${quote(wanted)} could be column ${found.join(' or ')}; ${advice}`);
  }
  if (found.length === 1) return found[0];
  if (/^\d+$/.test(wanted) && Number(wanted) < names.length) return Number(wanted);
  throw needsOption('columns', `there is no column ${quote(wanted)}`, suggest(wanted, names));
}

/** A grid of numbers with no names. */
export function numberGrid(rowCount: number, width: number, read: Grid['read']): Grid {
  if (rowCount > LIMITS.items || width > LIMITS.items) {
    throw new InputError(`the array is ${rowCount} × ${width}; the limit is ${LIMITS.items} each way`);
  }
  const numeric = Array.from({ length: width }, (_, c) => c);
  return {
    names: numeric.map(String),
    rowCount,
    numeric,
    read,
    text: (c) => read([c], true)[0].map((value) => value?.toString()),
  };
}
