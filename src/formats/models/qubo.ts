// Reads a QUBO file in qbsolv's format.
import { InputError, listed } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import type { Numeric, Problem, ProblemFile } from '../../types.js';
import { Entries, numberOn, requireCount, requireWords, wholeOn } from '../entries.js';
import { entryLines } from './entry-lines.js';
import { constantOf, readAdjustments, scaled } from './objective-comments.js';
import { lineError, type Line, type Notify } from '../text.js';

export const PROGRAM_LINE = /^[ \t]*p[ \t]+qubo\b/im;

export function readQbsolv(text: string, domain: Problem['domain'], notify: Notify): ProblemFile {
  const isProgram = ({ words }: Line): boolean => /^p$/i.test(words[0]) && /^qubo$/i.test(words[1] ?? '');
  const [program, ...lines] = entryLines(text, /^(c|#)/i, notify, isProgram);
  if (!program) throw new InputError('the file has no line "p qubo ..."');
  if (!isProgram(program)) throw lineError(program.number, 'expected the line "p qubo ..." before any entry');
  requireWords(program, 6, '"p qubo topology maxNodes nNodes nCouplers"');
  const size = wholeOn(program, 3, 'maxNodes', 0, LIMITS.sparseSize);

  const latest = new Map<number, { i: number; j: number; weight: Numeric; number: number }>();
  const repeats: string[] = [];
  for (const line of lines) {
    requireWords(line, 3, '"i j weight"');
    const i = wholeOn(line, 0, 'the first node', 0, size - 1);
    const j = wholeOn(line, 1, 'the second node', 0, size - 1);
    const key = Math.min(i, j) * size + Math.max(i, j);
    const earlier = latest.get(key);
    if (earlier && earlier.i !== i) {
      throw lineError(
        line.number,
        `the pair ${i} ${j} repeats line ${earlier.number} in the other order, which could replace it or add to it; give each pair once`,
      );
    }
    if (earlier) repeats.push(`line ${line.number} replaces line ${earlier.number}`);
    latest.set(key, { i, j, weight: numberOn(line, 2), number: line.number });
  }
  const claimed = wholeOn(program, 4, 'nNodes') + wholeOn(program, 5, 'nCouplers');
  if (claimed !== latest.size) requireCount(claimed, lines.length, 'nodes and couplers', program.number);
  if (repeats.length > 0) notify(`of repeated entries the last counts, as in qbsolv: ${listed(repeats, 4)}`);

  const adjustments = readAdjustments(text, notify, true);
  const entries = new Entries();
  for (const { i, j, weight } of latest.values()) entries.add(i, j, scaled(weight, adjustments));
  const linear = domain === 'spin' ? entries.takeDiagonal(size) : undefined;
  notify(
    `read as qbsolv QUBO: minimised, numbered from 0, each entry counts once${linear ? ', and node weights are linear terms of the spins' : ''}`,
  );
  const q = entries.square(size);
  return { problem: { type: 'matrix', q, sense: 'min', ...(linear && { linear }), ...constantOf(adjustments) } };
}
