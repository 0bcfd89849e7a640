// Runs one task of pruning, whose nodes may be cells, regions or both.
import type { Work } from '../../backends/cpu/work.js';
import { isHugeModel, isSmallModel } from '../../model/smallness.js';
import { isCell, type Cell, type TaskResult, type Task } from '../boxes/index.js';
import { CellSweeper, ScoreBound, type Majorant, type Swept } from '../scores/index.js';
import type { Region, RegionJob, RegionTask } from './region.js';
import { RegionSearch } from './region-search.js';

/** `majorant` is what the cells divide. It is the same in every task of a job that has cells. */
export type PruneTask = Task<Region | Cell> & Pick<RegionTask, 'onLattice' | 'isDividing'> & { majorant?: Majorant };

/**
 * A cell is hopeless if its centre alone reaches the cutoff, so that splitting cannot discard it. Once this share of the
 * cells is hopeless, the rival search earns as much work as the sweep does.
 */
const HOPELESS_SHARE = 0.1;

function strainOf({ work, hopeless, bounded }: Swept): number {
  return work * Math.min(1, hopeless / (bounded + 1) / HOPELESS_SHARE);
}

/** A thread's part of pruning: it sweeps the cells, then searches what they leave, and the regions, exactly. */
export const pruneWork: Work<RegionJob, PruneTask, TaskResult<Region | Cell>> = {
  name: 'pruning',
  isBrief: ({ model }, { nodes, onLattice }) =>
    !onLattice && nodes.every((node) => isCell(node) || !node.effort) && isSmallModel(model),
  isHuge: ({ model }) => isHugeModel(model),
  prepare(job) {
    const search = new RegionSearch(job);
    let bound: ScoreBound | undefined;
    let sweeper: CellSweeper | undefined;
    return (task) => {
      const regions = task.nodes.filter((node): node is Region => !isCell(node));
      if (!task.majorant) return search.run({ ...task, nodes: regions });
      bound ??= new ScoreBound(job.model, task.majorant);
      sweeper ??= new CellSweeper(bound);
      const scores = bound;
      const cells = task.nodes.filter(isCell);
      const swept = sweeper.sweep(cells, search.scaled.below(task.cutoff), task.budget, task.isDividing);
      const handed = swept.handed.map((cell): Region => ({
        ...scores.boxOf(cell),
        multipliers: scores.slopesAt(cell),
        limits: [],
        bound: cell.bound,
        effort: 0,
      }));
      const result = search.run({
        ...task,
        nodes: [...handed, ...regions],
        budget: Math.max(task.budget / 2, task.budget - swept.work),
        starts: [task.hint, swept.hint].flatMap((cell) => (cell ? [scores.slopesAt(cell)] : [])),
      });
      const stats = {
        ...result.stats,
        regions: result.stats.regions + swept.bounded,
        cells: swept.bounded,
        handed: handed.length,
      };
      const boxes = [...swept.open.slice(0, task.record).map((cell) => scores.boxOf(cell)), ...result.boxes];
      const strain = strainOf(swept) + (handed.length > 0 ? result.work / 2 : 0);
      return { ...result, strain, open: [...result.open, ...swept.open], work: result.work + swept.work, stats, boxes };
    };
  },
};
