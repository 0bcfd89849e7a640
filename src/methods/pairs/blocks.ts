// Solves a quadratic whose items fall into small blocks that do not interact.
import { at } from '../../exact/int-vector.js';
import { toDomain, type Domain } from '../../model/domain.js';
import type { Point } from '../../model/model.js';
import type { PairGraph } from '../../model/pairs.js';
import type { SearchRequest } from '../../model/search-request.js';
import { orderedPairs, searchDense } from './dolls.js';

/** Sharing k out among the blocks takes about k steps for each item and each block. This is the most steps allowed. */
const MOST_SHARINGS = 3e7;

/** The work of a block roughly doubles with every three items. */
export function blocksAreCheap(blocks: number[][], { counts, quotas, ranges }: Domain, largest: number): boolean {
  if (quotas.length > 1 || ranges.length > 0 || blocks.some(({ length }) => length > largest)) return false;
  const [{ least, most }] = quotas;
  if (least === 0 && most === counts.length) return true;
  return (
    most * (counts.length + blocks.length) <= MOST_SHARINGS && blocks.every(({ length }) => length <= largest - 10)
  );
}

/** Solves each independent block by itself; under k, for each count, and then shares k out. Undefined if stopped. */
export async function solveBlocks(
  graph: PairGraph,
  blocks: number[][],
  domain: Domain,
  search: SearchRequest,
): Promise<Point | undefined> {
  const { size, form } = graph;
  const blockOf = new Int32Array(size);
  const placeOf = new Int32Array(size);
  blocks.forEach((block, b) =>
    block.forEach((item, place) => {
      blockOf[item] = b;
      placeOf[item] = place;
    }),
  );
  const entries = blocks.map((): number[] => []);
  form.rows.forEach((row, e) => entries[blockOf[row]].push(e));
  const [{ least, most }] = domain.quotas;
  const counted = least > 0 || most < size;

  /** For each number of items taken from the blocks so far, the best value. */
  let values = [0n];
  /** For each block, its best point of each size, and the size that it has in the best way to reach each total. */
  const steps: { points: Point[]; choices: Uint8Array }[] = [];
  for (const [b, block] of blocks.entries()) {
    const pairs = block.map((item, i) => block.map((_, j) => (i === j ? form.own[item] : 0n)));
    for (const e of entries[b]) {
      const i = placeOf[form.rows[e]];
      const j = placeOf[form.columns[e]];
      pairs[i][j] += at(form.values, e);
      pairs[j][i] = pairs[i][j];
    }
    const points: Point[] = [];
    for (let k = 0; k <= (counted ? Math.min(most, block.length) : 0); k++) {
      const taken = counted ? k : Number(pairs[0][0] > 0n);
      if (block.length === 1) {
        points.push({ value: BigInt(taken) * pairs[0][0], counts: Int32Array.of(taken) });
        continue;
      }
      const own = toDomain({
        size: block.length,
        groups: [],
        equalities: [],
        k: counted ? { least: k, most: k } : undefined,
      })!;
      const { best, open } = await searchDense(orderedPairs(pairs), own, {
        ...search,
        cutoff: undefined,
        update: () => false,
      });
      if (open !== undefined || search.isStopped()) return undefined;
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
