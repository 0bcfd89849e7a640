// The work of a thread in a count by orbits: it hands the weights of some flats up to their covers, or adds up planes.
import type { Work } from '../../backends/cpu/work.js';
import type { Walked, WalkTask } from '../../backends/scheduler.js';
import { MOST_COLOURED } from './colours.js';
import { recordLength, withRoom } from './flats.js';
import type { OrbitJob } from './plan.js';
import { ExactRestriction } from './restrict-exact.js';
import { loadRoutines, type Routines } from './routines.js';

/** Each orbit of flats belongs to one of this many lots. */
const LOT_BITS = 30;
export const LOTS = 2 ** LOT_BITS;
/** A task ends once its covers fill this many 16-bit numbers. */
const MOST_COVER_WORDS = 2 ** 20;
/** Reading the clock costs as much as a small flat does. */
const SMALL_FLATS_PER_CLOCK = 16;

/** The lots from `from` up to but not including `to`. */
export interface Lots {
  from: number;
  to: number;
}

/** The scheduler's ranks are the places of flats in their table, and a task has one range of them. */
export interface FlatTask extends WalkTask {
  /** The flats of the range, or the first of them. */
  records: Uint16Array;
  rank: number;
  /** Which covers are wanted. Without it, the flats are planes. */
  lots?: Lots;
}

export interface FlatResult extends Walked {
  /** The moved covers, as records. */
  covers?: Uint16Array;
  /** For planes, the residues of the weight of their lines, and then those of their points. */
  sums?: number[];
}

/** Finds what lies above the current flat, in one kind of arithmetic. */
export interface Restriction {
  /** Lists the covers in the routines' memory, and returns their number. */
  findCovers(rank: number): number;
  /** In a plane, lists the points of a chosen line there, and returns their number. */
  findPoints(chosen: number): number;
}

function modularRestriction({ calls }: Routines, planeRank: number): Restriction {
  let covers = 0;
  return {
    findCovers(rank) {
      covers = calls.restrictToFlat(rank);
      if (rank === planeRank) calls.gatherLines(covers);
      return covers;
    },
    findPoints: (chosen) => calls.findPoints(chosen, covers),
  };
}

class FlatWorker {
  private readonly routines: Routines;
  private readonly restriction: Restriction;
  private covers = new Uint16Array(1024);
  private coverWords = 0;

  constructor(private readonly job: OrbitJob) {
    this.routines = loadRoutines(job);
    this.restriction = job.modular
      ? modularRestriction(this.routines, job.rows[0].length - 3)
      : new ExactRestriction(job, this.routines);
  }

  run({ ranges, records, rank, lots, seconds }: FlatTask): FlatResult {
    const began = performance.now();
    const { calls, flat } = this.routines;
    const { moduli, modular } = this.job;
    const flatsPerClock = modular ? SMALL_FLATS_PER_CLOCK : 1;
    const stats = { flats: 0, work: 0 };
    this.coverWords = 0;
    for (let at = 0; at < records.length && this.coverWords < MOST_COVER_WORDS;) {
      const length = recordLength(records, at, moduli.length);
      for (let i = 0; i < length; i++) flat[i] = records[at + i];
      at += length;
      const covers = this.restriction.findCovers(rank);
      const chosenCount = calls.chooseCovers(covers, MOST_COLOURED);
      for (let chosen = 0; chosen < chosenCount; chosen++) {
        if (lots) this.keepCover(chosen, lots);
        else calls.addLine(chosen, this.restriction.findPoints(chosen));
      }
      stats.flats++;
      stats.work += covers * (lots ? 1 : chosenCount);
      if (stats.flats % flatsPerClock === 0 && performance.now() - began > 1000 * seconds) break;
    }
    const walked = { reached: ranges[0].from + BigInt(stats.flats), seconds: (performance.now() - began) / 1000 };
    if (lots) {
      const covers = this.covers.slice(0, this.coverWords);
      return { ...walked, covers, stats: { ...stats, moveSeconds: walked.seconds } };
    }
    const sums = Array.from({ length: 2 * moduli.length }, (_, index) => calls.takeSum(index));
    return { ...walked, sums, stats: { ...stats, planes: stats.flats, planeSeconds: walked.seconds } };
  }

  private keepCover(chosen: number, { from, to }: Lots): void {
    const { calls, moved } = this.routines;
    if (to - from < LOTS) {
      const lot = calls.lotOf(chosen, LOT_BITS);
      if (lot < from || lot >= to) return;
    }
    const length = calls.move(chosen);
    this.covers = withRoom(this.covers, this.coverWords + length);
    const { covers, coverWords } = this;
    for (let i = 0; i < length; i++) covers[coverWords + i] = moved[i];
    this.coverWords += length;
  }
}

export const flatWork: Work<OrbitJob, FlatTask, FlatResult> = {
  name: 'flats',
  prepare(job) {
    const worker = new FlatWorker(job);
    return (task) => worker.run(task);
  },
};
