// Classifies every item over each region, and sums up the region's bound and what its features can still reach.
// The sums are in fixed point, so they are exact, and the same in whatever order the chunks finish.
// The twin of src/search/relaxation.ts.
// include regions/screen shared/finish

// For each feature, what turns an item's entry into fixed point.
@group(0) @binding(6) var<storage> reach_scales: array<f32>;
// Field f of region r is at f * 4 quads + r: the fields below, then R lowest and R highest sums.
@group(0) @binding(7) var<storage, read_write> verdicts: array<atomic<i32>>;

const GAIN_LOW = 0u;
const GAIN_HIGH = 1u;
const PRICE = 2u;
const OPEN = 3u;
const REACH = 4u;

fn add_verdict(field: u32, quad: u32, amounts: vec4i) {
  for (var lane = 0u; lane < 4u; lane++) { // unroll
    atomicAdd(&verdicts[4u * (field * params.quads + quad) + lane], amounts[lane]);
  }
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let quad = id.x;
  if quad >= params.quads {
    return;
  }
  let chunk = chunks[id.y];
  let slopes = slopes_of(quad);
  var scales: array<f32, R + 1u>;
  for (var j = 0u; j < R; j++) { // unroll
    scales[j] = reach_scales[j];
  }

  var threshold = vec4f();
  var take_above = vec4f(select(2.0, 0.0, FLIPS));
  var drop_below = -take_above;
  if SIZED {
    // Any threshold τ gives the bound Σ max(0, score − τ) + τ K. The nearer it is to the K-th score, the lower that is.
    let low = bracket(chunk, SCORE, ROUNDS, quad);
    let index = low + vec4i(low < vec4i(GRID / 2));
    threshold = grid_point(index);
    let size = select(vec4i(i32(chunk.least)), vec4i(i32(chunk.most)), index > vec4i(GRID / 2));
    add_verdict(PRICE, quad, (index - GRID / 2) * size * i32(chunk.opens_group));
    if SWAPS {
      take_above = grid_point(bracket(chunk, HIGH, ROUNDS, quad) + 1);
      drop_below = grid_point(bracket(chunk, LOW, ROUNDS, quad));
    }
  }

  var gain = vec4i();
  var open = vec4i();
  var lowest = array<vec4i, R + 1u>();
  var highest = array<vec4i, R + 1u>();
  for (var index = chunk.start; index < chunk.end; index++) {
    let item = item_at(index);
    let scores = scores_of(item, slopes);
    let lead = max(vec4f(), scores[SCORE] - threshold + SCORE_ERROR);
    gain += vec4i(ceil(lead * params.gain_scale)) * i32(item[R + 1u]);
    let taken = scores[LOW] > take_above;
    let undecided = !(taken | (scores[HIGH] < drop_below));
    open += vec4i(undecided);
    for (var j = 0u; j < R; j++) { // unroll
      let entry = i32(item[j] * item[R + 1u] * scales[j]);
      let sure = select(vec4i(), vec4i(entry), taken);
      lowest[j] += select(sure, vec4i(min(0, entry)), undecided);
      highest[j] += select(sure, vec4i(max(0, entry)), undecided);
    }
  }

  add_verdict(GAIN_LOW, quad, gain & vec4i(0x7fff));
  add_verdict(GAIN_HIGH, quad, gain >> vec4u(15u));
  add_verdict(OPEN, quad, open);
  for (var j = 0u; j < R; j++) { // unroll
    add_verdict(REACH + j, quad, lowest[j]);
    add_verdict(REACH + R + j, quad, highest[j]);
  }
  finish(quad);
}
