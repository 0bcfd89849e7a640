// Reads the offset and the scale that some programs write in the comments of a QUBO file, which has no field for them.
import { quote } from '../../errors.js';
import { numberFault, readNumber } from '../../input/numbers.js';
import type { Numeric } from '../../types.js';
import { plainNumberIn } from '../cells.js';
import { lineError, type Notify } from '../text.js';

/** The objective is scale × (offset + the entries' terms). */
export interface Adjustments {
  offset?: Numeric;
  scale?: Numeric;
}

const COMMENT = /^[ \t]*(?:[#%]+|c(?=[ \t]))(.*)/gim;
const ZIMPL_OFFSET = /^objective(offset)\b[\s:=]*(\S+)$/i;
const BQPJSON_FIELD = /^(offset|scale)\s*[:=]\s*(\S+)$/i;
const MENTION = /(offset|scale|constant)\b.{0,40}?\d/i;

function* comments(text: string): Generator<{ line: number; comment: string }> {
  let line = 1;
  let counted = 0;
  for (const match of text.matchAll(COMMENT)) {
    for (; counted < match.index; counted++) if (text[counted] === '\n') line++;
    yield { line, comment: match[1].trim() };
  }
}

/**
 * Zimpl's `ObjectiveOffset` means the same in any file. bqpjson writes `offset` and `scale` only in qbsolv's format, and
 * elsewhere these words could be about the indices or the weights, so there they get only a notice.
 */
export function readAdjustments(text: string, notify: Notify, isQbsolv = false): Adjustments {
  const found: Adjustments = {};
  let mentioned = false;
  for (const { line, comment } of comments(text)) {
    const field = ZIMPL_OFFSET.exec(comment) ?? (isQbsolv ? BQPJSON_FIELD.exec(comment) : null);
    const value = field && !field[2].includes(',') ? plainNumberIn(field[2], '.') : undefined;
    if (!field || value === undefined) {
      if (mentioned || !MENTION.test(comment)) continue;
      notify(`line ${line}: the comment ${quote(comment)} was not applied to the objective`);
      mentioned = true;
      continue;
    }
    const key = field[1].toLowerCase() as keyof Adjustments;
    const fault = numberFault(value);
    if (fault) throw lineError(line, `the ${key} ${quote(field[2])} ${fault}`);
    if (found[key] !== undefined && Number(found[key]) !== Number(value))
      throw lineError(line, `an earlier comment gives the ${key} as ${found[key]}; keep only one`);
    found[key] = value;
    const effect = key === 'offset' ? 'is added to the objective' : 'multiplies the objective, with its offset';
    notify(`line ${line}: the ${key} ${value} ${effect}`);
  }
  return found;
}

export function scaled(value: Numeric, { scale = 1 }: Adjustments): Numeric {
  return scale === 1 ? value : readNumber(value, 'an entry').multiply(readNumber(scale, 'the scale')).toString();
}

/** The problem's field `constant`, if it has one. */
export function constantOf(adjustments: Adjustments): { constant?: Numeric } {
  return adjustments.offset === undefined ? {} : { constant: scaled(adjustments.offset, adjustments) };
}
