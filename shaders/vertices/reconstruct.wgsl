// Bounds the objective at each ray and its opposite, over every way to take the items above it and fill up from the
// tied ones. Only rays that may reach the cutoff go to the host.
// Its counterpart on the CPU is src/methods/vertices/reconstruct-cpu.ts.
// include subsets/batch shared/finish subsets/pass-up subsets/basis subsets/modular

// Sums over some rows: of R features, of the linear term, and, if SIZED, of the number of items. They are in fixed
// point, so that adding them is exact.
alias Sums = array<vec4i, QUADS>;

fn part(sums: Sums, index: u32) -> i32 {
  return sums[index / 4u][index % 4u];
}

fn items_in(sums: Sums) -> i32 {
  return select(0, part(sums, R + u32(SIZED)), SIZED);
}

@group(0) @binding(5) var<storage> signs: array<u32>;
// The Sums of every subset of eight rows, so one look-up serves a byte of a sign vector.
@group(0) @binding(6) var<storage> byte_sums: array<vec4i>;

struct Objective {
  // The limits on the number of items that are taken.
  least: i32,
  most: i32,
  // How many more items there are than rows, since a row stands for all duplicates of an item.
  duplicates: i32,
  // What rounding to fixed point can have changed in a sum.
  sum_error: f32,
  totals: array<vec4i, QUADS>,
  // A feature adds (curvature y + slope) y, with y = offset + its sum. These are offset, slope and curvature.
  terms: array<vec4f, R + 1u>,
}

@group(0) @binding(7) var<storage> objective: Objective;

struct Term {
  offset: f32,
  slope: f32,
  curvature: f32,
}

fn term_of(j: u32) -> Term {
  let term = objective.terms[j];
  return Term(term.x, term.y, term.z);
}

// Up to this many tied rows, every choice among them is valued.
const FEW_TIES = 8u;

fn add_byte(sums: ptr<function, Sums>, position: u32, byte: u32) {
  for (var q = 0u; q < QUADS; q++) { // unroll
    (*sums)[q] += byte_sums[(position * 256u + byte) * QUADS + q];
  }
}

fn row_sums(row: u32) -> Sums {
  var sums = Sums();
  add_byte(&sums, row / 8u, 1u << (row % 8u));
  return sums;
}

// The gradient's product with all of a row's items.
fn score(row: Sums, gradient: array<f32, R + 1u>) -> f32 {
  var sum = 0.0;
  for (var j = 0u; j <= R; j++) { // unroll
    sum += gradient[j] * (f32(part(row, j)) * FIXED_POINT);
  }
  return sum;
}

// For any threshold, no choice of `least` to `most` tied items scores more than x of the result. Each item is charged
// the threshold, those that still gain are taken, and the charge is paid back. The sizes of the charges add up to y.
fn fill_bound(slot: u32, gradient: array<f32, R + 1u>, threshold: f32, least: i32, most: i32) -> vec2f {
  var gain = threshold * f32(select(least, most, threshold > 0.0));
  var size = abs(gain);
  for (var word = 0u; 32u * word < params.rows; word++) {
    for (var bits = signs[ties_at(word) + slot]; bits != 0u; bits &= bits - 1u) {
      let row = row_sums(32u * word + countTrailingZeros(bits));
      let price = threshold * f32(items_in(row));
      gain += max(0.0, score(row, gradient) - price);
      size += abs(price);
    }
  }
  return vec2f(gain, size);
}

// Whether some choice of whole tied rows has a feasible size, and a computed value of at least `needed`.
fn some_direction_reaches(slot: u32, chosen: Sums, needed: f32) -> bool {
  var rows = array<u32, FEW_TIES>();
  var count = 0u;
  for (var word = 0u; 32u * word < params.rows; word++) {
    for (var bits = signs[ties_at(word) + slot]; bits != 0u; bits &= bits - 1u) {
      rows[count] = 32u * word + countTrailingZeros(bits);
      count++;
    }
  }
  var sums = chosen;
  var reached = false;
  // In Gray code order, so each step adds or removes one row. The last step leaves the range and is not valued.
  for (var step = 1u; step <= (1u << count); step++) {
    var value = 0.0;
    for (var j = 0u; j <= R; j++) { // unroll
      let term = term_of(j);
      let y = term.offset + f32(part(sums, j)) * FIXED_POINT;
      value += (term.curvature * y + term.slope) * y;
    }
    let fits = !SIZED || (items_in(sums) >= objective.least && items_in(sums) <= objective.most);
    reached = reached || (fits && value >= needed);
    let place = countTrailingZeros(step);
    let row = row_sums(rows[place % FEW_TIES]);
    for (var q = 0u; q < QUADS; q++) { // unroll
      sums[q] += select(row[q], -row[q], ((step >> place) & 2u) != 0u);
    }
  }
  return reached;
}

