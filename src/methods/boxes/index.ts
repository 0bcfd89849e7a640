// Branch and bound over boxes, whatever bounds them: the frontier of open parts, the rounds that deal them out to the
// threads, and the cells of a fixed subdivision, which a device makes, bounds and discards by itself.
export { CELL_BITS, isCell, Subdivision, type Cell } from './cell.js';
export { RoundSearch, type Part, type PartResult, type PartTask, type SearchState, type Sweep } from './rounds.js';
export { CHUNK, scoreError, type DeviceBound } from './sift-gpu.js';
