import { STATISTICS } from '../input/problem.js';
import { Fitter } from '../objectives/statistics/fit.js';
import type { SolveResult, StatisticObjective } from '../types.js';
import type { ProblemFile } from './problem-file.js';

/** Undefined unless the problem fits a line. */
export function fitterFor({ problem }: ProblemFile): Fitter | undefined {
  return [...STATISTICS, 'fragility'].includes(problem?.type) ? new Fitter(problem as StatisticObjective) : undefined;
}

/** For a fit to some rows: its line, and the rows that it leaves out. */
function fitFields(
  { problem }: ProblemFile,
  selected: number[],
  fitter: Fitter,
): Pick<SolveResult, 'line' | 'leftOut'> {
  const leftOut = new Uint8Array((problem as StatisticObjective).a.length).fill(1);
  for (const row of selected) leftOut[row] = 0;
  return { line: fitter.fit('covariance', selected).line, leftOut: [...leftOut.keys()].filter((row) => leftOut[row]) };
}

/** A result with its items numbered, and labelled, as in the file that the problem came from. */
export function inFileTerms<Result extends SolveResult>(file: ProblemFile, result: Result): Result {
  return restate(file, result, result.selected && fitterFor(file));
}

/** As `inFileTerms`, for a caller that has the file's fitter already. */
export function restate<Result extends SolveResult>(file: ProblemFile, result: Result, fitter?: Fitter): Result {
  const { numbers, labels, skipped } = file;
  const renumber = (items: number[]): number[] => (numbers ? items.map((item) => numbers[item]) : items);
  const translate = <T extends { selected?: number[] }>(part: T): T =>
    part.selected
      ? {
          ...part,
          selected: renumber(part.selected),
          ...(labels && { labels: part.selected.map((item) => labels[item]) }),
        }
      : part;
  const { optima, localOptima, byK, depths } = result;
  const { line, leftOut } = fitter && result.selected ? fitFields(file, result.selected, fitter) : {};
  const byRow = new Array<number | null>((depths?.length ?? 0) + (skipped?.length ?? 0)).fill(null);
  depths?.forEach((depth, item) => (byRow[numbers?.[item] ?? item] = depth));
  return {
    ...translate(result),
    ...(optima && { optima: optima.map(renumber) }),
    ...(localOptima && { localOptima: localOptima.map(translate) }),
    ...(byK && { byK: byK.map(translate) }),
    ...(line && { line }),
    ...(leftOut && { leftOut: renumber(leftOut) }),
    ...(skipped && { skipped }),
    ...(depths && { depths: byRow }),
  };
}
