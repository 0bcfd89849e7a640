// Reads dimod's two formats: a list of entries (COO), and a binary quadratic model as JSON (BQM).
import { InputError, needsOption } from '../../errors.js';
import { readChoice, type Fields } from '../../input/fields.js';
import { readInteger, readList, readNumber, requireLength } from '../../input/numbers.js';
import { LIMITS } from '../../limits.js';
import type { Numeric, Problem, ProblemFile } from '../../types.js';
import { Entries, numberOn, requireWords, wholeOn } from '../entries.js';
import { entryLines } from './entry-lines.js';
import { constantOf, readAdjustments } from './objective-comments.js';
import type { Notify } from '../text.js';

export const VARTYPE = /^\s*#.*?vartype\s*[:=]\s*(spin|binary)/im;

export function readCoo(text: string, givenDomain: Problem['domain'], notify: Notify): ProblemFile {
  const declared = VARTYPE.exec(text)?.[1].toLowerCase() as Problem['domain'];
  const domain = declared ?? givenDomain;
  if (!domain)
    throw needsOption(
      'domain',
      'the file is a list of entries with no line "p qubo" or "# vartype=" to say what its variables are',
      'read it as --format coo with --domain binary or --domain spin',
    );
  if (givenDomain && givenDomain !== domain)
    throw new InputError(`the file says that its variables are ${domain}, not ${givenDomain}`);
  const entries = new Entries();
  for (const line of entryLines(text, /^#/, notify)) {
    requireWords(line, 3, '"i j bias"');
    entries.add(wholeOn(line, 0, 'the first variable'), wholeOn(line, 1, 'the second variable'), numberOn(line, 2));
  }
  const numbers = entries.used();
  if (numbers.length === 0) throw new InputError('the file has no entries');
  entries.renumber(numbers);
  const linear = entries.takeDiagonal(numbers.length);
  notify(`read as dimod COO: ${domain}, minimised, numbered from 0, "i i b" is a linear term, repeats add up`);
  const q = entries.square(numbers.length);
  const constant = constantOf(readAdjustments(text, notify));
  return { problem: { type: 'matrix', q, linear, domain, sense: 'min', ...constant }, numbers };
}

export function isBqm(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && ('variable_labels' in value || 'linear_biases' in value);
}

export function readBqm(fields: Fields, notify: Notify): ProblemFile {
  if (fields.use_bytes) throw new InputError('the model was saved with use_bytes=True; save it with use_bytes=False');
  const labels = Array.from(readList(fields.variable_labels, 'variable_labels', LIMITS.sparseSize));
  const domain = readChoice(fields.variable_type, 'variable_type', ['BINARY', 'SPIN']) === 'SPIN' ? 'spin' : 'binary';
  const checked = (value: unknown, place: string): Numeric => {
    readNumber(value, place);
    return value as Numeric;
  };
  const linear = Array.from(readList(fields.linear_biases, 'linear_biases'), (bias, i) =>
    checked(bias, `linear_biases[${i}]`),
  );
  requireLength(linear, 'linear_biases', labels.length, `there are ${labels.length} labels`);

  const biases = readList(fields.quadratic_biases, 'quadratic_biases', Infinity);
  const [heads, tails] = ['quadratic_head', 'quadratic_tail'].map((key) => {
    const list = readList(fields[key], key, Infinity);
    requireLength(list, key, biases.length, `quadratic_biases has ${biases.length}`);
    return Array.from(list, (index, e) => readInteger(index, `${key}[${e}]`, 0, labels.length - 1));
  });
  const entries = new Entries();
  heads.forEach((head, e) => entries.add(head, tails[e], checked(biases[e], `quadratic_biases[${e}]`)));
  const constant = checked(fields.offset ?? 0, 'offset');
  notify(`read as a dimod BQM: ${domain}, minimised, with its offset; the answer is given by label`);
  return {
    problem: { type: 'matrix', q: entries.square(labels.length), linear, constant, domain, sense: 'min' },
    labels,
  };
}
