// A batch of regions against every item. An invocation takes four regions, as the lanes of a vector, and one chunk
// of one group's items. The host scales each region so that no score, nor an end of its range, reaches 1 in size.
// Written by src/search/gpu-screen.ts.
struct Screen {
  quads: u32,
  two: u32,
  // Turns a gain into fixed point.
  gain_scale: f32,
}

struct Chunk {
  start: u32,
  end: u32,
  group: u32,
  least: u32,
  most: u32,
  opens_group: u32,
}

@group(0) @binding(0) var<uniform> params: Screen;
// For each item: R features, the linear term, and how many of it there are.
@group(0) @binding(2) var<storage> items: array<f32>;
@group(0) @binding(3) var<storage> chunks: array<Chunk>;
// R + 1 slopes, then their radii.
@group(0) @binding(4) var<storage> regions: array<vec4f>;
// How many items are above each probe; see `probe_at`.
@group(0) @binding(5) var<storage, read_write> probes: array<atomic<u32>>;

// Covers a score's R + 1 products and sums, the rounding of their factors to f32, and the same again for its radius.
const SCORE_ERROR = f32(2u * R + 12u) * 0x1p-23f;

// Thresholds lie on a grid of 8^ROUNDS steps from −1 to 1, where every point is exact in f32.
const ROUNDS = 3u;
const GRID = 512i;

// The three thresholds of a group: the K-th score, and the (K + 1)-th high end and K-th low end of the scores' ranges.
const SCORE = 0u;
const HIGH = 1u;
const LOW = 2u;

struct Slopes {
  middle: array<vec4f, R + 1u>,
  radius: array<vec4f, R + 1u>,
}

fn slopes_of(quad: u32) -> Slopes {
  var slopes: Slopes;
  for (var j = 0u; j <= R; j++) { // unroll
    slopes.middle[j] = regions[j * params.quads + quad];
    slopes.radius[j] = regions[(R + 1u + j) * params.quads + quad];
  }
  return slopes;
}

fn item_at(index: u32) -> array<f32, R + 2u> {
  var item: array<f32, R + 2u>;
  for (var j = 0u; j < R + 2u; j++) { // unroll
    item[j] = items[index * (R + 2u) + j];
  }
  return item;
}

// An item's score, and a proved range for it over the region.
fn scores_of(item: array<f32, R + 2u>, slopes: Slopes) -> array<vec4f, 3> {
  var score = vec4f();
  var radius = vec4f(SCORE_ERROR);
  for (var j = 0u; j <= R; j++) { // unroll
    score += item[j] * slopes.middle[j];
    radius += abs(item[j]) * slopes.radius[j];
  }
  return array(score, score + radius, score - radius);
}

fn grid_point(index: vec4i) -> vec4f {
  return vec4f(index - GRID / 2) * (2.0 / f32(GRID));
}

fn grid_step(round: u32) -> i32 {
  return GRID >> (3u * round + 3u);
}

fn probe_at(group: u32, round: u32, kind: u32, probe: u32, quad: u32) -> u32 {
  return 4u * ((((group * ROUNDS + round) * 3u + kind) * 7u + probe) * params.quads + quad);
}

// Whether a threshold lies above t, given how many items do. Flips, where allowed, pull it towards 0.
fn lies_above(kind: u32, t: vec4f, count: vec4u, chunk: Chunk) -> vec4<bool> {
  let least = vec4u(chunk.least);
  let most = vec4u(chunk.most);
  let flips = vec4(FLIPS);
  if kind == SCORE {
    return select(count >= least, count > most, t >= vec4f());
  }
  if kind == HIGH {
    return count > select(least, most, flips & (t >= vec4f()));
  }
  return count >= select(most, least, flips & (t <= vec4f()));
}

// The last grid point that the first `rounds` rounds showed to be under a threshold.
fn bracket(chunk: Chunk, kind: u32, rounds: u32, quad: u32) -> vec4i {
  var low = vec4i();
  for (var round = 0u; round < rounds; round++) {
    var rising = vec4(true);
    let start = low;
    for (var probe = 0u; probe < 7u; probe++) {
      let at = probe_at(chunk.group, round, kind, probe, quad);
      let count = vec4u(atomicLoad(&probes[at]), atomicLoad(&probes[at + 1u]), atomicLoad(&probes[at + 2u]), atomicLoad(&probes[at + 3u]));
      let index = start + i32(probe + 1u) * grid_step(round);
      rising &= lies_above(kind, grid_point(index), count, chunk);
      low = select(low, index, rising);
    }
  }
  return low;
}
