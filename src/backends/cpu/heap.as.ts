// How the WebAssembly loops read and write their heap. Every argument named `…At` is an index into that heap of f64. A
// vector holds two f64 or four f32.

// inline
export function get(at: i32): f64 {
  return load<f64>((<usize>at) << 3);
}

// inline
export function put(at: i32, value: f64): void {
  store<f64>((<usize>at) << 3, value);
}

// inline
export function getVector(at: i32): v128 {
  return v128.load((<usize>at) << 3);
}

// inline
export function putVector(at: i32, vector: v128): void {
  v128.store((<usize>at) << 3, vector);
}

// inline
export function sumOfPair(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

// inline
export function largerOfPair(pair: v128): f64 {
  return max(f64x2.extract_lane(pair, 0), f64x2.extract_lane(pair, 1));
}

/** The sum of four f32, taken in f64. */
// inline
export function sumOfQuad(quad: v128): f64 {
  const upper = f32x4.shuffle(quad, quad, 2, 3, 2, 3);
  return sumOfPair(f64x2.add(f64x2.promote_low_f32x4(quad), f64x2.promote_low_f32x4(upper)));
}

export function rowTimes(rowAt: i32, vectorAt: i32, length: i32): f64 {
  let sum: f64 = 0;
  for (let b = 0; b < length; b++) sum += get(rowAt + b) * get(vectorAt + b);
  return sum;
}

/** out[i] = Σ_j factors[j] · column_j[i], for columns that are `stride` apart. It takes four entries a step. */
export function combine(outAt: i32, tableAt: i32, stride: i32, size: i32, columns: i32, factorsAt: i32): void {
  for (let i = 0; i < size; i += 4) {
    let first = f64x2.splat(0);
    let second = first;
    for (let j = 0, at = tableAt + i; j < columns; j++, at += stride) {
      const factor = f64x2.splat(get(factorsAt + j));
      first = f64x2.add(first, f64x2.mul(factor, getVector(at)));
      second = f64x2.add(second, f64x2.mul(factor, getVector(at + 2)));
    }
    putVector(outAt + i, first);
    putVector(outAt + i + 2, second);
  }
}
