// Compares the leaves that shaders/sphere/expand.wgsl finds with those of its twin.
import type { KernelCheck } from '../../backends/gpu/check.js';
import { seededRandom } from '../../exact/random.js';
import { Walker } from './expand-cpu.js';
import { DeviceWalker } from './expand-gpu.js';
import { limitOf, treeOf, type Tree } from './tree.js';

const SPINS = 70;
const TARGET = 6;
/** The two may round differently, so they need agree only on leaves that are this far from the limit. */
const DOUBT = 2 ** -15;

/** Rows that are short where every spin is 1. Two have entries of 10⁹, whose sums wrap. */
function sampleTree(): Tree {
  const random = seededRandom(1);
  const rows = Array.from({ length: SPINS }, (_, k) => {
    const row = Float64Array.from({ length: k + 1 }, () => (k % 32 === 31 ? 1e9 : 0.3) * (random() - 0.5));
    row[k] = 0.6;
    row[0] -= row.reduce((sum, entry) => sum + entry) + (random() - 0.5) / 4;
    return row;
  });
  return treeOf({ floor: 0, order: [...rows.keys()], rows }, TARGET);
}

function leavesWithin(tree: Tree, limit: number): Set<string> {
  const leaves = new Set<string>();
  const walker = new Walker(tree, limit, (spins) => {
    leaves.add(spins.join());
    return limit;
  });
  walker.walk(() => false);
  return leaves;
}

export const SPHERE_CHECK: KernelCheck = {
  name: "Leaves of a sphere decoder's tree, with penalties of 10⁹",
  kernels: ['sphere/expand'],
  async run(session, gpu) {
    const tree = sampleTree();
    const limit = limitOf(tree, TARGET);
    const widths = new Walker(tree, limit, () => limit).estimateWidths().map((width) => 4 * width);
    const device = new DeviceWalker(session, gpu, SPINS);
    const leaves = await device.leaves(tree, limit, widths).finally(() => device.close());
    if (!leaves) return 'it kept far more nodes than the CPU';
    const found = new Set(leaves.map((spins) => spins.join()));
    const [surely, possibly] = [1 - DOUBT, 1 + DOUBT].map((share) => leavesWithin(tree, Math.fround(share * limit)));
    const agrees = [...surely].every((leaf) => found.has(leaf)) && [...found].every((leaf) => possibly.has(leaf));
    return agrees ? undefined : `its ${found.size} leaves are not the CPU's ${surely.size}`;
  },
};
