// What the routines of this folder share: the job's sizes, the current flat and its covers. They are AssemblyScript, and
// ../flats-cpu.ts drives them. Names that end in `At` are addresses in bytes, of 16-bit numbers unless it says otherwise.

/** Ends a list of hyperplanes. */
export const NONE = 0xffff;

export let hyperplanes = 0;
/** The number of hyperplanes, rounded up to whole vectors. */
export let paddedHyperplanes = 0;
export let modulusCount = 0;

/** The current flat, as a record of ../flats.ts. */
export let flatAt: usize = 0;

/**
 * The flats that cover the current one are numbered from 1. Each has a list of the hyperplanes that it adds, and the
 * length of that list.
 */
export let firstAddedAt: usize = 0;
export let nextAddedAt: usize = 0;
export let addedCountsAt: usize = 0;

/** Zeroed memory, with a vector to spare so that a loop may run past the end. It is never freed. */
export function allocate(bytes: i32): usize {
  return heap.alloc(bytes + 32);
}

export function prepareState(rowCount: i32, primeCount: i32): void {
  hyperplanes = rowCount;
  paddedHyperplanes = (rowCount + 7) & ~7;
  modulusCount = primeCount;
  flatAt = allocate(2 * (1 + modulusCount + hyperplanes));
  firstAddedAt = allocate(2 * (hyperplanes + 1));
  nextAddedAt = allocate(2 * hyperplanes);
  addedCountsAt = allocate(2 * (hyperplanes + 1));
}

// inline
export function get(at: usize, index: i32): i32 {
  return load<u16>(at + ((<usize>index) << 1));
}

// inline
export function set(at: usize, index: i32, value: i32): void {
  store<u16>(at + ((<usize>index) << 1), value);
}

// inline
export function get32(at: usize, index: i32): u32 {
  return load<u32>(at + ((<usize>index) << 2));
}

// inline
export function set32(at: usize, index: i32, value: u32): void {
  store<u32>(at + ((<usize>index) << 2), value);
}

// inline
export function flatSize(): i32 {
  return get(flatAt, 0);
}

// inline
export function membersAt(): usize {
  return flatAt + 2 * (1 + modulusCount);
}

export function clearCovers(): void {
  memory.fill(firstAddedAt, 0xff, 2 * (hyperplanes + 1));
  memory.fill(addedCountsAt, 0, 2 * (hyperplanes + 1));
}

// inline
export function addToCover(cover: i32, hyperplane: i32): void {
  set(nextAddedAt, hyperplane, get(firstAddedAt, cover));
  set(firstAddedAt, cover, hyperplane);
  set(addedCountsAt, cover, get(addedCountsAt, cover) + 1);
}

/** Writes the hyperplanes of a cover, in no order, and returns their number. */
export function listCover(cover: i32, targetAt: usize): i32 {
  let size = flatSize();
  const fromAt = membersAt();
  for (let at: usize = 0; at < <usize>(2 * size); at += 16) v128.store(targetAt + at, v128.load(fromAt + at));
  for (let added = get(firstAddedAt, cover); added != NONE; added = get(nextAddedAt, added)) {
    set(targetAt, size, added);
    size++;
  }
  return size;
}
