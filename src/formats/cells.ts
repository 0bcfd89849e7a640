import { quote } from '../errors.js';
import type { Numeric } from '../types.js';
import { lineError } from './text.js';

export type DecimalMark = '.' | ',';

const MISSING = /^(|na|n\/a|#n\/a|<na>|nan|null|none|nil|missing|-|--|–|—|\.|\?)$/i;
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
const WHOLE = /^-?\d{1,15}$/;
const FRACTION = /^[+-]?\d+\/\d+$/;
const GROUPED = { '.': /^[+-]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?$/, ',': /^[+-]?[1-9]\d{0,2}([. '’]\d{3})+(,\d*)?$/ };

export function isMissing(cell: string): boolean {
  return cell.length <= 7 && MISSING.test(cell);
}

/** The cell as the library spells numbers, if it is a number with this decimal mark. */
export function numberIn(cell: string, mark: DecimalMark): Numeric | undefined {
  if (WHOLE.test(cell)) return Number(cell);
  if (mark === '.' && PLAIN.test(cell)) return cell;
  // Typeset minus signs and spaces, and Fortran's exponents.
  const text = cell
    .replace(/[\u2212\u2013]/g, '-')
    .replace(/[\u00a0\u202f\u2009]/g, ' ')
    .replace(/(?<=\d)[dD](?=[+-]\d+$)/, 'e');
  if (FRACTION.test(text)) return text;
  if (GROUPED[mark].test(text)) return text.replace(mark === '.' ? /[^\d.+-]/g : /[^\d,+-]/g, '').replace(',', '.');
  const pointed = mark === '.' ? text : text.includes('.') ? '' : text.replace(',', '.');
  return PLAIN.test(pointed) ? pointed : undefined;
}

export function looksNumeric(cell: string): boolean {
  return numberIn(cell, '.') !== undefined || numberIn(cell, ',') !== undefined;
}

export interface PlacedCell {
  cell: string;
  line(): number;
}

/** The mark that some cell can only be read with; or else a cell, like 1,234, that it matters for. */
export function findDecimalMark(cells: Iterable<PlacedCell>): DecimalMark | PlacedCell | undefined {
  let doubtful: PlacedCell | undefined;
  for (const placed of cells) {
    const [point, comma] = [numberIn(placed.cell, '.'), numberIn(placed.cell, ',')];
    if (point === comma) continue;
    if (point === undefined || comma === undefined) return point === undefined ? ',' : '.';
    if (!doubtful?.cell.includes(',')) doubtful = placed;
  }
  return doubtful;
}

export function ambiguity({ cell, line }: PlacedCell): Error {
  const readings = `${numberIn(cell, '.')} or ${numberIn(cell, ',')}`;
  return lineError(line(), `${quote(cell)} could be ${readings}; say which with --decimal . or --decimal ,`);
}
