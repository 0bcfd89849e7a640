import { InputError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Arrangement, Numeric } from '../types.js';
import { numberOn, requireCount, wholeOn } from './entries.js';
import { lineError, wordLines, type Line, type Notify } from './text.js';

/** The H-representation of cdd and lrs. A row may run over several lines. */
export function readIne(text: string, notify: Notify): Arrangement {
  const numbers: Numeric[] = [];
  let [begun, ended] = [false, false];
  let header: Line | undefined;
  let uneven: Line | undefined;
  for (const line of wordLines(text)) {
    const word = line.words[0].toLowerCase();
    if (!begun) {
      if (word === 'v-representation')
        throw lineError(line.number, 'this is a list of points; an arrangement needs an H-representation');
      begun = word === 'begin';
    } else if (!header) header = line;
    else if ((ended = word === 'end')) break;
    else if (!word.startsWith('*')) {
      if (line.words.length !== Number(header.words[1])) uneven ??= line;
      line.words.forEach((_, position) => numbers.push(numberOn(line, position)));
    }
  }
  if (!header || !ended) throw new InputError(`the file has no line "${header ? 'end' : 'begin'}"`);
  const width = wholeOn(header, 1, 'the number of columns', 1, LIMITS.dimension + 1);
  if (numbers.length % width !== 0)
    throw lineError(uneven!.number, `this row has ${uneven!.words.length} numbers, not ${width}`);
  const count = numbers.length / width;
  // lrs writes stars where it does not know the count yet.
  if (!/^\*+$/.test(header.words[0]))
    requireCount(wholeOn(header, 0, 'the number of rows'), count, 'rows', header.number);
  notify(
    'read as cdd: the row "b a1 ... ad" is the hyperplane b + a·y = 0, and "+" is the side where its inequality holds',
  );
  const rows = Array.from({ length: count }, (_, i) => numbers.slice(i * width, (i + 1) * width));
  return { normals: rows.map((row) => row.slice(1)), offsets: rows.map((row) => row[0]) };
}
