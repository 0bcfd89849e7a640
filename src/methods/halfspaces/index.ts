// The deepest chamber: the point at which the most weight of rows is positive. Pruning covers the directions with the
// faces of a cube and halves them; enumeration weighs every chamber.
import { weightedSum } from '../../exact/int-vector.js';
import type { Halfspaces } from '../../model/halfspaces.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import { weighChambers } from './enumerate.js';
import { FacePruner } from './prune.js';

export { faceWork } from './undecided-cpu.js';

export async function findDeepest(
  model: Halfspaces,
  search: SearchRequest,
  enumerating: boolean,
): Promise<SearchResult> {
  const { columns, weights } = model;
  // Independent rows can all be positive.
  const counts = new Int32Array(weights.length).fill(1);
  if (weights.length === columns.length) return { best: { counts, value: weightedSum(weights, counts) }, points: [] };
  return enumerating ? weighChambers(model, search) : new FacePruner(model, search).run();
}
