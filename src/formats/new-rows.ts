// Finds the columns of a stored answer in another table, by name, and codes them as they were coded when it was solved.
import { InputError, listed, quote } from '../errors.js';
import { suggest } from '../input/fields.js';
import { readVector, type Vector } from '../input/numbers.js';
import type { StoredAnswer } from '../input/stored-answer.js';
import type { NewRows } from '../objectives/answer.js';
import type { Numeric } from '../types.js';
import { categoriesOf } from './categories.js';
import { columnsCalled, findColumn, type Grid } from './grid.js';
import type { Notify } from './text.js';
import { completeRows, indicatorName, readNumeric } from './variables.js';

/** Where one of the answer's columns comes from: a column of the table, or one of its categories. */
interface Origin {
  column: string;
  category?: { values: string[]; own: string };
}

function originOf({ table }: StoredAnswer, name: string): Origin {
  for (const { column, values } of table.categories ?? []) {
    const own = values.find((value) => indicatorName(column, value) === name);
    if (own !== undefined) return { column, category: { values, own } };
  }
  return { column: name };
}

function requireColumns(grid: Grid, names: string[]): void {
  const missing = names.filter((name) => columnsCalled(grid, name).length === 0);
  if (missing.length > 0)
    throw new InputError(
      `the result needs ${listed(missing.map(quote))}, and the table has no such column; ${suggest(missing[0], grid.names)}`,
    );
  const twice = names.find((name) => columnsCalled(grid, name).length > 1);
  if (twice !== undefined) throw new InputError(`the table has two columns called ${quote(twice)}; rename one of them`);
}

function indicatorIn(
  grid: Grid,
  column: number,
  { values, own }: Required<Origin>['category'],
): (number | undefined)[] {
  const { placeOf } = categoriesOf(values);
  return grid.text(column).map((cell, row) => {
    if (cell === undefined) return undefined;
    if (placeOf(cell) >= 0) return Number(placeOf(cell) === placeOf(own));
    throw new InputError(
      `${grid.placeOf?.(row, column) ?? `row ${row}`}: in column ${quote(grid.names[column])}, ${quote(cell)} is a category that the result has not seen; ` +
        `it knows ${listed(values.map(quote), 20)}`,
    );
  });
}

function readOrigins(grid: Grid, origins: Origin[], notify: Notify): (Numeric | undefined)[][] {
  const plain = origins.filter(({ category }) => !category).map(({ column }) => findColumn(grid, column));
  const numbers = readNumeric(grid, plain, notify);
  return origins.map(({ column, category }) =>
    category ? indicatorIn(grid, findColumn(grid, column), category) : numbers.shift()!,
  );
}

/** `open` reads the table, whose header has these names. `numbers` are the rows that have all the answer's columns. */
export function newRowsIn(
  answer: StoredAnswer,
  open: (names: string[]) => Grid,
  notify: Notify,
): { grid: Grid; rows: NewRows; numbers: number[] } {
  const origins = answer.columns.map((name) => originOf(answer, name));
  const names = [...new Set(origins.map(({ column }) => column))];
  const grid = open(names);
  requireColumns(grid, names);
  const response = answer.table.response === undefined ? undefined : originOf(answer, answer.table.response);
  const hasResponse = response !== undefined && columnsCalled(grid, response.column).length > 0;
  if (response && !hasResponse) notify(`the table has no column ${quote(response.column)}, so it gets no residuals`);

  const cells = readOrigins(grid, hasResponse ? [...origins, response] : origins, notify);
  const variables = origins.map(({ column }, j) => ({ name: column, numbers: cells[j] }));
  const { complete } = completeRows(variables, grid.rowCount, notify);
  const vectorOf = (column: (Numeric | undefined)[]): Vector =>
    readVector(
      complete.map((row) => column[row] ?? 0),
      (i) => `data row ${complete[i]}`,
    );
  const rows: NewRows = { size: complete.length, columns: variables.map(({ numbers }) => vectorOf(numbers)) };
  if (hasResponse) {
    rows.response = vectorOf(cells.at(-1)!);
    rows.hasResponse = complete.map((row) => cells.at(-1)![row] !== undefined);
  }
  return { grid, rows, numbers: complete };
}
