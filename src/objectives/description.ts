// The pieces from which a type of problem describes its answer to people.
import type { ProblemFile, SolveResult } from '../types.js';
import type { ColumnNames } from './problem-type.js';

export type Line = [label: string, text: string];

const SHOWN_RUNS = 60;

/** A result's floats stop at the largest finite one, which then stands for any greater value. */
export const isSaturated = (float: number): boolean => Math.abs(float) === Number.MAX_VALUE;

/** Ten digits of a float whose exact value is not at hand. */
export function short(float: number): string {
  if (isSaturated(float)) return float > 0 ? '(over 1e+308)' : '(under -1e+308)';
  return `${Number(float.toPrecision(10))}`;
}

/** Rising numbers as runs, such as `0-3 7`. */
function runsOf(items: readonly number[]): string[] {
  const runs: string[] = [];
  for (let start = 0, end = 1; start < items.length; start = end++) {
    while (items[end] === items[end - 1] + 1) end++;
    runs.push(end - start > 2 ? `${items[start]}-${items[end - 1]}` : items.slice(start, end).join(' '));
  }
  return runs;
}

export const abridged = (parts: string[]): string =>
  parts.slice(0, SHOWN_RUNS).join(' ') + (parts.length > SHOWN_RUNS ? ' ... (--json lists all)' : '') || 'none';

export function itemsOf({ selected = [], labels }: Pick<SolveResult, 'selected' | 'labels'>): string {
  return abridged(
    labels?.map((label) => (typeof label === 'string' && /^\S+$/.test(label) ? label : JSON.stringify(label))) ??
      runsOf(selected),
  );
}

/** The names that a table gave its columns and classes. In any other file `meta` is the user's own, and is not read. */
export function namesIn({ problem, numbers }: ProblemFile): ColumnNames {
  return numbers ? (problem.meta as object) : {};
}

export const rowsLine = (label: string, rows: number[], of: number): Line => [
  label,
  `${rows.length} of ${of} rows, counted from 0: ${itemsOf({ selected: rows })}`,
];

/** What can be said of a selection without knowing the type of problem, as after a merge. */
export function selectionLines(result: SolveResult, witnessLabel = 'point'): Line[] {
  const { selected = [], witness, features } = result;
  const lines: Line[] = [['selected', `${selected.length}: ${itemsOf(result)}`]];
  if (witness) lines.push([witnessLabel, witness.join(' ')]);
  if (features) lines.push(['features', features.map(short).join(' ')]);
  return lines;
}
