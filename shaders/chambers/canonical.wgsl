// Keeps the bases that stand for chambers (docs/method.md), and counts them by their free rows.
// Generic slots are settled by the f32 signs alone; ties go to modular arithmetic, and what is left to the threads.
// include subsets/batch shared/finish subsets/pass-up subsets/basis subsets/modular subsets/primes

// A listing writes each slot's number of chambers to both of these. An undecided slot has UNSURE in `signs` and 0 in
// `offsets`.
@group(0) @binding(7) var<storage, read_write> signs: array<u32>;
@group(0) @binding(9) var<storage, read_write> offsets: array<u32>;

// Rows that arithmetic modulo 2^32 takes for dependent.
struct Suspects {
  found: bool,
  rows: array<u32, D>,
}

// One word of the tied rows that come before the basis's second largest, without the basis's rows 1 and up. Row 0 stays
// in, since it ties with an unproved ray.
fn extra_ties(basis: array<u32, D>, slot: u32, word: u32) -> u32 {
  var bits = signs[ties_at(word) + slot] & bits_below(basis[D - 2u], word);
  for (var k = 1u; k < D; k++) { // unroll
    bits &= ~select(0u, 1u << (basis[k] % 32u), basis[k] / 32u == word);
  }
  return bits;
}

// How many rows before the basis's second largest tie with its ray, apart from its own.
fn tie_count(basis: array<u32, D>, slot: u32) -> u32 {
  var tied = 0u;
  for (var word = 0u; 32u * word < basis[D - 2u]; word++) {
    tied += countOneBits(signs[ties_at(word) + slot] & bits_below(basis[D - 2u], word));
  }
  return tied - (max(D, 3u) - 3u);
}

// Looks for a reason, modulo 2^32, why the basis stands for no chamber. The suspects are the basis itself if it is
// dependent, or else a row that lies in the span of basis rows that all come after it, together with those rows.
fn broken_circuit(basis: array<u32, D>, slot: u32) -> Suspects {
  var canonical = flag_of(basis);
  var row = NO_ROW;
  for (var word = 0u; canonical && 32u * word < basis[D - 2u]; word++) {
    for (var bits = extra_ties(basis, slot, word); canonical && bits != 0u; bits &= bits - 1u) {
      row = 32u * word + countTrailingZeros(bits);
      canonical = false;
      for (var k = 0u; k < D - 1u; k++) { // unroll
        canonical = canonical | ((basis[k] <= row) & (on_vector(row, k) != 0u));
      }
    }
  }
  var rows = basis;
  rows[0] = row;
  for (var k = 1u; k < D; k++) { // unroll
    rows[k] = select(NO_ROW, basis[k], row == NO_ROW || basis[k] > row);
  }
  return Suspects(!canonical, rows);
}

// Basis row k is free if no earlier row depends on it. The first D rows span the space, so only they can be.
fn free_rows(basis: array<u32, D>) -> u32 {
  var free = 0u;
  var turns = 0u;
  for (var k = 1u; k < D && basis[k] < D; k++) {
    var isolated = true;
    if basis[k] > k {
      turns += 2u * D * D * D;
      if turns > 4u * MOST_TURNS {
        return UNSURE;
      }
      // Vector 0 of the other basis rows vanishes on just the rows that do not depend on basis row k.
      var others = basis;
      others[k] = 0u;
      flag_of(others);
      for (var row = 1u; row < basis[k]; row++) {
        isolated = isolated && on_vector(row, 0u) == 0u;
      }
      if isolated && !SMALL_MINORS {
        return UNSURE;
      }
    }
    free += u32(isolated);
  }
  return free;
}

const DROPPED = UNSURE - 1u;

// The basis's number of free rows, or DROPPED if it stands for no chamber, or UNSURE.
fn verdict_on(slot: u32) -> u32 {
  let basis = basis_of(slot);
  let tied = tie_count(basis, slot);
  if tied > 0u {
    tally(LEFT_F32, tied);
    // Each tie costs one turn of a loop, or D² where the loops are not unrolled.
    if tied > MOST_TURNS / select(1u, D * D, D > MOST_UNROLLED) {
      return UNSURE;
    }
    let suspects = broken_circuit(basis, slot);
    if suspects.found {
      return select(UNSURE, DROPPED, SMALL_MINORS || (PRIMES > 0u && is_dependent(suspects.rows)));
    }
  }
  var free = bases[slot];
  if free == UNSURE {
    free = free_rows(basis);
  }
  return select(free, UNSURE, free > MOST_FREE);
}

fn threads() -> u32 {
  return params.slots;
}

fn run(slot: u32, chunk: u32) {
  let free = verdict_on(slot);
  if LISTING {
    let chambers = select(0u, 1u << free, free < DROPPED);
    offsets[slot] = chambers;
    signs[KEPT_AT + slot] = select(chambers, UNSURE, free == UNSURE);
  } else if free == UNSURE {
    pass_up(slot, 0u, 0u);
  } else if free != DROPPED {
    tally(BY_FREE_ROWS + free, 1u);
  }
}
