// The search on one thread. A node is bounded by shifts of its own. Then its tree is walked, or handed to the device, or,
// if the tree is too large, the node is split in two by tying a pair of spins.
import type { Work } from '../../backends/cpu/work.js';
import type { Task, TaskResult } from '../boxes/index.js';
import { Walker } from './expand-cpu.js';
import { fitsDevice } from './expand-gpu.js';
import { Findings, type Quadratic } from './findings.js';
import { blindingPair, halvesOf, startingShifts, type SphereNode } from './nodes.js';
import { Relaxation } from './shifts.js';
import {
  costAt,
  itemsAt,
  rescaledFloor,
  withTies,
  type CostScale,
  type Following,
  type SpinForm,
  type TiedForm,
} from './costs.js';
import type { SpinModel } from './spins.js';
import { limitOf, treeOf, type Tree } from './tree.js';

export interface SphereJob extends Quadratic {
  model: SpinModel;
  /** The scale of the model with no ties. Each node has its own besides. */
  scale: CostScale;
  /** As in the schedule, of which a thread has its own copy. */
  treeNodes: number;
}

export interface SphereTask extends Task<SphereNode> {
  /** If there is a device: it takes trees of up to this many times the size that a thread would. */
  deviceShare?: number;
}

/** A tree for the device. Its node is not among the open ones, so the host must walk the tree or reopen the node. */
export interface HandedTree extends Following {
  node: SphereNode;
  scale: CostScale;
  tree: Tree;
  widths: number[];
}

export interface SphereResult extends TaskResult<SphereNode> {
  handed: HandedTree[];
}

/** The work of expanding one node of a tree, and of one level of a beam. */
const EXPANSION_WORK = 28;
const BEAM_WORK = 1e5;
/** A small tree is walked even if its node has so few spins that splitting it would be cheap. */
const LEAST_TREE_NODES = 1e4;
/** A walk is given up at this many times the work that it was allowed by its estimate. */
const OVERRUN = 4;
/** A tree that is this many times too large will need many splits. */
const FAR_TOO_LARGE = 300;
/** On models of 80 to 170 items, half a node took about this many times the work of a bound, times this power of its excess. */
const HALF_WORK = 8;
const GROWTH = 0.65;
/** A node with this few spins is walked whatever it takes, so that splitting ends. */
const FEWEST_SPLIT = 4;
/** A node that must be split gets a beam if its depth is a multiple of this, or if no point is known. */
const BEAM_INTERVAL = 4;
/** A node is tuned afresh if a beam has cut its distance to the target to under this share. */
const RETUNED_SHARE = 0.8;

/** The work of one factorisation, with its share of the rest of a step. */
function factorWork({ size, bands }: SpinForm | SpinModel): number {
  const order = size + bands.length;
  return 3000 + (order * order * order) / 13 + size * size * bands.length;
}

/** About the work of bounding one node. */
export function nodeWork(form: SpinForm | SpinModel): number {
  return 60 * factorWork(form);
}

class SphereTaskRun {
  private readonly findings: Findings;
  private readonly open: SphereNode[];
  private readonly handed: HandedTree[] = [];
  private readonly stats = { regions: 0, treeNodes: 0 };
  private ownWork = 0;

  constructor(
    private readonly job: SphereJob,
    private readonly task: SphereTask,
  ) {
    this.findings = new Findings(job, task);
    this.open = [...task.nodes];
  }

  run(): SphereResult {
    const { open, findings, handed, stats } = this;
    // The highest bound goes first, since it is the one that is reported. Of equal ones the deepest goes, which soon
    // finds points, unless the task is to lower that bound.
    const depthOrder = this.task.broad ? -1 : 1;
    while (open.length > 0 && this.work < this.task.budget && !findings.isFull) {
      open.sort((a, b) => a.bound - b.bound || depthOrder * (a.ties.length - b.ties.length));
      const node = open.pop()!;
      // The job's scale can be too coarse to drop a node. `search` then drops it, in the node's own scale.
      if (-node.bound <= this.targetIn(this.job.scale)) this.search(node);
    }
    return { open, handed, best: findings.best, points: findings.points, boxes: [], work: this.work, stats };
  }

  private get work(): number {
    return Math.ceil(this.ownWork) + this.findings.work;
  }

