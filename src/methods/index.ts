// The methods that maximise a model, a folder each, and the choice among them.
import { faceWork } from './halfspaces/index.js';
import { pruneWork } from './regions/index.js';
import { subsetSumWork } from './sums/index.js';
import { vertexWork } from './vertices/index.js';

export { Maximiser, type Journal, type Request } from './maximiser.js';

/** What the methods ask of worker threads. */
export const METHOD_WORKS = [vertexWork, pruneWork, subsetSumWork, faceWork];
