// Σ max(0, score) over one chunk of the items, at the centres of the 16 children of each of BOXES cells.
// A child's score is its parent's plus four steps that all cells share, so a child costs two integer operations an item.
// The twin of src/methods/scores/scores-cpu.as.ts. src/methods/scores/scores-gpu.ts derives the allowance for rounding.
// include boxes/stage boxes/items shared/finish

// An item holds what each side adds to its score, its score in the middle of the cube, and how many of it there are.

fn run(thread: u32, chunk: u32) {
  var centres: array<array<f32, R>, BOXES>;
  var thresholds: array<vec2f, BOXES>;
  for (var b = 0u; b < BOXES; b++) { // unroll
    let parent = min(thread + b * threads(), params.count - 1u);
    let corner = corner_of(parent);
    for (var j = 0u; j < R; j++) { // unroll
      centres[b][j] = position(corner[j / 2u], j) + params.sides[j].x;
    }
    if SIZED {
      thresholds[b] = vec2f(field_of(parent, THRESHOLD_AT), field_of(parent, WIDTH_AT));
    }
  }

  var totals = array<array<vec4i, SUMS>, BOXES>();
  var owed = vec4i();
  let sides = params.split_sides;
  let steps = params.steps;
  let end = min(params.items, (chunk + 1u) * CHUNK);
  for (var i = chunk * CHUNK; i < end; i++) {
    let item = item_at(i);
    let moves = vec4i(round(steps * entries_at(i, sides)));
    let first = both_ways(moves.x, moves.y);
    // max(0, s + t) = max(s, −t) + t, and the sum of the t is added once at the end. Integers wrap, so no bit is lost.
    let second = both_ways(moves.z, moves.w);
    owed += second;
    for (var b = 0u; b < BOXES; b++) { // unroll
      var score = item[R / 4u][R % 4u];
      for (var j = 0u; j < R; j++) { // unroll
        score += item[j / 4u][j % 4u] * centres[b][j];
      }
      if SIZED {
        let charges = thresholds[b] * item[(R + 1u) / 4u][(R + 1u) % 4u];
        score -= charges.x;
        totals[b][SUMS - 1u] += vec4i(vec3i(max(vec3f(), score + vec3f(charges.y, 0.0, -charges.y))), 0);
      }
      let scores = i32(score) + first;
      for (var part = 0u; part < 4u; part++) { // unroll
        totals[b][part] += max(scores, vec4i(second[3u - part]));
      }
    }
  }

  for (var b = 0u; b < BOXES; b++) { // unroll
    let parent = thread + b * threads();
    if parent < params.count {
      for (var part = 0u; part < SUMS; part++) { // unroll
        sums[sums_at(chunk, part, parent)] = totals[b][part] + select(0, owed[part % 4u], part < 4u);
      }
    }
  }
}
