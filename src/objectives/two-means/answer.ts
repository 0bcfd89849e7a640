// What the answer of `two-means` says of rows: in words, as a column, for new rows, and as a figure. The selected rows
// are cluster 1, and the rest are cluster 2.
import { signsOf } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import { readObject } from '../../input/fields.js';
import { ItemReader, readColumns } from '../../input/items.js';
import { readList, readNumbers, requireLength, type Vector } from '../../input/numbers.js';
import type { Figure, ProblemFile, Series, SolveResult, TwoMeansObjective } from '../../types.js';
import { coordinates, floatsOf, linearCombination, selectionOf } from '../answer.js';
import type { Answer, ItemColumn, NewRows } from '../answer.js';
import { namesIn, short, type Line } from '../description.js';
import { coordinateAxis, pointsWhere, rounded, stripHeights, titled } from '../figures.js';

const NAMES = ['cluster 1', 'cluster 2'];

const rowsIn = ({ file }: Answer): TwoMeansObjective['points'] => (file.problem as TwoMeansObjective).points;

/** What a column's squared distances are multiplied by. A constant column has none. */
export const weightFor = (variance: Rational): Rational =>
  variance.sign > 0 ? Rational.ONE.divide(variance) : Rational.ONE;

export function clusterLines({ clusters = [] }: SolveResult, file: ProblemFile): Line[] {
  const { columns } = namesIn(file);
  return clusters.map(({ size, centre }, c) => {
    const coordinates = centre.map((value, j) => (columns ? `${columns[j]} ` : '') + short(value));
    return [c === 0 ? 'cluster' : 'the rest', `${size} rows around ${coordinates.join(', ')}`];
  });
}

/** Each row's squared distance to the first centre, less that to the second; and the same for the second centre itself. */
function leanings(
  { clusters, variances }: SolveResult,
  size: number,
  columns: Vector[],
): { rows: Vector; apart: Rational } {
  const perColumn = (value: unknown, place: string): Rational[] => {
    const list = readList(value, place);
    requireLength(list, place, columns.length, `there are ${columns.length} columns`);
    return readNumbers(list, place);
  };
  const [first, second] = [0, 1].map((c) =>
    perColumn(readObject(clusters?.[c], `clusters[${c}]`).exactCentre, `clusters[${c}].exactCentre`),
  );
  const weights = variances ? perColumn(variances, 'variances').map(weightFor) : columns.map(() => Rational.ONE);
  // In one column, (x − a)² − (x − b)² is (b − a) (2x − a − b).
  const steps = weights.map((weight, j) => weight.multiply(second[j].subtract(first[j])));
  const total = (term: (j: number) => Rational): Rational =>
    steps.reduce((sum, step, j) => sum.add(step.multiply(term(j))), Rational.ZERO);
  const constant = total((j) => first[j].add(second[j])).negate();
  const slopes = steps.map((step) => step.multiply(2n));
  return {
    rows: linearCombination(size, columns, slopes, constant),
    apart: total((j) => second[j].subtract(first[j])),
  };
}

export function memberships(answer: Answer): ItemColumn[] {
  const isFirst = selectionOf(answer, rowsIn(answer).length);
  return [{ name: 'cluster', cell: (item) => 2 - isFirst[item] }];
}

/** A new row goes to the nearer centre, and to the first if they are equally near. */
export function applyCentres(result: SolveResult, { size, columns }: NewRows): ItemColumn[] {
  const signs = signsOf(leanings(result, size, columns).rows.integers);
  return [{ name: 'cluster', cell: (item) => (signs[item] > 0 ? 2 : 1) }];
}

/** Two columns are drawn as they are. Otherwise each cluster is a strip along the only column, or between the centres. */
export function clusterFigure(answer: Answer): Figure {
  const { result, file } = answer;
  const rows = rowsIn(answer);
  const width = rows[0].length;
  const isFirst = selectionOf(answer, rows.length);
  const between = (): number[] => {
    const { rows: own, apart } = leanings(result, rows.length, readColumns(rows, 'points', new ItemReader(), 0));
    const unit = apart.toNumber() || 1;
    return Array.from(floatsOf(own), (leaning) => leaning / unit);
  };
  const isDirect = width === 1 || width === 2;
  const points = {
    x: isDirect ? coordinates(rows, 0) : between(),
    y: width === 2 ? coordinates(rows, 1) : stripHeights(isFirst),
  };
  const centreAt = (j: number): number[] => result.clusters!.map(({ centre }) => centre[j]);
  const centres = { x: isDirect ? centreAt(0) : [-1, 1], y: width === 2 ? centreAt(1) : [1, 0] };
  const series: Series[] = [
    pointsWhere(points, (item) => isFirst[item], { shape: 'dots', label: NAMES[0], tone: 'main' }),
    pointsWhere(points, (item) => !isFirst[item], { shape: 'dots', label: NAMES[1], tone: 'other' }),
    { shape: 'crosses', label: 'centres', tone: 'mark', ...centres },
  ];
  return {
    title: titled(result, `The best two clusters leave a squared distance of ${rounded(result.value!)}`),
    across: isDirect ? coordinateAxis(file, 0) : { title: 'position along the line through the centres' },
    up: width === 2 ? coordinateAxis(file, 1) : { title: '', labels: NAMES.toReversed() },
    series,
    points: width === 2 ? points : undefined,
  };
}
