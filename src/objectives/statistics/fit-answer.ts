// What the answer of a fit says of rows: as columns, for new rows, and as a figure.
import { abs, max } from '../../exact/bigint.js';
import { at, compareEntries, signsOf } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import { readList, readNumber, readNumbers, requireLength, type Vector } from '../../input/numbers.js';
import type { Figure, Series, SolveResult } from '../../types.js';
import { floatsOf, linearCombination, selectionOf } from '../answer.js';
import type { Answer, ItemColumn, NewRows } from '../answer.js';
import { namesIn } from '../description.js';
import { lineWhere, pointsWhere, titled } from '../figures.js';
import type { Fitter } from './fit.js';

/** The floats are within a few roundings of exact values, so this many of their digits are sure. */
const DIGITS = 15;

function fittedValues(coefficients: Rational[], { size, columns }: NewRows): Vector {
  return linearCombination(size, columns, coefficients, coefficients.at(-1)!);
}

function residualsOf(fitted: Vector, response: Vector): Vector {
  return linearCombination(fitted.integers.length, [response, fitted], [Rational.ONE, Rational.of(-1)], Rational.ZERO);
}

function sureDigits(value: number): number {
  const shortened = Number(value.toPrecision(DIGITS));
  return Number.isFinite(shortened) ? shortened : value;
}

/** Whether each residual is no further from 0 than the limit. */
function areWithin(residuals: Vector, limit: Rational): Int8Array {
  const [above, below] = [Rational.of(-1), Rational.ONE].map((sign) =>
    signsOf(linearCombination(residuals.integers.length, [residuals], [sign], limit).integers),
  );
  return above.map((sign, row) => Number(sign >= 0 && below[row] >= 0));
}

/**
 * Rows that lack the response get only a fitted value. Least trimmed squares keeps the rows that are nearest to its fit, so
 * it would keep any row that is as near as they all are. The other statistics have no such rule.
 */
export function applyFit({ witness, largestResidual }: SolveResult, rows: NewRows): ItemColumn[] {
  const coefficients = readNumbers(readList(witness, 'witness'), 'witness');
  const { length } = rows.columns;
  requireLength(coefficients, 'witness', length + 1, `the fit has ${length} columns and a constant`);
  const limit = largestResidual === undefined ? undefined : readNumber(largestResidual, 'largestResidual');
  const fitted = fittedValues(coefficients, rows);
  const residuals = rows.response && residualsOf(fitted, rows.response);

  const column = (name: string, values: ArrayLike<number> | undefined, isKnown?: boolean[]): ItemColumn => ({
    name,
    cell: (item) => (values && isKnown?.[item] !== false ? sureDigits(values[item]) : undefined),
  });
  return [
    ...(limit ? [column('kept', residuals && areWithin(residuals, limit), rows.hasResponse)] : []),
    column('fitted', floatsOf(fitted)),
    column('residual', residuals && floatsOf(residuals), rows.hasResponse),
  ];
}

export function keptRows(answer: Answer): ItemColumn[] {
  const { rows } = answer.fitter!;
  const isKept = selectionOf(answer, rows.size);
  const fit = applyFit({ ...answer.result, largestResidual: undefined }, rows);
  return [{ name: 'kept', cell: (item) => isKept[item] }, ...fit];
}

/** What a result needs for `applyFit`. `selected` are the problem's own rows. */
export function storedFit(fitter: Fitter, selected: number[], isTrimmed: boolean): Partial<SolveResult> {
  const coefficients = fitter.exactCoefficients(selected);
  const witness = coefficients.map(String);
  if (!isTrimmed) return { witness };
  const { rows } = fitter;
  const { integers, denominator } = residualsOf(fittedValues(coefficients, rows), rows.response!);
  const extremes = [1, -1].map((sign) =>
    selected.reduce((found, row) => (sign * compareEntries(integers, row, found) > 0 ? row : found)),
  );
  const largest = extremes.map((row) => abs(at(integers, row))).reduce(max);
  return { witness, largestResidual: `${Rational.of(largest, denominator)}` };
}

export function removedRows(answer: Answer): ItemColumn[] {
  const isKept = selectionOf(answer, answer.fitter!.size);
  return [{ name: 'removed', cell: (item) => 1 - isKept[item] }];
}

/** One predictor is drawn against the response, with both lines. Several are drawn as residuals against fitted values. */
export function fitFigure(answer: Answer, claim: string): Figure {
  const { result, file } = answer;
  const fitter = answer.fitter!;
  const isKept = selectionOf(answer, fitter.size);
  const kept = [...isKept.keys()].filter((item) => isKept[item]);
  const { columns = ['a', 'b'] } = namesIn(file);
  const response = columns.at(-1)!;
  const dots = (points: NonNullable<Figure['points']>): Series[] => [
    pointsWhere(points, (item) => !isKept[item], { shape: 'dots', label: 'left out', tone: 'other', isAside: true }),
    pointsWhere(points, (item) => isKept[item], { shape: 'dots', label: 'kept', tone: 'main' }),
  ];
  const title = titled(result, claim);
  if (fitter.rows.columns.length !== 1) {
    const fitted = fittedValues(fitter.exactCoefficients(kept), fitter.rows);
    const [x, y] = [fitted, residualsOf(fitted, fitter.rows.response!)].map((column) => Array.from(floatsOf(column)));
    const series = [...dots({ x, y }), ...lineWhere([0, 1, 0], 'fit to the kept rows', 'main')];
    return { title, across: { title: `fitted ${response}` }, up: { title: `residual of ${response}` }, series };
  }

  const [x, y] = [fitter.rows.columns[0], fitter.rows.response!].map((column) => Array.from(floatsOf(column)));
  const points = { x, y };
  const lineFor = (rows: number[] | undefined, label: string, tone: Series['tone']): Series[] => {
    const [slope, intercept] = fitter.coefficients(rows);
    return lineWhere([slope, -1, intercept], label, tone);
  };
  const lines = [...lineFor(undefined, 'fit to all rows', 'muted'), ...lineFor(kept, 'fit to the kept rows', 'main')];
  return { title, across: { title: columns[0] }, up: { title: response }, series: [...dots(points), ...lines], points };
}
