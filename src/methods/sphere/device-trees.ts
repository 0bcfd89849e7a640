// A GPU's part in the search. The threads bound the nodes, and it walks the trees that they hand on.
import type { Gpu } from '../../backends/gpu/protocol.js';
import type { Session } from '../../backends/session.js';
import { RECRUIT_WORK } from '../boxes/index.js';
import { DeviceWalker } from './expand-gpu.js';
import { Findings } from './findings.js';
import { costAt, itemsAt } from './costs.js';
import type { HandedTree, SphereJob, SphereResult, SphereTask } from './task.js';
import { limitOf } from './tree.js';

/** A GPU takes trees of this many times the size that a thread would, which saves the threads some splits. */
const TREE_SHARE = { software: 1, hardware: 8 };

export class DeviceTrees {
  private walker?: DeviceWalker;
  private hasLooked = false;
  private isClosed = false;

  constructor(
    private readonly session: Session,
    private readonly job: SphereJob,
  ) {}

  /** What tasks are told. Undefined while there is no device. */
  get share(): number | undefined {
    const gpu = this.walker?.gpu;
    return gpu && this.session.caution * TREE_SHARE[gpu.software ? 'software' : 'hardware'];
  }

  /** Whether the search was given a GPU, or has lasted long enough to look for one, and has not yet taken it. */
  isDue(work: number): boolean {
    return !this.hasLooked && (this.session.gpu !== undefined || work >= RECRUIT_WORK * this.session.threads);
  }

  async recruit(): Promise<void> {
    this.hasLooked = true;
    this.use(this.session.gpu ?? (await this.session.offeredGpu(true)));
  }

  /** The result with its trees walked. The node of a tree that the device could not finish is open again. */
  async complete(task: SphereTask, result: SphereResult): Promise<SphereResult> {
    if (result.handed.length === 0) return result;
    const findings = new Findings(this.job, task);
    findings.best = result.best;
    const walks = await Promise.all(result.handed.map((handed) => this.leavesOf(handed, findings.cutoff)));
    const open = [...result.open];
    result.handed.forEach((handed, place) => {
      const leaves = walks[place];
      if (leaves) for (const spins of leaves) findings.offer(itemsAt(handed, spins));
      else open.push({ ...handed.node, isForThreads: true });
    });
    const points = [...result.points, ...findings.points.sort(byItems)];
    return { ...result, open, handed: [], best: findings.best, points };
  }

  close(): void {
    this.isClosed = true;
    this.use(undefined);
  }

  private use(gpu: Gpu | undefined): void {
    this.walker?.close();
    this.walker = gpu && !this.isClosed ? new DeviceWalker(this.session, gpu, this.job.model.size) : undefined;
  }

  private async leavesOf(
    { tree, widths, scale }: HandedTree,
    cutoff: bigint | undefined,
  ): Promise<Int8Array[] | undefined> {
    const { walker } = this;
    try {
      return await walker?.leaves(tree, limitOf(tree, costAt(scale, cutoff)), widths);
    } catch (error) {
      // One fault fails every batch that is in flight, and only the first of them answers it.
      if (walker !== this.walker) return undefined;
      this.use(undefined);
      this.use(await this.session.recover(error, walker!.gpu));
      return undefined;
    }
  }
}

function byItems(a: Int32Array, b: Int32Array): number {
  const first = a.findIndex((taken, item) => taken !== b[item]);
  return first < 0 ? 0 : a[first] - b[first];
}