// If the tied items move a feature by δ, the value changes by gradient · δ + curvature · δ². No curvature is negative,
// and δ is at most `spread` in size. The first term is bounded in ever tighter ways, until one dismisses the ray.
fn may_reach_cutoff(slot: u32, chosen: Sums, tied: Sums, spread: Sums, tied_rows: u32) -> bool {
  let least = max(0, objective.least - items_in(chosen));
  let most = min(items_in(tied), objective.most - items_in(chosen));
  if least > most {
    return false;
  }
  var gradient: array<f32, R + 1u>;
  var value = 0.0;
  var size = 0.0;
  var sensitivity = 0.0;
  var most_gain = 0.0;
  for (var j = 0u; j <= R; j++) { // unroll
    let term = term_of(j);
    let sum = f32(part(chosen, j)) * FIXED_POINT;
    let y = term.offset + sum;
    let step = f32(part(spread, j)) * FIXED_POINT;
    // Bounds the feature's size for any choice of the tied items, before or after rounding to fixed point.
    let reach = abs(term.offset) + abs(sum) + step + objective.sum_error;
    gradient[j] = 2.0 * term.curvature * y + term.slope;
    value += (term.curvature * y + term.slope) * y + term.curvature * step * step;
    size += (term.curvature * reach + abs(term.slope)) * reach;
    most_gain += abs(gradient[j]) * step;
    sensitivity += 2.0 * term.curvature * reach + abs(term.slope);
  }
  // Three errors can hide a point that reaches the cutoff, and the cutoff is lowered by each.
  // Fixed point moves each sum by at most `sum_error`, and `sensitivity` bounds the sum of the objective's slopes.
  // In f32, each monomial of a bound has a relative error of at most `rounding`. Without a threshold, the monomials'
  // sizes add up to at most `size`. The mean score as a threshold adds at most 2 size. The fourth `size` covers the
  // rounding of the cutoff and of the subtractions from it, since no point reaches a cutoff that is above `size`.
  // FLUSHED covers coefficients and products that are subnormal.
  let rounding = f32(R + tied_rows + 16u) * ROUNDOFF;
  let cutoff = params.cutoff - sensitivity * objective.sum_error - 4.0 * rounding * size - FLUSHED;
  let needed = cutoff - value;
  if most_gain < needed {
    return false;
  }

  let mean = select(0.0, score(tied, gradient) / f32(max(1, items_in(tied))), least == most);
  let rough = fill_bound(slot, gradient, mean, least, most);
  if rough.x + rounding * rough.y < needed {
    return false;
  }
  // A convex objective is best with all of a row's duplicates or none, unless a limit on the size forces a part.
  if tied_rows <= FEW_TIES && (!SIZED || items_in(tied) == i32(tied_rows)) {
    return some_direction_reaches(slot, chosen, cutoff);
  }
  // If K more items are to be taken, the K-th best score is the best threshold, so every score is tried. With many
  // duplicates its charges can be far larger than `size`, so their rounding is allowed for separately.
  let affordable = tied_rows <= 32u && tied_rows * (tied_rows + params.rows / 32u) <= MOST_TURNS / 4u;
  for (var word = 0u; SIZED && affordable && 32u * word < params.rows; word++) {
    for (var bits = signs[ties_at(word) + slot]; bits != 0u; bits &= bits - 1u) {
      let row = row_sums(32u * word + countTrailingZeros(bits));
      let top = fill_bound(slot, gradient, score(row, gradient) / f32(items_in(row)), least, most);
      if top.x + rounding * top.y < needed {
        return false;
      }
    }
  }
  return true;
}

// False if the slot's rows are dependent, or if neither its ray nor the opposite can have a feasible number of items.
fn is_worth_summing(slot: u32) -> bool {
  var above_rows = 0u;
  var tied_rows = 0u;
  for (var word = 0u; 32u * word < params.rows; word++) {
    above_rows += countOneBits(signs[above_at(word) + slot]);
    tied_rows += countOneBits(signs[ties_at(word) + slot]);
  }
  // The rows span the space, so only an unproved ray ties with them all.
  if SMALL_MINORS && tied_rows == params.rows && !flag_of(basis_of(slot)) {
    return false;
  }
  let sides = vec2i(vec2u(above_rows, params.rows - above_rows - tied_rows));
  return any((sides <= vec2i(objective.most)) & (sides + i32(tied_rows) + objective.duplicates >= vec2i(objective.least)));
}

fn examine(slot: u32) {
  if (SIZED || SMALL_MINORS) && !is_worth_summing(slot) {
    return;
  }
  var tied_rows = 0u;
  var chosen = Sums();
  var tied = Sums();
  var spread = Sums();
  for (var word = 0u; 32u * word < params.rows; word++) {
    let above = signs[above_at(word) + slot];
    for (var byte = 0u; byte < 4u; byte++) { // unroll
      add_byte(&chosen, 4u * word + byte, (above >> (8u * byte)) & 255u);
    }
    for (var bits = signs[ties_at(word) + slot]; bits != 0u && tied_rows < MOST_TURNS; bits &= bits - 1u) {
      let row = row_sums(32u * word + countTrailingZeros(bits));
      tied_rows++;
      for (var q = 0u; q < QUADS; q++) { // unroll
        tied[q] += row[q];
        spread[q] += abs(row[q]);
      }
    }
  }
  if tied_rows >= D {
    tally(LEFT_F32, tied_rows - (D - 1u));
  }
  for (var side = 0u; side < params.two; side++) {
    // If the loop above stopped at MOST_TURNS, the sums are incomplete and prove nothing.
    if tied_rows == MOST_TURNS || may_reach_cutoff(slot, chosen, tied, spread, tied_rows) {
      pass_up(slot, 0u, 0u);
      return;
    }
    for (var q = 0u; q < QUADS; q++) { // unroll
      chosen[q] = objective.totals[q] - tied[q] - chosen[q];
    }
  }
}

fn threads() -> u32 {
  return params.slots;
}

fn run(slot: u32, chunk: u32) {
  examine(slot);
}
