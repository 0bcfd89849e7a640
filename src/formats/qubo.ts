import { InputError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Numeric, Problem } from '../types.js';
import { Entries, numberOn, requireCount, requireWords, timesOf, wholeOn } from './entries.js';
import { lineError, wordLines, type Line, type Notify } from './text.js';

/** A problem, and how its items are known in the file. */
export interface ProblemFile {
  problem: Problem;
  /** For each item, its number in the file, where that differs from its place. */
  numbers?: number[];
  labels?: unknown[];
}

export function readQbsolv(text: string, notify: Notify): ProblemFile {
  const entries = new Entries();
  let program: Line | undefined;
  let [size, found] = [0, 0];
  for (const line of wordLines(text)) {
    if (/^c/i.test(line.words[0])) continue;
    if (!program) {
      if (line.words.slice(0, 2).join(' ').toLowerCase() !== 'p qubo')
        throw lineError(line.number, 'expected the line "p qubo ..." first');
      requireWords((program = line), 6, '"p qubo topology maxNodes nNodes nCouplers"');
      size = wholeOn(line, 3, 'maxNodes', 0, LIMITS.matrixSize);
      continue;
    }
    requireWords(line, 3, '"i j weight"');
    entries.add(
      wholeOn(line, 0, 'the first node', 0, size - 1),
      wholeOn(line, 1, 'the second node', 0, size - 1),
      numberOn(line, 2),
    );
    found++;
  }
  if (!program) throw new InputError('the file has no line "p qubo ..."');
  requireCount(
    wholeOn(program, 4, 'nNodes') + wholeOn(program, 5, 'nCouplers'),
    found,
    'nodes and couplers',
    program.number,
  );
  notify('read as qbsolv QUBO: minimised, numbered from 0, each entry counts once');
  return { problem: { type: 'matrix', q: entries.dense(size, size), sense: 'min' } };
}

const BENCHMARKS = {
  orlib: 'OR-Library: maximised, each entry off the diagonal counts twice',
  biqmac: 'BiqMac: minimised, each entry off the diagonal counts twice',
  gset: 'Gset: the weight of the cut is maximised',
};

export type BenchmarkFormat = keyof typeof BENCHMARKS;

/** Lines of `i j w` under a line `n entries`. They look alike and mean different things, so the caller must say which. */
export function readBenchmark(text: string, format: BenchmarkFormat, notify: Notify): ProblemFile {
  const entries = new Entries();
  let header: Line | undefined;
  let [size, found] = [0, 0];
  for (const line of wordLines(text)) {
    if (/^[#%]/.test(line.words[0])) continue;
    if (!header && format === 'orlib' && line.words.length === 1) {
      const problems = wholeOn(line, 0, 'the number of problems');
      if (problems !== 1)
        throw lineError(line.number, `the file holds ${problems} problems; put each in a file of its own`);
    } else if (!header) {
      requireWords((header = line), 2, 'the numbers of variables and of entries');
      size = wholeOn(line, 0, 'the number of variables', 1, LIMITS.matrixSize);
    } else {
      requireWords(line, 3, '"i j weight"');
      const [i, j] = [0, 1].map((position) => wholeOn(line, position, 'an index', 1, size) - 1);
      const weight: Numeric = numberOn(line, 2);
      if (format !== 'gset') entries.add(i, j, i === j ? weight : timesOf(weight, 2));
      else {
        entries.add(i, j, timesOf(weight, -2));
        for (const end of [i, j]) entries.add(end, end, weight);
      }
      found++;
    }
  }
  if (!header) throw new InputError('the file has no line with the numbers of variables and of entries');
  requireCount(wholeOn(header, 1, 'the number of entries'), found, 'entries', header.number);
  notify(`read as ${BENCHMARKS[format]}; the file counts from 1, and results from 0`);
  return { problem: { type: 'matrix', q: entries.dense(size, size), sense: format === 'biqmac' ? 'min' : 'max' } };
}
