// Loads a basis's rows for invert.wgsl, and takes the products of other rows with the inverse.
@group(0) @binding(5) var<storage> normals: array<f32>;

// A row's computed coefficient on basis row k.
fn on_dual(row: u32, k: u32) -> f32 {
  var sum = 0.0;
  for (var c = 0u; c < D; c++) { // unroll
    sum += normals[row * D + c] * dual[k][c];
  }
  return sum;
}

// An invocation may call this only once, since `invert` needs `dual` to start as zeros.
fn solve_basis(basis: array<u32, D>) {
  for (var k = 0u; k < D; k++) { // unroll
    for (var c = 0u; c < D; c++) { // unroll
      rows[k][c] = normals[basis[k] * D + c];
    }
  }
  invert(FIRST_ROW == 0u);
}
