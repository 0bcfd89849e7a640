// Restates a result with the numbers and labels that its items have in the file.
import { typeNamed } from '../objectives/index.js';
import type { Fitter } from '../objectives/statistics/fit.js';
import type { ProblemFile, SolveResult } from '../types.js';

/** Undefined unless the problem fits a line. */
export function fitterFor({ problem }: ProblemFile): Fitter | undefined {
  return typeNamed(problem?.type)?.fitter?.(problem);
}

/** A result with its items numbered, and labelled, as in the file that the problem came from. */
export function inFileTerms<Result extends SolveResult>(file: ProblemFile, result: Result): Result {
  return restate(file, result, result.selected && fitterFor(file));
}

/** As `inFileTerms`, for a caller that has the file's fitter already. */
export function restate<Result extends SolveResult>(file: ProblemFile, result: Result, fitter?: Fitter): Result {
  const { numbers, labels, skipped, columns, table } = file;
  const renumber = (items: number[]): number[] => (numbers ? items.map((item) => numbers[item]) : items);
  const translate = <T extends { selected?: number[] }>(part: T): T =>
    part.selected
      ? {
          ...part,
          selected: renumber(part.selected),
          ...(labels && { labels: part.selected.map((item) => labels[item]) }),
        }
      : part;
  const { optima, localOptima, byK, depths, selected } = result;
  const line = selected && fitter?.line(selected);
  const leftOut = selected && fitter?.leftOut(selected);
  const stored = table && selected && typeNamed(table.type)?.toStore?.(selected, fitter);
  const byRow = new Array<number | null>((depths?.length ?? 0) + (skipped?.length ?? 0)).fill(null);
  depths?.forEach((depth, item) => (byRow[numbers?.[item] ?? item] = depth));
  return {
    ...translate(result),
    ...(optima && { optima: optima.map(renumber) }),
    ...(localOptima && { localOptima: localOptima.map(translate) }),
    ...(byK && { byK: byK.map(translate) }),
    ...stored,
    ...(line && { line }),
    ...(leftOut && { leftOut: renumber(leftOut) }),
    ...(skipped && { skipped }),
    ...(depths && { depths: byRow }),
    ...(table && { columns, table }),
  };
}
