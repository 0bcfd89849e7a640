import { min } from '../exact/bigint.js';
import type { CpuJob } from './cpu/pool.js';
import type { Gpu } from './gpu/protocol.js';
import { firstRanks, rangesFrom, rankCount, type RankRange } from './ranks.js';
import type { Session } from './session.js';

/** How a walk ended. */
export interface Walked {
  /** The first rank that it did not cover. */
  reached: bigint;
  seconds: number;
  stats: Record<string, number>;
}

export interface Piece extends Walked {
  skip?: number;
}

export interface WalkTask {
  ranges: RankRange[];
  /** Chambers of the first basis that an earlier task already returned. */
  skip: number;
  seconds: number;
}

/** Something that covers ranges of subsets: the threads, or a GPU. It may cover only the start of what it is given. */
export interface Lane<Result> {
  /** How many pieces it works on at once. */
  slots: number;
  /** How many ranks to give it next. */
  size: bigint;
  run(ranges: RankRange[], skip: number): Promise<Result>;
  close(): void;
}

interface Segment<Result> {
  ranges: RankRange[];
  skip: number;
  started?: boolean;
  result?: Result;
}

/** A job this short is done before a thread could start. */
const INLINE_SECONDS = 0.015;
const TASK_SECONDS = 0.03;
/** Under `auto`, a job that lasts this long looks for a hardware GPU to join in. */
const RECRUIT_SECONDS = 0.5;

/** The size that would have taken `target` seconds, approached by at most a factor of 8. */
export function adaptedSize(covered: bigint, seconds: number, target: number): bigint {
  return BigInt(Math.ceil(Number(covered) * Math.min(8, target / Math.max(seconds, 1e-6)))) || 1n;
}

export interface Scan<Task extends WalkTask, Result extends Piece> {
  ranges: RankRange[];
  skip: number;
  cpu: Pick<CpuJob<unknown, Task, Result>, 'run' | 'runHere' | 'close'>;
  task(walk: WalkTask): Task;
  gpuLane(gpu: Gpu): Lane<Result>;
  signal?: AbortSignal;
}

function cpuLane<Task extends WalkTask, Result extends Piece>(scan: Scan<Task, Result>, slots: number): Lane<Result> {
  return {
    slots,
    size: 1024n,
    async run(ranges, skip) {
      const result = await scan.cpu.run(scan.task({ ranges, skip, seconds: 3 * TASK_SECONDS }));
      const covered = rankCount(ranges) - rankCount(rangesFrom(ranges, result.reached));
      const stoppedEarly = covered < rankCount(ranges);
      const size = adaptedSize(covered, result.seconds, TASK_SECONDS);
      if (stoppedEarly) this.size = min(size, covered - covered / 4n) || 1n;
      else if (covered * 2n > this.size || size > this.size) this.size = size;
      return result;
    },
    close: () => undefined,
  };
}

/**
 * Covers the ranges on all lanes at once and yields the results in rank order, so that one cursor says what is done.
 * Work runs only a few pieces ahead of the consumer. It ends early, without an error, when the signal fires.
 */
export async function* scanInOrder<Task extends WalkTask, Result extends Piece>(
  session: Session,
  scan: Scan<Task, Result>,
): AsyncGenerator<Result> {
  const queue: Segment<Result>[] = scan.ranges.length > 0 ? [{ ranges: scan.ranges, skip: scan.skip }] : [];
  const running = new Map<Lane<Result>, number>();
  const threads = cpuLane(scan, session.threads);
  let failure: { error: unknown } | undefined;
  let ended = false;
  let wake = (): void => undefined;
  const onAbort = (): void => wake();

  const complete = (segment: Segment<Result>, result: Result): void => {
    segment.result = result;
    const rest = rangesFrom(segment.ranges, result.reached);
    if (rest.length > 0) queue.splice(queue.indexOf(segment) + 1, 0, { ranges: rest, skip: result.skip ?? 0 });
  };

  const abandonGpu = (error: unknown, lane?: Lane<Result>): void => {
    session.fallBack(error);
    if (lane && running.delete(lane)) lane.close();
    if (!running.has(threads)) running.set(threads, 0);
  };

  const addGpu = (gpu: Gpu | undefined): void => {
    try {
      if (gpu && !ended) running.set(scan.gpuLane(gpu), 0);
    } catch (error) {
      abandonGpu(error);
    }
  };

  const start = async (lane: Lane<Result>, segment: Segment<Result>): Promise<void> => {
    const all = segment.ranges;
    segment.ranges = firstRanks(all, lane.size);
    segment.started = true;
    const rest = rangesFrom(all, segment.ranges.at(-1)!.to);
    if (rest.length > 0) queue.splice(queue.indexOf(segment) + 1, 0, { ranges: rest, skip: 0 });
    running.set(lane, running.get(lane)! + 1);
    try {
      complete(segment, await lane.run(segment.ranges, segment.skip));
    } catch (error) {
      segment.started = false;
      if (!ended) abandonGpu(error, lane);
    } finally {
      if (running.has(lane)) running.set(lane, running.get(lane)! - 1);
    }
  };

  const fill = (): void => {
    const window = 2 * [...running.keys()].reduce((sum, lane) => sum + lane.slots, 0);
    for (const lane of running.keys()) {
      while (!ended && !failure && running.get(lane)! < lane.slots) {
        const next = queue.findIndex(({ started }) => !started);
        if (next < 0 || (next > 0 && queue.filter(({ started }) => started).length >= window)) return;
        void start(lane, queue[next])
          .catch((error: unknown) => (failure = { error }))
          .then(() => (fill(), wake()));
      }
    }
  };

  scan.signal?.addEventListener('abort', onAbort);
  try {
    if (session.gpu) addGpu(session.gpu);
    else if (queue.length > 0) {
      const [first] = queue;
      first.started = true;
      complete(first, scan.cpu.runHere(scan.task({ ranges: first.ranges, skip: first.skip, seconds: INLINE_SECONDS })));
      running.set(threads, 0);
    }
    let recruited = false;
    while (queue.length > 0 && !scan.signal?.aborted) {
      if (failure) throw failure.error;
      if (!recruited && session.seconds > RECRUIT_SECONDS) {
        recruited = true;
        void session.offeredGpu().then(addGpu);
      }
      fill();
      const { result } = queue[0];
      if (!result) await new Promise<void>((resolve) => (wake = resolve));
      else {
        queue.shift();
        session.count(result.stats);
        yield result;
      }
    }
  } finally {
    ended = true;
    scan.signal?.removeEventListener('abort', onAbort);
    for (const lane of running.keys()) lane.close();
    scan.cpu.close();
  }
}

/** Turns a scan's cursor into a fraction and an ETA. */
export function progressMeter(
  session: Session,
  ranges: RankRange[],
  resumedAt: bigint,
): (rank: bigint) => { fraction: number; etaSeconds?: number } {
  const total = Number(rankCount(ranges));
  const left = (rank: bigint): number => Number(rankCount(rangesFrom(ranges, rank)));
  const [leftAtStart, began] = [left(resumedAt), session.seconds];
  return (rank) => {
    const done = leftAtStart - left(rank);
    const etaSeconds = done > 0 ? ((session.seconds - began) * left(rank)) / done : undefined;
    return { fraction: total > 0 ? 1 - left(rank) / total : 1, etaSeconds };
  };
}