  /** No point that is still wanted costs more than this. */
  private targetIn(scale: CostScale): number {
    return costAt(scale, this.findings.cutoff);
  }

  /** Settles the node, or puts in its place nodes that cover it. */
  private search(given: SphereNode): void {
    const form = withTies(this.job.model, given.ties);
    const { scale } = form;
    const boundAt = (floor: number): number => Math.min(given.bound, -rescaledFloor(floor, scale, this.job.scale));
    const target = this.targetIn(scale);
    const relaxation = new Relaxation(form, startingShifts(given, scale));
    const squares = relaxation.tune(target);
    const { floor } = squares;
    const start = { shifts: Array.from(relaxation.shifts), exponent: scale.exponent };
    const node: SphereNode = { ...given, bound: boundAt(floor), start };
    const excess = floor > target ? 0 : this.searchTree(node, form, treeOf(squares, target));

    // A node is put back whole only if the task is full, or its target fell, which can happen only so often.
    const hasBetterTarget = this.targetIn(scale) - floor < RETUNED_SHARE * (target - floor);
    if (excess > 0 && (hasBetterTarget || this.findings.isFull)) this.open.push(node);
    else if (excess > 0) {
      const pair = blindingPair(form, target - floor) ?? relaxation.branchingPair();
      // Nodes near the root decide the bound that is reported, so for them a higher floor is worth its cost.
      if (excess > FAR_TOO_LARGE || this.task.broad) node.bound = boundAt(relaxation.tighten(floor, target));
      node.workLeft = HALF_WORK * nodeWork(form) * Math.min(excess, Number.MAX_VALUE) ** GROWTH;
      this.open.push(...halvesOf(node, form, pair));
    }
    this.ownWork += relaxation.effort * factorWork(form);
    this.stats.regions++;
  }

  /**
   * Returns the tree's excess: 0 if it was walked to its end or handed on, and otherwise how many times too large it
   * seems, which is 1 if that is not known.
   */
  private searchTree(node: SphereNode, form: TiedForm, tree: Tree): number {
    const { findings, job } = this;
    const limit = (): number => limitOf(tree, this.targetIn(form.scale));
    const walker = new Walker(tree, limit(), (spins) => {
      findings.offer(itemsAt(form, spins));
      return limit();
    });
    const excess = this.walkOrHandOn(node, form, tree, walker);
    const depth = node.ties.length / 3;
    if (excess > 0 && !job.isListing && (depth % BEAM_INTERVAL === 0 || findings.cutoff === undefined)) {
      walker.beam();
      this.ownWork += tree.levels * BEAM_WORK;
    }
    this.ownWork += walker.expanded * EXPANSION_WORK;
    this.stats.treeNodes += walker.expanded;
    return excess;
  }

  private walkOrHandOn(node: SphereNode, form: TiedForm, tree: Tree, walker: Walker): number {
    const { findings, task } = this;
    if (form.size <= FEWEST_SPLIT) return walker.walk(() => findings.isFull) ? 0 : 1;
    // A budget of 1 asks for one split, as when a search is divided among shards.
    if (task.budget <= 1) return 1;

    const widths = walker.estimateWidths();
    const nodes = widths.reduce((sum, width) => sum + width);
    const mostNodes = this.job.treeNodes * (LEAST_TREE_NODES + (form.size + form.bands.length) ** 3);
    if (task.deviceShare && !node.isForThreads && nodes <= task.deviceShare * mostNodes && fitsDevice(widths)) {
      this.handed.push({ node, tree, widths, scale: form.scale, leaders: form.leaders, signs: form.signs });
      this.ownWork += (nodes * EXPANSION_WORK) / task.deviceShare;
      return 0;
    }
    if (nodes > mostNodes) return nodes / mostNodes;
    const lastWork = findings.work + OVERRUN * mostNodes * EXPANSION_WORK;
    const isSpent = (): boolean => findings.isFull || findings.work + walker.expanded * EXPANSION_WORK > lastWork;
    return walker.walk(isSpent) ? 0 : 1;
  }
}

export const sphereWork: Work<SphereJob, SphereTask, SphereResult> = {
  name: 'sphere',
  prepare: (job) => (task) => new SphereTaskRun(job, task).run(),
};
