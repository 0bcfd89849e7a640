// Picks out the lines of entries in a QUBO file from its comments and other text.
import { listed } from '../../errors.js';
import { plainNumberIn } from '../cells.js';
import { wordLines, type Line, type Notify } from '../text.js';

const isNumber = (word: string): boolean => plainNumberIn(word, '.') !== undefined;

/** Whether a line is text that can be passed over. An entry with a typing error is not, so that it is refused later. */
function isProse({ words }: Line): boolean {
  const numbers = words.slice(0, 3).filter(isNumber).length;
  if (isNumber(words[0])) return numbers === 1 && words.length > 1 && /^\p{L}{2}/u.test(words[1]);
  return !(words.length <= 3 && numbers === words.length - 1 && numbers > 1) && !/^[+-]?\d+[,;]/.test(words[0]);
}

/**
 * The lines of a list of entries, without comments, or text after an entry. Other text is passed over with a notice.
 */
export function* entryLines(
  text: string,
  comment: RegExp,
  notify: Notify,
  isHeader?: (line: Line) => boolean,
): Generator<Line> {
  const passed: number[] = [];
  for (const line of wordLines(text)) {
    const { words } = line;
    if (comment.test(words[0])) continue;
    if (isHeader?.(line) || (words.length === 3 && /^\d+$/.test(words[0]) && /^\d+$/.test(words[1]))) yield line;
    else if (isProse(line)) passed.push(line.number);
    else
      yield words.length > 3 && /^([#%!;]|\/\/|\p{L}{2}|c$)/u.test(words[3])
        ? { ...line, words: words.slice(0, 3) }
        : line;
  }
  if (passed.length > 0) notify(`passed over the text on line ${listed(passed.map(String))}`);
}
