// The pieces from which a type of problem builds the figure of its answer. src/plots draws it.
import type { Figure, FigureAxis, ProblemFile, Series, SolveResult } from '../types.js';
import { namesIn, short } from './description.js';

type Points = { x: ArrayLike<number>; y: ArrayLike<number> };
type Dots = Exclude<Series, { shape: 'line' }>;

const STRIP_HEIGHT = 0.6;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** The points of the items that `isWanted` picks. The label gets their number. */
export function pointsWhere(
  { x, y }: Points,
  isWanted: (item: number) => unknown,
  { label, ...style }: Omit<Dots, 'x' | 'y'>,
): Dots {
  const own = { x: [] as number[], y: [] as number[] };
  for (let item = 0; item < x.length; item++) {
    if (!isWanted(item)) continue;
    own.x.push(x[item]);
    own.y.push(y[item]);
  }
  return { ...style, label: `${label} (${own.x.length.toLocaleString('en-US')})`, ...own };
}

/** The line p x + q y + r = 0, as a list that is empty if there is no such line. */
export function lineWhere([p, q, r]: readonly number[], label: string, tone: Series['tone']): Series[] {
  if (p === 0 && q === 0) return [];
  return [{ shape: 'line', label, tone, through: q === 0 ? [-r / p, 0] : [0, -r / q], along: [q, -p] }];
}

/** Each item's height in the strip of its group, 0 or 1. The items are spread over the strip so that they can be seen. */
export function stripHeights(groups: ArrayLike<number>): number[] {
  return Array.from(groups, (group, item) => group + STRIP_HEIGHT * (((item * GOLDEN_RATIO) % 1) - 0.5));
}

/** The axis of one coordinate of a problem's points. */
export function coordinateAxis(file: ProblemFile, column: number): FigureAxis {
  return { title: namesIn(file).columns?.[column] ?? `p${column}` };
}

/** A figure's title says whether its claim is proved. */
export function titled({ status }: SolveResult, claim: string): string {
  return `${claim} (${status === 'optimal' ? 'proved' : 'not proved'})`;
}

/** Six digits, or all those before the point if they are a few more. */
export const rounded = (value: number): string =>
  short(Math.abs(value) >= 1e6 ? Math.round(value) : Number(value.toPrecision(6)));

/** The optimum against the number of items that are selected. */
export function figureOfSizes({ byK = [] }: SolveResult, measure: string): Figure {
  const valued = byK.filter(({ value }) => value !== undefined);
  const points = { x: valued.map(({ k }) => k), y: valued.map(({ value }) => value!) };
  const isProved = (place: number): boolean => valued[place].status === 'optimal';
  return {
    title: 'The best value for each k',
    across: { title: 'k, the number selected', isWhole: true },
    up: { title: measure },
    series: [
      { shape: 'curve', label: '', tone: 'main', ...points },
      pointsWhere(points, isProved, { shape: 'dots', label: 'proved', tone: 'main' }),
      pointsWhere(points, (place) => !isProved(place), { shape: 'rings', label: 'not proved', tone: 'other' }),
    ],
  };
}
