// The twin of shaders/sphere/expand.wgsl: fixes four more spins of some nodes, and keeps the children within the limit.
// Arguments named `…At` are addresses in bytes. tree.ts describes the nodes and the table.
const SUM_AT = 32;
const NODE_BYTES = 36;
const BLOCK_BYTES = 256;

/** How many children the last call wrote. */
let childCount: i32 = 0;

export function written(): i32 {
  return childCount;
}

/** One row of four choices in a block, which holds the rows of each choice together. */
// inline
function rowOfChoices(blockAt: usize, row: usize, first: usize): v128 {
  const at = blockAt + 16 * first + 4 * row;
  return i32x4(load<i32>(at), load<i32>(at, 16), load<i32>(at, 32), load<i32>(at, 48));
}

// inline
function squared(earlier: v128, own: v128): v128 {
  const row = f32x4.convert_i32x4_s(i32x4.add(earlier, own));
  return f32x4.mul(row, row);
}

/**
 * Returns how many parents it did before the room for children ran out. `blocksAt` is the level's part of the table, and
 * `sumsAt` has room for 16 floats.
 */
export function expand(
  blocksAt: usize,
  level: i32,
  limit: f32,
  parentsAt: usize,
  count: i32,
  childrenAt: usize,
  room: i32,
  sumsAt: usize,
): i32 {
  // A lane is a choice of the level's first two spins. The rows are triangular, so the first two need no other choices.
  const ownAt = blocksAt + <usize>level * BLOCK_BYTES;
  const first = rowOfChoices(ownAt, 0, 0);
  const second = rowOfChoices(ownAt, 1, 0);
  const third0 = rowOfChoices(ownAt, 2, 0);
  const third1 = rowOfChoices(ownAt, 2, 4);
  const fourth0 = rowOfChoices(ownAt, 3, 0);
  const fourth1 = rowOfChoices(ownAt, 3, 4);
  const fourth2 = rowOfChoices(ownAt, 3, 8);
  const fourth3 = rowOfChoices(ownAt, 3, 12);
  const limits = f32x4.splat(limit);
  const wordAt = <usize>(level >> 3) * 4;
  const shift = 4 * (level & 7);
  const fullAt = childrenAt + <usize>(room - 16) * NODE_BYTES;
  let childAt = childrenAt;
  let done = 0;
  for (let parentAt = parentsAt; done < count && childAt <= fullAt; done++, parentAt += NODE_BYTES) {
    let rows = i32x4.splat(0);
    for (let blockAt = blocksAt, byteAt = parentAt; blockAt < ownAt; blockAt += 2 * BLOCK_BYTES, byteAt++) {
      const choices = <usize>load<u8>(byteAt);
      rows = i32x4.add(rows, v128.load(blockAt + ((choices & 15) << 4)));
      if (blockAt + BLOCK_BYTES < ownAt) rows = i32x4.add(rows, v128.load(blockAt + (choices & 0xf0), BLOCK_BYTES));
    }

    const row2 = i32x4.shuffle(rows, rows, 2, 2, 2, 2);
    const row3 = i32x4.shuffle(rows, rows, 3, 3, 3, 3);
    const ofTwo = f32x4.add(
      squared(i32x4.shuffle(rows, rows, 0, 0, 0, 0), first),
      squared(i32x4.shuffle(rows, rows, 1, 1, 1, 1), second),
    );
    const ofThree0 = f32x4.add(ofTwo, squared(row2, third0));
    const ofThree1 = f32x4.add(ofTwo, squared(row2, third1));
    const parentSum = v128.load32_splat(parentAt, SUM_AT);
    const sums0 = f32x4.add(parentSum, f32x4.add(ofThree0, squared(row3, fourth0)));
    const sums1 = f32x4.add(parentSum, f32x4.add(ofThree1, squared(row3, fourth1)));
    const sums2 = f32x4.add(parentSum, f32x4.add(ofThree0, squared(row3, fourth2)));
    const sums3 = f32x4.add(parentSum, f32x4.add(ofThree1, squared(row3, fourth3)));
    v128.store(sumsAt, sums0);
    v128.store(sumsAt, sums1, 16);
    v128.store(sumsAt, sums2, 32);
    v128.store(sumsAt, sums3, 48);
    const low = i16x8.narrow_i32x4_s(f32x4.le(sums0, limits), f32x4.le(sums1, limits));
    const high = i16x8.narrow_i32x4_s(f32x4.le(sums2, limits), f32x4.le(sums3, limits));

    for (let kept = i8x16.bitmask(i8x16.narrow_i16x8_s(low, high)); kept != 0; kept &= kept - 1) {
      const choice = ctz(kept);
      v128.store(childAt, v128.load(parentAt));
      v128.store(childAt, v128.load(parentAt, 16), 16);
      store<i32>(childAt + wordAt, load<i32>(parentAt + wordAt) | (choice << shift));
      store<f32>(childAt, load<f32>(sumsAt + 4 * choice), SUM_AT);
      childAt += NODE_BYTES;
    }
  }
  childCount = <i32>((childAt - childrenAt) / NODE_BYTES);
  return done;
}
