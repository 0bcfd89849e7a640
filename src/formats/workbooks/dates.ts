// A workbook holds a date as a count of days, and only the cell's style says that it is one. Read as a number, it would
// become a predictor, which the same column of a CSV file does not.
import type { ZipEntry } from '../arrays/zip.js';
import { unescaped, walk } from './xml.js';

/** The numbers of the built-in formats for dates and times, with those of East Asian locales. */
const BUILT_IN = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
];
/** Text in quotes, an escaped character, a padding, and a colour or a condition in brackets. */
const LITERAL = /"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/gi;
const SECONDS_PER_DAY = 86_400;
const LAST_DAY = 2_958_465;

/** For each style of cell, whether it shows a date or a time. */
export function dateStyles(part: ZipEntry): boolean[] {
  const codes = new Map<number, string>();
  const styles: boolean[] = [];
  let isAmongCellStyles = false;
  const isDate = (format: number): boolean =>
    codes.has(format)
      ? /[dmyhs]/i.test(codes.get(format)!.replace(LITERAL, ''))
      : BUILT_IN.some(([first, last]) => format >= first && format <= last);
  walk(part, {
    open(element, attributes) {
      if (element === 'cellXfs') isAmongCellStyles = true;
      if (element === 'numFmt') codes.set(Number(attributes().numFmtId), unescaped(attributes().formatCode ?? ''));
      if (element === 'xf' && isAmongCellStyles) styles.push(isDate(Number(attributes().numFmtId)));
    },
    close(element) {
      if (element === 'cellXfs') isAmongCellStyles = false;
    },
  });
  return styles;
}

/** As in ISO 8601. Undefined for a count that Excel cannot show as a date either. */
export function spellDate(days: number, countsFrom1904: boolean): string | undefined {
  if (!(days >= 0 && days <= LAST_DAY)) return undefined;
  // Excel counts a 29 February 1900, which never was.
  const start = countsFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, days < 61 ? 31 : 30);
  const [date, time] = new Date(start + 1000 * Math.round(days * SECONDS_PER_DAY)).toISOString().split(/[T.]/);
  if (days < 1) return time;
  return time === '00:00:00' ? date : `${date} ${time}`;
}
