// Walks a whole tree on the device in one batch, with a dispatch of shaders/sphere/expand.wgsl for each level.
import { GpuJob } from '../../backends/gpu/job.js';
import { packStruct } from '../../backends/gpu/layout.js';
import { MOST_BINDING_WORDS, WORKGROUP, type Gpu } from '../../backends/gpu/protocol.js';
import type { Session } from '../../backends/session.js';
import { MOST_LEVELS, NODE_WORDS, SPIN_WORDS, spinsAt, type Tree } from './tree.js';

/** A level gets this many times the room that it is estimated to need, and this much more. */
const SPARE_SHARE = 2;
const SPARE_NODES = 2048;
/** An invocation expands about this many nodes. Even a full level then stays far under llvmpipe's limit on loops. */
const NODES_PER_THREAD = 4;
/** The host values each leaf, so a tree with more is left to the threads. */
const MOST_LEAVES = 256;

const roomFor = (width: number): number => Math.ceil(SPARE_SHARE * width) + SPARE_NODES;

/** `widths` are the estimated numbers of nodes at each depth. */
export function fitsDevice(widths: readonly number[]): boolean {
  return widths.at(-1)! <= MOST_LEAVES && roomFor(Math.max(...widths)) * NODE_WORDS <= MOST_BINDING_WORDS;
}

export class DeviceWalker {
  private readonly device: GpuJob;

  constructor(
    session: Session,
    readonly gpu: Gpu,
    mostSpins: number,
  ) {
    const constants = { MOST_LEVELS, SPIN_WORDS, USED_WORDS: Math.ceil(mostSpins / 32) };
    const numbers = Array.from({ length: MOST_LEVELS }, (_, level) => [`level${level}`, Uint32Array.of(level)]);
    const tables = { root: new Uint32Array(NODE_WORDS), ...Object.fromEntries(numbers) };
    this.device = new GpuJob(session, gpu, { stages: [{ kernel: 'sphere/expand', constants }], tables });
  }

  /** The spins of every leaf within the limit, in no order. Undefined if some level ran out of room. */
  async leaves(tree: Tree, limit: number, widths: readonly number[]): Promise<Int8Array[] | undefined> {
    const last = tree.levels - 1;
    const rooms = widths.slice(1).map(roomFor);
    const threads = rooms.map((_, level) => WORKGROUP + Math.floor(widths[level] / NODES_PER_THREAD));
    const levels = new Uint32Array(4 * MOST_LEVELS);
    rooms.forEach((room, level) => levels.set([threads[level], room], 4 * level));
    const writtenBy = (level: number): string => (level < 0 ? 'root' : level === last ? 'leaves' : `nodes${level % 2}`);
    const scratchWords = Math.max(...rooms) * NODE_WORDS;
    const { outputs } = await this.device.run({
      inputs: { params: packStruct('Expansion', { two: 2, limit, levels }), table: tree.table },
      outputs: { counts: tree.levels, leaves: rooms[last] * NODE_WORDS },
      scratch: { nodes0: scratchWords, nodes1: scratchWords },
      dispatches: threads.map((count, level) => ({
        stage: 0,
        threads: count,
        chunks: 1,
        bind: { level: `level${level}`, parents: writtenBy(level - 1), children: writtenBy(level) },
      })),
    });
    if (rooms.some((room, level) => outputs.counts[level] > room)) return undefined;
    return Array.from({ length: outputs.counts[last] }, (_, leaf) => spinsAt(tree, outputs.leaves, leaf * NODE_WORDS));
  }

  close(): void {
    this.device.close();
  }
}
