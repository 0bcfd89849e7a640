// Solves a quadratic whose items fall into small blocks that only the number of taken items joins.
import { breatheIfDue } from '../../backends/stop.js';
import { toDomain, type Domain } from '../../model/domain.js';
import type { Point } from '../../model/model.js';
import type { PairGraph } from '../../model/pairs.js';
import type { SearchResult } from '../../model/search-request.js';
import { SCHEDULE } from '../schedule.js';
import { subgraph } from './parts.js';

/** Sharing k out among the blocks takes about k steps for each item and each block. This is the most steps allowed. */
const MOST_SHARINGS = 3e7;

export function blocksAreCheap(blocks: number[][], { counts, quotas, ranges }: Domain): boolean {
  if (quotas.length > 1 || ranges.length > 0 || blocks.some(({ length }) => length > SCHEDULE.smallQuadratic))
    return false;
  return quotas[0].most * (counts.length + blocks.length) <= MOST_SHARINGS;
}

/** Solves each block by itself for each count, and then shares k out. Undefined if stopped. */
export async function solveBlocks(
  graph: PairGraph,
  blocks: number[][],
  domain: Domain,
  solveBlock: (block: PairGraph, domain: Domain) => Promise<SearchResult>,
  isStopped: () => boolean,
): Promise<Point | undefined> {
  const { size, form } = graph;
  const blockOf = new Int32Array(size);
  blocks.forEach((block, b) => block.forEach((item) => (blockOf[item] = b)));
  const entries = blocks.map((): number[] => []);
  form.rows.forEach((row, e) => entries[blockOf[row]].push(e));
  const placeOf = new Int32Array(size);
  const [{ least, most }] = domain.quotas;

  /** For each number of items taken from the blocks so far, the best value. */
  let values = [0n];
  /** For each block, its best point of each size, and the size that it has in the best way to reach each total. */
  const steps: { points: Point[]; choices: Uint8Array }[] = [];
  for (const [b, block] of blocks.entries()) {
    const own = subgraph(graph, { items: block, entries: entries[b] }, placeOf);
    const points = [own.pointAt(new Int32Array(block.length))];
    for (let k = 1; k <= Math.min(most, block.length); k++) {
      const sized = toDomain({ size: block.length, groups: [], equalities: [], k: { least: k, most: k } })!;
      const { best, open } = await solveBlock(own, sized);
      await breatheIfDue();
      if (open !== undefined || isStopped()) return undefined;
      points.push(best!);
    }
    const choices = new Uint8Array(Math.min(most + 1, values.length + points.length - 1));
    const next = new Array<bigint>(choices.length);
    for (let total = 0; total < values.length; total++) {
      for (let k = 0; k < points.length && total + k < choices.length; k++) {
        const value = values[total] + points[k].value;
        if (next[total + k] === undefined || value > next[total + k]) {
          next[total + k] = value;
          choices[total + k] = k;
        }
      }
    }
    values = next;
    steps.push({ points, choices });
  }
  let total = values.reduce((best, value, own) => (own > least && value > values[best] ? own : best), least);
  const point = { value: values[total], counts: new Int32Array(size) };
  for (let b = blocks.length - 1; b >= 0; b--) {
    const own = steps[b].choices[total];
    steps[b].points[own].counts.forEach((taken, place) => (point.counts[blocks[b][place]] = taken));
    total -= own;
  }
  return point;
}
