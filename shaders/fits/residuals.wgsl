// One chunk's part of the slacks of the 16 children of each of BOXES cells, without their spread. The twin of `writeSlacks`
// in src/methods/fits/sweep.as.ts, in the form
//
//     slack = spread + t² squares − need τ + Σ cap − Σ min(r², cap),   where a row's cap is count · τ + factor e².
//
// A child's residual r is its parent's plus four steps that all cells share. The first chunk adds the terms outside the sum.
// include boxes/stage boxes/items fits/rows shared/finish

// One operation errs by at most this share of its result, in any rounding mode.
const ROUNDING = 0x1p-23f;

// What rounding can take from a slack. A column's sum of squares is at most MOST_SQUARES, and `size` is the sum of the
// sizes of the multiples in e.
fn allowance(threshold: f32, size: f32) -> f32 {
  // A residual passes through R + 6 roundings, and no coordinate is above 1. The two spare ones cover this function's own.
  let error = f32(R + 8u) * ROUNDING;
  // This bounds the length of the vector of all residuals' errors, even if the smallest entries were flushed to 0.
  let blur = error * f32(R) * sqrt(MOST_SQUARES);
  let references = params.level.z * MOST_SQUARES * size * size;
  // A wanted subset has Σ r² ≤ most. So its rounded residuals have a length of at most √most + blur, by the triangle
  // inequality. In the same way its Σ e² is off by less than 3 `error`s of its largest value.
  let most = params.base + params.level.y + references;
  let inputs = (2.0 * sqrt(most) + blur) * blur + 3.0 * error * references;
  // A term is rounded under 16 times, and then once for each later term of its chunk and for each chunk. The caps,
  // the capped squares and the terms outside the sums each add up to no more than units · τ + most.
  let additions = f32(CHUNK + 16u + params.chunks) * ROUNDING * 3.0 * (params.level.w * threshold + most);
  return inputs + additions;
}

fn both_signs(first: f32, second: f32) -> vec4f {
  return vec4f(-first - second, first - second, second - first, first + second);
}

// What the four halvings add to a row's residual. A software adapter, which has many boxes, pays far more for a load than
// for picking the entries out of the row. The other terms of that sum are 0, so both ways give the same floats.
fn moves_of(i: u32, row: Row, sides: vec4u, steps: vec4f) -> vec4f {
  if BOXES < 8u {
    return steps * entries_at(i, sides);
  }
  var moves = vec4f();
  for (var j = 0u; j < R; j++) { // unroll
    moves += select(vec4f(), steps, sides == vec4u(j)) * row[j / 4u][j % 4u];
  }
  return moves;
}

fn run(thread: u32, chunk: u32) {
  let sides = params.split_sides;
  let steps = params.steps;
  let last_steps = select(vec4f(), steps, sides == vec4u(R - 1u));
  var centres: array<array<f32, R>, BOXES>;
  var guesses: array<Guess, BOXES>;
  var factors: array<f32, BOXES>;
  for (var b = 0u; b < BOXES; b++) { // unroll
    let parent = min(thread + b * threads(), params.count - 1u);
    centres[b] = centre_of(parent);
    for (var w = 0u; w < GUESS_WORDS; w++) { // unroll
      guesses[b][w] = bitcast<f32>(sums[guess_at(w, parent)][w % 4u]);
    }
    let farthest = abs(centres[b][R - 1u]) + dot(last_steps, vec4f(1.0));
    factors[b] = params.level.z * farthest * farthest;
  }

  var totals = array<array<vec4f, 4>, BOXES>();
  var caps = array<f32, BOXES>();
  let end = min(params.items, (chunk + 1u) * CHUNK);
  for (var i = chunk * CHUNK; i < end; i++) {
    let row = item_at(i);
    let moves = moves_of(i, row, sides, steps);
    let first = both_signs(moves.x, moves.y);
    let second = both_signs(moves.z, moves.w);
    for (var b = 0u; b < BOXES; b++) { // unroll
      var cap = count_of(row) * guesses[b][0];
      if GUESS_WORDS > 1u {
        let reference = reference_of(row, guesses[b]);
        cap += factors[b] * reference * reference;
      }
      caps[b] += cap;
      let residuals = residual_of(row, centres[b]) + first;
      for (var part = 0u; part < 4u; part++) { // unroll
        let r = residuals + second[part];
        // Floats that are not negative order as their bits do, and the least of two integers is one instruction.
        totals[b][part] += bitcast<vec4f>(min(bitcast<vec4u>(r * r), vec4u(bitcast<u32>(cap))));
      }
    }
  }

  for (var b = 0u; b < BOXES; b++) { // unroll
    let parent = thread + b * threads();
    if parent < params.count {
      var size = 1.0;
      for (var a = 1u; a < GUESS_WORDS; a++) { // unroll
        size += abs(guesses[b][a]);
      }
      let outside = allowance(guesses[b][0], size) - params.level.x * guesses[b][0];
      for (var part = 0u; part < 4u; part++) { // unroll
        let t = centres[b][R - 1u] + both_signs(last_steps.x, last_steps.y) + both_signs(last_steps.z, last_steps.w)[part];
        let own = select(vec4f(), outside + params.level.y * t * t, chunk == 0u);
        sums[sums_at(chunk, part, parent)] = bitcast<vec4i>(caps[b] - totals[b][part] + own);
      }
    }
  }
}
