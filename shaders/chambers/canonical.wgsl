// Keeps the bases that stand for chambers (docs/method.md), and counts those chambers.
// Generic slots are settled by the f32 signs alone; ties go to modular arithmetic, and what is left to the host.
// include subsets/batch shared/finish subsets/pass-up subsets/basis subsets/modular

@group(0) @binding(7) var<storage, read_write> signs: array<u32>;

// With more free rows than this, a batch's count could wrap.
const MOST_FREE = 10u;

// Tied rows other than the basis's own. An unproved ray shows as a tie on row 0.
fn extra_ties(basis: array<u32, D>, slot: u32, word: u32) -> u32 {
  var bits = signs[ties_at(word) + slot] & bits_below(basis[D - 2u], word);
  for (var k = 1u; k < D; k++) { // unroll
    bits &= ~select(0u, 1u << (basis[k] % 32u), basis[k] / 32u == word);
  }
  return bits;
}

// 1 if the basis is independent, and no row lies in the span of basis rows that all come after it; else 0, or UNSURE.
fn verdict_on(basis: array<u32, D>, slot: u32) -> u32 {
  let words = (basis[D - 2u] + 31u) / 32u;
  var tied = 0u;
  for (var word = 0u; word < words; word++) {
    tied += countOneBits(signs[ties_at(word) + slot] & bits_below(basis[D - 2u], word));
  }
  // The basis's own rows are always tied.
  const OWN = max(D, 3u) - 3u;
  if tied == OWN {
    return 1u;
  }
  tally(LEFT_F32, tied - OWN);
  let flag = flag_of(basis);
  var canonical = flag.independent;
  if canonical && tied > MOST_TURNS {
    return UNSURE;
  }
  for (var word = 0u; canonical && word < words; word++) {
    for (var bits = extra_ties(basis, slot, word); canonical && bits != 0u; bits &= bits - 1u) {
      let row = 32u * word + countTrailingZeros(bits);
      let entries = residue_row(row);
      canonical = false;
      for (var k = 0u; k < D - 1u; k++) { // unroll
        canonical = canonical | ((basis[k] <= row) & (residue_product(entries, flag.vectors[k]) != 0u));
      }
    }
  }
  return select(select(UNSURE, 0u, SMALL_MINORS), 1u, canonical);
}

// Basis row k is free if no earlier row depends on it. The first D rows span the space, so only they can be.
fn free_rows(basis: array<u32, D>) -> u32 {
  var free = 0u;
  for (var k = 1u; k < D && basis[k] < D; k++) {
    var isolated = true;
    if basis[k] > k {
      var others = basis;
      others[k] = 0u;
      let dual = flag_of(others).vectors[0];
      for (var row = 1u; row < basis[k]; row++) {
        isolated = isolated && residue_product(residue_row(row), dual) == 0u;
      }
      if isolated && !SMALL_MINORS {
        return UNSURE;
      }
    }
    free += u32(isolated);
  }
  return free;
}

fn threads() -> u32 {
  return params.slots;
}

fn run(slot: u32, chunk: u32) {
  let basis = basis_of(slot);
  let verdict = verdict_on(basis, slot);
  if LISTING {
    signs[KEPT_AT + slot] = verdict;
  }
  if verdict == UNSURE {
    pass_up(slot);
  } else if verdict == 1u && !LISTING {
    var free = bases[slot];
    if free == UNSURE {
      free = free_rows(basis);
    }
    if free > MOST_FREE {
      pass_up(slot);
    } else {
      tally(BY_FREE_ROWS + free, 1u);
    }
  }
}
