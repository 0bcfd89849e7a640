// Reads an H-representation of cdd and lrs as an arrangement.
import { InputError, listed, quote } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import type { Arrangement, Numeric } from '../../types.js';
import { numberOn, requireCount, wholeOn } from '../entries.js';
import { lineError, wordLines, type Line, type Notify } from '../text.js';

const KEYWORD = /^([hv]-representation|nonnegative|hull)$/;
const EQUATIONS = /^(linearity|equality|partial_enum)$/;
/** With `incidence` or `printcobasis`, lrs describes each facet or vertex on a line that starts so. */
const COBASIS = /^[fv]#\d+$/;

function optionWords({ words }: Line): string[] {
  return words
    .join(' ')
    .replace(/\s[*#].*/, '')
    .toLowerCase()
    .split(' ');
}

const isKeywords = (words: string[]): boolean =>
  words.every((word) => KEYWORD.test(word)) || words[0] === 'v-representation';

function refusePoints(line: Line): void {
  const words = optionWords(line);
  const marker = words.find((word) => word === 'hull' || word === 'v-representation');
  if (!marker || !isKeywords(words)) return;
  throw lineError(
    line.number,
    `"${marker}" marks a list of points, which topes does not read; for the hyperplanes of their facets, convert the file with lrs and run topes chambers on the result; to use them as generators or items, save their coordinates as a table`,
  );
}

/** Reads the lines outside the table, which ends on line `ended`. Returns whether they say "nonnegative". */
function readOptions(lines: Line[], ended: number, notify: Notify): boolean {
  const ignored: string[] = [];
  let nonnegative = false;
  for (const line of lines) {
    const { number, words: written } = line;
    const words = optionWords(line);
    if (EQUATIONS.test(words[0]) && /^\d+$/.test(words[1] ?? '')) {
      notify(
        `line ${number}: each equation that "${words[0]}" marks (row ${listed(words.slice(2))}) was taken as a hyperplane like any other, with two sides`,
      );
    } else if (number > ended && words[0] === 'nonnegative') {
      notify(`line ${number}: as in lrs, "nonnegative" was ignored after "end"; it counts only before "begin"`);
    } else if (number < ended && isKeywords(words)) {
      nonnegative ||= words.includes('nonnegative');
    } else if (number > ended || number > lines[0].number) ignored.push(quote(written.join(' ')));
  }
  if (ignored.length > 0) notify(`passed over, as not changing the hyperplanes: ${listed(ignored)}`);
  return nonnegative;
}

/**
 * On an overflow, lrs starts again with longer integers and prints everything anew. This blanks the earlier attempts.
 */
function lastAttempt(text: string): string {
  const end = text.search(/^[ \t]*end\b/im);
  const restart = text.lastIndexOf('*lrs:lrslib', end);
  if (restart < 0 || !/^[ \t]*begin\b/im.test(text.slice(restart, end))) return text;
  return text.slice(0, restart).replace(/.+/g, '') + text.slice(restart);
}

/** A row, and the size, may run over several lines. */
export function readIne(text: string, notify: Notify): Arrangement {
  const outside: Line[] = [];
  const numbers: Numeric[] = [];
  let header: Line | undefined;
  let uneven: Line | undefined;
  let ended = 0;
  for (const line of wordLines(lastAttempt(text))) {
    const word = line.words[0].toLowerCase();
    // A star starts a comment, except in the size line, where lrs writes stars for a count that it does not know yet.
    if (
      /^(#|\*(?!\**$))/.test(word) ||
      (word.startsWith('*') && (header?.words.length !== 0 || line.words.length !== 3))
    )
      continue;
    if (ended || (!header && word !== 'begin')) {
      if (!ended) refusePoints(line);
      outside.push(line);
      continue;
    }
    if (COBASIS.test(word)) continue;
    if (!header) line.words.shift();
    header ??= { number: line.number, words: [] };
    if (header.words.length === 0) header.number = line.number;
    while (
      line.words.length > 0 &&
      (header.words.length < 2 || (numbers.length === 0 && /^(integer|rational|real)$/i.test(line.words[0])))
    )
      header.words.push(line.words.shift()!);
    if (line.words.at(-1)?.toLowerCase() === 'end' || word === 'end') {
      ended = line.number;
      line.words = word === 'end' ? [] : line.words.slice(0, -1);
    }
    if (line.words.length > 0 && line.words.length !== Number(header.words[1])) uneven ??= line;
    line.words.forEach((_, position) => numbers.push(numberOn(line, position)));
  }
  if (!header || !ended) throw new InputError(`the file has no line "${header ? 'end' : 'begin'}"`);
  const nonnegative = readOptions(outside, ended, notify);
  const width = wholeOn(header, 1, 'the number of columns', 1, LIMITS.dimension + 1);
  if (numbers.length % width !== 0)
    throw lineError(uneven!.number, `this row has ${uneven!.words.length} numbers, not ${width}`);
  const found = numbers.length / width;
  // lrs writes stars where it does not know the count yet.
  const count = /^\*+$/.test(header.words[0]) ? found : wholeOn(header, 0, 'the number of rows');
  if (count > found) requireCount(count, found, 'rows', header.number);
  if (count < found)
    notify(
      `line ${header.number} declares ${count} rows, so as in lrs the last ${found - count} of ${found} were left out`,
    );
  notify(
    'read as cdd: the row "b a1 ... ad" is the hyperplane b + a·y = 0, and "+" is the side where its inequality holds',
  );
  const rows = Array.from({ length: count }, (_, i) => numbers.slice(i * width, (i + 1) * width));
  if (nonnegative) notify(`"nonnegative" adds the ${width - 1} hyperplanes of the coordinates, after the file's rows`);
  for (let c = 1; nonnegative && c < width; c++)
    rows.push(Array.from({ length: width }, (_, place) => Number(place === c)));
  return { normals: rows.map((row) => row.slice(1)), offsets: rows.map((row) => row[0]) };
}
