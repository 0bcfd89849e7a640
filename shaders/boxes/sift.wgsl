// Completes each child's bound from the sums over the items, and appends the children that may still reach the cutoff.
// include boxes/stage shared/finish

@group(0) @binding(3) var<storage> sums: array<vec4i>;
@group(0) @binding(4) var<storage, read_write> children: array<u32>;

// The host sees an overflow as more survivors than there was capacity for. `cells` holds the last few children that set a
// record, from which the host climbs to good points.
struct Report {
  survivors: atomic<u32>,
  records: atomic<u32>,
  highest: atomic<u32>,
  cells: array<u32>,
}

@group(0) @binding(5) var<storage, read_write> report: Report;

// A bound is a sum of `chunks` + 2 R + 4 terms, each rounded at most three times before it is added. One operation errs
// by at most 2^-23 of its result, so the bound errs by less than this share of the terms' sizes.
fn rounding() -> f32 {
  return f32(params.chunks + 2u * R + 12u) * 0x1p-23f;
}

// Any threshold gives a valid bound, so this need only be near the one that has the right number of items above it.
// `probed` has the sums at the threshold less the width, at it, and plus the width. Returns the next of both.
fn next_threshold(threshold: f32, width: f32, probed: vec4f) -> vec2f {
  let above = (probed.x - probed.z) / (2.0 * width);
  let density = max((probed.x - 2.0 * probed.y + probed.z) / width, 0.25);
  let steps = threshold + width * clamp((above - vec2f(params.most, params.least)) / density, vec2f(-2.0), vec2f(2.0));
  let next = clamp(max(steps.x, min(steps.y, 0.0)), -params.farthest, params.farthest);
  let wider = select(width / 2.0, 3.0 * width, abs(next - threshold) > 1.5 * width);
  return vec2f(next, min(max(wider, params.width), params.farthest));
}

fn child_corner(parent: Corner, child: u32) -> Corner {
  var corner = parent;
  let upper = (vec4u(child) & vec4u(1u, 2u, 4u, 8u)) != vec4u();
  let bits = select(vec4u(), params.split_bits << (16u * (params.split_sides % 2u)), upper);
  for (var w = 0u; w < CORNER_WORDS; w++) { // unroll
    corner[w] |= dot(bits, vec4u(params.split_sides / 2u == vec4u(w)));
  }
  return corner;
}

fn threads() -> u32 {
  return params.count;
}

fn run(parent: u32, chunk: u32) {
  var totals = array<vec4f, SUMS>();
  for (var c = 0u; c < params.chunks; c++) {
    for (var part = 0u; part < SUMS; part++) { // unroll
      // The sums of a steered bound are floats.
      let sum = sums[sums_at(c, part, parent)];
      totals[part] += select(vec4f(sum), bitcast<vec4f>(sum), GUESS_WORDS > 0u);
    }
  }
  let corner = corner_of(parent);
  var base = params.base;
  var size = abs(base);
  var next = vec2f();
  if SIZED {
    let threshold = field_of(parent, THRESHOLD_AT);
    let price = threshold * select(params.least, params.most, threshold > 0.0);
    // Each score has the threshold times its count as one of its terms, so those terms' rounding is added.
    base += price + SCORE_ERROR * abs(threshold) * params.units;
    size += abs(price);
    next = next_threshold(threshold, field_of(parent, WIDTH_AT), totals[SUMS - 1u]);
  }

  var bounds = array<vec4f, 4>(totals[0], totals[1], totals[2], totals[3]);
  var sizes = array<vec4f, 4>(abs(totals[0]), abs(totals[1]), abs(totals[2]), abs(totals[3]));
  var before = params.rest + 1e-12;
  var squares = array(vec4f(before), vec4f(before), vec4f(before), vec4f(before));
  for (var j = 0u; j < R; j++) { // unroll
    let moves = select(vec4f(), 2.0 * params.steps, params.split_sides == vec4u(j));
    let first = position(corner[j / 2u], j) + params.sides[j].y + vec4f(0.0, moves.x, moves.y, moves.x + moves.y);
    let second = vec4f(0.0, moves.z, moves.w, moves.z + moves.w);
    let term = params.terms[j];
    let distance = position(corner[j / 2u], j) + params.sides[j].x - params.sides[j].w;
    before += term.w * distance * distance;
    for (var part = 0u; part < 4u; part++) { // unroll
      let u = first + second[part];
      bounds[part] += (term.x - term.y * u) * u + term.z * abs(u);
      sizes[part] += (abs(term.x) + term.y * abs(u)) * abs(u);
      squares[part] += term.w * (u - params.sides[j].w) * (u - params.sides[j].w);
    }
  }
  var kept = 0u;
  for (var part = 0u; part < 4u; part++) { // unroll
    bounds[part] += base + rounding() * (sizes[part] + size);
    kept |= dot(vec4u(bounds[part] >= vec4f(params.cutoff)), vec4u(1u, 2u, 4u, 8u)) << (4u * part);
  }
  if kept == 0u {
    return;
  }

  var place = params.filled + atomicAdd(&report.survivors, countOneBits(kept));
  var top = vec2f(params.record, -1.0);
  for (; kept != 0u && place < params.capacity; kept &= kept - 1u) {
    let child = countTrailingZeros(kept);
    let bound = bounds[child / 4u][child % 4u];
    let own = child_corner(corner, child);
    for (var w = 0u; w < CORNER_WORDS; w++) { // unroll
      children[place * CELL_WORDS + w] = own[w];
    }
    children[place * CELL_WORDS + BOUND_AT] = bitcast<u32>(bound);
    if SIZED {
      let growth = clamp(sqrt(squares[child / 4u][child % 4u] / before), 0.5, 2.0);
      children[place * CELL_WORDS + THRESHOLD_AT] = bitcast<u32>(clamp(next.x * growth, -params.farthest, params.farthest));
      children[place * CELL_WORDS + WIDTH_AT] = bitcast<u32>(next.y);
    }
    for (var w = 0u; w < GUESS_WORDS; w++) { // unroll
      children[place * CELL_WORDS + THRESHOLD_AT + w] = bitcast<u32>(sums[guess_at(w, parent)][w % 4u]);
    }
    top = select(top, vec2f(bound - params.spread, f32(place)), bound - params.spread > top.x);
    place++;
  }
  // Positive floats order as their bits do.
  let lead = bitcast<u32>(top.x - params.record);
  if top.y >= 0.0 && atomicMax(&report.highest, lead) < lead {
    let slot = atomicAdd(&report.records, 1u) % RECORDS;
    for (var w = 0u; w < CELL_WORDS; w++) {
      report.cells[slot * CELL_WORDS + w] = children[u32(top.y) * CELL_WORDS + w];
    }
  }
}
