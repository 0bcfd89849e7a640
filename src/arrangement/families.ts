// The named families of arrangements, such as the braid and Shi arrangements.
import { InputError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Arrangement } from '../types.js';

type Plane = { normal: number[]; offset?: number };

const MOST_CUBE_DIMENSION = 20;

/** x_i + sign · x_j = each level, for i < j. */
function pairs(n: number, sign: 1 | -1, levels: number[]): Plane[] {
  return Array.from({ length: n }).flatMap((_, i) =>
    Array.from({ length: n - 1 - i }).flatMap((_, step) =>
      levels.map((level) => ({ normal: axis(n, i).with(i + 1 + step, sign), offset: 0 - level })),
    ),
  );
}

const axis = (n: number, i: number): number[] => new Array<number>(n).fill(0).with(i, 1);
const corners = (n: number): number[][] =>
  Array.from({ length: 2 ** n }, (_, bits) => Array.from({ length: n }, (_, j) => (bits >> j) & 1));
const typeD = (n: number): Plane[] => [...pairs(n, -1, [0]), ...pairs(n, 1, [0])];

const DEFINITIONS = {
  braid: { equations: 'x_i - x_j = 0', planes: (n) => pairs(n, -1, [0]) },
  b: {
    equations: 'x_i - x_j = 0, x_i + x_j = 0 and x_i = 0',
    planes: (n) => [...typeD(n), ...Array.from({ length: n }, (_, i) => ({ normal: axis(n, i) }))],
  },
  d: { equations: 'x_i - x_j = 0 and x_i + x_j = 0', planes: typeD },
  shi: { equations: 'x_i - x_j = 0, 1', planes: (n) => pairs(n, -1, [0, 1]) },
  linial: { equations: 'x_i - x_j = 1', planes: (n) => pairs(n, -1, [1]) },
  catalan: { equations: 'x_i - x_j = -1, 0, 1', planes: (n) => pairs(n, -1, [-1, 0, 1]) },
  semiorder: { equations: 'x_i - x_j = -1, 1', planes: (n) => pairs(n, -1, [-1, 1]) },
  resonance: {
    equations: 'the sum of any nonempty set of the x_i = 0',
    most: MOST_CUBE_DIMENSION,
    planes: (n) =>
      corners(n)
        .slice(1)
        .map((normal) => ({ normal })),
  },
  threshold: {
    equations: 'x_0 +- x_1 +- ... +- x_N = 0, in dimension N + 1',
    most: MOST_CUBE_DIMENSION,
    planes: (n) => corners(n).map((corner) => ({ normal: [1, ...corner.map((bit) => 2 * bit - 1)] })),
  },
} satisfies Record<string, { equations: string; most?: number; planes(n: number): Plane[] }>;

export type Family = keyof typeof DEFINITIONS;

/** Each family's defining equations, for 1 ≤ i < j ≤ N. */
export const FAMILIES = Object.fromEntries(
  Object.entries(DEFINITIONS).map(([name, { equations }]) => [name, equations]),
) as Record<Family, string>;

/** A named arrangement in dimension n; for `threshold`, in dimension n + 1. */
export function family(name: Family | Uppercase<Family>, n: number): Arrangement {
  const key = `${name}`.toLowerCase().replace(/^(coxeter|type)[-_ ]?/, '') as Family;
  if (!Object.hasOwn(DEFINITIONS, key))
    throw new InputError(
      `there is no family ${JSON.stringify(name)}; there are ${Object.keys(DEFINITIONS).join(', ')}`,
    );
  const definition = DEFINITIONS[key];
  const most = 'most' in definition ? definition.most : LIMITS.dimension;
  if (!Number.isInteger(n) || n < 1 || n > most)
    throw new InputError(`for ${key}, N must be a whole number from 1 to ${most}, not ${n}`);
  const planes: Plane[] = definition.planes(n);
  const offsets = planes.map(({ offset = 0 }) => offset);
  return {
    normals: planes.map(({ normal }) => normal),
    ...(offsets.some(Boolean) && { offsets }),
    meta: { name: `${key} ${n}` },
  };
}
