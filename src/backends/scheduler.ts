// Shares ranges of ranks among the threads and a GPU, redoes what a failed GPU had, and yields results in rank order.
import { min } from '../exact/bigint.js';
import type { CpuJob } from './cpu/pool.js';
import { adaptedSize } from './gpu/job.js';
import type { Gpu } from './gpu/protocol.js';
import { firstRanks, rangesFrom, rankCount, type RankRange } from './ranks.js';
import type { Session } from './session.js';
import { breatheIfDue, onAbort } from './stop.js';

/** How a walk ended. */
export interface Walked {
  /** The first rank that it did not cover. */
  reached: bigint;
  /** How many results of that rank it did return, if it stopped in the middle of one. */
  skip?: number;
  seconds: number;
  stats: Record<string, number>;
}

export interface WalkTask {
  ranges: RankRange[];
  /** How many results of the first rank an earlier task already returned. */
  skip: number;
  seconds: number;
}

/** Something that covers ranges of ranks: the threads, or a GPU. */
export interface Lane<Result> {
  /** How many pieces it works on at once. */
  slots: number;
  /** It gets no work before this, so that nothing waits for a compiler. */
  ready?: Promise<unknown>;
  /** Set once it finds that it costs the threads more than it saves them. */
  hinders?: boolean;
  /** Starts on as many of the ranks as it chooses, which end at `to`. Its result may still stop short of that. */
  take(ranges: RankRange[], skip: number): { to: bigint; result: Promise<Result> };
  close(): void;
}

export interface Scan<Task extends WalkTask, Result extends Walked> {
  ranges: RankRange[];
  skip: number;
  cpu: Pick<CpuJob<unknown, Task, Result>, 'run' | 'runLight' | 'close'>;
  task(walk: WalkTask): Task;
  gpuLane?(gpu: Gpu): Lane<Result>;
  /** Told of each result as it arrives. Returns the bytes that it holds until its turn. */
  arrived?(result: Result): number;
  signal?: AbortSignal;
}

/** Consecutive ranks in the queue, which wait for a lane, are being worked on, or have a result. */
interface Segment<Result> {
  ranges: RankRange[];
  skip: number;
  started?: boolean;
  result?: Result;
  bytes?: number;
}

/** How busy and how fast a lane is. */
interface Load {
  running: number;
  /** A moving average of the ranks that it covers in a second. */
  rate: number;
  gpu?: Gpu;
}

/** A job this short is done before a thread could start. */
const INLINE_SECONDS = 0.015;
const TASK_SECONDS = 0.03;
/** If a GPU hands back no more ranks than this, the calling thread walks them. */
const FEW_RANKS = 64n;
/** Under `auto`, a job that lasts this long looks for a hardware GPU to join in. */
const RECRUIT_SECONDS = 0.5;
/** Lanes run ahead of the consumer until the results that wait for their turn hold this much. */
const MOST_WAITING_BYTES = 2 ** 25;
const BYTES_PER_RESULT = 2 ** 10;

function threadLane<Task extends WalkTask, Result extends Walked>(
  scan: Scan<Task, Result>,
  slots: number,
): Lane<Result> {
  let batchSize = 1024n;
  const run = async (ranges: RankRange[], skip: number): Promise<Result> => {
    const result = await scan.cpu.run(scan.task({ ranges, skip, seconds: 3 * TASK_SECONDS }));
    const covered = rankCount(ranges) - rankCount(rangesFrom(ranges, result.reached));
    const fitting = BigInt(adaptedSize(Number(covered), result.seconds, TASK_SECONDS));
    // A task that stopped early was too large. One that was given far less than the batch size cannot show that.
    if (covered < rankCount(ranges)) batchSize = min(fitting, covered - covered / 4n) || 1n;
    else if (covered * 2n > batchSize || fitting > batchSize) batchSize = fitting;
    return result;
  };
  return {
    slots,
    take(all, skip) {
      const ranges = firstRanks(all, batchSize);
      return { to: ranges.at(-1)!.to, result: run(ranges, skip) };
    },
    close: () => undefined,
  };
}

