// Reads the column that the option `class` names, as a class 0 or 1 for each row.
import { listed, needsOption, quote } from '../errors.js';
import { categoriesOf, mergedNotice } from './categories.js';
import { findColumn, type Grid } from './grid.js';
import type { Notify } from './text.js';

export interface Classes {
  column: number;
  name: string;
  /** For each row; undefined where the cell is missing. */
  classes: (0 | 1 | undefined)[];
  /** What classes 0 and 1 are, in the table's words. */
  meanings: [string, string];
  /** The same as cells of that column. */
  values: [string, string];
}

/** `wanted` is `COLUMN=VALUE`, or a column of two values, of which the later in order is class 1. */
export function readClasses(grid: Grid, wanted: string | undefined, notify: Notify): Classes {
  if (wanted === undefined)
    throw needsOption(
      'class',
      'classify needs a column of classes',
      `name it with --class COLUMN or --class COLUMN=VALUE (from ${listed(grid.names.map(quote))})`,
    );
  // A column's own name may hold an equals sign.
  const named = grid.names.find((name) => wanted.startsWith(`${name}=`));
  const cut = grid.names.includes(wanted) ? -1 : (named?.length ?? wanted.indexOf('='));
  const name = cut < 0 ? wanted : wanted.slice(0, cut).trim();
  const column = findColumn(grid, name);
  const cells = grid.text(column);
  const { values, placeOf, hasMerged } = categoriesOf(cells);
  const title = grid.names[column];
  const choices = `${quote(title)} has ${values.length} values: ${listed(values.map(quote), 20)}`;
  if (cut < 0 && values.length > 2)
    throw needsOption('class', choices, `say which is class 1 with --class ${name}=VALUE`);
  const value = wanted.slice(cut + 1).trim();
  const chosen = cut < 0 ? values.length - 1 : placeOf(value);
  if (chosen < 0)
    throw needsOption('class', `no row has the class ${quote(value)}; ${choices}`, 'give one of them to --class');

  const own = values[chosen];
  const other = values.length === 2 ? values[1 - chosen] : undefined;
  const meanings: Classes['meanings'] = [other ? `${title} = ${other}` : `${title} ≠ ${own}`, `${title} = ${own}`];
  if (cut < 0) notify(`class 1 is ${meanings[1]}`);
  if (hasMerged) notify(mergedNotice(quote(title)));
  return {
    column,
    name,
    meanings,
    values: [other ?? `not ${own}`, own],
    classes: cells.map((cell) => (cell === undefined ? undefined : placeOf(cell) === chosen ? 1 : 0)),
  };
}
