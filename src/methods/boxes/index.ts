// Branch and bound over boxes, whatever bounds them. `rounds.ts` is the loop and `proof.ts` is what it proves; read
// those two first. Each strategy that can take a round has a file of its own.
export { CELL_BITS, isCell, Subdivision, type Cell } from './cell.js';
export { compareCells, randomCell, splitOnDevice, type CellTrial } from './check.js';
export { RECRUIT_WORK } from './device.js';
export { searchInRounds, type Strategy } from './rounds.js';
export { Search } from './search.js';
export { CHUNK, scoreError, type DeviceBound } from './sift-gpu.js';
export type { SearchSpace, Sweep, Task, TaskResult } from './space.js';
export { storeCell, type StoredCell, type StoredSearch } from './stored.js';
