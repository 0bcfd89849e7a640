// Expands each slot's rank into D − 1 rows and solves for their common ray, with a proved error.
// include subsets/batch shared/finish subsets/basis subsets/invert subsets/system

// C(n, k) is at k * rows + n, capped at 2^32 − 1.
@group(0) @binding(6) var<storage> binomials: array<u32>;
// D coordinates, then the error. An unproved ray is zero, so every row ties with it.
@group(0) @binding(7) var<storage, read_write> rays: array<f32>;

// Usually the first row outside the basis depends on every later basis row, and only those before it are free.
fn generic_free_rows(basis: array<u32, D>, inverse: Inverse) -> u32 {
  var outside = 1u;
  for (var k = 1u; k < D; k++) { // unroll
    outside += u32(basis[k] == k);
  }
  let row = normal(min(outside, D - 1u));
  var sure = inverse.proved;
  for (var k = 1u; k < D; k++) { // unroll
    sure = sure & ((k < outside) | (abs(product(row, inverse.dual[k])) > inverse.error[k]));
  }
  return select(UNSURE, outside - 1u, sure);
}

fn threads() -> u32 {
  return params.slots;
}

fn run(slot: u32, chunk: u32) {
  var basis = array<u32, D>();
  var rank = params.first_rank + slot;
  var limit = params.rows - FIRST_ROW;
  for (var step = 0u; step < D - 1u; step++) { // unroll
    let k = D - 1u - step;
    var element = params.prefix[k / 4u][k % 4u];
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
    limit = element;
    basis[k] = element + FIRST_ROW;
    bases[k * params.stride + slot] = basis[k];
  }

  let inverse = solve_basis(basis);
  for (var c = 0u; c < D; c++) { // unroll
    rays[c * params.stride + slot] = select(0.0, inverse.dual[0][c], inverse.proved);
  }
  rays[D * params.stride + slot] = select(1.0, inverse.error[0], inverse.proved);
  if FIRST_ROW == 1u {
    bases[slot] = generic_free_rows(basis, inverse);
  }
}
