import { CpuJob } from '../../backends/cpu/pool.js';
import type { Halfspaces } from '../../model/halfspaces.js';
import type { SearchRequest } from '../../model/search-request.js';
import { RoundSearch, type Cell, type PartResult, type PartTask } from '../boxes/index.js';
import { Faces } from './faces.js';
import { faceWork } from './undecided-cpu.js';
import { undecidedOnDevice } from './undecided-gpu.js';

/** Steps of the first climb; and of a second, once the search has done as much work as that takes. */
const FIRST_STEPS = 12;
const LONG_STEPS = 3000;
const MOST_CLIMBING_WORK = 1e8;

export class FacePruner extends RoundSearch<Cell> {
  private readonly faces: Faces;
  private readonly cpu: CpuJob<Halfspaces, PartTask<Cell>, PartResult<Cell>>;
  private readonly longClimb: number;
  private hasClimbed: boolean;

  constructor(model: Halfspaces, search: SearchRequest) {
    const faces = Faces.of(model);
    super(search, 300 + faces.size * (faces.width + 2), faces.width + 12);
    this.faces = faces;
    this.cpu = new CpuJob(faceWork, model, search.session);
    this.longClimb = Math.min(MOST_CLIMBING_WORK, LONG_STEPS * faces.rows.length);
    this.hasClimbed = this.work > 2 * this.longClimb;
    this.sweep = {
      trees: faces.trees,
      roots: faces.roots,
      onDevice: (gpu) => undecidedOnDevice(faces, gpu),
      fewOptima: false,
    };
  }

  get isSpent(): boolean {
    return this.work >= this.search.workLimit;
  }

  protected open(): Promise<void> {
    this.frontier.reset(this.faces.roots);
    return this.climb(FIRST_STEPS * this.faces.rows.length);
  }

  protected override async advance(): Promise<void> {
    // A device finds no points by itself, so it needs a good one from the start.
    if (!this.hasClimbed && (this.search.session.gpu || this.work > this.longClimb)) {
      this.hasClimbed = true;
      await this.climb(this.longClimb);
    }
    return super.advance();
  }

  protected runLight(tasks: PartTask<Cell>[]): Promise<PartResult<Cell>[]> {
    return this.cpu.runLight(tasks);
  }

  protected runOnThread(task: PartTask<Cell>): Promise<PartResult<Cell>> {
    return this.cpu.run(task);
  }

  protected goalFor(floor: bigint | undefined): number {
    return this.faces.below(floor);
  }

  protected largestUnder(bound: number): bigint {
    return this.faces.largestUnder(bound);
  }

  protected close(): void {
    this.cpu.close();
  }

  private async climb(budget: number): Promise<void> {
    this.absorb([], await this.runLight([{ ...this.task([], budget), seed: true }]));
  }
}
