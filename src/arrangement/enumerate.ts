// The chambers of an arrangement, each from one subset of its hyperplanes. This folder walks those subsets in rank
// order, on the threads and on the device, and turns what they find into sign vectors and points.
import { Checkpoint } from '../backends/checkpoint.js';
import { CpuJob } from '../backends/cpu/pool.js';
import { rangesFrom } from '../backends/ranks.js';
import { shardRanges } from '../backends/ranks.js';
import { progressMeter, scanInOrder } from '../backends/scheduler.js';
import type { Session } from '../backends/session.js';
import { chamberWork, type ChamberJob, type Chambers, type ChamberTask } from './chambers-cpu.js';
import { chamberLane } from './chambers-gpu.js';
import { checkDuration } from './estimate.js';
import { appendOpposite, copies, signMask, wordCount, type Reduced } from './reduce.js';
import { binomial } from './subsets.js';

/** What one piece of a listing may hold. Memory is a few of these a thread. */
const WORDS_PER_PIECE = 2 ** 19;
const CHAMBERS_WITH_BASES_PER_PIECE = 2 ** 11;

export type Found = Pick<Chambers, 'count' | 'signs' | 'bases'>;

/** Where a listing is written, so that a checkpoint can say how much of it stands. */
export interface Ledger {
  /** Whatever decides how the listing is spelt. */
  identity: unknown;
  /** Makes all that was written durable, and returns its length. */
  commit(): number;
  /** Goes on from a committed length, dropping whatever was written after it. */
  resume(length: number): void;
}

interface Saved {
  rank: string;
  skip: number;
  chambers: number;
  written: number;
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

/**
 * Yields the chambers on the positive side of row 0, a piece at a time, and returns the number of all chambers.
 * A piece counts as done once the consumer asks for the next.
 */
export async function* enumerateChambers(
  session: Session,
  job: ChamberJob,
  ledger?: Ledger,
): AsyncGenerator<Found, number> {
  const { arrangement, detail } = job;
  const { signal, shard = { index: 0, count: 1 }, checkpoint: path } = session.options;
  const trivial = arrangement.rank < 2;
  const total = trivial ? 1n : binomial(arrangement.rows.length - 1, arrangement.rank - 1);
  const ranges = shardRanges(total, shard.index, shard.count);
  signal?.throwIfAborted();
  if (!trivial) checkDuration(session, arrangement.rows);

  const checkpoint = path ? await Checkpoint.open<Saved>(path, [job, shard, ledger?.identity]) : undefined;
  let { skip = 0, chambers = 0 } = checkpoint?.saved ?? {};
  let rank = BigInt(checkpoint?.saved?.rank ?? 0);
  ledger?.resume(checkpoint?.saved?.written ?? 0);
  const save = async (): Promise<void> =>
    checkpoint?.save({ rank: `${rank}`, skip, chambers, written: ledger?.commit() ?? 0 });
  await save();

  const fitting = Math.ceil(WORDS_PER_PIECE / (wordCount(arrangement.rowOf.length) + 1));
  const capacity = detail === 'bases' ? Math.min(fitting, CHAMBERS_WITH_BASES_PER_PIECE) : fitting;
  const cpu = new CpuJob(chamberWork, job, session.threads);
  const remaining = rangesFrom(ranges, rank);
  const pieces = trivial
    ? remaining.map(() => ({ ...onlyChamber(arrangement), reached: 1n, skip: 0 }))
    : scanInOrder<ChamberTask, Chambers>(session, {
        ranges: remaining,
        skip,
        cpu,
        signal,
        task: (walk) => ({ ...walk, capacity }),
        gpuLane: (gpu) =>
          chamberLane(session, gpu, job, capacity, (passed) =>
            cpu.runHere({ ranges: passed, skip: 0, seconds: Infinity, capacity: Infinity }),
          ),
      });

  const meter = progressMeter(session, ranges, rank);
  for await (const piece of pieces) {
    if (piece.count > 0) yield piece;
    chambers += piece.count * copies(arrangement);
    [rank, skip] = [piece.reached, piece.skip];
    session.report(() => ({ ...meter(rank), chambers }));
    if (checkpoint?.due) await save();
  }
  await save();
  if (rangesFrom(ranges, rank).length > 0) signal?.throwIfAborted();
  session.report(() => ({ fraction: 1, etaSeconds: 0, chambers }), true);
  return chambers;
}
