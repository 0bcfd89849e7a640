// Turns a column that was asked for into columns of numbers: yes and no into 1 and 0, and categories into indicators.
import { InputError, listed, quote } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Numeric } from '../types.js';
import { categoriesOf, type Categories } from './categories.js';
import { folded, type Grid } from './grid.js';
import type { Notify } from './text.js';

/** A column as it was read. A missing cell is undefined. */
export type Variable = { name: string } & (
  { numbers: (Numeric | undefined)[]; texts?: undefined } | { texts: (string | undefined)[]; numbers?: undefined }
);

/** The words for 1 and for 0. */
const YES_AND_NO = [
  /^(yes|y|true|t|ja|wahr|oui|vrai|s[ií]|sim|verdadero)$/,
  /^(no|n|false|f|nein|falsch|non|faux|não|falso)$/,
];

const MOST_SPELLINGS = 1000;

const isYes = (cell: string): boolean => YES_AND_NO[0].test(folded(cell));
const isYesOrNo = (cell: string): boolean => YES_AND_NO.some((words) => words.test(folded(cell)));

/** Undefined unless every cell says yes or no. */
function fromYesAndNo(name: string, texts: (string | undefined)[], notify: Notify): Variable | undefined {
  const spellings = [...new Set(texts)].filter((cell) => cell !== undefined);
  if (spellings.length === 0 || !spellings.every(isYesOrNo)) return undefined;
  // The letters of two different pairs, such as N, F and T, are codes for something else.
  if ([/^[yn]$/i, /^[tf]$/i].every((pair) => spellings.some((cell) => pair.test(cell)))) return undefined;
  const numberOf = new Map(spellings.map((cell) => [cell, Number(isYes(cell))]));
  const examples = [1, 0].flatMap((own) => spellings.find((cell) => numberOf.get(cell) === own) ?? []);
  const meanings = examples.map((cell) => `${quote(cell)} is ${numberOf.get(cell)}`);
  notify(`in column ${quote(name)}, ${meanings.join(' and ')}`);
  return { name, numbers: texts.map((cell) => numberOf.get(cell!)) };
}

/** Undefined for names, dates and numbers in an unknown spelling, which have too many values to be categories. */
function asCategories(name: string, texts: (string | undefined)[]): Variable | undefined {
  const present = texts.filter((cell) => cell !== undefined);
  const spellings = new Set(present);
  const count = spellings.size > MOST_SPELLINGS ? Infinity : categoriesOf(spellings).values.length;
  return count < Math.min(present.length, LIMITS.dimension) ? { name, texts } : undefined;
}

/** A column of words that `fromWords` cannot take is refused by its first cell that is no number. */
function readWith(
  grid: Grid,
  columns: readonly number[],
  fromWords: (name: string, texts: (string | undefined)[]) => Variable | undefined,
): Variable[] {
  const worded = columns.map((c) => (grid.holdsText?.(c) ? fromWords(grid.names[c], grid.text(c)) : undefined));
  const plain = columns.filter((_, place) => !worded[place]);
  const numbers = grid.read(plain, true);
  return columns.map((c, place) => worded[place] ?? { name: grid.names[c], numbers: numbers.shift()! });
}

export function readVariables(grid: Grid, columns: readonly number[], notify: Notify): Variable[] {
  return readWith(grid, columns, (name, texts) => fromYesAndNo(name, texts, notify) ?? asCategories(name, texts));
}

/** For columns that must hold numbers, or yes and no. */
export function readNumeric(grid: Grid, columns: readonly number[], notify: Notify): (Numeric | undefined)[][] {
  return readWith(grid, columns, (name, texts) => fromYesAndNo(name, texts, notify)).map(({ numbers }) => numbers!);
}

/** The rows in which no variable is missing, and the others. */
export function completeRows(
  variables: readonly Variable[],
  rowCount: number,
  notify: Notify,
): { complete: number[]; skipped: number[] } {
  const columns = variables.map(({ numbers, texts }) => numbers ?? texts);
  const complete: number[] = [];
  const skipped: number[] = [];
  for (let row = 0; row < rowCount; row++)
    (columns.every((column) => column[row] !== undefined) ? complete : skipped).push(row);
  if (complete.length === 0)
    throw new InputError(
      `no row has a value in each of ${listed([...new Set(variables.map(({ name }) => quote(name)))])}`,
    );
  if (skipped.length > 0)
    notify(
      `skipped ${skipped.length} of ${rowCount} rows for a missing cell: ${listed(skipped.map(String))} (data rows count from 0)`,
    );
  return { complete, skipped };
}

export const indicatorName = (column: string, value: string): string => `${column}=${value}`;

/**
 * Beside a constant, one category needs no indicator. Of two that is the first in order, as for classes. Of more it is
 * the commonest, which is the steadiest to compare with.
 */
export function baselineOf({ values, placeOf }: Categories, cells: readonly string[]): number {
  if (values.length <= 2) return 0;
  const counts = values.map(() => 0);
  for (const cell of cells) counts[placeOf(cell)]++;
  return counts.indexOf(Math.max(...counts));
}
