// One task of the search for the deepest chamber, as a thread runs it.
import type { Work } from '../../backends/cpu/work.js';
import type { Halfspaces } from '../../model/halfspaces.js';
import { areSmall } from '../../model/smallness.js';
import type { Cell, Task, TaskResult } from '../boxes/index.js';
import { SCHEDULE } from '../schedule.js';
import { climb } from './climb.js';
import { bestConflicts } from './conflicts.js';
import { Faces } from './faces.js';
import { Memory, type Finding, type SmallerProblem } from './memory.js';
import { Recursion } from './recursion.js';

export interface FaceTask extends Task<Cell> {
  /** What earlier tasks found out about ties. */
  known?: [string, Finding][];
}

export interface FaceResult extends TaskResult<Cell> {
  /** What this task found out besides. */
  learnt?: [string, Finding][];
  hard?: SmallerProblem[];
}

function run(recursion: Recursion, { nodes, cutoff, budget, seed, known = [] }: FaceTask): FaceResult {
  const { faces, meter, whole, hard } = recursion;
  meter.work = 0;
  meter.cells = 0;
  hard.clear();
  recursion.memory = new Memory(SCHEDULE.taskMemory, known);
  const orders = { chart: whole, cutoff, budget, limit: 2 * budget + SCHEDULE.flatWork };
  const conflicts = bestConflicts(known.flatMap(([, { conflict }]) => conflict ?? []));
  const { best, open } = recursion.sweep(orders, conflicts, (sweep) => {
    if (seed) sweep.offer(climb(faces, Math.ceil(budget / faces.rows.length)));
    sweep.search(nodes);
  });
  const given = new Map(known);
  return {
    open,
    best,
    points: [],
    boxes: [],
    work: seed ? budget : meter.work,
    stats: { regions: meter.cells },
    learnt: recursion.memory.entries.filter(([key, finding]) => given.get(key) !== finding),
    hard: [...hard.values()],
  };
}

export const faceWork: Work<Halfspaces, FaceTask, FaceResult> = {
  name: 'faces',
  isBrief: ({ columns, weights }) => areSmall([...columns, weights]),
  prepare(model) {
    const recursion = new Recursion(Faces.of(model), { work: 0, cells: 0 });
    return (task) => run(recursion, task);
  },
};
