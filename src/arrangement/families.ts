// The named families of arrangements, such as the braid and Shi arrangements.
import { InputError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Arrangement } from '../types.js';

type Plane = { normal: number[]; offset?: number };

const MOST_CUBE_DIMENSION = 20;
const MOST_ORDERED = 9;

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

const signedCorners = (n: number): number[][] => corners(n).map((corner) => corner.map((bit) => 2 * bit - 1));

/** Each point becomes the hyperplane of the affine functions that are 0 on it, so a chamber is a way to separate them. */
const separating = (points: number[][]): Plane[] => points.map((point) => ({ normal: [1, ...point] }));

function orderings(n: number): number[][] {
  if (n === 0) return [[]];
  return orderings(n - 1).flatMap((rest) => Array.from({ length: n }, (_, place) => rest.toSpliced(place, 0, n)));
}

/** The positive roots of a root system, in the basis of its simple roots, from its Cartan matrix. */
function positiveRoots(cartan: number[][]): Plane[] {
  const roots = new Map(cartan.map((_, i) => [`${axis(cartan.length, i)}`, axis(cartan.length, i)]));
  for (const root of roots.values()) {
    cartan.forEach((row, i) => {
      const reflected = root.with(i, root[i] - row.reduce((sum, entry, j) => sum + entry * root[j], 0));
      if (reflected[i] > root[i]) roots.set(`${reflected}`, reflected);
    });
  }
  return Array.from(roots.values(), (normal) => ({ normal }));
}

/** Each bond of a Dynkin diagram is two nodes and its multiplicity. */
function cartanMatrix(n: number, bonds: number[][]): number[][] {
  const matrix = Array.from({ length: n }, (_, i) => axis(n, i).map((entry) => 2 * entry));
  for (const [first, second, multiplicity = 1] of bonds) {
    matrix[first][second] = -multiplicity;
    matrix[second][first] = -1;
  }
  return matrix;
}

/** A path through all nodes but the last, which hangs from the third. */
const bondsOfE = (n: number): number[][] => [...Array.from({ length: n - 2 }, (_, i) => [i, i + 1]), [2, n - 1]];

interface Definition {
  equations: string;
  least?: number;
  most?: number;
  planes(n: number): Plane[];
}

const DEFINITIONS = {
  braid: { equations: 'x_i - x_j = 0', planes: (n) => pairs(n, -1, [0]) },
  b: {
    equations: 'x_i - x_j = 0, x_i + x_j = 0 and x_i = 0',
    planes: (n) => [...typeD(n), ...Array.from({ length: n }, (_, i) => ({ normal: axis(n, i) }))],
  },
  d: { equations: 'x_i - x_j = 0 and x_i + x_j = 0', planes: typeD },
  e: {
    equations: 'the mirrors of E6, E7 or E8, in the basis of the simple roots',
    least: 6,
    most: 8,
    planes: (n) => positiveRoots(cartanMatrix(n, bondsOfE(n))),
  },
  f: {
    equations: 'the mirrors of F4, likewise',
    least: 4,
    most: 4,
    planes: () =>
      positiveRoots(
        cartanMatrix(4, [
          [0, 1],
          [1, 2, 2],
          [2, 3],
        ]),
      ),
  },
  g: {
    equations: 'the mirrors of G2, likewise',
    least: 2,
    most: 2,
    planes: () => positiveRoots(cartanMatrix(2, [[0, 1, 3]])),
  },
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
    planes: (n) => separating(signedCorners(n)),
  },
  demicube: {
    equations: 'those of threshold that have an even number of minus signs',
    most: MOST_CUBE_DIMENSION,
    planes: (n) =>
      separating(signedCorners(n).filter((corner) => corner.reduce((product, sign) => product * sign) > 0)),
  },
  'cross-polytope': {
    equations: 'x_0 + x_i = 0 and x_0 - x_i = 0, in dimension N + 1',
    most: LIMITS.dimension - 1,
    planes: (n) => separating([1, -1].flatMap((sign) => Array.from({ length: n }, (_, i) => axis(n, i).with(i, sign)))),
  },
  permutohedron: {
    equations: 'x_0 + p_1 x_1 + ... + p_N x_N = 0 for each ordering p of 1 to N, in dimension N + 1',
    most: MOST_ORDERED,
    planes: (n) => separating(orderings(n)),
  },
} satisfies Record<string, Definition>;

export type Family = keyof typeof DEFINITIONS;

/** Each family's defining equations, for 1 ≤ i < j ≤ N. */
export const FAMILIES = Object.fromEntries(
  Object.entries(DEFINITIONS).map(([name, { equations }]) => [name, equations]),
) as Record<Family, string>;

/** A named arrangement in dimension n; for `threshold` and the other three polytopes, in dimension n + 1. */
export function family(name: Family | Uppercase<Family>, n: number): Arrangement {
  const key = `${name}`.toLowerCase().replace(/^(coxeter|type)[-_ ]?/, '') as Family;
  if (!Object.hasOwn(DEFINITIONS, key))
    throw new InputError(
      `there is no family ${JSON.stringify(name)}; there are ${Object.keys(DEFINITIONS).join(', ')}`,
    );
  const { least = 1, most = LIMITS.dimension, ...definition }: Definition = DEFINITIONS[key];
  if (!Number.isInteger(n) || n < least || n > most) {
    const allowed = least === most ? `${most}` : `a whole number from ${least} to ${most}`;
    throw new InputError(`for ${key}, N must be ${allowed}, not ${n}`);
  }
  const planes = definition.planes(n);
  const offsets = planes.map(({ offset = 0 }) => offset);
  return {
    normals: planes.map(({ normal }) => normal),
    ...(offsets.some(Boolean) && { offsets }),
    meta: { name: `${key} ${n}` },
  };
}
