// Enumeration: a convex model has an optimum at a chamber of its items' arrangement, so this visits every vertex of
// that arrangement, and tries the selections around it.
import { checkDuration } from '../../arrangement/estimate.js';
import { binomial } from '../../arrangement/subsets.js';
import { CpuJob } from '../../backends/cpu/pool.js';
import { rankCount, type RankRange } from '../../backends/ranks.js';
import { rangesFrom } from '../../backends/ranks.js';
import { shardRanges } from '../../backends/ranks.js';
import { progressMeter, scanRanks } from '../../backends/scheduler.js';
import { max } from '../../exact/bigint.js';
import { better, type Model } from '../../model/model.js';
import { packPoint, unpackPoint, type PackedPoint } from '../../model/packing.js';
import { ScaledModel } from '../../model/scaled.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import { firstLook } from '../regions/index.js';
import { vertexWork, type Candidates, type VertexJob, type VertexTask } from './reconstruct-cpu.js';
import { vertexLane } from './reconstruct-gpu.js';

export { vertexArrangement, vertexWork } from './reconstruct-cpu.js';

/** These take less time than a message to a thread. */
const FEW_SUBSETS = 64n;

interface VertexState {
  rank: string;
  best?: PackedPoint;
}

/** Why the vertices of the arrangement need not hold an optimum, if so. */
export function enumerationFault({ features, groups }: Model): string | undefined {
  if (features.some(({ range }) => range) || groups.length > 1) return 'it takes no groups or equalities';
  if (features.some(({ coefficients }) => coefficients.length > 3)) return 'it takes no terms above degree 2';
  if (features.every(({ coefficients }) => coefficients[2] > 0n)) return undefined;
  return 'the objective is not convex (or, to minimise, concave), so its optimum need not be at a vertex';
}

/** Visits every vertex of a convex model's arrangement. */
export async function byVertices(
  model: Model,
  arrangement: Pick<VertexJob, 'rows' | 'items' | 'sized'>,
  search: SearchRequest,
): Promise<SearchResult> {
  const { session, shard = { index: 0, count: 1 } } = search;
  const saved = search.saved as VertexState | undefined;
  const { rows } = arrangement;
  if (session.options.timeLimit === undefined) checkDuration(session, rows);

  const { best: first, bound } = firstLook(model);

  const job: VertexJob = { ...arrangement, model, floor: first.value + 1n };
  const ranges = shardRanges(binomial(rows.length, rows[0].length - 1), shard.index, shard.count);
  let [rank, best] = [BigInt(saved?.rank ?? 0), unpackPoint(saved?.best) ?? first];
  const state = (): VertexState => ({ rank: `${rank}`, best: packPoint(best) });
  const cpu = new CpuJob(vertexWork, job, session.threads);
  const wanted = (): bigint => max(best.value, job.floor);
  const walk = async (some: RankRange[]): Promise<Candidates> => {
    const task = { ranges: some, skip: 0, seconds: Infinity, best: wanted() };
    return rankCount(some) <= FEW_SUBSETS ? session.onHost(() => cpu.runHere(task)) : cpu.run(task);
  };
  const pieces = scanRanks<VertexTask, Candidates>(session, {
    ranges: rangesFrom(ranges, rank),
    skip: 0,
    cpu,
    signal: search.signal,
    task: (task) => ({ ...task, best: wanted() }),
    gpuLane: (gpu) => vertexLane(session, gpu, job, ScaledModel.of(model), wanted, walk),
    arrived: (result) => ((best = better(best, result.best)!), 0),
  });

  const meter = progressMeter(session, ranges, rank);
  for await (const piece of pieces) {
    rank = piece.reached;
    if (search.update(best.value, bound, meter(rank))) break;
    await search.save(state, false);
  }
  await search.save(state, true);
  const open = rangesFrom(ranges, rank).length > 0 && bound > best.value ? bound : undefined;
  return { best, open, points: [], division: search.shard && { basis: 'vertices', bound } };
}
