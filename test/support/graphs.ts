import { fromIntegers } from '../../src/exact/int-vector.js';
import { adjacencyOf, PairGraph } from '../../src/model/pairs.js';

/** A graph from each item's own weight, and from pairs as [item, item, weight]. */
export function graphOf(own, pairs) {
  const [rows, columns] = [0, 1].map((end) => Int32Array.from(pairs, (pair) => pair[end]));
  const form = { own, rows, columns, values: fromIntegers(pairs.map((pair) => pair[2])) };
  return new PairGraph(form, adjacencyOf(form));
}
