// Reads Weka's ARFF format, which declares its columns above the data.
import { InputError, quote } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { lineError } from '../text.js';
import type { Delimited } from './delimited.js';

interface Attribute {
  name: string;
  isNumeric: boolean;
  /** What a sparse row means by leaving it out. */
  omitted: string;
}

export const ARFF_START = /^(?:[ \t]*(?:%.*)?\n)*[ \t]*@relation\b/i;
/** A value in quotes, a mark, a bare value, the start of a comment, or a quote that is never closed. */
const TOKEN = /'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|([,{}])|([^\s,{}%'"][^\s,{}%]*)|(%)|['"]/g;
const ESCAPED: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

/** A line's words, in the groups that commas part. `brace` is the number of words before its first brace. */
function wordsOf(line: string, number: number): { groups: string[][]; brace?: number; isClosed: boolean } {
  const groups: string[][] = [[]];
  let brace: number | undefined;
  let isClosed = true;
  let words = 0;
  for (const [, single, double, mark, bare, comment] of line.matchAll(TOKEN)) {
    if (comment) break;
    if (mark === ',') groups.push([]);
    else if (mark) {
      brace ??= words;
      isClosed = mark === '}';
    } else {
      const word = bare ?? (single ?? double)?.replace(/\\(.)/g, (_, next: string) => ESCAPED[next] ?? next);
      if (word === undefined) throw lineError(number, 'a quoted value is never closed');
      groups.at(-1)!.push(word);
      words++;
    }
  }
  return { groups, brace, isClosed };
}

function readAttribute(line: string, number: number): Attribute {
  const { groups, brace } = wordsOf(line, number);
  const [, name, ...rest] = groups[0];
  if (brace === 2) return { name, isNumeric: false, omitted: rest.join(' ') };
  const type = rest[0]?.toLowerCase();
  if (/^(numeric|real|integer)$/.test(type)) return { name, isNumeric: true, omitted: '0' };
  if (type === 'string' || type === 'date') return { name, isNumeric: false, omitted: '?' };
  throw lineError(
    number,
    type === 'relational'
      ? `the attribute ${quote(name)} is relational, which topes does not read; flatten it first`
      : 'an attribute needs a name, and then numeric, string, date or a list in braces; a name with a space needs quotes',
  );
}

function readRow(line: string, number: number, attributes: Attribute[]): string[] {
  // Most rows need no tokens.
  if (!/['"{%\t ]/.test(line)) return line.split(',');
  const { groups, brace, isClosed } = wordsOf(line, number);
  if (brace === undefined) return groups.length > 1 ? groups.map((words) => words.join(' ')) : groups[0];
  if (brace > 0 || /\}\s*,\s*\{/.test(line))
    throw lineError(number, 'this row has a weight in braces, which topes does not read; remove the weights');
  if (!isClosed) throw lineError(number, 'a sparse row is never closed');
  const cells = attributes.map(({ omitted }) => omitted);
  for (const [index, ...words] of groups.filter(({ length }) => length > 0)) {
    if (!/^\d+$/.test(index) || Number(index) >= cells.length || words.length === 0)
      throw lineError(number, `a sparse entry is a column from 0 to ${cells.length - 1}, and then its value`);
    cells[Number(index)] = words.join(' ');
  }
  return cells;
}

export function readArff(text: string): Delimited {
  const attributes: Attribute[] = [];
  const rows: string[][] = [];
  const numbers: number[] = [];
  text.split('\n').forEach((whole, index) => {
    const line = whole.trim();
    const number = index + 1;
    if (line === '' || line[0] === '%') return;
    if (rows.length > 0) rows.push(readRow(line, number, attributes));
    else if (/^@data\b/i.test(line)) rows.push(attributes.map(({ name }) => name));
    else if (/^@attribute\b/i.test(line)) attributes.push(readAttribute(line, number));
    else if (!/^@relation\b/i.test(line)) throw lineError(number, `expected @attribute or @data, not ${quote(line)}`);
    if (rows.length > 0) numbers.push(number);
    if (rows.length * attributes.length > LIMITS.tableCells)
      throw lineError(number, `the table has more than ${LIMITS.tableCells} cells, which is the limit`);
  });
  if (rows.length === 0) throw new InputError('the ARFF file has no line @data');
  if (attributes.length === 0) throw new InputError('the ARFF file has no line @attribute');
  return {
    rows,
    delimiter: ',',
    decimal: '.',
    declaredNumeric: attributes.map(({ isNumeric }) => isNumeric),
    placeOf: (row) => `line ${numbers[row]}`,
  };
}
