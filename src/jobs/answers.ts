// The public functions that take an answer back to a table: its words and its figure, its columns, and its use on new rows.
import { InputError, listed } from '../errors.js';
import { annotated } from '../formats/annotate.js';
import { fitterFor } from '../formats/file-terms.js';
import { newRowsIn } from '../formats/new-rows.js';
import { notifier, onlySource, problemIn, refuseUnusedOptions, tableIn } from '../formats/read.js';
import type { ReadOptions, Source } from '../formats/read.js';
import type { Grid } from '../formats/grid.js';
import type { Content, Notify } from '../formats/text.js';
import { readStoredAnswer } from '../input/stored-answer.js';
import { selectionOf, type Answer, type ItemColumn } from '../objectives/answer.js';
import { selectionLines, type Line } from '../objectives/description.js';
import { figureOfSizes } from '../objectives/figures.js';
import { PROBLEM_TYPES, typeNamed } from '../objectives/index.js';
import type { Figure, ProblemFile, SolveResult } from '../types.js';

/** An answer for people. Each line is a label and a text. */
export interface Explanation {
  lines: Line[];
  figure?: Figure;
}

/** Undefined for a type that has no picture. */
export function figureOf(answer: Answer): Figure | undefined {
  const type = typeNamed(answer.file.problem.type)!;
  return answer.result.byK ? figureOfSizes(answer.result, type.measure ?? 'value') : type.figure?.(answer);
}

/** The lines that the command prints of what was selected, and what its `--plot` draws. `result` is from `inFileTerms`. */
export function explain(file: ProblemFile, result: SolveResult): Explanation {
  if (!result.selected) return { lines: [] };
  const fitter = fitterFor(file);
  const lines = typeNamed(file.problem.type)!.describe?.(result, file, fitter) ?? selectionLines(result);
  return { lines, figure: figureOf({ result, file, fitter }) };
}

/** The table that a problem was made of, with the answer in new columns, as pieces of CSV. */
export function annotatedTable(source: Source, grid: Grid, answer: Answer, notify: Notify): Iterable<string> {
  const selected = (): ItemColumn[] => {
    const isSelected = selectionOf(answer, grid.rowCount - (answer.file.skipped?.length ?? 0));
    return [{ name: 'selected', cell: (item) => isSelected[item] }];
  };
  const columns = typeNamed(answer.file.problem.type)!.annotate?.(answer) ?? selected();
  return annotated(source, grid, columns, answer.file.numbers, notify);
}

/** The table as CSV, with the answer in new columns. `result` is from `inFileTerms`, for this table and these options. */
export function annotate(result: SolveResult, content: Content, options: ReadOptions = {}): string {
  if (!result?.selected) throw new InputError('the result has no answer to write');
  const source = onlySource(content, options);
  const grid = tableIn(source, options);
  const file = problemIn(source, options, grid);
  return [...annotatedTable(source, grid, { result, file, fitter: fitterFor(file) }, notifier(options))].join('');
}

/** Checks a stored result, and returns what applies it to a table, giving pieces of CSV. */
export function applier(stored: unknown): (source: Source, options: ReadOptions) => Iterable<string> {
  const result = readStoredAnswer(stored);
  const type = typeNamed(result.table.type);
  if (!type?.apply) {
    const able = PROBLEM_TYPES.filter(({ apply }) => apply).map(({ name }) => name);
    throw new InputError(
      `a result of ${type?.name ?? 'this type'} says nothing of new rows; those of ${listed(able)} do`,
    );
  }
  // With no rows, this finds any fault of the result's own before a table can be blamed for it.
  const none = { integers: { length: 0, limbs: [] }, denominator: 1n };
  type.apply(result, { size: 0, columns: result.columns.map(() => none) });
  return (source, options) => {
    refuseUnusedOptions(source, options);
    const notify = notifier(options);
    const header = options.header ?? (result.table.header === true || undefined);
    const open = (columns: string[]): Grid => tableIn(source, { ...options, header, columns });
    const { grid, rows, numbers } = newRowsIn(result, open, notify);
    return annotated(source, grid, type.apply!(result, rows), numbers, notify);
  };
}

/** The table as CSV, with what a stored rule, fit or pair of centres says of each row. */
export function apply(result: SolveResult, content: Content, options: ReadOptions = {}): string {
  return [...applier(result)(onlySource(content, options), options)].join('');
}
