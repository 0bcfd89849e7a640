// Improves each parent's guess at its own centre, on a sample of the rows. src/methods/fits/sweep.as.ts does the same. Any
// guess gives a true bound, as long as it is finite and its threshold is not negative.
// include boxes/stage boxes/items fits/rows shared/finish

// The rows under these multiples of the threshold are counted.
const LOWER = vec4f(0.03125, 0.1875, 0.5, 0.8);
const UPPER = vec4f(1.25, 2.0, 6.0, 32.0);
const PACE = 0.5;

// How far a multiple rises from `low` to `high` before the count under it reaches the one wanted.
fn rise(wanted: f32, low: vec4f, high: vec4f, under_low: vec4f, under_high: vec4f) -> f32 {
  return dot(high - low, saturate((wanted - under_low) / max(under_high - under_low, vec4f(0.5))));
}

fn run(parent: u32, chunk: u32) {
  let centre = centre_of(parent);
  var guess: Guess;
  for (var w = 0u; w < GUESS_WORDS; w++) { // unroll
    guess[w] = field_of(parent, THRESHOLD_AT + w);
  }
  // A row's square is 1 / units on average.
  let threshold = select(1.0 / params.level.w, guess[0], guess[0] > 0.0);
  let factor = params.level.z * centre[R - 1u] * centre[R - 1u];

  var lower = vec4f();
  var upper = vec4f();
  var sampled = 0.0;
  var gradient = Guess();
  for (var i = 0u; i < min(params.items, SAMPLE); i++) {
    let row = item_at(i);
    let count = count_of(row);
    let residual = residual_of(row, centre);
    var score = residual * residual;
    if GUESS_WORDS > 1u {
      let reference = reference_of(row, guess);
      score -= factor * reference * reference;
      let pull = select(0.0, count * reference, score < threshold);
      for (var a = 1u; a < GUESS_WORDS; a++) { // unroll
        gradient[a] += pull * row[(a - 1u) / 4u][(a - 1u) % 4u];
      }
    }
    lower += select(vec4f(), vec4f(count), vec4f(score) < threshold * LOWER);
    upper += select(vec4f(), vec4f(count), vec4f(score) < threshold * UPPER);
    sampled += count;
  }

  let share = sampled / params.level.w;
  let wanted = share * params.level.x;
  let multiple = LOWER.x
    + rise(wanted, LOWER, vec4f(LOWER.yzw, UPPER.x), lower, vec4f(lower.yzw, upper.x))
    + rise(wanted, UPPER, UPPER.yzww, upper, upper.yzww);
  guess[0] = clamp(threshold * multiple, 0x1p-60f, 2.0);
  for (var a = 1u; a < GUESS_WORDS; a++) { // unroll
    guess[a] = clamp(guess[a] - PACE * gradient[a] / share, -4.0, 4.0);
  }
  for (var w = 0u; w < GUESS_WORDS; w++) { // unroll
    sums[guess_at(w, parent)][w % 4u] = bitcast<i32>(guess[w]);
  }
}
