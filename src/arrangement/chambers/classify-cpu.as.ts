// Finds the sides of hyperplanes with three coordinates, and writes sign vectors, in AssemblyScript with SIMD.
// `classify` is the CPU's counterpart of shaders/subsets/classify.wgsl.
// Names that end in `At` are addresses in bytes. A vector has a bit for each hyperplane, and vectors are `span` bytes apart.

let words = 0;
let span: usize = 0;
/** The hyperplanes in f32, in blocks of four: their first coordinates, then their second, then their third. */
let hyperplanesAt: usize = 0;
/** For each row, its three coordinates in f64. */
let valuesAt: usize = 0;
/** For each row, three i32: how many hyperplanes lie on it, one of them, and 1 if that one points the other way. */
let membersAt: usize = 0;
/** A side in f32 is wrong by at most Σ |coordinate of the vertex| · its factor, plus `leastError`. */
let xFactor: f64 = 0;
let yFactor: f64 = 0;
let zFactor: f64 = 0;
let leastError: f64 = 0;

/** The vectors that sign-writer.ts describes, from its MASK on. */
let vectorsAt: usize = 0;
let dimension = 0;
let copies = 0;

export function setLayout(wordCount: i32, bytes: usize, hyperplanes: usize, values: usize, members: usize): void {
  words = wordCount;
  span = bytes;
  hyperplanesAt = hyperplanes;
  valuesAt = values;
  membersAt = members;
}

export function setErrors(x: f64, y: f64, z: f64, least: f64): void {
  xFactor = x;
  yFactor = y;
  zFactor = z;
  leastError = least;
}

export function setOutput(vectors: usize, rank: i32, copyCount: i32): void {
  vectorsAt = vectors;
  dimension = rank;
  copies = copyCount;
}

/** Where `classify` writes the hyperplanes that are positive. */
const POSITIVE_AT: usize = 0;

// inline
function onLineAt(): usize {
  return vectorsAt + span;
}

/** The hyperplanes that are positive at the line's end. */
// inline
function atEndAt(): usize {
  return vectorsAt + 2 * span;
}

// inline
function valueOf(row: i32, column: i32): f64 {
  return load<f64>(valuesAt + <usize>(24 * row + 8 * column));
}

// inline
function memberField(row: i32, field: i32): i32 {
  return load<i32>(membersAt + <usize>(12 * row + 4 * field));
}

/** 1 if the row is positive by the vector at this address, and otherwise 0. The row must not be tied there. */
// inline
function isPositive(row: i32, vectorAt: usize): i32 {
  const hyperplane = memberField(row, 1);
  return ((load<i32>(vectorAt + <usize>((hyperplane >> 5) << 2)) >> hyperplane) & 1) ^ memberField(row, 2);
}

/**
 * Takes det(h, a, b) for every hyperplane h. It writes the vector of those that are surely positive at POSITIVE_AT, and then
 * the vector of those within the error of zero, which are tied. Returns how many are tied, other than those of row a and
 * those in the vector at `settledAt`. Row a's own are sure to be among the tied, since their true value is 0.
 */
export function classify(rowA: i32, rowB: i32, settledAt: usize): i32 {
  const x = valueOf(rowA, 1) * valueOf(rowB, 2) - valueOf(rowA, 2) * valueOf(rowB, 1);
  const y = valueOf(rowA, 2) * valueOf(rowB, 0) - valueOf(rowA, 0) * valueOf(rowB, 2);
  const z = valueOf(rowA, 0) * valueOf(rowB, 1) - valueOf(rowA, 1) * valueOf(rowB, 0);
  const error = abs(x) * xFactor + abs(y) * yFactor + abs(z) * zFactor + leastError;
  let rowsAt = hyperplanesAt;
  let ties = -memberField(rowA, 0);
  const xs = f32x4.splat(<f32>x);
  const ys = f32x4.splat(<f32>y);
  const zs = f32x4.splat(<f32>z);
  const errors = f32x4.splat(<f32>error);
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
 * Writes a chamber at the classified vertex of this row, and with `copies` its opposite. Bit k of `negatives` is basis row
 * k's side. It stores four words at a time, so it may write up to three words past the end.
 */
export function write(outAt: usize, row: i32, negatives: i32): void {
  // det(row, 0, pivot) is the opposite of row 0's value at the vertex, which must come out positive. If it does not, the
  // sides were found at the opposite vertex. The row is not tied at the end, or row 0 would be the first at its vertex.
  const flip = -isPositive(row, atEndAt());
  const flips = i32x4.splat(flip);
  const along = i32x4.splat(~flip ^ ((negatives << 30) >> 31));
  const bytes = (<usize>words) << 2;
  for (let i: usize = 0; i < bytes; i += 16) {
    // A hyperplane that misses the vertex keeps its side there. One that crosses the line at the vertex follows basis
    // row 1, and one that contains the line follows a later basis row.
    const tied = v128.load(span + i);
    const crossing = v128.andnot(tied, v128.load(onLineAt() + i));
    let positive = v128.andnot(v128.xor(v128.load(i), flips), tied);
    positive = v128.or(positive, v128.and(v128.xor(v128.load(atEndAt() + i), along), crossing));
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

/**
 * The basis rows' sides at the classified vertex, if it is ordinary; chambers-cpu.ts explains that and `volumes`. They
 * are the sides if det(1, row) and det(0, 1) agree in sign, and otherwise all are reversed. Row 1 was classified by
 * det(1, row) at the vertex and by det(1, 0) at the end, so they agree if it has different sides there. Being ordinary,
 * it is tied at neither.
 */
export function ordinarySides(volumes: i32): i32 {
  return isPositive(1, POSITIVE_AT) == isPositive(1, atEndAt()) ? volumes ^ -2 : volumes;
}

/**
 * Writes the one chamber at each vertex of the line, from row `low` to row `high`. It stops before a row that may share its
 * vertex, or whose i32 at `volumesAt` is negative, and returns the first row that it did not write.
 */
export function writeOrdinary(outAt: usize, low: i32, high: i32, pivot: i32, volumesAt: usize): i32 {
  for (let row = low; row <= high; row++, outAt += <usize>(4 * words * copies)) {
    const volumes = load<i32>(volumesAt + <usize>(4 * row));
    if (volumes < 0 || classify(row, pivot, onLineAt()) > 0) return row;
    write(outAt, row, ordinarySides(volumes));
  }
  return high + 1;
}
