// The methods that maximise a model, a folder each, and the choice among them.
import { angleWork, planeStep } from './depths/index.js';
import { FIT_CHECKS, FIT_WORKS } from './fits/index.js';
import { faceWork, HALFSPACE_CHECK } from './halfspaces/index.js';
import { FORM_STEPS } from './maximiser.js';
import { PRUNE_WORKS } from './regions/index.js';
import { SCORE_CHECKS } from './scores/index.js';
import { SPHERE_CHECK, SPHERE_WORKS } from './sphere/index.js';
import { subsetSumWork } from './sums/index.js';
import { VERTEX_CHECKS, VERTEX_WORKS } from './vertices/index.js';

export type { Plane } from './depths/index.js';
export { Journal, type Answer, type StoredJournal } from './journal.js';
export { Maximiser } from './maximiser.js';
export type { Request } from './request.js';

/** What the methods ask of worker threads. */
export const METHOD_WORKS = [
  ...FORM_STEPS,
  ...VERTEX_WORKS,
  ...PRUNE_WORKS,
  subsetSumWork,
  faceWork,
  planeStep,
  angleWork,
  ...FIT_WORKS,
  ...SPHERE_WORKS,
];

/** The comparisons of the methods' kernels with their twins. */
export const METHOD_CHECKS = [...VERTEX_CHECKS, ...SCORE_CHECKS, HALFSPACE_CHECK, ...FIT_CHECKS, SPHERE_CHECK];
