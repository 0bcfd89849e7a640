// Finds the sides of hyperplanes with three coordinates, and writes sign vectors, in AssemblyScript with SIMD.
// `classify` is the CPU's counterpart of shaders/subsets/classify.wgsl.
// Arguments named `…At` are addresses in bytes. A vector has a bit for each hyperplane, and vectors are `span` bytes
// apart.

/**
 * Takes the product of each row with (x, y, z). It writes the vector of those above `error` at address 0, and then the
 * vector of those within `error` of zero, which are tied. Returns how many are tied and not in the vector at
 * `settledAt`. The rows are at `rowsAt` in blocks of four: their first coordinates, then their second, then their
 * third.
 */
export function classify(
  words: i32,
  span: usize,
  rowsAt: usize,
  settledAt: usize,
  x: f32,
  y: f32,
  z: f32,
  error: f32,
): i32 {
  let ties = 0;
  const xs = f32x4.splat(x);
  const ys = f32x4.splat(y);
  const zs = f32x4.splat(z);
  const errors = f32x4.splat(error);
  for (let word = 0; word < words; word++, rowsAt += 8 * 48) {
    const a = product(rowsAt, xs, ys, zs);
    const b = product(rowsAt + 48, xs, ys, zs);
    const c = product(rowsAt + 96, xs, ys, zs);
    const d = product(rowsAt + 144, xs, ys, zs);
    const e = product(rowsAt + 192, xs, ys, zs);
    const f = product(rowsAt + 240, xs, ys, zs);
    const g = product(rowsAt + 288, xs, ys, zs);
    const h = product(rowsAt + 336, xs, ys, zs);
    const negative = signBits(a, b, c, d) | (signBits(e, f, g, h) << 16);
    const tied = tieBits(a, b, c, d, errors) | (tieBits(e, f, g, h, errors) << 16);
    store<i32>((<usize>word) << 2, ~(negative | tied));
    store<i32>(span + ((<usize>word) << 2), tied);
    ties += popcnt(tied & ~load<i32>(settledAt + ((<usize>word) << 2)));
  }
  return ties;
}

// inline
function product(at: usize, xs: v128, ys: v128, zs: v128): v128 {
  return f32x4.add(
    f32x4.add(f32x4.mul(xs, v128.load(at)), f32x4.mul(ys, v128.load(at, 16))),
    f32x4.mul(zs, v128.load(at, 32)),
  );
}

/** The top bits of sixteen lanes. Narrowing with saturation keeps each lane's top bit. */
// inline
function signBits(a: v128, b: v128, c: v128, d: v128): i32 {
  return i8x16.bitmask(i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d)));
}

// inline
function tieBits(a: v128, b: v128, c: v128, d: v128, errors: v128): i32 {
  return signBits(
    f32x4.le(f32x4.abs(a), errors),
    f32x4.le(f32x4.abs(b), errors),
    f32x4.le(f32x4.abs(c), errors),
    f32x4.le(f32x4.abs(d), errors),
  );
}

/**
 * Writes a chamber at the classified vertex, and with `copies` its opposite; sign-writer.ts describes the vectors from
 * `vectorsAt` on. `flip` is −1 to take the opposite vertex, and bit k of `negatives` is basis row k's side.
 * It stores four words at a time, so it may write up to three words past the end.
 */
export function write(
  outAt: usize,
  words: i32,
  span: usize,
  vectorsAt: usize,
  dimension: i32,
  copies: i32,
  flip: i32,
  negatives: i32,
): void {
  const flips = i32x4.splat(flip);
  const along = i32x4.splat(~flip ^ ((negatives << 30) >> 31));
  const bytes = (<usize>words) << 2;
  for (let i: usize = 0; i < bytes; i += 16) {
    // A hyperplane that misses the vertex keeps its side there. One that crosses the line at the vertex follows basis
    // row 1, and one that contains the line follows a later basis row.
    const tied = v128.load(span + i);
    const crossing = v128.andnot(tied, v128.load(vectorsAt + span + i));
    let positive = v128.andnot(v128.xor(v128.load(i), flips), tied);
    positive = v128.or(positive, v128.and(v128.xor(v128.load(vectorsAt + 2 * span + i), along), crossing));
    for (let k = 2, at = vectorsAt + 4 * span + i; k < dimension; k++, at += 2 * span) {
      positive = v128.or(
        positive,
        v128.xor(v128.load(at, 0), v128.and(v128.load(at + span), i32x4.splat((negatives << (31 - k)) >> 31))),
      );
    }
    v128.store(outAt + i, v128.and(positive, v128.load(vectorsAt + i)));
  }
  for (let i: usize = 0; copies > 1 && i < bytes; i += 16)
    v128.store(outAt + bytes + i, v128.xor(v128.load(outAt + i), v128.load(vectorsAt + i)));
}
