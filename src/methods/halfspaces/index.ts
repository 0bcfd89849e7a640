// The deepest chamber: the point at which the most weight of rows is positive. Pruning covers the directions with the
// faces of a cube and halves them; enumeration weighs every chamber.
import { binomial } from '../../arrangement/subsets.js';
import { max } from '../../exact/bigint.js';
import { better } from '../../model/model.js';
import { bestIfIndependent, type Halfspaces } from '../../model/halfspaces.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import { weighChambers } from './enumerate.js';
import { pruneFaces } from './prune.js';

export { HALFSPACE_CHECK } from './check.js';
export { faceWork } from './task.js';

const WORK_PER_CHAMBER = 1000;
const LEAST_PRUNING = 5e7;

export async function findDeepest(
  model: Halfspaces,
  search: SearchRequest,
  enumerating: boolean,
): Promise<SearchResult> {
  const { columns, weights } = model;
  const trivial = bestIfIndependent(model);
  if (trivial) return { best: trivial, points: [] };
  if (enumerating || (search.saved && 'rank' in (search.saved as object))) return weighChambers(model, search);

  // Chambers too thin for floats can stall pruning, so it gets only as much work as weighing them all would take.
  const weighing = Number(binomial(weights.length, columns.length - 1)) * (WORK_PER_CHAMBER + weights.length);
  const workLimit = search.shard ? Infinity : Math.max(LEAST_PRUNING, weighing);
  const { best, open, isSpent, ...rest } = await pruneFaces(model, { ...search, workLimit });
  if (!best || open === undefined || !isSpent || search.isStopped()) return { best, open, ...rest };
  const update: SearchRequest['update'] = (value, _, progress) =>
    search.update(max(value!, best.value), open, progress);
  const weighed = await weighChambers(model, { ...search, saved: undefined, update });
  return { best: better(best, weighed.best), open: weighed.open === undefined ? undefined : open, points: [] };
}
