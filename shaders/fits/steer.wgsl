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

// The units under the lower and the upper multiples of a threshold, and the products of the reference's residual with W
// over those under the threshold itself.
struct Tally {
  lower: vec4f,
  upper: vec4f,
  gradient: Guess,
}

fn improved(old: Guess, seen: Tally, sampled: f32) -> Guess {
  let share = sampled / params.level.w;
  let wanted = share * params.level.x;
  let multiple = LOWER.x
    + rise(wanted, LOWER, vec4f(LOWER.yzw, UPPER.x), seen.lower, vec4f(seen.lower.yzw, seen.upper.x))
    + rise(wanted, UPPER, UPPER.yzww, seen.upper, seen.upper.yzww);
  var guess: Guess;
  guess[0] = clamp(old[0] * multiple, 0x1p-60f, 2.0);
  for (var a = 1u; a < GUESS_WORDS; a++) { // unroll
    guess[a] = clamp(old[a] - PACE * seen.gradient[a] / share, -4.0, 4.0);
  }
  return guess;
}

fn run(thread: u32, chunk: u32) {
  var centres: array<array<f32, R>, BOXES>;
  var guesses: array<Guess, BOXES>;
  for (var b = 0u; b < BOXES; b++) { // unroll
    let parent = min(thread + b * threads(), params.count - 1u);
    centres[b] = centre_of(parent);
    for (var w = 0u; w < GUESS_WORDS; w++) { // unroll
      guesses[b][w] = field_of(parent, THRESHOLD_AT + w);
    }
    // A root has no threshold yet. A row's square is 1 / units on average.
    guesses[b][0] = select(1.0 / params.level.w, guesses[b][0], guesses[b][0] > 0.0);
  }

  var seen = array<Tally, BOXES>();
  var sampled = 0.0;
  for (var i = 0u; i < params.sample; i++) {
    let row = item_at(i);
    let count = count_of(row);
    sampled += count;
    for (var b = 0u; b < BOXES; b++) { // unroll
      let threshold = count * guesses[b][0];
      let residual = residual_of(row, centres[b]);
      var score = residual * residual;
      if GUESS_WORDS > 1u {
        let reference = reference_of(row, guesses[b]);
        score -= params.level.z * centres[b][R - 1u] * centres[b][R - 1u] * reference * reference;
        let pull = select(0.0, reference, score < threshold);
        for (var a = 1u; a < GUESS_WORDS; a++) { // unroll
          seen[b].gradient[a] += pull * row[(a - 1u) / 4u][(a - 1u) % 4u];
        }
      }
      let multiple = vec4f(score / threshold);
      seen[b].lower += select(vec4f(), vec4f(count), multiple < LOWER);
      seen[b].upper += select(vec4f(), vec4f(count), multiple < UPPER);
    }
  }

  for (var b = 0u; b < BOXES; b++) { // unroll
    let parent = thread + b * threads();
    if parent < params.count {
      let guess = improved(guesses[b], seen[b], sampled);
      for (var w = 0u; w < GUESS_WORDS; w++) { // unroll
        sums[guess_at(w, parent)][w % 4u] = bitcast<i32>(guess[w]);
      }
    }
  }
}
