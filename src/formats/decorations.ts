// Takes off what a spreadsheet puts around a number when it saves a formatted cell.
export interface Decorated {
  /** The digits, with their sign. */
  core: string;
  /** The power of ten that a percent or per mille sign stands for. */
  exponent: number;
  currency?: string;
  bracketed: boolean;
}

const CURRENCY =
  '(?:[A-Z]{0,3}\\p{Sc}|USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|INR|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|RUB|kr\\.?|zł|Kč|Ft|Fr\\.|Rs\\.?|руб\\.?|円|元)';
const LAYOUT = new RegExp(
  `^(\\()?\\s*([+-])?\\s*(${CURRENCY})?\\s*(\\()?([+-])?([\\d.,](?:[\\d.,'’ ]*[\\d.])?(?:[eE][+-]?\\d+)?|-)\\s*([%％‰])?\\s*(\\))?\\s*(${CURRENCY})?\\s*(\\)|-)?$`,
  'u',
);
const LONGEST = 80;

/** Undefined unless the cell is a number with a currency, a percent sign, brackets or a trailing minus. */
export function undecorate(cell: string): Decorated | undefined {
  const match = cell.length <= LONGEST ? LAYOUT.exec(cell) : null;
  if (!match) return undefined;
  const [, outer, lead, before, inner, sign, digits, share, close, after, last] = match;
  const currency = before ?? after;
  const opened = [outer, inner].filter(Boolean).length;
  const signs = [lead, sign, last === '-' ? last : undefined, outer ?? inner].filter(Boolean);
  const balanced = opened === [close, last === ')'].filter(Boolean).length && opened < 2;
  if (!balanced || signs.length > 1 || (before && after) || (currency && share)) return undefined;
  if (!currency && (digits === '-' || !(share || opened || last))) return undefined;
  // The accounting format shows zero as a dash.
  const core = digits === '-' ? '0' : `${signs.length > 0 && signs[0] !== '+' ? '-' : ''}${digits}`;
  return { core, exponent: share === '‰' ? -3 : share ? -2 : 0, currency, bracketed: opened > 0 };
}
