// Shared scores: bounds a convex quadratic over the cells of a fixed subdivision, where a child's scores are its
// parent's plus a column. A cell then costs a few operations an item, on the threads or on the device.
export { ScoreBound, type Majorant } from './score-bound.js';
export { CellSweeper, type Swept } from './scores-cpu.js';
export { scoresOnDevice } from './scores-gpu.js';
export { SCORE_CHECKS } from './check.js';
