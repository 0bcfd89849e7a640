// What the answer of `depth` says of rows: as a column, and as a figure.
import type { DepthProblem, Figure, Series } from '../../types.js';
import { coordinates, floatOf, selectionOf, type Answer, type ItemColumn } from '../answer.js';
import { coordinateAxis, lineWhere, pointsWhere, stripHeights, titled } from '../figures.js';

const BANDS = 5;

const rowsIn = ({ file }: Answer): DepthProblem['points'] => (file.problem as DepthProblem).points;

/** By item. The result has them by the rows of the file. */
function depthsIn({ result, file }: Answer): (number | null)[] | undefined {
  const { depths } = result;
  return depths && (file.numbers?.map((row) => depths[row]) ?? depths);
}

/** Undefined for the depth of one point, whose answer is a selection like any other. */
export function depthColumn(answer: Answer): ItemColumn[] | undefined {
  const depths = depthsIn(answer);
  return depths && [{ name: 'depth', cell: (item) => depths[item] ?? undefined }];
}

/** Two columns are drawn as they are, in bands of depth. Otherwise the depth is drawn against the only column, or the row. */
function everyRowFigure(answer: Answer, depths: (number | null)[]): Figure {
  const { result, file } = answer;
  const rows = rowsIn(answer);
  const width = rows[0].length;
  const deepest = result.value!;
  const points = {
    x: width <= 2 ? coordinates(rows, 0) : rows.map((_, item) => file.numbers?.[item] ?? item),
    y: width === 2 ? coordinates(rows, 1) : depths.map((depth) => depth ?? 0),
  };
  const step = Math.ceil(deepest / BANDS);
  const bands = Array.from({ length: Math.ceil(deepest / step) }, (_, band): Series => {
    const least = band * step + 1;
    const most = Math.min(deepest, least + step - 1);
    return pointsWhere(points, (item) => depths[item]! >= least && depths[item]! <= most, {
      shape: 'dots',
      label: least === most ? `depth ${least}` : `depth ${least} to ${most}`,
      tone: 'main',
      strength: most / deepest,
    });
  });
  return {
    title: titled(result, `The deepest of ${rows.length} rows has a Tukey depth of ${deepest}`),
    across: width <= 2 ? coordinateAxis(file, 0) : { title: 'row', isWhole: true },
    up: width === 2 ? coordinateAxis(file, 1) : { title: 'depth', isWhole: true },
    series: [
      pointsWhere(points, (item) => !depths[item], { shape: 'dots', label: 'not reached', tone: 'muted' }),
      ...bands,
      pointsWhere(points, (item) => depths[item] === deepest, { shape: 'rings', label: 'deepest', tone: 'other' }),
    ],
    points: width === 2 ? points : undefined,
  };
}

/** Two columns are drawn as they are. Otherwise the rows are strips along the direction that has the fewest of them. */
function onePointFigure(answer: Answer): Figure {
  const { result, file } = answer;
  const rows = rowsIn(answer);
  const centre = Array.from((file.problem as DepthProblem).at!, floatOf);
  const direction = result.witness!.map(floatOf);
  const isCounted = selectionOf(answer, rows.length);
  const isPlane = centre.length === 2;
  const along = (row: DepthProblem['points'][number]): number =>
    direction.reduce((sum, weight, j) => sum + weight * (floatOf(row[j]) - centre[j]), 0);
  const points = isPlane
    ? { x: coordinates(rows, 0), y: coordinates(rows, 1) }
    : { x: rows.map(along), y: stripHeights(isCounted) };
  const [x, y] = isPlane ? centre : [0, 0.5];
  return {
    title: titled(result, `The point has a Tukey depth of ${result.value} among ${rows.length} rows`),
    across: isPlane ? coordinateAxis(file, 0) : { title: 'position along the direction, from the point' },
    up: isPlane ? coordinateAxis(file, 1) : { title: '', labels: ['the rest', 'counted'] },
    series: [
      pointsWhere(points, (item) => !isCounted[item], { shape: 'dots', label: 'the rest', tone: 'muted' }),
      pointsWhere(points, (item) => isCounted[item], { shape: 'dots', label: 'counted', tone: 'main' }),
      ...lineWhere(isPlane ? [...direction, along([0, 0])] : [1, 0, 0], 'the edge of the emptiest side', 'mark'),
      { shape: 'crosses', label: 'the point', tone: 'other', x: [x], y: [y] },
    ],
    points: isPlane ? points : undefined,
  };
}

export function depthFigure(answer: Answer): Figure {
  const depths = depthsIn(answer);
  return depths ? everyRowFigure(answer, depths) : onePointFigure(answer);
}
