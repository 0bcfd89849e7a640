// The real scheduler, feeding lanes that only wait, so that it can be measured against devices of any speed.
import { setTimeout as pause } from 'node:timers/promises';
import { firstRanks, rankCount, type RankRange } from '../src/backends/ranks.js';
import { scanRanks, type Lane, type Walked, type WalkTask } from '../src/backends/scheduler.js';
import type { Session } from '../src/backends/session.js';
import { timed, type Report, type Row } from './harness.js';

const THREADS = 8;
const RANKS_PER_THREAD_SECOND = 3e7;
const BATCH_SECONDS = 0.06;
const RUN_SECONDS = 2;

function covered(ranges: RankRange[], seconds: number): Walked {
  return { reached: ranges.at(-1)!.to, seconds, stats: {} };
}

async function thread({ ranges, seconds: most }: WalkTask): Promise<Walked> {
  const some = firstRanks(ranges, BigInt(Math.ceil(most * RANKS_PER_THREAD_SECOND)));
  const seconds = Number(rankCount(some)) / RANKS_PER_THREAD_SECOND;
  await pause(1000 * seconds);
  return covered(some, seconds);
}

/** It works through its batches in turn, three in flight. */
function device(speed: number): Lane<Walked> {
  let freeAt = 0;
  return {
    slots: 3,
    take(all) {
      const ranges = firstRanks(all, BigInt(Math.ceil(speed * BATCH_SECONDS)));
      const seconds = Number(rankCount(ranges)) / speed;
      freeAt = Math.max(freeAt, performance.now()) + 1000 * seconds;
      return { to: ranges.at(-1)!.to, result: pause(freeAt - performance.now(), covered(ranges, seconds)) };
    },
    close: () => undefined,
  };
}

export async function scheduler(report: Report): Promise<void> {
  const session = {
    threads: THREADS,
    seconds: 1,
    offeredGpu: async () => ({}),
    count: () => undefined,
  } as unknown as Session;
  const cpu = {
    run: thread,
    runLight: async ([{ ranges }]: WalkTask[]) => [covered(firstRanks(ranges, 1n), 0)],
    close: () => undefined,
  };
  const alone = THREADS * RANKS_PER_THREAD_SECOND;
  const rows: Row[] = [];
  for (const factor of [0, 0.1, 1, 10, 100]) {
    const ranges = [{ from: 0n, to: BigInt(Math.round(RUN_SECONDS * alone * (1 + factor))) }];
    const gpuLane = factor > 0 ? (): Lane<Walked> => device(factor * alone) : undefined;
    const { seconds } = await timed(async () => {
      for (
        const results = scanRanks(session, { ranges, skip: 0, cpu, task: (walk) => walk, gpuLane });
        !(await results.next()).done;
      );
    });
    rows.push({ "device's speed / threads'": factor, '% of the summed speed': (100 * RUN_SECONDS) / seconds });
  }
  report(`The scheduler, with ${THREADS} stand-in threads and a stand-in device`, rows);
}
