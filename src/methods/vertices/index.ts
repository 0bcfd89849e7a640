// Enumeration: a convex model has an optimum at a chamber of its items' arrangement, so this visits every vertex of
// that arrangement, and tries the selections around it.
import { checkDuration } from '../../arrangement/estimate.js';
import { binomial } from '../../arrangement/subsets.js';
import { CpuJob } from '../../backends/cpu/pool.js';
import { defineStep, runStep } from '../../backends/cpu/step.js';
import { rangesFrom, shardRanges, type RankRange } from '../../backends/ranks.js';
import { progressMeter, scanRanks, walkForGpu } from '../../backends/scheduler.js';
import { max } from '../../exact/bigint.js';
import { better, type Model, type Point } from '../../model/model.js';
import { requireWithinBound } from '../../model/outcome.js';
import { packPoint, unpackPoint, type PackedPoint } from '../../model/packing.js';
import { ScaledModel } from '../../model/scaled.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import { firstLook, prune } from '../regions/index.js';
import { vertexArrangement, vertexWork, type Candidates, type VertexJob, type VertexTask } from './reconstruct-cpu.js';
import { vertexLane } from './reconstruct-gpu.js';

export { VERTEX_CHECKS } from './check.js';

const arrangementStep = defineStep('arrangement of items', vertexArrangement);
const firstLookStep = defineStep('first look', firstLook);

export const VERTEX_WORKS = [vertexWork, arrangementStep, firstLookStep];

/** The state in a checkpoint: the next rank, and the best point so far. */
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

/** Visits every vertex of a convex model's arrangement. Undefined if its set-up is cut off. */
export async function byVertices(model: Model, search: SearchRequest): Promise<SearchResult | undefined> {
  const { session, overdue, shard = { index: 0, count: 1 } } = search;
  const saved = search.saved as VertexState | undefined;
  const arrangement = await runStep(session, overdue, arrangementStep, model);
  if (!arrangement) return undefined;
  const { rows } = arrangement;
  // Items on one line through the origin have no vertex to visit but that line itself.
  if ((rows[0]?.length ?? 0) < 2) return prune(model, search);
  if (session.options.timeLimit === undefined) await checkDuration(session, rows);
  const look = await runStep(session, overdue, firstLookStep, model);
  if (!look) return undefined;
  const { best: first, bound } = look;

  const job: VertexJob = { ...arrangement, model, cutoff: first.value + 1n };
  const ranges = shardRanges(binomial(rows.length, rows[0].length - 1), shard.index, shard.count);
  let rank = BigInt(saved?.rank ?? 0);
  let best = unpackPoint(saved?.best) ?? first;
  const state = (): VertexState => ({ rank: `${rank}`, best: packPoint(best) });
  const cpu = new CpuJob(vertexWork, job, session);
  const wanted = (): bigint => max(best.value, job.cutoff);
  // The walk always holds some point, but the caller hears only of one that reaches its cutoff.
  const reported = (): Point | undefined => (best.value >= (search.cutoff ?? best.value) ? best : undefined);
  const walk = (some: RankRange[]): Promise<Candidates> =>
    walkForGpu(session, cpu, { ranges: some, skip: 0, seconds: Infinity, best: wanted() });
  const pieces = scanRanks<VertexTask, Candidates>(session, {
    ranges: rangesFrom(ranges, rank),
    skip: 0,
    cpu,
    signal: search.signal,
    task: (task) => ({ ...task, best: wanted() }),
    gpuLane: (gpu) => vertexLane(session, gpu, job, ScaledModel.of(model), wanted, walk),
    arrived(result) {
      best = better(best, result.best)!;
      return 0;
    },
  });

  const meter = progressMeter(session, ranges, rank);
  for await (const piece of pieces) {
    rank = piece.reached;
    if (search.update(reported()?.value, bound, meter(rank))) break;
    await search.save(state, false);
  }
  await search.save(state, true);
  requireWithinBound(best.value, bound);
  const open = rangesFrom(ranges, rank).length > 0 && bound > best.value ? bound : undefined;
  return { best: reported(), open, points: [], division: search.shard && { basis: 'vertices', bound } };
}
