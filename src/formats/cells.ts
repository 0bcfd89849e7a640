// Reads the text of one cell as a number or as a missing value, and tells which decimal mark cells use.
import { needsOption, quote } from '../errors.js';
import type { Numeric } from '../types.js';
import { undecorate, type Decorated } from './decorations.js';

export type DecimalMark = '.' | ',';

const MISSING = /^(|na|n\/a|n\.[ad]\.?|#n\/a|<na>|nan|null|none|nil|missing|-|--|–|—|\.|\?)$/i;
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
/** Up to 15 digits are under 2^53, and so exact as a float. */
const WHOLE = /^-?\d{1,15}$/;
const FRACTION = /^[+-]?\d+\/\d+$/;
/** For each decimal mark, a number whose thousands are set apart. */
const GROUPED = { '.': /^[+-]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?$/, ',': /^[+-]?[1-9]\d{0,2}([. '’]\d{3})+(,\d*)?$/ };

export function isMissing(cell: string): boolean {
  return cell.length <= 7 && MISSING.test(cell);
}

/** The cell with plain minus signs and spaces in the place of typeset ones. */
const typed = (cell: string): string => cell.replace(/[\u2212\u2013]/g, '-').replace(/[\u00a0\u202f\u2009]/g, ' ');

/** The cell as the library spells numbers, if it is a bare number with this decimal mark. */
export function plainNumberIn(cell: string, mark: DecimalMark): Numeric | undefined {
  if (WHOLE.test(cell)) return Number(cell);
  if (mark === '.' && PLAIN.test(cell)) return cell;
  // Fortran writes an exponent with a D.
  const text = typed(cell).replace(/(?<=\d)[dD](?=[+-]\d+$)/, 'e');
  if (FRACTION.test(text)) return text;
  if (GROUPED[mark].test(text)) return text.replace(mark === '.' ? /[^\d.+-]/g : /[^\d,+-]/g, '').replace(',', '.');
  const pointed = mark === '.' ? text : text.includes('.') ? '' : text.replace(',', '.');
  return PLAIN.test(pointed) ? pointed : undefined;
}

export function decorationOf(cell: string): Decorated | undefined {
  return undecorate(typed(cell));
}

/**
 * As `plainNumberIn`, for a cell of a spreadsheet, which may be a percentage, an amount of money, or negative by
 * brackets.
 */
export function numberIn(cell: string, mark: DecimalMark): Numeric | undefined {
  const plain = plainNumberIn(cell, mark);
  const { core, exponent, currency } = (plain === undefined && decorationOf(cell)) || {};
  if (core === undefined) return plain;
  // After one of these currency signs, as in $1,200, a comma sets thousands apart and is never a decimal mark.
  if (mark === ',' && /^[$£¥]$/.test(currency ?? '') && /^[^\d]*[$£¥]/.test(cell) && GROUPED['.'].test(core))
    return undefined;
  const value = plainNumberIn(core, mark);
  if (value === undefined || !exponent) return value;
  const [digits, power = '0'] = `${value}`.split(/e/i);
  return `${digits}e${Number(power) + exponent}`;
}

export function looksNumeric(cell: string): boolean {
  return numberIn(cell, '.') !== undefined || numberIn(cell, ',') !== undefined;
}

export interface PlacedCell {
  cell: string;
  place(): string;
}

/**
 * The decimal mark, if some cell can be read with only one. Otherwise a cell such as 1,234, whose value depends on the
 * mark, or undefined if there is no such cell.
 */
export function findDecimalMark(cells: Iterable<PlacedCell>): DecimalMark | PlacedCell | undefined {
  let doubtful: PlacedCell | undefined;
  for (const placed of cells) {
    const point = numberIn(placed.cell, '.');
    const comma = numberIn(placed.cell, ',');
    if (point === comma) continue;
    if (point === undefined || comma === undefined) return point === undefined ? ',' : '.';
    if (!doubtful?.cell.includes(',')) doubtful = placed;
  }
  return doubtful;
}

export function ambiguity({ cell, place }: PlacedCell): Error {
  const readings = `${numberIn(cell, '.')} or ${numberIn(cell, ',')}`;
  return needsOption(
    'decimal',
    `${place()}: ${quote(cell)} could be ${readings}`,
    'say which with --decimal . or --decimal ,',
  );
}
