// Measures how time grows with size, and falls with threads and shards.
import { countChambers, merge, solve, surveyChambers, type SolveResult } from 'topes';
import {
  check,
  checkSolution,
  CORES,
  CPU,
  fastest,
  ONE_THREAD,
  timed,
  type Hardware,
  type Report,
  type Row,
} from './harness.js';
import { gaussian, generic, quadratic, THRESHOLD, times } from './instances.js';
import type { Series } from './plot.js';

const GROWTH_SECONDS = 1;
const SHARDS = 16;

/** Time to a proof against n, for each rank, until a size takes over a second. */
export async function growth(report: Report): Promise<Series[]> {
  const series: Series[] = [];
  const rows: Row[] = [];
  for (const [method, rank] of [
    ['prune', 2],
    ['prune', 3],
    ['prune', 4],
    ['prune', 6],
    ['prune', 8],
    ['enumerate', 2],
    ['enumerate', 3],
  ] as const) {
    const points: [number, number][] = [];
    const row: Row = { method, rank };
    for (const size of [30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000]) {
      const problem = quadratic(
        times(rank, () => 1),
        size,
      );
      const { seconds, result } = await fastest(() => solve(problem, { method }));
      checkSolution(`rank ${rank}`, problem, result);
      points.push([size, (row[`n = ${size}`] = seconds)]);
      if (seconds > GROWTH_SECONDS / (method === 'prune' ? 1 : 8)) break;
    }
    rows.push(row);
    series.push({ label: `${method}, rank ${rank}`, dashed: method === 'enumerate', points });
  }
  report('Seconds to a proved optimum, in a running process', rows);
  return series;
}

export async function threads(report: Report): Promise<void> {
  const counted = generic(130, 5);
  const convex = quadratic([1, 1, 1], 300);
  const pruned = gaussian(7, 1500);
  const jobs: [string, (hardware: Hardware) => Promise<unknown>][] = [
    [`count ${counted.name}`, ({ options }) => countChambers(counted.arrangement, options)],
    [
      'enumerate rank 3, n = 300',
      async ({ options }) => (await solve(convex, { ...options, method: 'enumerate' })).exact,
    ],
    ['prune Gaussian rank 7, n = 1500', async ({ options }) => (await solve(pruned, options)).exact],
  ];
  const rows: Row[] = [];
  for (const [job, run] of jobs) {
    const expected = await run(CPU);
    const best = [Infinity, Infinity];
    // In turns, so that a slow spell of the machine falls on both.
    for (const side of [0, 1, 0, 1]) {
      const { seconds, result } = await timed(() => run([ONE_THREAD, CPU][side]));
      check(job, result, expected);
      best[side] = Math.min(best[side], seconds);
    }
    rows.push({ job, '1 thread s': best[0], [`${CORES} threads s`]: best[1], 'speed-up': best[0] / best[1] });
  }
  report('Threads', rows);
}

export async function shards(report: Report): Promise<void> {
  const rows: Row[] = [];
  const options = (index: number): object => ({ ...ONE_THREAD.options, shard: { index, count: SHARDS } });
  for (const { name, arrangement, chambers } of [generic(150, 5), THRESHOLD]) {
    const parts = [];
    for (let index = 0; index < SHARDS; index++) {
      const runs = [
        await surveyChambers(arrangement, { ...options(index), method: 'enumerate' }),
        await surveyChambers(arrangement, { ...options(index), method: 'enumerate' }),
      ];
      parts.push(runs.sort((a, b) => a.stats.seconds - b.stats.seconds)[0]);
    }
    const merged = merge(parts);
    check(name, merged.count, chambers);
    rows.push({
      job: `count ${name}`,
      'slowest / mean': (SHARDS * Math.max(...parts.map(({ stats }) => stats.seconds))) / merged.stats.seconds,
    });
  }
  for (const [job, problem] of [
    [
      'prune rank 6, n = 1000',
      quadratic(
        times(6, () => 1),
        1000,
      ),
    ],
    [
      'prune rank 4, n = 10000, k = 2500',
      quadratic(
        times(4, () => 1),
        10_000,
        2500,
      ),
    ],
  ] as const) {
    const whole = await solve(problem, ONE_THREAD.options);
    const parts: SolveResult[] = [];
    for (let index = 0; index < SHARDS; index++) parts.push(await solve(problem, options(index)));
    const merged = merge(parts);
    checkSolution(job, problem, merged, whole.exact);
    rows.push({ job, 'work of all / one run': merged.stats.work / whole.stats.work });
  }
  report(`${SHARDS} shards`, rows);
}
