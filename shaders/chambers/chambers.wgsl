// Turns each kept basis into the packed sign vectors of its chambers, by giving the tied rows their sides.
// Its counterpart on the CPU is src/arrangement/chambers/chambers-cpu.ts.
// include subsets/batch shared/finish subsets/pass-up subsets/basis subsets/invert subsets/system chambers/places

// For each input hyperplane, twice its row, plus 1 if it is reversed. Then a mask of those that have a side.
@group(0) @binding(6) var<storage> sources: array<u32>;
@group(0) @binding(7) var<storage> signs: array<u32>;
// The number of chambers; their final sign vectors, in rank order; and with BASES, their bases.
@group(0) @binding(8) var<storage, read_write> listing: array<u32>;

var<private> basis: array<u32, D>;
// Set when a sign was needed that f32 could not prove.
var<private> unsure: bool;

// The sign of a row's coefficient on basis row k. If the computed value is within its error of zero, the true one is
// within twice that. It is a ratio of minors, so if that is less than the gap, it is zero.
fn coefficient(row: u32, k: u32) -> i32 {
  var in_basis = false;
  for (var other = 0u; other < D; other++) { // unroll
    in_basis = in_basis | (basis[other] == row);
  }
  if in_basis {
    return i32(basis[k] == row);
  }
  let value = on_dual(row, k);
  if abs(value) > dual_error[k] {
    return select(-1, 1, value > 0.0);
  }
  unsure = unsure | !(2.0 * dual_error[k] < params.gap);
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

// The negative basis rows of one chamber. Bit f of `choice` decides the f-th free one.
fn orient(choice: u32) -> u32 {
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
  return negatives;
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
    let mask = sources[params.input_rows + word];
    listing[1u + COPIES * index * words + word] = positive & mask;
    if COPIES > 1u {
      listing[1u + (COPIES * index + 1u) * words + word] = ~positive & mask;
    }
  }
  for (var k = 0u; BASES && k < D; k++) {
    listing[1u + COPIES * params.chamber_capacity * words + index * D + k] = basis[k];
  }
}

// Returns false if the threads must list this slot instead.
fn list_chambers(slot: u32, place: u32, chambers: u32) -> bool {
  basis = basis_of(slot);
  solve_basis(basis);
  var turns = D * D;
  for (var word = 0u; 32u * word < params.input_rows; word++) {
    turns += 1u + D * countOneBits(signs[ties_at(word) + slot]);
  }
  if !proved || turns * chambers > MOST_TURNS {
    return false;
  }
  for (var choice = 0u; choice < chambers; choice++) {
    write_chamber(slot, orient(choice), place + choice);
  }
  return !unsure;
}

fn threads() -> u32 {
  return params.slots;
}

fn run(slot: u32, chunk: u32) {
  let total = offsets[tier_at(3u)];
  if slot == 0u {
    listing[0] = total;
  }
  let chambers = signs[KEPT_AT + slot];
  if chambers == 0u || total > params.chamber_capacity {
    return;
  }
  if chambers == UNSURE || !list_chambers(slot, place_of(slot), chambers) {
    pass_up(slot, place_of(slot), select(chambers, 0u, chambers == UNSURE));
  }
}