/** Deals ranks out to all lanes. Each works at its own pace; order is restored only where results leave. */
class Scheduler<Task extends WalkTask, Result extends Walked> {
  private readonly queue: Segment<Result>[];
  private readonly lanes = new Map<Lane<Result>, Load>();
  private readonly threads: Lane<Result>;
  private readonly gpuLanes = new Set<Lane<Result>>();
  private waitingBytes = 0;
  private failure?: { error: unknown };
  private ended = false;
  private wake = (): void => undefined;

  constructor(
    private readonly session: Session,
    private readonly scan: Scan<Task, Result>,
  ) {
    this.queue = scan.ranges.length > 0 ? [{ ranges: scan.ranges, skip: scan.skip }] : [];
    this.threads = threadLane(scan, session.threads);
  }

  async *results(): AsyncGenerator<Result> {
    const { session, scan, queue } = this;
    const stopListening = onAbort(scan.signal, () => this.wake());
    const recruit = (): void => this.watch(session.offeredGpu().then((gpu) => gpu && this.addGpu(gpu)));
    const timer = scan.gpuLane && setTimeout(recruit, 1000 * Math.max(0, RECRUIT_SECONDS - session.seconds));
    try {
      this.watch(this.begin());
      while (queue.length > 0 && !scan.signal?.aborted) {
        if (this.failure) throw this.failure.error;
        this.fill();
        const { result, bytes } = queue[0];
        if (!result) await new Promise<void>((resolve) => (this.wake = resolve));
        else {
          queue.shift();
          this.waitingBytes -= bytes!;
          session.count(result.stats);
          yield result;
          await breatheIfDue();
        }
      }
    } finally {
      this.ended = true;
      clearTimeout(timer);
      stopListening();
      for (const lane of this.gpuLanes) lane.close();
      scan.cpu.close();
    }
  }

  private async begin(): Promise<void> {
    const { session, scan } = this;
    const [first] = this.queue;
    if (!first) return;
    if (session.gpu && scan.gpuLane) return this.addGpu(session.gpu);
    first.started = true;
    const task = scan.task({ ranges: first.ranges, skip: first.skip, seconds: INLINE_SECONDS });
    const [result] = await scan.cpu.runLight([task]);
    this.complete(first, result);
    this.addThreads();
  }

  /** When the work ends, keeps its error for the consumer, gives the lanes more to do, and wakes the consumer. */
  private watch(work: Promise<unknown>): void {
    void work
      .catch((error: unknown) => {
        this.failure ??= { error };
      })
      .then(() => {
        this.fill();
        this.wake();
      });
  }

  private addThreads(): void {
    if (!this.lanes.has(this.threads)) this.lanes.set(this.threads, { running: 0, rate: 0 });
  }

  private async addGpu(gpu: Gpu): Promise<void> {
    if (this.ended) return;
    let lane: Lane<Result> | undefined;
    try {
      lane = this.scan.gpuLane!(gpu);
      this.gpuLanes.add(lane);
      await lane.ready;
      this.lanes.set(lane, { running: 0, rate: 0, gpu });
    } catch (error) {
      await this.replace(lane, gpu, error);
    }
  }

  private async replace(lane: Lane<Result> | undefined, gpu: Gpu, error: unknown): Promise<void> {
    // All of a lane's batches fail together, and only the first failure replaces it.
    if (this.ended || (lane && !this.gpuLanes.delete(lane))) return;
    if (lane) this.lanes.delete(lane);
    lane?.close();
    const next = await this.session.recover(error, gpu);
    if (next) await this.addGpu(next);
    else this.addThreads();
  }

  private complete(segment: Segment<Result>, result: Result): void {
    segment.result = result;
    segment.bytes = BYTES_PER_RESULT + (this.scan.arrived?.(result) ?? 0);
    this.waitingBytes += segment.bytes;
    this.insertAfter(segment, rangesFrom(segment.ranges, result.reached), result.skip ?? 0);
  }

