import { STATISTICS } from '../input/problem.js';
import { fit } from '../objectives/statistics/fit.js';
import type { SolveResult, StatisticObjective } from '../types.js';
import type { ProblemFile } from './qubo.js';

/** For a fit to some rows: its line, and the rows that it leaves out. */
function fitFields({ problem }: ProblemFile, { selected }: SolveResult): Pick<SolveResult, 'line' | 'leftOut'> {
  if (!selected || ![...STATISTICS, 'fragility'].includes(problem.type)) return {};
  const { a, b } = problem as StatisticObjective;
  const chosen = new Set(selected);
  const { line } = fit({ type: 'covariance', a, b }, selected);
  return { ...(line && { line }), leftOut: Array.from(a, (_, row) => row).filter((row) => !chosen.has(row)) };
}

/** A result with its items numbered, and labelled, as in the file that the problem came from. */
export function inFileTerms<Result extends SolveResult>(file: ProblemFile, result: Result): Result {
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
  const { line, leftOut } = fitFields(file, result);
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
