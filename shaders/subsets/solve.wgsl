// Expands each slot's rank into D − 1 rows and solves for their common ray, with a proved error.
// include subsets/batch shared/finish subsets/basis subsets/invert subsets/system

// C(n, k) is at k * rows + n, capped at 2^32 − 1.
@group(0) @binding(6) var<storage> binomials: array<u32>;
// The table of `Runs` in src/arrangement/prefixes.ts.
@group(0) @binding(2) var<storage> runs: array<u32>;
const RUN_WORDS = D + 2u;
// D coordinates, then the error. An unproved ray is zero, so every row ties with it.
@group(0) @binding(7) var<storage, read_write> rays: array<f32>;

// The number of free rows in the usual case, where the first row outside the basis depends on every later basis row, so
// that only the basis rows before it are free. UNSURE if f32 cannot prove that this is the case.
fn generic_free_rows(basis: array<u32, D>) -> u32 {
  var outside = 1u;
  for (var k = 1u; k < D; k++) { // unroll
    outside += u32(basis[k] == k);
  }
  let row = min(outside, D - 1u);
  var sure = proved;
  for (var k = 1u; k < D; k++) { // unroll
    sure = sure & ((k < outside) | (abs(on_dual(row, k)) > dual_error[k]));
  }
  return select(UNSURE, outside - 1u, sure);
}

fn threads() -> u32 {
  return params.slots;
}

fn run(slot: u32, chunk: u32) {
  var basis = array<u32, D>();
  // Bisection finds the slot's run, and then each element that the host left open.
  var own = 0u;
  for (var after = params.runs; after - own > 1u;) {
    let middle = (own + after) / 2u;
    let begun = runs[middle * RUN_WORDS] <= slot;
    own = select(own, middle, begun);
    after = select(middle, after, begun);
  }
  let at = own * RUN_WORDS;
  var rank = runs[at + 1u] + slot - runs[at];
  var limit = params.rows - FIRST_ROW;
  for (var step = 0u; step < D - 1u; step++) { // unroll
    let k = D - 1u - step;
    var element = runs[at + 2u + k];
    if k == 1u {
      element = rank;
    } else if k <= params.expanded {
      element = k - 1u;
      var below = 0u;
      while limit - element > 1u {
        let middle = (element + limit) / 2u;
        let subsets = binomials[k * params.rows + middle];
        let fits = subsets <= rank;
        below = select(below, subsets, fits);
        element = select(element, middle, fits);
        limit = select(middle, limit, fits);
      }
      rank -= below;
    }
    // With a list, this is a place in it. A place is never above its element, so the prefix's last element bounds it too.
    limit = element;
    // Only small integers get lists, and other input is spared the loads.
    if HAS_LISTS {
      let list_at = runs[at + 2u];
      if k <= params.expanded && list_at > 0u {
        element = runs[list_at + element];
      }
    }
    basis[k] = element + FIRST_ROW;
    bases[k * params.stride + slot] = basis[k];
  }

  solve_basis(basis);
  for (var c = 0u; c < D; c++) { // unroll
    rays[c * params.stride + slot] = select(0.0, dual[0][c], proved);
  }
  // An unproved ray is zero with an error of 1, so that every row ties with it.
  rays[D * params.stride + slot] = select(1.0, dual_error[0], proved);
  if FIRST_ROW == 1u {
    bases[slot] = generic_free_rows(basis);
  }
}
