import { chamberWork } from '../arrangement/chamber-walker.js';
import { regionWork } from '../search/region-search.js';
import { subsetSumWork } from '../search/subset-sum.js';
import { vertexWork } from '../search/vertex-walker.js';

/** Everything that a worker thread can be asked to do. */
export const WORKS = [chamberWork, vertexWork, regionWork, subsetSumWork];