  private insertAfter(segment: Segment<Result>, ranges: RankRange[], skip: number): void {
    if (ranges.length > 0) this.queue.splice(this.queue.lastIndexOf(segment) + 1, 0, { ranges, skip });
  }

  /** Gives each lane that has a free slot the first segment that nobody has started. */
  private fill(): void {
    const { queue, lanes } = this;
    for (const [lane, load] of lanes) {
      while (!this.ended && !this.failure && load.running < lane.slots && !(lane.hinders && lanes.has(this.threads))) {
        const next = queue.findIndex(({ started }) => !started);
        if (next < 0 || (next > 0 && this.waitingBytes > MOST_WAITING_BYTES)) return;
        this.watch(this.start(lane, load, queue[next]));
      }
    }
  }

  /** Near the end, a lane takes no more than it can do in the time that all would need for the rest. */
  private shareOf(lane: Lane<Result>, { rate }: Load): bigint | undefined {
    if (this.lanes.size < 2 || rate === 0) return undefined;
    const left = this.queue.reduce((sum, { ranges, started }) => (started ? sum : sum + Number(rankCount(ranges))), 0);
    const total = [...this.lanes.values()].reduce((sum, load) => sum + load.rate, 0);
    return BigInt(Math.ceil(Math.max((left * rate) / total, (rate * TASK_SECONDS) / 8) / lane.slots));
  }

  private async start(lane: Lane<Result>, load: Load, segment: Segment<Result>): Promise<void> {
    const all = segment.ranges;
    const share = this.shareOf(lane, load);
    const began = performance.now();
    segment.started = true;
    load.running++;
    try {
      const { to, result } = lane.take(share ? firstRanks(all, share) : all, segment.skip);
      const rest = rangesFrom(all, to);
      segment.ranges = firstRanks(all, rankCount(all) - rankCount(rest));
      this.insertAfter(segment, rest, 0);
      this.complete(segment, await result);
      const covered = rankCount(segment.ranges) - rankCount(rangesFrom(segment.ranges, segment.result!.reached));
      const rate = (1000 * lane.slots * Number(covered)) / Math.max(0.01, performance.now() - began);
      load.rate = load.rate > 0 ? (load.rate + rate) / 2 : rate;
    } catch (error) {
      segment.started = false;
      if (!load.gpu) throw error;
      await this.replace(lane, load.gpu, error);
    } finally {
      load.running--;
    }
  }
}

/**
 * Covers the ranges on all lanes at once and yields the results in rank order, so that one cursor says what is done.
 * It ends early, without an error, when the signal fires.
 */
export function scanRanks<Task extends WalkTask, Result extends Walked>(
  session: Session,
  scan: Scan<Task, Result>,
): AsyncGenerator<Result> {
  return new Scheduler(session, scan).results();
}

/** Walks the ranks that a GPU hands back to the host. A few take less time than a message to a thread. */
export async function walkForGpu<Task extends WalkTask, Result extends Walked>(
  session: Session,
  cpu: Scan<Task, Result>['cpu'],
  task: Task,
): Promise<Result> {
  if (rankCount(task.ranges) > FEW_RANKS) return cpu.run(task);
  const [result] = await cpu.runLight([task]);
  session.count({ hostSeconds: result.seconds });
  return result;
}

/** Turns a scan's cursor into a fraction and an ETA. */
export function progressMeter(
  session: Session,
  ranges: RankRange[],
  resumedAt: bigint,
): (rank: bigint) => { fraction: number; etaSeconds?: number } {
  const total = Number(rankCount(ranges));
  const left = (rank: bigint): number => Number(rankCount(rangesFrom(ranges, rank)));
  const leftAtStart = left(resumedAt);
  const began = session.seconds;
  return (rank) => {
    const done = leftAtStart - left(rank);
    const etaSeconds = done > 0 ? ((session.seconds - began) * left(rank)) / done : undefined;
    return { fraction: total > 0 ? 1 - left(rank) / total : 1, etaSeconds };
  };
}
