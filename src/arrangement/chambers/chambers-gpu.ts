// Counts or lists chambers on the device, and joins to them those of the subsets that it passes up to the threads.
import { readTally } from '../../backends/gpu/job.js';
import { COUNTER, COUNTERS, type Gpu } from '../../backends/gpu/protocol.js';
import type { RankRange } from '../../backends/ranks.js';
import type { Lane } from '../../backends/scheduler.js';
import type { Session } from '../../backends/session.js';
import type { ChamberJob, Chambers } from './chambers-cpu.js';
import { copies, signMask, wordCount } from '../reduce.js';
import { inputStage, SubsetLane, type Finisher } from '../subsets-gpu.js';

/** Finds the chambers of some ranks on the threads, in f64 and BigInt. With `whole`, it does not stop early. */
export type Walk = (ranges: RankRange[], skip: number, whole: boolean) => Promise<Chambers>;

/** A basis with more free rows goes to the threads: a count has no counter for it, and a listing would loop long. */
const MOST_FREE = { counting: COUNTERS - COUNTER.BY_FREE_ROWS - 1, listing: 4 };
/** Each of the three passes of offsets.wgsl sums this many entries in an invocation. */
const FAN = 128;

function counting({ arrangement }: ChamberJob, walk: Walk): Finisher<Chambers> {
  return {
    firstRow: 1,
    earlierRowsOnly: true,
    stages: [{ kernel: 'canonical', constants: { LISTING: false, MOST_FREE: MOST_FREE.counting } }],
    tables: {},
    extend: () => ({ scratch: { offsets: 1 } }),
    walk: (range, skip) => walk([range], skip, false),
    async settle(reached, { tallies }, passed) {
      const rest = passed.length > 0 ? await walk(passed, 0, true) : undefined;
      const byFreeRows = Array.from(
        { length: arrangement.rank },
        (_, free) =>
          (rest?.byFreeRows[free] ?? 0) +
          (free <= MOST_FREE.counting ? readTally(tallies, COUNTER.BY_FREE_ROWS + free) : 0),
      );
      return { reached, seconds: 0, count: 0, byFreeRows, stats: { exactTests: rest?.stats.exactTests ?? 0 } };
    },
  };
}

function listing(session: Session, job: ChamberJob, capacity: number, walk: Walk): Finisher<Chambers> {
  const { rowOf, reversed, rank } = job.arrangement;
  const stride = wordCount(rowOf.length) * copies(job.arrangement);
  const basisWords = job.detail === 'bases' ? rank : 0;
  // A zero hyperplane stands in as row 0, and is masked out afterwards.
  const inputRows = Array.from(rowOf, (row, i) =>
    job.rows[Math.max(row, 0)].map((entry) => (reversed[i] ? -entry : entry)),
  );
  const sources = Array.from(rowOf, (row, i) => 2 * Math.max(row, 0) + reversed[i]).concat([
    ...signMask(job.arrangement),
  ]);
  /** The next batch's capacity for each slot. It follows the recent number of chambers, with some to spare. */
  let density = 2;
  const capacityOf = (output: Uint32Array): number => (output.length - 1) / (stride + basisWords);

  return {
    firstRow: 1,
    earlierRowsOnly: true,
    inputRows,
    stages: [
      { kernel: 'canonical', constants: { LISTING: true, MOST_FREE: MOST_FREE.listing } },
      ...[0, 1, 2].map((pass) => ({
        kernel: 'offsets',
        constants: { D: 0, FAN, PASS: pass },
        threads: (slots: number) => Math.ceil(slots / FAN ** (pass + 1)),
      })),
      inputStage,
      { kernel: 'chambers', constants: { FAN, COPIES: copies(job.arrangement), BASES: basisWords > 0 } },
    ],
    tables: { sources: Uint32Array.from(sources) },
    mostSlots: capacity,
    extend(slots) {
      const chamberCapacity = Math.ceil(density * slots) + 64;
      const outputs = { listing: 1 + chamberCapacity * (stride + basisWords) };
      return { chamberCapacity, outputs, scratch: { offsets: 4 * (slots + 8) } };
    },
    overflowed({ listing: output }, slots) {
      density = Math.max((density * 7) / 8, (1.2 * output[0]) / slots);
      return output[0] > capacityOf(output);
    },
    walk: (range, skip) => walk([range], skip, false),
    async settle(reached, { listing: output }, passed) {
      const count = output[0];
      const basesAt = 1 + capacityOf(output) * stride;
      const signs = output.subarray(1, 1 + count * stride);
      const bases = basisWords
        ? new Int32Array(output.buffer, output.byteOffset + 4 * basesAt, count * rank)
        : undefined;
      const listed: Chambers = { reached, seconds: 0, count, signs, bases, byFreeRows: [], stats: {} };
      if (passed.length === 0) return listed;
      const rest = await walk(passed, 0, true);
      return session.onHost(() => {
        // The threads stop early at a basis with a vast number of chambers, and then so does this batch.
        const settled = passed.slice(0, rest.ends!.length);
        const stopped = rest.reached < passed.at(-1)!.to;
        // Puts the threads' chambers of each passed-up subset in their place among the device's, to keep rank order.
        const splice = <T extends Uint32Array | Int32Array>(own: T, theirs: T, width: number): T => {
          const joined = new (own.constructor as new (length: number) => T)(own.length + theirs.length);
          let from = 0;
          let to = 0;
          const append = (part: ArrayLike<number>): void => {
            joined.set(part, to);
            to += part.length;
          };
          settled.forEach(({ place, length }, p) => {
            append(own.subarray(from * width, place * width));
            append(theirs.subarray((rest.ends![p - 1] ?? 0) * width, rest.ends![p] * width));
            from = place + length;
          });
          if (!stopped) append(own.subarray(from * width));
          return joined.subarray(0, to) as T;
        };
        const all = splice(signs, rest.signs!, stride);
        const end = stopped ? { reached: rest.reached, skip: rest.skip } : {};
        const stats = { exactTests: rest.stats.exactTests };
        return {
          ...listed,
          ...end,
          count: all.length / stride,
          signs: all,
          bases: bases && splice(bases, rest.bases!, rank),
          stats,
        };
      });
    },
  };
}

export function chamberLane(session: Session, gpu: Gpu, job: ChamberJob, capacity: number, walk: Walk): Lane<Chambers> {
  return new SubsetLane(
    session,
    gpu,
    job.rows,
    job.detail === 'count' ? counting(job, walk) : listing(session, job, capacity, walk),
  );
}
