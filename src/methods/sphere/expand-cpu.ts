// Walks a tree on one thread: all of it, or a sample of it, or its cheapest nodes. Each goes a level at a time.
import { instantiate } from '../../backends/cpu/wasm.js';
import { seededRandom } from '../../exact/random.js';
import binary from './expand.as.ts?wasm';
import { BLOCK_WORDS, blockOf, MOST_LEVELS, NODE_WORDS, SPIN_WORDS, spinsAt, type Tree } from './tree.js';

interface Routines {
  expand(...addressesAndCounts: number[]): number;
  written(): number;
}

/** The nodes that are held at each depth. The children of a whole beam, or of a sample, fit. */
const ROOM = 4096;
const BEAM = ROOM / 16;
const SAMPLE = 64;
/** A node at the limit is sampled this many times as often as one whose sum is 0. */
const LEAST_FAVOUR = 2 ** -10;

/** The heap, in words. The module's own data lie below it. */
const SUMS_AT = 2048;
const TABLE_AT = SUMS_AT + 16;
const NODES_AT = TABLE_AT + blockOf(MOST_LEVELS, 0) * BLOCK_WORDS;
const HEAP_WORDS = NODES_AT + (MOST_LEVELS + 1) * ROOM * NODE_WORDS;
const PAGE_WORDS = 2 ** 14;

/** Takes the spins of a leaf, and returns the limit from then on. A negative one ends the walk. */
export type LeafVisitor = (spins: Int8Array) => number;

let heap: { routines: Routines; words: Uint32Array; floats: Float32Array } | undefined;

function createHeap(): NonNullable<typeof heap> {
  const routines = instantiate<Routines>(binary);
  routines.memory.grow(Math.ceil(HEAP_WORDS / PAGE_WORDS));
  const { buffer } = routines.memory;
  return { routines, words: new Uint32Array(buffer), floats: new Float32Array(buffer) };
}

/** Where a node is held. The root's depth is 0. */
const nodeAt = (depth: number, place: number): number => NODES_AT + (depth * ROOM + place) * NODE_WORDS;

/** All walkers of a thread share one heap, so making one ends the use of the last. */
export class Walker {
  /** How many nodes it has expanded. */
  expanded = 0;
  private readonly heap = (heap ??= createHeap());

  constructor(
    private readonly tree: Tree,
    private limit: number,
    private readonly visit: LeafVisitor,
  ) {
    this.heap.words.set(tree.table, TABLE_AT);
    this.heap.words.fill(0, nodeAt(0, 0), nodeAt(0, 1));
  }

  /** Visits every leaf within the limit, unless `isSpent` says otherwise. Returns whether it did. */
  walk(isSpent: () => boolean): boolean {
    const descend = (depth: number, count: number): boolean => {
      if (depth === this.tree.levels) return this.visitLeaves(count, isSpent);
      for (let done = 0; done < count;) {
        if (isSpent()) return false;
        done += this.expand(depth, done, count);
        if (!descend(depth + 1, this.heap.routines.written())) return false;
      }
      return true;
    };
    return descend(0, 1);
  }

  /**
   * Estimates the number of nodes at each depth. A few nodes with low sums have most of the descendants, so the sample
   * favours them, and each node in it has a weight, the number that it stands for.
   */
  estimateWidths(): number[] {
    const { floats, routines } = this.heap;
    const random = seededRandom(1);
    const widths = [1];
    let weights = [1];
    for (let depth = 0; depth < this.tree.levels; depth++) {
      const shares = weights.map((weight, place) => {
        const left = 1 - floats[nodeAt(depth, place) + SPIN_WORDS] / this.limit;
        return weight * (LEAST_FAVOUR + left * left * left * left);
      });
      const spacing = weights.length > SAMPLE ? shares.reduce((sum, share) => sum + share) / SAMPLE : 0;
      const next: number[] = [];
      let position = random() * spacing;
      shares.forEach((share, place) => {
        position += share;
        if (position < spacing) return;
        position %= spacing || 1;
        this.expand(depth, place, place + 1, next.length);
        const weight = weights[place] * Math.max(1, spacing / share);
        for (let child = routines.written(); child > 0; child--) next.push(weight);
      });
      weights = next;
      widths.push(next.reduce((sum, weight) => sum + weight, 0));
    }
    return widths;
  }

  /** Looks for good points, by keeping only the nodes with the lowest sums at each depth. */
  beam(): void {
    const { floats } = this.heap;
    let count = 1;
    for (let depth = 1; depth <= this.tree.levels; depth++) {
      this.expand(depth - 1, 0, count);
      count = this.heap.routines.written();
      if (count <= BEAM) continue;
      const sums = new Float32Array(count);
      for (let place = 0; place < count; place++) sums[place] = floats[nodeAt(depth, place) + SPIN_WORDS];
      const highest = sums.toSorted()[BEAM - 1];
      count = 0;
      for (let place = 0; count < BEAM; place++) if (sums[place] <= highest) this.move(depth, place, count++);
    }
    this.visitLeaves(count, () => false);
  }

  private visitLeaves(count: number, isSpent: () => boolean): boolean {
    const { words, floats } = this.heap;
    for (let place = 0; place < count; place++) {
      const at = nodeAt(this.tree.levels, place);
      if (floats[at + SPIN_WORDS] > this.limit) continue;
      if (isSpent()) return false;
      this.limit = this.visit(spinsAt(this.tree, words, at));
    }
    return true;
  }

  /** Writes the children of some nodes to the next depth, from place `first` on. Returns how many had room for theirs. */
  private expand(depth: number, from: number, to: number, first = 0): number {
    const blocksAt = 4 * (TABLE_AT + blockOf(depth, 0) * BLOCK_WORDS);
    const parentsAt = 4 * nodeAt(depth, from);
    const childrenAt = 4 * nodeAt(depth + 1, first);
    const room = ROOM - first;
    const { routines } = this.heap;
    const done = routines.expand(blocksAt, depth, this.limit, parentsAt, to - from, childrenAt, room, 4 * SUMS_AT);
    this.expanded += done;
    return done;
  }

  private move(depth: number, from: number, to: number): void {
    const { words } = this.heap;
    const source = nodeAt(depth, from);
    const target = nodeAt(depth, to);
    for (let word = 0; word < NODE_WORDS; word++) words[target + word] = words[source + word];
  }
}
