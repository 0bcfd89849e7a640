// One search, as its strategies share it: the proof, the count of work, and the cells once it has turned to them.
import type { Point } from '../../model/model.js';
import type { SearchRequest } from '../../model/search-request.js';
import { SCHEDULE } from '../schedule.js';
import type { Cell } from './cell.js';
import { Frontier, type Cutoff, type Node } from './frontier.js';
import { Proof } from './proof.js';
import type { SearchSpace, Sweep, Task, TaskResult } from './space.js';
import type { StoredSearch } from './stored.js';

const BOXES_RECORDED_PER_TASK = 1000;

export class Search<N extends Node> {
  readonly proof: Proof<N | Cell>;
  /** The state of an earlier run, if this one resumes it. */
  readonly stored?: StoredSearch;
  #work = 0;
  #rivalShare = 0;
  #sweep?: Sweep<N>;

  /** The roots cover the whole problem. */
  constructor(
    readonly request: SearchRequest,
    readonly space: SearchSpace<N | Cell>,
    roots: (N | Cell)[],
  ) {
    this.stored = request.saved as StoredSearch | undefined;
    this.proof = new Proof(request, space, roots, this.stored);
    this.addWork(this.stored?.work ?? 0);
  }

  /** Counted work, which is the same on every run. Strategies take their turns by it. */
  get work(): number {
    return this.#work;
  }

  /** The work that the sweep has earned for its rival, by its own work and by signs that cells suit the problem badly. */
  get rivalShare(): number {
    return this.#rivalShare;
  }

  get sweep(): Sweep<N> | undefined {
    return this.#sweep;
  }

  /** Whether the time limit is so near that a tighter bound is worth more than steps towards the proof. */
  get isClosing(): boolean {
    const { session } = this.request;
    return session.seconds > SCHEDULE.closingTime * (session.options.timeLimit ?? Infinity);
  }

  startSweep(sweep: Sweep<N>): void {
    this.#sweep = sweep;
    if (sweep.representative && this.request.aim === 'best') this.proof.compareOptima(sweep.representative);
  }

  /** A frontier for a search beside the main one. */
  frontierOf(roots: (N | Cell)[], cutoff: () => Cutoff): Frontier<N | Cell> {
    return new Frontier([...roots], cutoff, this.space.numbersPerNode);
  }

  /** A task always has the cutoff of the frontier that lent its nodes. */
  task(frontier: Frontier<N | Cell>, nodes: (N | Cell)[], budget: number): Task<N | Cell> {
    const { capacity, session } = this.request;
    const isDrawn = session.options.onRegions && frontier === this.proof.frontier;
    const record = isDrawn ? BOXES_RECORDED_PER_TASK : 0;
    return { nodes, budget, capacity, cutoff: frontier.cutoff().value, ties: this.proof.comparesOptima, record };
  }

  /** Runs one light task on this many nodes of the main frontier. With `seed`, it looks for a good point first. */
  async runTask(nodeCount: number, budget: number, seed = false): Promise<void> {
    const { frontier } = this.proof;
    const nodes = frontier.lend(nodeCount);
    const results = await this.space.runLight([{ ...this.task(frontier, nodes, budget), seed }]);
    this.absorb(frontier, nodes, results);
  }

  /** Counts the tasks' work, and gives what they found to the proof. */
  absorb(frontier: Frontier<N | Cell>, lent: (N | Cell)[], results: TaskResult<N | Cell>[]): void {
    const { session } = this.request;
    for (const { work, strain = 0, stats, boxes } of results) {
      this.addWork(work);
      if (this.sweep && frontier === this.proof.frontier) this.#rivalShare += SCHEDULE.rivalShare * work + strain;
      session.count({ ...stats, work });
      if (boxes.length > 0) session.options.onRegions?.(boxes);
    }
    for (const result of results) this.space.absorb?.(result);
    this.proof.settle(frontier, lent, results);
  }

  /** As `absorb`, for work that borrowed no node, and so at most found a point. */
  absorbPoint(best: Point | undefined, work: number): void {
    this.absorb(this.proof.frontier, [], [{ best, work, open: [], points: [], boxes: [], stats: {} }]);
  }

  /** Only moves the count on. `absorb` also adds its work to the statistics. */
  addWork(work: number): void {
    this.#work += work;
    if (this.#work > SCHEDULE.strictWork) this.proof.useGap();
  }
}
