// Makes the lists that scores-cpu.as.ts sweeps: drops the items that a cell decides, and tabulates the others for each stage.
import { largerOfPair, sumOfPair } from '../../backends/cpu/heap.as';
import { packedBytes, packFirstScores, packTables, quantumFor } from './packed-sums.as';
import { List, Tables } from './score-sums.as';
import { allocate, atDepth, centreAt, depthsAt, dividing, get, lastDepth, newList, put } from './sweep-input.as';
import { rank, sized, spend } from './sweep-input.as';

/** At lower ranks a list serves too few cells to repay its packing. */
const LEAST_PACKED_RANK = 5;

/** The list of the current cell, from that of an ancestor. Its first scores are fresh from f64. */
export function shorten(from: List, depth: i32, threshold: f64, window: f64): List {
  const stride = from.stride;
  const countsAt = from.columnsAt + (rank + 1) * stride;
  const top = from.top;
  const scoresAt = allocate(from, stride);
  const takenAt = allocate(from, stride);
  const keptAt = allocate(from, stride >> 1);
  const start = from.top;
  from.top = top;

  let size = 0;
  let mass = f64x2.splat(0);
  let widest = f64x2.splat(0);
  const zero = f64x2.splat(0);
  for (let i: usize = 0; i < stride; i += 16) {
    const count = v128.load(countsAt + i);
    let score = f64x2.sub(v128.load(countsAt - stride + i), f64x2.mul(f64x2.splat(threshold), count));
    let reach = zero;
    let at = from.columnsAt + i;
    const radiiAt = depthsAt + ((<usize>(depth * (rank + 4) + 4)) << 3);
    for (let j: usize = 0; j < (<usize>rank) << 3; j += 8, at += stride) {
      const entry = v128.load(at);
      score = f64x2.add(score, f64x2.mul(entry, v128.load64_splat(centreAt + j)));
      reach = f64x2.add(reach, f64x2.mul(f64x2.abs(entry), v128.load64_splat(radiiAt + j)));
    }
    const margin = f64x2.add(reach, f64x2.mul(f64x2.splat(window), count));
    const open = f64x2.lt(f64x2.abs(score), margin);
    const extent = v128.and(open, f64x2.add(f64x2.abs(score), reach));
    mass = f64x2.add(mass, extent);
    widest = f64x2.pmax(widest, extent);
    v128.store(scoresAt + i, score);
    v128.store(takenAt + i, v128.andnot(f64x2.gt(score, zero), open));
    const bits = i64x2.bitmask(open);
    store<u32>(keptAt + ((<usize>size) << 2), <u32>i);
    size += bits & 1;
    store<u32>(keptAt + ((<usize>size) << 2), <u32>i + 8);
    size += bits >> 1;
  }

  const list = newList(start, size);
  for (let j = 0; j < rank + 2; j++) {
    const at = from.columnsAt + j * stride;
    const to = list.columnsAt + j * list.stride;
    let first = zero;
    let second = zero;
    for (let i: usize = 0; i < stride; i += 32) {
      first = f64x2.add(first, v128.and(v128.load(at + i), v128.load(takenAt + i)));
      second = f64x2.add(second, v128.and(v128.load(at + i, 16), v128.load(takenAt + i, 16)));
    }
    put(list.fixedAt, j, get(from.fixedAt, j) + sumOfPair(f64x2.add(first, second)));
    for (let i = 0; i < size; i++) put(to, i, load<f64>(at + load<u32>(keptAt + ((<usize>i) << 2))));
    for (let i = size; i & 3; i++) put(to, i, 0);
  }
  list.mass = sumOfPair(mass);
  list.lowest = max(from.lowest, threshold - window);
  list.highest = min(from.highest, threshold + window);
  list.born = depth;
  list.stagesAt = allocate(list, 2 * lastDepth + 4);
  memory.fill(list.stagesAt + 2 * depth, 0, 2 * (lastDepth - depth) + 4);
  list.countsAt = allocate(list, list.stride >> 1);
  list.units = 0;
  const mayPack = !sized && !dividing && rank >= LEAST_PACKED_RANK;
  // A score adds up one column at first, and one more for every two halvings, so `lastDepth + 2` is ample.
  list.quantum = mayPack ? quantumFor(size, largerOfPair(widest), lastDepth + 2, atDepth(depth + 2, 1)) : 0;
  const tables = tablesOf(list, depth);
  const ownAt = list.quantum ? allocate(list, list.stride >> 1) : tables.scoresAt;
  for (let i = 0; i < ((size + 3) & ~3); i++) {
    const count = get(list.columnsAt + (rank + 1) * list.stride, i);
    list.units += count;
    store<f32>(list.countsAt + ((<usize>i) << 2), <f32>count);
    store<f32>(
      ownAt + ((<usize>i) << 2),
      i < size ? <f32>load<f64>(scoresAt + load<u32>(keptAt + ((<usize>i) << 2))) : 0,
    );
  }
  if (list.quantum) packFirstScores(list, tables, ownAt);
  spend(200 + 0.5 * <f64>((rank + 4) * (from.size + size)));
  return list;
}

/** The tables of the stage that starts at this depth. They are made when they are first needed. */
export function tablesOf(list: List, depth: i32): Tables {
  const known = load<usize>(list.stagesAt + 2 * depth);
  if (known) return changetype<Tables>(known);
  const tables = changetype<Tables>(allocate(list, offsetof<Tables>()));
  store<usize>(list.stagesAt + 2 * depth, changetype<usize>(tables));
  const sameAt = allocate(list, list.stride >> 1);
  const crossAt = allocate(list, list.stride >> 1);
  tables.sameAt = sameAt;
  tables.crossAt = crossAt;
  tables.scoresAt = allocate(list, list.stride >> 1);
  const a = <i32>atDepth(depth, 0);
  const b = <i32>atDepth(depth + 1, 0);
  const firstStep = f64x2.splat(atDepth(depth + 1, 4 + a));
  const secondStep = f64x2.splat(atDepth(depth + 2, 4 + b));
  let sameSum = f64x2.splat(0);
  let crossSum = sameSum;
  for (let i: usize = 0; i < list.stride; i += 16) {
    const first = f64x2.mul(firstStep, v128.load(list.columnsAt + a * list.stride + i));
    const second = f64x2.mul(secondStep, v128.load(list.columnsAt + b * list.stride + i));
    sameSum = f64x2.add(sameSum, f64x2.add(first, second));
    crossSum = f64x2.add(crossSum, f64x2.sub(first, second));
    v128.store64_lane(sameAt + (i >> 1), f32x4.demote_f64x2_zero(f64x2.add(first, second)), 0);
    v128.store64_lane(crossAt + (i >> 1), f32x4.demote_f64x2_zero(f64x2.sub(first, second)), 0);
  }
  tables.sameSum = sumOfPair(sameSum);
  tables.crossSum = sumOfPair(crossSum);
  tables.loss = 0;
  if (list.quantum) {
    const earlierLoss = depth > list.born ? tablesOf(list, depth - 2).loss : 0;
    packTables(list, tables, allocate(list, packedBytes(list)), earlierLoss);
  }
  spend(40 + 0.8 * <f64>list.size);
  return tables;
}
