import { readTally } from '../backends/gpu/job.js';
import type { Gpu } from '../backends/gpu/protocol.js';
import { type RankRange } from '../backends/ranks.js';
import type { Lane } from '../backends/scheduler.js';
import type { Session } from '../backends/session.js';
import type { ChamberJob, Chambers } from './chambers-cpu.js';
import { appendOpposite, copies, signMask, wordCount } from './reduce.js';
import { subsetAt } from './subsets.js';
import { inputStage, VertexLane, type Finisher } from './subsets-gpu.js';

/** Finds the chambers of some ranks on the host, in f64 and BigInt. */
export type Confirm = (ranges: RankRange[]) => Chambers;

function counting(session: Session, confirm: Confirm): Finisher<Chambers> {
  return {
    firstRow: 1,
    earlierRowsOnly: true,
    stages: [{ kernel: 'canonical', constants: { LISTING: 'false' } }],
    tables: {},
    extend: () => ({}),
    async settle({ to }, { tallies }, passed) {
      const rest = passed.length > 0 ? session.onHost(() => confirm(passed)) : undefined;
      const count = [...Array(16).keys()].reduce((s, f) => s + 2 ** f * readTally(tallies, 4 + f), 0) + (rest?.count ?? 0);
      return { reached: to, skip: 0, seconds: 0, count, stats: { exactTests: rest?.stats.exactTests ?? 0 } };
    },
  };
}

function listing(session: Session, job: ChamberJob, capacity: number, confirm: Confirm): Finisher<Chambers> {
  const { rows, rowOf, reversed, rank } = job.arrangement;
  const words = wordCount(rowOf.length);
  const stride = words * copies(job.arrangement);
  const mask = signMask(job.arrangement);
  // A zero hyperplane stands in as row 0, and is masked out afterwards.
  const inputRows = Array.from(rowOf, (row, i) =>
    rows[Math.max(row, 0)].map((entry) => (reversed[i] ? -entry : entry)),
  );

  /** The device stores chambers in any order. Walking its directory puts them in rank order, as on the CPU. */
  const collect = ({ from, to }: RankRange, directory: Uint32Array, passed: RankRange[]): Chambers => {
    const slots = Number(to - from);
    const settled = new Map(passed.map((range) => [Number(range.from - from), confirm([range])]));
    let [count, exactTests] = [0, 0];
    for (const piece of settled.values()) {
      count += piece.count;
      exactTests += piece.stats.exactTests;
    }
    for (let slot = 0; slot < slots; slot++) if (directory[slot]) count += 1 << (directory[slot] & 7);
    const signs = new Uint32Array(count * stride);
    const bases = job.detail === 'bases' ? new Int32Array(count * rank) : undefined;
    let chamber = 0;
    for (let slot = 0; slot < slots; slot++) {
      if (!directory[slot]) {
        const piece = settled.get(slot);
        if (!piece) continue;
        signs.set(piece.signs!, chamber * stride);
        bases?.set(piece.bases!, chamber * rank);
        chamber += piece.count;
        continue;
      }
      const basis = bases && subsetAt(from + BigInt(slot), rank - 1, rows.length - 1).map((element) => element + 1);
      let source = slots + ((directory[slot] >>> 3) - 1) * words;
      for (let left = 1 << (directory[slot] & 7); left > 0; left--, chamber++) {
        for (let w = 0; w < words; w++) signs[chamber * stride + w] = directory[source++] & mask[w];
        if (stride > words) appendOpposite(signs, chamber * stride, mask);
        if (basis) bases.set(basis, chamber * rank + 1);
      }
    }
    return { reached: to, skip: 0, seconds: 0, count, signs, bases, stats: { exactTests } };
  };

  return {
    firstRow: 1,
    earlierRowsOnly: true,
    inputRows,
    stages: [
      { kernel: 'canonical', constants: { LISTING: 'true' } },
      inputStage,
      { kernel: 'chambers', constants: {} },
    ],
    tables: { sources: Uint32Array.from(rowOf, (row, i) => 2 * Math.max(row, 0) + reversed[i]) },
    mostSlots: capacity,
    extend(slots) {
      const chamberCapacity = Math.ceil(1.25 * slots) + 64;
      return { chamberCapacity, outputs: { listing: slots + chamberCapacity * words } };
    },
    settle: async (range, outputs, passed) => session.onHost(() => collect(range, outputs.listing, passed)),
  };
}

export function chamberLane(
  session: Session,
  gpu: Gpu,
  job: ChamberJob,
  capacity: number,
  confirm: Confirm,
): Lane<Chambers> {
  const finisher = job.detail === 'count' ? counting(session, confirm) : listing(session, job, capacity, confirm);
  return new VertexLane(session, gpu, job.arrangement.rows, finisher);
}
