import { chamberWork } from '../arrangement/chambers-cpu.js';
import { METHOD_WORKS } from '../methods/index.js';

/** Everything that a worker thread can be asked to do. */
export const WORKS = [chamberWork, ...METHOD_WORKS];
