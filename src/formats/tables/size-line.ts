// Finds the line "rows columns" that 4ti2 and others write above a matrix, where its length does not tell it from a row.
import { isBlank, type Delimited } from './delimited.js';
import type { Notify } from '../text.js';

interface SizeOptions {
  name?: string;
  header?: boolean;
  transpose?: boolean;
}

/** The endings of 4ti2's matrices. */
const SIZED_FILE = /\.(mat|lat|gra|gro|mar|cir|hil|ray)$/i;

/** The table without its size line. Above three columns or more, the search for titles passes over that line anyway. */
export function withoutSizeLine(file: Delimited, options: SizeOptions, notify: Notify): Delimited {
  const { rows, delimiter, placeOf } = file;
  const first = rows.findIndex((row) => !isBlank(row));
  const size = rows[first] ?? [];
  if (!/\s/.test(delimiter) || size.length !== 2 || !size.every((cell) => /^[1-9]\d*$/.test(cell))) return file;
  const [height, width] = size.map(Number);
  if (width > 2 && !options.transpose) return file;
  const below = rows.slice(first + 1).filter((row) => !isBlank(row));
  if (below.length !== height || below.some((row) => row.length !== width)) return file;

  const subject = `${placeOf(first)} (${size.join(' ')})`;
  if (width === 2 && !(options.header ?? SIZED_FILE.test(options.name ?? ''))) {
    if (options.header === undefined) notify(`${subject} was read as data; pass --header if it is the table's size`);
    return file;
  }
  const advice = width === 2 && !options.header ? '; pass --no-header if it is data' : '';
  notify(`${subject} was read as the table's size${advice}`);
  return { ...file, rows: rows.with(first, ['']), headerless: true };
}
