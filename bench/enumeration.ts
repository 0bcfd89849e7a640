// Times the counting and listing of chambers, and the kernels by themselves.
import { chamberBatches, solve, surveyChambers, type Stats } from 'topes';
import {
  check,
  checkSolution,
  CPU,
  fastest,
  GPUS,
  ONE_THREAD,
  timed,
  type Hardware,
  type Report,
  type Row,
} from './harness.js';
import { Draws, generic, quadratic, RESONANCE, THRESHOLD, times, type Counted } from './instances.js';

const SIZES = [
  [2000, 3],
  [300, 4],
  [90, 5],
  [50, 6],
];
const LONGEST_SECONDS = 5;

async function count({ name, arrangement, chambers }: Counted, { options }: Hardware): Promise<Stats> {
  const result = await surveyChambers(arrangement, { ...options, method: 'enumerate' });
  check(name, result.count, chambers);
  return result.stats;
}

async function list({ name, arrangement, chambers }: Counted, { options }: Hardware): Promise<void> {
  let listed = 0;
  for await (const batch of chamberBatches(arrangement, options)) listed += batch.count;
  check(name, listed, chambers);
}

/** The standard size, halved for a very slow adapter, and raised until it keeps a hardware GPU busy for a second. */
async function sizedFor(hardware: Hardware, hyperplanes: number, dimension: number): Promise<Counted> {
  const { kernelSeconds = 0 } = await count(generic(hyperplanes / 2, dimension), hardware);
  const expected = kernelSeconds * 2 ** (dimension - 0.5);
  const factor =
    expected > LONGEST_SECONDS
      ? 0.5
      : hardware.software === false
        ? Math.max(1, Math.min(4, expected ** (-1 / dimension)))
        : 1;
  return generic(Math.round(factor * hyperplanes), dimension);
}

/** Where a GPU job's time went, against the kernels' own. */
function shares({ kernelSeconds, readbackSeconds, hostSeconds, bytesRead }: Stats): Row {
  if (!kernelSeconds) return {};
  return {
    'kernel s': kernelSeconds,
    'readback %': (100 * readbackSeconds) / kernelSeconds,
    'host %': (100 * hostSeconds) / kernelSeconds,
    'kB read': bytesRead / 1000,
  };
}

async function countingRow(input: Counted, hardware: Hardware, startUp?: number): Promise<Row> {
  const { seconds, result: stats } = await fastest(() => count(input, hardware));
  const tests = stats.gpuSignTests ?? stats.signTests;
  return {
    input: input.name,
    on: hardware.name,
    'start-up s': startUp,
    seconds,
    'M chambers/s': input.chambers / seconds / 1e6,
    'M vertices/s': (stats.subsets ?? stats.vertices) / seconds / 1e6,
    'M signs/s': tests / seconds / 1e6,
    'left f32 %': stats.leftF32 && (100 * stats.leftF32) / tests,
    'BigInt tests': stats.exactTests,
    ...shares(stats),
  };
}

export async function enumeration(report: Report): Promise<void> {
  const counting: Row[] = [];
  const listing: Row[] = [];
  for (const [hyperplanes, dimension] of SIZES) {
    for (const hardware of [ONE_THREAD, CPU, ...GPUS]) {
      const { seconds: startUp } = await timed(() => count(generic(hyperplanes / 10 + dimension, dimension), hardware));
      const input = await sizedFor(hardware, hyperplanes, dimension);
      counting.push(await countingRow(input, hardware, startUp));
      if (hardware !== CPU && hardware !== GPUS[0]) continue;
      await list(generic(hyperplanes / 10 + dimension, dimension), hardware);
      const { seconds } = await fastest(() => list(input, hardware));
      listing.push({ input: input.name, on: hardware.name, seconds, 'M chambers/s': input.chambers / seconds / 1e6 });
    }
  }
  for (const hardware of [ONE_THREAD, CPU, ...GPUS.slice(0, 1)]) {
    for (const input of hardware.software ? [RESONANCE] : [RESONANCE, THRESHOLD])
      counting.push(await countingRow(input, hardware));
  }
  report('Counting chambers', counting);
  report('Listing packed sign vectors', listing);
}

/** What classify.wgsl computes for one ray, in plain JavaScript with no branches. */
function classify(normals: Float32Array, ray: Float32Array, above: Int32Array, ties: Int32Array): void {
  const a = ray[0];
  const b = ray[1];
  const c = ray[2];
  const d = ray[3];
  for (let word = 0, at = 0; word < above.length; word++) {
    let positive = 0;
    let negative = 0;
    for (let bit = 0; bit < 32; bit++, at += 4) {
      const value = a * normals[at] + b * normals[at + 1] + c * normals[at + 2] + d * normals[at + 3];
      positive |= +(value > 1e-6) << bit;
      negative |= +(value < -1e-6) << bit;
    }
    above[word] = positive;
    ties[word] = ~(positive | negative);
  }
}

/** Returns signs a second. */
function plainLoop(rows: number, rays: number): number {
  const draws = new Draws(1);
  const [normals, points] = [rows, rays].map((length) =>
    Float32Array.from({ length: 4 * length }, () => draws.normal()),
  );
  const [above, ties] = times(2, () => new Int32Array(rows / 32));
  const began = performance.now();
  for (let ray = 0; ray < rays; ray++) classify(normals, points.subarray(4 * ray, 4 * ray + 4), above, ties);
  return (1000 * rows * rays) / (performance.now() - began);
}

export async function kernels(report: Report): Promise<void> {
  const loop = Math.max(...times(3, () => plainLoop(2048, 100_000)));
  const rates: Row[] = [{ on: 'plain JavaScript loop', 'G signs/s': loop / 1e9 }];
  for (const { name, options, software } of GPUS) {
    const shard = { index: 0, count: software ? 1500 : 20 };
    const run = async (): Promise<Stats> =>
      (await solve(quadratic([1, 1], 2048, 512), { ...options, method: 'enumerate', shard })).stats;
    await solve(quadratic([1, 1], 30, 8), { ...options, method: 'enumerate' });
    const { gpuSignTests, kernelSeconds } = await run();
    rates.push({
      on: name,
      'G signs/s': gpuSignTests / kernelSeconds / 1e9,
      'times the loop': gpuSignTests / kernelSeconds / loop,
    });
  }
  report('Sign classification, with the other two kernels included in the time', rates);

  const hostWork: Row[] = [];
  for (const { name, options } of GPUS.slice(0, 1)) {
    const jobs = [
      ['enumerate', 3, 250],
      ['enumerate', 3, 500],
      ['prune', 3, 100_000],
      ['prune', 6, 1000],
    ] as const;
    for (const [method, rank, size] of jobs) {
      const problem = quadratic(
        times(rank, () => 1),
        size,
      );
      await solve(quadratic(problem.weights, 100), { ...options, method });
      const result = await solve(problem, { ...options, method });
      checkSolution(method, problem, result, (await solve(problem, CPU.options)).exact);
      const { subsets, gpuRegions, seconds, passedUp } = result.stats;
      hostWork.push({
        job: `${method} rank ${rank}, n = ${size}`,
        on: name,
        'vertices or regions': subsets ?? gpuRegions,
        'passed up': passedUp,
        seconds,
        ...shares(result.stats),
      });
    }
  }
  report("The host's share when solving on the GPU", hostWork);
}
