import { chamberWork } from '../arrangement/chambers-cpu.js';
import { regionWork } from '../methods/regions/regions-cpu.js';
import { subsetSumWork } from '../methods/sums/subset-sum.js';
import { vertexWork } from '../methods/vertices/reconstruct-cpu.js';

/** Everything that a worker thread can be asked to do. */
export const WORKS = [chamberWork, vertexWork, regionWork, subsetSumWork];
