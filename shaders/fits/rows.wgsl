// What the kernels for fits share. src/methods/fits/bound.ts has the bound and its terms.

// An item holds a row's R entries in X and u, and its reference w, all times the root of its count, and then the count.
alias Row = array<vec4f, QUADS>;

// A guess is a threshold, and then the multiples of the columns of W that turn w into its residual.
alias Guess = array<f32, GUESS_WORDS>;

fn count_of(row: Row) -> f32 {
  return row[(R + 1u) / 4u][(R + 1u) % 4u];
}

fn centre_of(parent: u32) -> array<f32, R> {
  var centre: array<f32, R>;
  let corner = corner_of(parent);
  for (var j = 0u; j < R; j++) { // unroll
    centre[j] = position(corner[j / 2u], j) + params.sides[j].x;
  }
  return centre;
}

fn residual_of(row: Row, centre: array<f32, R>) -> f32 {
  var residual = 0.0;
  for (var j = 0u; j < R; j++) { // unroll
    residual += row[j / 4u][j % 4u] * centre[j];
  }
  return residual;
}

fn reference_of(row: Row, guess: Guess) -> f32 {
  var reference = row[R / 4u][R % 4u];
  for (var a = 1u; a < GUESS_WORDS; a++) { // unroll
    reference += row[(a - 1u) / 4u][(a - 1u) % 4u] * guess[a];
  }
  return reference;
}
