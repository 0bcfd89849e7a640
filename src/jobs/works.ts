import { chamberWork } from '../arrangement/chambers-cpu.js';
import { facetWork } from '../arrangement/facets-cpu.js';
import { METHOD_WORKS } from '../methods/index.js';

/** Everything that a worker thread can be asked to do. */
export const WORKS = [chamberWork, facetWork, ...METHOD_WORKS];
