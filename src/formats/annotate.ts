// Puts what an answer says of its items beside the rows of the grid that they came from.
import type { ItemColumn } from '../objectives/answer.js';
import { rowsOf } from '../objectives/problem-type.js';
import type { Grid } from './grid.js';
import type { Source } from './read.js';
import { rewritten, type NewColumn, type ReadTable } from './tables/rewrite.js';
import { Table } from './tables/table.js';
import type { Notify } from './text.js';

/** An array has no text of its own, so its numbers are written as they were read. */
function arrayAsRead(grid: Grid): ReadTable {
  const rows = rowsOf(grid.names.map((_, c) => grid.text(c).map((cell) => cell ?? '')));
  const file = { rows, delimiter: ',', placeOf: (row: number) => `row ${row}` };
  return { file, names: grid.names, data: [...rows.keys()], decimal: '.', isTransposed: false };
}

/** The grid as pieces of CSV. `numbers` has each item's row, if some rows are no items. Those get empty cells. */
export function annotated(
  source: Source,
  grid: Grid,
  columns: readonly ItemColumn[],
  numbers: readonly number[] | undefined,
  notify: Notify,
): Iterable<string> {
  const itemOf = new Int32Array(grid.rowCount).map((_, row) => (numbers ? -1 : row));
  numbers?.forEach((row, item) => (itemOf[row] = item));
  const added = columns.map(({ name, cell }): NewColumn => ({
    name,
    cell: (row) => (itemOf[row] < 0 ? undefined : cell(itemOf[row])),
  }));
  return rewritten(grid instanceof Table ? grid.asRead : arrayAsRead(grid), added, source.original?.(), notify);
}
