// Turns each kept basis into the packed sign vectors of its chambers, by giving the tied rows their sides.
// The twin of src/arrangement/chambers-cpu.ts.
// include subsets/batch shared/finish subsets/pass-up subsets/basis subsets/invert subsets/system

// For each input hyperplane, twice its row, plus 1 if it is reversed.
@group(0) @binding(6) var<storage> sources: array<u32>;
@group(0) @binding(7) var<storage> signs: array<u32>;
// For each slot, 0 or (first chamber + 1) * 8 + free rows; then the chambers.
@group(0) @binding(8) var<storage, read_write> listing: array<u32>;

// A basis with more free rows is left to the host.
const MOST_FREE = 4u;

var<private> basis: array<u32, D>;
var<private> inverse: Inverse;
// Set when a sign was needed that f32 could not prove.
var<private> unsure: bool;

// The sign of a row's coefficient on basis row k. It is a ratio of minors, so one inside the gap is zero.
fn coefficient(row: u32, k: u32) -> i32 {
  var in_basis = false;
  for (var other = 0u; other < D; other++) { // unroll
    in_basis = in_basis | (basis[other] == row);
  }
  if in_basis {
    return i32(basis[k] == row);
  }
  let value = product(normal(row), inverse.dual[k]);
  if abs(value) > inverse.error[k] {
    return select(-1, 1, value > 0.0);
  }
  unsure = unsure | !(2.0 * inverse.error[k] < params.gap);
  return 0;
}

// Whether a row is negative in the chamber where the basis rows in `negatives` are.
fn is_negative(row: u32, negatives: u32) -> bool {
  for (var k = 0u; k < D; k++) {
    let sign = coefficient(row, k);
    if sign != 0 {
      return (sign < 0) != (((negatives >> k) & 1u) == 1u);
    }
  }
  return false;
}

// The negative basis rows of one chamber, and how many rows are free. Bit f of `choice` decides the f-th free one.
fn orient(choice: u32) -> vec2u {
  var negatives = 0u;
  var free = 0u;
  for (var k = 1u; k < D; k++) {
    var sign = 0;
    var row = 0u;
    while sign == 0 && row + 1u < min(basis[k], D) {
      row++;
      sign = coefficient(row, k);
    }
    if sign == 0 {
      negatives |= ((choice >> free) & 1u) << k;
      free++;
    } else {
      negatives |= u32(is_negative(row, negatives) != (sign < 0)) << k;
    }
  }
  return vec2u(negatives, free);
}

fn write_chamber(slot: u32, negatives: u32, index: u32) {
  let words = (params.input_rows + 31u) / 32u;
  for (var word = 0u; word < words; word++) {
    var positive = signs[above_at(word) + slot];
    for (var bits = signs[ties_at(word) + slot]; bits != 0u; bits &= bits - 1u) {
      let bit = countTrailingZeros(bits);
      let source = sources[32u * word + bit];
      positive |= u32(is_negative(source / 2u, negatives) == (source % 2u == 1u)) << bit;
    }
    listing[params.slots + index * words + word] = positive;
  }
}

fn list_chambers(slot: u32) -> bool {
  basis = basis_of(slot);
  inverse = solve_basis(basis);
  if !inverse.proved {
    return false;
  }
  var turns = 0u;
  for (var word = 0u; 32u * word < params.input_rows; word++) {
    turns += 1u + D * countOneBits(signs[ties_at(word) + slot]);
  }
  var first = 0u;
  var free = 0u;
  for (var choice = 0u; choice < (1u << free); choice++) {
    let oriented = orient(choice);
    if choice == 0u {
      free = oriented.y;
      if unsure || free > MOST_FREE || (turns << free) > MOST_TURNS {
        return false;
      }
      first = atomicAdd(&tallies[2], 1u << free);
      if first + (1u << free) > params.chamber_capacity {
        return false;
      }
    }
    write_chamber(slot, oriented.x, first + choice);
  }
  listing[slot] = select((first + 1u) * 8u + free, 0u, unsure);
  return !unsure;
}

fn threads() -> u32 {
  return params.slots;
}

fn run(slot: u32, chunk: u32) {
  if signs[KEPT_AT + slot] == 1u && !list_chambers(slot) {
    pass_up(slot);
  }
}
