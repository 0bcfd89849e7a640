// Every comparison of kernels with their twins. Those for chambers run whole jobs, since their results are exact.
import type { KernelCheck } from '../backends/gpu/check.js';
import { family } from '../arrangement/families.js';
import { GpuError } from '../errors.js';
import { randomIntegers, seededRandom } from '../exact/random.js';
import { METHOD_CHECKS } from '../methods/index.js';
import type { Arrangement, ChamberOptions } from '../types.js';
import { chamberBatches } from './chambers.js';
import { characteristic } from './count.js';

const COUNTING = ['subsets/solve', 'subsets/classify', 'chambers/canonical'];
const LISTING = [...COUNTING, 'chambers/offsets', 'chambers/chambers'];
const ORBITS = ['orbits/restrict', 'orbits/lines', 'orbits/shares', 'orbits/points'];

/** Normals of small whole numbers, times 2^shift, plus `noise` bits. With little noise, f32 cannot see the difference. */
function nearlyTied(count: number, shift: bigint, noise: number): Arrangement {
  const random = seededRandom(count);
  const normal = (): bigint[] => {
    const moves = randomIntegers(random, 4, noise);
    return randomIntegers(random, 4, 3).map((entry, c) => (entry << shift) + moves[c]);
  };
  return { normals: Array.from({ length: count }, normal) };
}

/** Sums of a few long vectors, whose many ties have minors that are too large for 32 bits. */
function longTies(): Arrangement {
  const random = seededRandom(1);
  const vectors = Array.from({ length: 16 }, () => randomIntegers(random, 4, 12));
  const sums = vectors.flatMap((a, i) => vectors.slice(0, i).map((b) => a.map((entry, c) => entry + b[c])));
  return { normals: [...vectors, ...sums] };
}

async function polynomialOf(arrangement: Arrangement, options: ChamberOptions): Promise<string[]> {
  const { polynomial, stats } = await characteristic(arrangement, options);
  // A kernel passes up what it cannot settle, so a broken one may give the right count by settling nothing.
  if (2 * stats.passedUp > stats.subsets)
    throw new GpuError(`it left ${stats.passedUp} of ${stats.subsets} vertices to the CPU`);
  return polynomial.map(String);
}

async function listingOf(arrangement: Arrangement, options: ChamberOptions): Promise<number[]> {
  const batches: Uint32Array[] = [];
  for await (const { count, words, signs } of chamberBatches(arrangement, options))
    batches.push(signs.slice(0, count * words));
  return batches.flatMap((batch) => Array.from(batch));
}

function jobCheck(name: string, kernels: string[], make: () => Arrangement): KernelCheck {
  const job = kernels === LISTING ? listingOf : polynomialOf;
  const method = kernels === ORBITS ? 'orbits' : 'enumerate';
  return {
    name,
    kernels,
    async run({ options }) {
      const arrangement = make();
      const expected = await job(arrangement, { method, backend: 'cpu', onWarning: () => undefined });
      const found = await job(arrangement, { ...options, method });
      if (found.length !== expected.length) return `it gave ${found.length} numbers, and the CPU ${expected.length}`;
      const place = expected.findIndex((entry, i) => entry !== found[i]);
      return place < 0
        ? undefined
        : `number ${place} of its result is ${found[place]}, and the CPU's is ${expected[place]}`;
    },
  };
}

export const KERNEL_CHECKS: KernelCheck[] = [
  jobCheck('Counting, in general position', COUNTING, () => nearlyTied(70, 0n, 60)),
  jobCheck('Counting, with ties that f32 cannot break', COUNTING, () => nearlyTied(60, 26n, 3)),
  jobCheck('Counting, with ties among small numbers', COUNTING, () => family('resonance', 5)),
  jobCheck('Counting, with ties among long numbers', COUNTING, longTies),
  jobCheck('Listing, with ties that f32 cannot break', LISTING, () => nearlyTied(60, 26n, 3)),
  jobCheck('Listing, with ties among small numbers', LISTING, () => nearlyTied(50, 0n, 0)),
  jobCheck('Counting by orbits', ORBITS, () => family('resonance', 7)),
  ...METHOD_CHECKS,
];
