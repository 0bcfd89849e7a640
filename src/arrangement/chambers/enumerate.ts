// The chambers of an arrangement, each from one subset of its hyperplanes. This folder walks those subsets in rank
// order, on the threads and on the device, and turns what they find into sign vectors and points.
import { Checkpoint } from '../../backends/checkpoint.js';
import { CpuJob } from '../../backends/cpu/pool.js';
import { finishStep } from '../../backends/cpu/step.js';
import { rangesFrom, shardRanges, type RankRange } from '../../backends/ranks.js';
import { progressMeter, scanRanks, walkForGpu } from '../../backends/scheduler.js';
import type { Session } from '../../backends/session.js';
import { exactNumber } from '../../exact/bigint.js';
import { chamberWork, type ChamberJob, type Chambers, type ChamberTask } from './chambers-cpu.js';
import { chamberLane, type Walk } from './chambers-gpu.js';
import { checkDuration } from '../estimate.js';
import { chamberCount } from './invariants.js';
import { smallCoordinatesStep } from '../normals.js';
import { appendOpposite, copies, signMask, wordCount, type Reduced } from '../reduce.js';
import { binomial } from '../subsets.js';

/** The most that one piece of a listing may hold. A listing needs memory for a few pieces for each thread. */
const WORDS_PER_PIECE = 2 ** 19;
const CHAMBERS_WITH_BASES_PER_PIECE = 2 ** 11;

export type Detail = ChamberJob['detail'] | 'polynomial';
export type Found = Pick<Chambers, 'count' | 'signs' | 'bases'>;

/** Where a listing is written, so that a checkpoint can say how much of it stands. */
export interface Ledger {
  /** The options that decide the listing's format. A checkpoint is refused if they change. */
  identity: unknown;
  /** Makes all that was written durable, and returns its length. */
  commit(): number;
  /** Goes on from a committed length, dropping whatever was written after it. */
  resume(length: number): void;
}

/** The state in a checkpoint: the next rank, how many of its chambers are done, and the totals so far. */
interface Saved {
  rank: string;
  skip: number;
  chambers: number | string;
  written: number;
  byFreeRows?: number[];
}

/** With at most one distinct hyperplane there is nothing to search. */
function onlyChamber(arrangement: Reduced): Found {
  const mask = signMask(arrangement);
  const signs = new Uint32Array(mask.length * copies(arrangement));
  signs.set(mask);
  arrangement.reversed.forEach((reversed, i) => (signs[i >>> 5] ^= reversed << i));
  if (copies(arrangement) > 1) appendOpposite(signs, 0, mask);
  return { count: 1, signs, bases: new Int32Array(arrangement.rank) };
}

/** The chambers of some ranks, a piece at a time and in order, from the threads and the device. */
export function scanChambers(
  session: Session,
  job: ChamberJob,
  ranges: RankRange[],
  skip: number,
  signal?: AbortSignal,
): AsyncGenerator<Chambers> {
  const { arrangement, detail } = job;
  const fitting = Math.ceil(WORDS_PER_PIECE / (wordCount(arrangement.rowOf.length) + 1));
  const capacity = detail === 'bases' ? Math.min(fitting, CHAMBERS_WITH_BASES_PER_PIECE) : fitting;
  const cpu = new CpuJob(chamberWork, job, session);
  const walk: Walk = (some, first, whole) => {
    const task = { ranges: some, skip: first, seconds: Infinity, capacity: whole ? Infinity : capacity };
    return walkForGpu(session, cpu, task);
  };
  return scanRanks<ChamberTask, Chambers>(session, {
    ranges,
    skip,
    cpu,
    signal,
    task: (task) => ({ ...task, capacity }),
    gpuLane: (gpu) => chamberLane(session, gpu, job, capacity, walk),
    arrived: ({ signs, bases }) => (signs?.buffer.byteLength ?? 0) + (bases?.byteLength ?? 0),
  });
}

/** What a finished enumeration adds up to. `byFreeRows` is complete only if it was asked for. */
export interface Totals {
  chambers: bigint;
  byFreeRows: number[];
}

/**
 * Yields the chambers on the positive side of row 0, a piece at a time, and returns the totals of all chambers.
 * A piece counts as done once the consumer asks for the next.
 */
export async function* enumerateChambers(
  session: Session,
  arrangement: Reduced,
  wanted: Detail,
  ledger?: Ledger,
): AsyncGenerator<Found, Totals> {
  const detail = wanted === 'polynomial' ? 'count' : wanted;
  const { signal, shard = { index: 0, count: 1 }, checkpoint: path } = session.options;
  const trivial = arrangement.rank < 2;
  const total = trivial ? 1n : binomial(arrangement.rows.length - 1, arrangement.rank - 1);
  const ranges = shardRanges(total, shard.index, shard.count);
  const rows = await finishStep(session, smallCoordinatesStep, arrangement.rows);
  const job: ChamberJob = { arrangement, detail, rows };
  if (!trivial) await checkDuration(session, rows);

  const identity = [{ arrangement, detail: wanted }, shard, ledger?.identity];
  const checkpoint = path ? await Checkpoint.open<Saved>(path, identity, session) : undefined;
  const saved: Saved = checkpoint?.saved ?? { rank: '0', skip: 0, chambers: 0, written: 0 };
  let rank = BigInt(saved.rank);
  let skip = saved.skip;
  let chambers = BigInt(saved.chambers);
  const byFreeRows = saved.byFreeRows ?? [];
  ledger?.resume(saved.written);
  const save = async (): Promise<void> =>
    checkpoint?.save({
      rank: `${rank}`,
      skip,
      chambers: exactNumber(chambers),
      written: ledger?.commit() ?? 0,
      byFreeRows,
    });
  await save();

  const remaining = rangesFrom(ranges, rank);
  const pieces = trivial
    ? remaining.map(() => ({ ...onlyChamber(arrangement), byFreeRows: [1], reached: 1n, skip: 0 }))
    : scanChambers(session, job, remaining, skip, signal);

  const meter = progressMeter(session, ranges, rank);
  for await (const piece of pieces) {
    if (piece.count > 0) yield piece;
    chambers += chamberCount(arrangement, detail === 'count' ? piece.byFreeRows : [piece.count]);
    piece.byFreeRows.forEach((bases, free) => (byFreeRows[free] = (byFreeRows[free] ?? 0) + bases));
    rank = piece.reached;
    skip = piece.skip ?? 0;
    session.report(() => ({ ...meter(rank), chambers: Number(chambers) }));
    if (checkpoint?.due) await save();
  }
  await save();
  if (rangesFrom(ranges, rank).length > 0) signal?.throwIfAborted();
  session.report(() => ({ fraction: 1, etaSeconds: 0, chambers: Number(chambers) }), true);
  return { chambers, byFreeRows };
}
