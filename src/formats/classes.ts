// Reads the column that the option `class` names, as a class 0 or 1 for each row.
import { listed, needsOption, quote } from '../errors.js';
import { numberIn } from './cells.js';
import { findColumn, folded, type Grid } from './grid.js';
import type { Notify } from './text.js';

export interface Classes {
  column: number;
  name: string;
  /** For each row; undefined where the cell is missing. */
  classes: (0 | 1 | undefined)[];
  /** What classes 0 and 1 are, in the table's words. */
  meanings: [string, string];
}

/** Different spellings of one value get the same key: 1 and 1.0, or Male and male. */
function keyOf(cell: string): string | number {
  const number = Number(numberIn(cell, '.') ?? numberIn(cell, ','));
  return Number.isNaN(number) || cell.length > 15 ? folded(cell) : number;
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
  const spellings = [...new Set(cells)].filter((cell) => cell !== undefined);
  const keys = new Map(spellings.map((cell) => [cell, keyOf(cell)]));
  const values = new Map(spellings.toReversed().map((cell) => [keys.get(cell)!, cell]));
  const order = [...values.keys()].sort((a, b) => (a < b ? -1 : 1));
  const title = grid.names[column];
  const choices = `${quote(title)} has ${order.length} values: ${listed(
    order.map((key) => quote(values.get(key)!)),
    20,
  )}`;
  if (cut < 0 && order.length > 2)
    throw needsOption('class', choices, `say which is class 1 with --class ${name}=VALUE`);
  const value = wanted.slice(cut + 1).trim();
  const chosen = cut < 0 ? order.at(-1)! : keyOf(value);
  if (!values.has(chosen))
    throw needsOption('class', `no row has the class ${quote(value)}; ${choices}`, 'give one of them to --class');

  const others = order.filter((key) => key !== chosen);
  const meanings: Classes['meanings'] = [
    others.length === 1 ? `${title} = ${values.get(others[0])}` : `${title} ≠ ${values.get(chosen)}`,
    `${title} = ${values.get(chosen)}`,
  ];
  if (cut < 0) notify(`class 1 is ${meanings[1]}`);
  if (values.size < spellings.length)
    notify(
      `in ${quote(title)}, values that differ only in letter case or in how a number is written were taken as one`,
    );
  return {
    column,
    name,
    meanings,
    classes: cells.map((cell) => (cell === undefined ? undefined : keys.get(cell) === chosen ? 1 : 0)),
  };
}
