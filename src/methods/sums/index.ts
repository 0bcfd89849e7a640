// Subset sum: brings sums of items to targets, which bounds over boxes cannot help with. It meets in the middle, or
// fills a table of the sums within reach.
export { isSubsetSum, subsetSumWork } from './subset-sum.js';
export { aimAt, unitMoves } from './target-sums.js';
