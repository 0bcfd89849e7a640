// Times a few jobs on the CPU or on one adapter. The CPU's run chooses their sizes.
import { family } from '../../arrangement/families.js';
import { messageOf } from '../../errors.js';
import { seededRandom } from '../../exact/random.js';
import { countChambers } from '../../jobs/count.js';
import { solve } from '../../jobs/solve.js';
import type { Options, Problem } from '../../types.js';

/** A job is stopped after this long, so that a slow adapter does not hold up the report. */
export const LONGEST_SECONDS = 3;

interface Job {
  name(size: number): string;
  /** Each takes about three times as long as the one before. */
  sizes: number[];
  /** The answer, or undefined if the job was stopped. */
  run(size: number, options: Options): Promise<string | undefined>;
}

export interface Timing {
  job: string;
  size: number;
  /** Both are left out if it was stopped, or failed. */
  seconds?: number;
  answer?: string;
  fault?: string;
}

/** Seeded bell-shaped whole numbers. */
function table(rows: number, columns: number): number[][] {
  const random = seededRandom(columns);
  const entry = (): number => Math.round(500 * (random() + random() + random() + random() - 2));
  return Array.from({ length: rows }, () => Array.from({ length: columns }, entry));
}

function solving(make: (size: number) => Problem): Job['run'] {
  return async (size, options) => {
    const { status, exact } = await solve(make(size), options);
    return status === 'optimal' ? exact : undefined;
  };
}

const JOBS: Job[] = [
  {
    name: (size) => `Count the chambers of ${size} hyperplanes in 4 dimensions`,
    sizes: [200, 300, 450, 650, 950, 1400],
    run: async (size, options) =>
      `${await countChambers({ normals: table(size, 4) }, { ...options, method: 'enumerate' })}`,
  },
  {
    name: (size) => `Count the resonance arrangement in ${size} dimensions, by orbits`,
    sizes: [7, 8],
    run: async (size, options) => `${await countChambers(family('resonance', size), { ...options, method: 'orbits' })}`,
  },
  {
    name: (size) => `Solve a quadratic of rank 9 with ${size} spins`,
    sizes: [100, 200, 400, 800, 1600, 3200],
    run: solving((size) => ({ type: 'quadratic', factors: table(9, size), domain: 'spin' })),
  },
  {
    name: (size) => `Classify ${size} rows of 4 columns`,
    sizes: [300, 600, 1200, 2400, 4800],
    run: solving((size) => {
      const rows = table(size, 5);
      const classes = rows.map((row) => Number(row[0] + row[4] > 0));
      return { type: 'classify', points: rows.map((row) => row.slice(0, 4)), classes };
    }),
  },
  {
    name: (size) => `Fit half of ${size} rows with 4 predictors`,
    sizes: [500, 1500, 4500, 13500],
    run: solving((size) => {
      const rows = table(size, 5);
      return { type: 'lts', a: rows.map((row) => row.slice(0, 4)), b: rows.map((row) => row[0] + row[4]) };
    }),
  },
  {
    name: (size) => `Solve a QUBO of full rank with ${size} spins`,
    sizes: [70, 80, 90, 100, 110],
    run: solving((size) => ({ type: 'matrix', q: table(size, size), domain: 'spin' })),
  },
];

async function timed(job: Job, size: number, options: Options): Promise<Timing> {
  const named = { job: job.name(size), size };
  const signal = AbortSignal.timeout(1000 * LONGEST_SECONDS);
  const began = performance.now();
  try {
    const answer = await job.run(size, { ...options, signal, onWarning: () => undefined });
    return answer === undefined ? named : { ...named, answer, seconds: (performance.now() - began) / 1000 };
  } catch (error) {
    return { ...named, fault: signal.aborted ? undefined : messageOf(error) };
  }
}

/** Each job grows until it takes this long. */
export async function timeCpu(leastSeconds: number): Promise<Timing[]> {
  const options = { backend: 'cpu' } as const;
  const timings: Timing[] = [];
  for (const job of JOBS) {
    // The first run starts the threads, and has the code compiled.
    let timing = await timed(job, job.sizes[0], options);
    for (const size of job.sizes) {
      const next = await timed(job, size, options);
      if (next.seconds !== undefined || next.fault) timing = next;
      if ((next.seconds ?? Infinity) >= leastSeconds) break;
    }
    timings.push(timing);
  }
  return timings;
}

/** The jobs that the CPU ran. An answer that differs from the CPU's is a fault. */
export async function timeAdapter(adapter: number, onCpu: Timing[]): Promise<Timing[]> {
  const options = { backend: 'gpu', adapter } as const;
  const timings: Timing[] = [];
  for (const [j, { size, answer }] of onCpu.entries()) {
    // The first run has the kernels compiled.
    await timed(JOBS[j], size, options);
    const timing = await timed(JOBS[j], size, options);
    const differs = answer !== undefined && timing.answer !== undefined && timing.answer !== answer;
    timings.push(differs ? { ...timing, fault: `the answer is ${timing.answer}, and the CPU's is ${answer}` } : timing);
  }
  return timings;
}
