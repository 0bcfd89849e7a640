// One step of a search whose frontier stays on the device: each of some cells of one depth is halved four times, and
// its 16 children are bounded. Written by src/methods/boxes/sift-gpu.ts.
struct Stage {
  // Always 2. It bounds the loop in shared/finish.wgsl, which a compiler must not be able to remove.
  two: u32,
  // The parents are `count` cells from `first` on. Children go after the `filled` that are there, up to `capacity`.
  first: u32,
  count: u32,
  filled: u32,
  capacity: u32,
  items: u32,
  chunks: u32,
  cutoff: f32,
  // `base` is the part of a bound that all children share. Further splitting can take at most `spread` off it.
  base: f32,
  spread: f32,
  // The highest bound, less its spread, that has been reported to the host as a hint.
  record: f32,
  // If the number of taken items is limited: its limits, the number of all items, the largest size of a useful threshold,
  // and the least distance to either side of a threshold at which sums are taken to improve it.
  least: f32,
  most: f32,
  units: f32,
  farthest: f32,
  width: f32,
  // Thresholds grow with the root of Σ variance (u − origin)² + rest, about the mean square score at u.
  rest: f32,
  // A kernel that steers the bound looks at this many items.
  sample: u32,
  // For each halving: its side, the upper half's bit, and how far it moves the centre.
  split_sides: vec4u,
  split_bits: vec4u,
  steps: vec4f,
  // For fits: the `need`, `squares` and `ratio` of src/methods/fits/table.ts, and the number of all rows.
  level: vec4f,
  // For each side: what to add to a corner for the parent's centre and for a child's, a child's radius, and the origin.
  sides: array<vec4f, R>,
  // For each side: slope, bend, error and variance. At a centre u the side adds (slope − bend · u) · u to a bound, and
  // error · |u| to cover its share of the scores' rounding.
  terms: array<vec4f, R>,
}

@group(0) @binding(0) var<uniform> params: Stage;
// A cell is CELL_WORDS words: its corner, 16 bits a side, then the floats at BOUND_AT, THRESHOLD_AT and WIDTH_AT. If a
// kernel steers the bound, a guess of GUESS_WORDS floats starts at THRESHOLD_AT instead.
@group(0) @binding(2) var<storage> parents: array<u32>;

// A parent has SUMS vectors of sums: four for its children, and if the items are limited in number, its own at three thresholds.

alias Corner = array<u32, CORNER_WORDS>;

fn corner_of(parent: u32) -> Corner {
  var corner: Corner;
  for (var w = 0u; w < CORNER_WORDS; w++) { // unroll
    corner[w] = parents[(params.first + parent) * CELL_WORDS + w];
  }
  return corner;
}

fn field_of(parent: u32, field: u32) -> f32 {
  return bitcast<f32>(parents[(params.first + parent) * CELL_WORDS + field]);
}

// A corner's coordinate on one side, from 0 to 2. The conversion is exact.
fn position(word: u32, side: u32) -> f32 {
  return f32((word >> (16u * (side % 2u))) & 0xffffu) * 0x1p-15f;
}

fn sums_at(chunk: u32, part: u32, parent: u32) -> u32 {
  return (chunk * SUMS + part) * params.count + parent;
}

// The vector that holds one word of a parent's improved guess. Those follow the sums, as if they were one more chunk.
fn guess_at(word: u32, parent: u32) -> u32 {
  return sums_at(params.chunks, word / 4u, parent);
}

// What two halvings add for the four children that they make. Child c takes the upper half of halving h if c has bit h.
fn both_ways(first: i32, second: i32) -> vec4i {
  return vec4i(-first - second, first - second, second - first, first + second);
}
