// The list of the types of problem.
import { matrix } from './matrix/index.js';
import { classify } from './points/classify.js';
import { depth } from './points/depth.js';
import { halfspaces } from './points/halfspaces.js';
import type { ProblemType } from './problem-type.js';
import { ratioOf } from './ratio.js';
import { polynomial } from './simple/polynomial.js';
import { product } from './simple/product.js';
import { quadratic } from './simple/quadratic.js';
import { fragility } from './statistics/fragility.js';
import { correlation, covariance, lts, r2 } from './statistics/index.js';
import { twoMeans } from './two-means/index.js';

/** The types that can be the numerator or the denominator of a ratio. */
export const SIMPLE_TYPES = [quadratic, product, polynomial, matrix];

export const PROBLEM_TYPES: ProblemType[] = [
  ...SIMPLE_TYPES,
  ratioOf(SIMPLE_TYPES),
  covariance,
  correlation,
  r2,
  lts,
  fragility,
  twoMeans,
  halfspaces,
  classify,
  depth,
];

/** The choices of `--type`, in the order in which messages name them. */
export const TABLE_TYPES = [...PROBLEM_TYPES.filter((type) => type.table && type !== halfspaces), halfspaces];

const QUESTIONS_OF_DATA = [classify, twoMeans, fragility, lts, r2, correlation, covariance, depth, halfspaces];

/** Every type, in the order of the help: questions about data first, and types that need JSON last. */
export const TYPES_FOR_PEOPLE = [...new Set<ProblemType>([...QUESTIONS_OF_DATA, ...TABLE_TYPES, ...PROBLEM_TYPES])];

export function typeNamed(name: unknown): ProblemType | undefined {
  return PROBLEM_TYPES.find((type) => type.name === name);
}
