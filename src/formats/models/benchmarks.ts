// Reads the files of the benchmark collections OR-Library, BiqMac, Gset and QOBLIB.
import { InputError, needsOption } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import type { Numeric, Problem } from '../../types.js';
import { Entries, numberOn, requireCount, requireWords, timesOf, wholeOn } from '../entries.js';
import { entryLines } from './entry-lines.js';
import { constantOf, readAdjustments } from './objective-comments.js';
import { lineError, wordLines, type Line, type Notify } from '../text.js';

const CONVENTIONS = {
  orlib: 'OR-Library: maximised, each entry off the diagonal counts twice',
  biqmac: 'BiqMac: minimised, each entry off the diagonal counts twice',
  qs: 'Zimpl QS: minimised, each entry off the diagonal counts twice',
  gset: 'Gset: the weight of the cut is maximised',
};
const COMMENT = /^[#%]/;
const SAMPLE_LINES = 40;

export type BenchmarkFormat = keyof typeof CONVENTIONS;

const numbersOn = (lines: Line[]): Numeric[] =>
  lines.flatMap((line) => line.words.map((_, position) => numberOn(line, position)));
const chop = (numbers: Numeric[], rows: number, width: number): Numeric[][] =>
  Array.from({ length: rows }, (_, i) => numbers.slice(i * width, (i + 1) * width));

/** The lines of the wanted problem, where a first line of one number says how many there are. */
function chooseProblem(lines: Line[], wanted: number | undefined, notify: Notify): Line[] {
  const counted = lines[0].words.length === 1;
  const starts = counted
    ? [...lines.keys()].filter((place) => place === 1 || (lines[place].words.length === 2 && place > 1))
    : [0];
  const count = counted ? wholeOn(lines[0], 0, 'the number of problems', 1) : 1;
  if (wanted === undefined && count > 1)
    throw needsOption('problem', `the file holds ${count} problems`, `choose one with --problem N, from 1 to ${count}`);
  const number = wanted ?? 1;
  if (!(Number.isInteger(number) && number >= 1 && number <= count)) {
    throw needsOption('problem', `there is no problem ${number}: the file holds ${count}`, '--problem counts from 1');
  }
  if (count > 1) requireCount(count, starts.length, 'problems', lines[0].number);
  if (count > 1) notify(`took problem ${number} of ${count}`);
  return lines.slice(starts[number - 1] ?? lines.length, count > 1 ? starts[number] : undefined);
}

/**
 * Lines of `i j w` under a line `n entries`. They look alike and mean different things, so the caller must say which.
 */
export function readBenchmark(
  text: string,
  format: BenchmarkFormat,
  wanted: number | undefined,
  notify: Notify,
): Problem {
  const all = [...entryLines(text, COMMENT, notify)];
  const sense = format === 'biqmac' || format === 'qs' ? 'min' : 'max';
  const constant = constantOf(readAdjustments(text, notify));
  // BiqMac also has dense files: a line with the size, and then the whole matrix.
  const side = all[0]?.words.length === 1 ? Number(all[0].words[0]) : NaN;
  if (format === 'biqmac' && all.length > 1 && (all[1].words.length !== 2 || (side === 2 && all.length === 3))) {
    if (side >= 1 && (wanted ?? 1) === 1) {
      const numbers = numbersOn(all.slice(1));
      requireCount(side * side, numbers.length, 'entries', all[0].number);
      notify(`read as a dense BiqMac matrix of ${side} × ${side}: xᵀ Q x is minimised`);
      return { type: 'matrix', q: chop(numbers, side, side), sense, ...constant };
    }
  }
  const [header, ...lines] = all.length > 0 ? chooseProblem(all, wanted, notify) : [];
  if (!header) throw new InputError('the file has no line with the numbers of variables and of entries');
  requireWords(header, 2, 'the numbers of variables and of entries');
  const size = wholeOn(header, 0, 'the number of variables', 1, LIMITS.sparseSize);
  const entries = new Entries();
  for (const line of lines) {
    requireWords(line, 3, '"i j weight"');
    const [i, j] = [0, 1].map((position) => wholeOn(line, position, 'an index', 1, size) - 1);
    const weight = numberOn(line, 2);
    if (format !== 'gset') entries.add(i, j, i === j ? weight : timesOf(weight, 2));
    else {
      // An edge is cut when xᵢ + xⱼ − 2 xᵢ xⱼ is 1.
      entries.add(i, j, timesOf(weight, -2));
      for (const end of [i, j]) entries.add(end, end, weight);
    }
  }
  requireCount(wholeOn(header, 1, 'the number of entries'), lines.length, 'entries', header.number);
  notify(`read as ${CONVENTIONS[format]}; the file counts from 1, and results from 0`);
  return { type: 'matrix', q: entries.square(size), sense, ...constant };
}

/** QOBLIB's market split: `m n`, then each row of A with its entry of b. */
export function readMarketSplit(text: string, notify: Notify): Problem {
  const [header, ...lines] = wordLines(text.replace(/#.*/g, ''));
  if (!header) throw new InputError('the file has no line "m n"');
  requireWords(header, 2, 'the numbers of rows and of variables');
  const height = wholeOn(header, 0, 'the number of rows', 1, LIMITS.rank);
  const width = wholeOn(header, 1, 'the number of variables', 1);
  const numbers = numbersOn(lines);
  const uneven = lines.find(({ words }) => words.length !== width + 1);
  if (uneven && lines.length === height)
    throw lineError(uneven.number, `this row has ${uneven.words.length} numbers, not ${width + 1}`);
  requireCount(height * (width + 1), numbers.length, 'numbers', header.number);
  const rows = chop(numbers, height, width + 1);
  notify(
    `read as a QOBLIB market split of ${height} rows and ${width} items: ‖Ax − b‖² is minimised, and 0 is a split`,
  );
  return {
    type: 'quadratic',
    factors: rows.map((row) => row.slice(0, -1)),
    shifts: rows.map((row) => timesOf(row[width], -1)),
    sense: 'min',
  };
}

/** For a table that was given no type: the format that its first lines suggest, with the advice to give. */
export function suggestFormat(text: string): InputError | undefined {
  const lines: string[][] = [];
  for (const { words } of wordLines(text)) {
    if (!COMMENT.test(words[0])) lines.push(words);
    if (lines.length > SAMPLE_LINES) break;
  }
  const isWhole = (word: string): boolean => /^\d+$/.test(word);
  const isEntry = (words: string[]): boolean => words.length === 3 && isWhole(words[0]) && isWhole(words[1]);
  const [first = [], ...rest] = lines;
  const suggest = (what: string, advice: string): InputError =>
    needsOption('format', `this looks like ${what}`, advice);
  if (!first.slice(0, 2).every(isWhole) || rest.length === 0) return undefined;
  if (
    first.length === 2 &&
    Number(first[0]) === rest.length &&
    rest.every(({ length }) => length === Number(first[1]) + 1 && length > 3)
  ) {
    return suggest('a market split', 'pass --format qoblib');
  }
  const isSquare = rest.length === Math.min(Number(first[0]), SAMPLE_LINES);
  if (first.length === 1 && isSquare && rest.every(({ length }) => length === Number(first[0])))
    return suggest('a matrix under its size', 'pass --format biqmac to minimise it, or --type matrix with --sense');
  if (first.length === 1 && rest[0].length === 2) return suggest('an OR-Library file', 'pass --format orlib');
  if (first.length === 2 && rest.every(isEntry)) {
    return suggest(
      'a list of entries "i j w" under its size',
      'pass --format gset for a maximum cut, --format orlib to maximise or --format biqmac to minimise',
    );
  }
  if (!lines.every(isEntry)) return undefined;
  return suggest(
    'a list of entries "i j w", or a table of three columns',
    'for a table pass --type; to minimise over entries, --format coo with --domain; for a maximum cut, put a line "nodes edges" first and pass --format gset',
  );
}
