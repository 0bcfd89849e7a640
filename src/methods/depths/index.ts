// The Tukey depth of every row, for rows that lie in a plane or on a line.
import { CpuJob, warmUp } from '../../backends/cpu/pool.js';
import { defineStep } from '../../backends/cpu/step.js';
import type { Session } from '../../backends/session.js';
import { unlessAborted } from '../../backends/stop.js';
import { areSmall } from '../../model/smallness.js';
import { angleWork } from './angles.js';
import { depthsOnLine, toPlane, type Plane } from './plane.js';

export { angleWork, type Plane };
export const planeStep = defineStep('plane', toPlane, areSmall);

/** The first task runs on the calling thread, and takes about this many pairs of points. Later ones are sized by the clock. */
const FIRST_PAIRS = 2e5;
const TASK_SECONDS = 0.05;
const MOST_GROWTH = 16;
const TASKS_PER_THREAD = 8;
/** A job of up to this many pairs ends sooner than worker threads start. */
const MOST_LIGHT_PAIRS = 4e6;
/** Points are taken in this many passes over their order, so that the first round holds some deep ones. */
const PASSES = 61;

function pointsToDo(depths: Int32Array): Int32Array {
  const points: number[] = [];
  for (let pass = 0; pass < PASSES; pass++)
    for (let point = pass; point < depths.length; point += PASSES) if (depths[point] === 0) points.push(point);
  return Int32Array.from(points);
}

/**
 * After each round, yields the depth of every row, or 0 where it is not yet known. `known` has that form too. A stop ends
 * it with the depths of the tasks that had finished.
 */
export async function* sweepDepths(
  plane: Plane,
  known: readonly number[],
  session: Session,
  signal: AbortSignal,
): AsyncGenerator<Int32Array> {
  const { columns, counts, pointOfRow } = plane;
  const depths = columns.length < 2 ? depthsOnLine(plane) : new Int32Array(counts.length);
  known.forEach((depth, row) => (depths[pointOfRow[row]] ||= depth));
  const byRow = (): Int32Array => pointOfRow.map((point) => depths[point]);
  const points = pointsToDo(depths);
  if (points.length < depths.length) yield byRow();

  const job = new CpuJob(angleWork, plane, session);
  let next = 0;
  /** Runs the next few points as one task. */
  const take = async (count: number, isLight: boolean): Promise<void> => {
    const task = points.slice(next, next + count);
    next += task.length;
    if (task.length === 0) return;
    const [found] = isLight ? await job.runLight([task]) : [await job.run(task)];
    task.forEach((point, place) => (depths[point] = found[place]));
  };
  const isSmall = points.length * counts.length <= MOST_LIGHT_PAIRS;
  if (!isSmall) warmUp(session.threads);
  let perTask = Math.ceil(FIRST_PAIRS / counts.length);
  try {
    while (next < points.length && !signal.aborted) {
      const began = session.seconds;
      const isLight = isSmall || next === 0;
      const tasksEach = isLight ? 1 : TASKS_PER_THREAD;
      const length = isLight ? 1 : tasksEach * session.threads;
      const count = Math.min(perTask, Math.ceil((points.length - next) / length));
      await unlessAborted(Promise.all(Array.from({ length }, () => take(count, isLight))), signal);
      const secondsEach = (session.seconds - began) / tasksEach;
      perTask = Math.ceil(count * Math.min(MOST_GROWTH, TASK_SECONDS / secondsEach));
      yield byRow();
    }
  } finally {
    job.close();
  }
}
