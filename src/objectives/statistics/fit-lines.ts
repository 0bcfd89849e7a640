// Describes the fit to a result's rows beside the fit to all rows.
import { at, toUnitFloats } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import type { ProblemFile, SolveResult, Statistic } from '../../types.js';
import { namesIn, rowsLine, short, type Line } from '../description.js';
import type { Fit, Fitter } from './fit.js';

const SHOWN_RESIDUALS = 20;

/** The names of a fit's predictors, with any controls first, and of its response. */
function namesOf(file: ProblemFile, count: number): { predictors: string[]; response: string } {
  const { columns, controls = [] } = namesIn(file);
  if (columns) return { predictors: [...controls, ...columns.slice(0, -1)], response: columns.at(-1)! };
  const isTreatment = (j: number): boolean => file.problem.type === 'fragility' && j === count - 1;
  const list = file.problem.type === 'fragility' ? 'controls' : 'a';
  return {
    predictors: Array.from({ length: count }, (_, j) => (isTreatment(j) ? 'a' : `${list}[${j}]`)),
    response: 'b',
  };
}

/** Pads each cell but a row's last to the width of its column. */
function aligned(label: string, rows: string[][]): Line[] {
  const widths = rows[0].map((_, c) => Math.max(...rows.map((row) => row[c].length)));
  const spell = (row: string[]): string =>
    row
      .map((cell, c) => cell.padEnd(widths[c]))
      .join('  ')
      .trimEnd();
  return rows.map((row, r) => [r === 0 ? label : '', spell(row)]);
}

function lineLines(result: SolveResult, file: ProblemFile, fitter: Fitter, statistic?: Statistic): Line[] {
  const { columns: [across, up] = ['a', 'b'] } = namesIn(file);
  const spell = ({ value, line }: Fit): string => {
    const equation = line
      ? `${up} = ${short(line.intercept)} ${line.slope < 0 ? '-' : '+'} ${short(Math.abs(line.slope))} * ${across}`
      : `${across} is constant`;
    return statistic ? `${statistic} ${value === undefined ? 'undefined' : short(value)}, ${equation}` : equation;
  };
  return [
    ['all rows', spell({ value: statistic && fitter.value(statistic), line: fitter.line() })],
    ['subset', spell(result)],
  ];
}

function coefficientLines(kept: number[], file: ProblemFile, fitter: Fitter, statistic?: Statistic): Line[] {
  const fits = [undefined, kept].map((rows) => fitter.coefficients(rows));
  const { predictors, response } = namesOf(file, fits[0].length - 1);
  const rows = [...predictors, '(intercept)'].map((name, j) => [name, ...fits.map((fit) => short(fit[j]))]);
  // Fragility is a question about the treatment, which is the last predictor.
  if (!statistic) rows.unshift(...rows.splice(-2, 1));
  else {
    const values = [undefined, kept].map((subset) => fitter.value(statistic, subset));
    rows.push([statistic === 'lts' ? '(squared error)' : '(R²)', ...values.map((value) => short(value ?? NaN))]);
  }
  return aligned('fit', [[`${response} on`, `all ${fitter.size} rows`, `the ${kept.length} kept`], ...rows]);
}

/** The rows that are left out, furthest from the fit first. */
function residualLines(kept: number[], { numbers }: ProblemFile, fitter: Fitter): Line[] {
  const { integers, denominator } = fitter.residuals(kept);
  const { floats } = toUnitFloats(integers);
  const leftOut = fitter.leftOut(kept).sort((a, b) => Math.abs(floats[b]) - Math.abs(floats[a]));
  if (leftOut.length === 0) return [];
  const rows = leftOut
    .slice(0, SHOWN_RESIDUALS)
    .map((row) => [`row ${numbers?.[row] ?? row}`, short(Rational.of(at(integers, row), denominator).toNumber())]);
  const rest = leftOut.length - rows.length;
  return [...aligned('residuals', rows), ...(rest > 0 ? [['', `and ${rest} nearer to the fit`] satisfies Line] : [])];
}

/** The result's rows have the file's numbers. Each fit has its `statistic`, if one is named. */
export function fitLines(result: SolveResult, file: ProblemFile, fitter: Fitter, statistic?: Statistic): Line[] {
  const leftOut = rowsLine('left out', result.leftOut ?? [], fitter.size);
  if (fitter.isLine) return [...lineLines(result, file, fitter, statistic), leftOut];
  const selected = new Set(result.selected);
  const kept = file.numbers?.flatMap((number, row) => (selected.has(number) ? [row] : [])) ?? result.selected!;
  return [
    ...coefficientLines(kept, file, fitter, statistic),
    leftOut,
    ...(statistic ? residualLines(kept, file, fitter) : []),
  ];
}
