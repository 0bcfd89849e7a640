// The input of scores-cpu.as.ts: where scores-cpu.ts writes it in memory, and the terms of the current task. Every `…At` is an
// address in bytes.
import { List } from './score-sums.as';

export let rank: i32;
export let lastDepth: i32;
export let sized: bool;
export let least: f64;
export let most: f64;
export let root = changetype<List>(0);
/** For each depth: the side to halve, the spread, the drift, the least probe, then every side's radius. */
export let depthsAt: usize;
/** For each side its bend; then the variances, the origins and the rest of score-bound.ts. */
export let bendsAt: usize;
export let centreAt: usize;
export let outputAt: usize;
export let scaledCutoff: f64;
export let budget: f64;
/** Whether the task divides a search into shards. Its bounds must then be those of every release, to the last bit. */
export let dividing: bool;
/** A new list is made once a cell's spread is this many times the distance from its centre's bound to the cutoff. */
export let listRatio: f64;

/** What the task has spent of its budget. */
export let work: f64;

// inline
export function get(at: usize, index: i32): f64 {
  return load<f64>(at + ((<usize>index) << 3));
}

// inline
export function put(at: usize, index: i32, value: f64): void {
  store<f64>(at + ((<usize>index) << 3), value);
}

// inline
export function atDepth(depth: i32, field: i32): f64 {
  return get(depthsAt, depth * (rank + 4) + field);
}

export function allocate(list: List, bytes: usize): usize {
  const at = list.top;
  list.top += (bytes + 15) & ~15;
  const missing = <i32>((list.top + 256) >> 16) + 1 - memory.size();
  if (missing > 0 && memory.grow(missing + (memory.size() >> 2)) < 0) unreachable();
  return at;
}

export function newList(at: usize, size: i32): List {
  const list = changetype<List>(at);
  list.top = at + 128;
  list.size = size;
  list.stride = (<usize>((size + 3) & ~3)) << 3;
  list.fixedAt = allocate(list, (rank + 2) << 3);
  list.columnsAt = allocate(list, (rank + 2) * list.stride);
  list.lowest = -Infinity;
  list.highest = Infinity;
  return list;
}

/** Reserves the input, and returns where it starts: depths, bends, centre, output, then the root's sums and columns. */
export function prepare(
  sides: i32,
  size: i32,
  depths: i32,
  mostOutputs: i32,
  limited: bool,
  low: f64,
  high: f64,
  ratio: f64,
): usize {
  rank = sides;
  lastDepth = depths;
  sized = limited;
  least = low;
  most = high;
  listRatio = ratio;
  const head = changetype<List>((__heap_base + 15) & ~15);
  head.top = changetype<usize>(head) + 128;
  depthsAt = allocate(head, ((depths + 1) * (rank + 4)) << 3);
  bendsAt = allocate(head, (3 * rank + 1) << 3);
  centreAt = allocate(head, rank << 3);
  outputAt = allocate(head, (mostOutputs * (rank + 5)) << 3);
  root = newList(head.top, size);
  return depthsAt;
}

export function addressOf(part: i32): usize {
  return part == 0 ? bendsAt : part == 1 ? centreAt : part == 2 ? outputAt : part == 3 ? root.fixedAt : root.columnsAt;
}

export function setTask(cutoff: f64, last: i32, allowed: f64, divides: bool): void {
  scaledCutoff = cutoff;
  lastDepth = last;
  budget = allowed;
  dividing = divides;
  work = 0;
}

// inline
export function spend(amount: f64): void {
  work += amount;
}
