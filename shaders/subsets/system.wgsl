@group(0) @binding(5) var<storage> normals: array<f32>;

fn normal(row: u32) -> Vector {
  var entries: Vector;
  for (var c = 0u; c < D; c++) { // unroll
    entries[c] = normals[row * D + c];
  }
  return entries;
}

fn solve_basis(basis: array<u32, D>) -> Inverse {
  var rows: array<Vector, D>;
  for (var k = 0u; k < D; k++) { // unroll
    rows[k] = normal(basis[k]);
  }
  return invert(rows, FIRST_ROW == 0u);
}
