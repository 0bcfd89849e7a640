// Finds the side of every row at every ray, as two packed vectors: surely above, and tied as far as f32 can tell.
// An invocation takes eight rays, so one load of four rows, the same across the workgroup, serves 32 tests.
// include subsets/batch shared/finish

// Entry g * D + c is coordinate c of rows 4 g to 4 g + 3.
@group(0) @binding(4) var<storage> row_quads: array<vec4f>;
@group(0) @binding(5) var<storage> rays: array<vec4f>;
@group(0) @binding(6) var<storage> bases: array<vec4u>;
@group(0) @binding(7) var<storage, read_write> signs: array<vec4u>;

fn threads() -> u32 {
  return params.stride / 8u;
}

fn run(thread: u32, chunk: u32) {
  let stride = params.stride / 4u;
  var ray: array<array<vec4f, D>, 2>;
  var error: array<vec4f, 2>;
  var limits = vec4u();
  for (var half = 0u; half < 2u; half++) { // unroll
    for (var c = 0u; c < D; c++) { // unroll
      ray[half][c] = rays[c * stride + 2u * thread + half];
    }
    error[half] = rays[D * stride + 2u * thread + half];
    // canonical.wgsl looks no further than a basis's second largest row.
    if EARLIER_ROWS_ONLY && D > 2u {
      limits = max(limits, bases[(D - 2u) * stride + 2u * thread + half]);
    }
  }
  var rows = select(params.rows, params.input_rows, INPUT_ROWS);
  if EARLIER_ROWS_ONLY {
    rows = min(rows, max(max(limits.x, limits.y), max(limits.z, limits.w)));
  }

  let end = min(rows, (chunk + 1u) * ROWS_PER_CHUNK);
  for (var start = chunk * ROWS_PER_CHUNK; start < end; start += 32u) {
    let count = min(32u, end - start);
    var positive = array<vec4u, 2>();
    var negative = array<vec4u, 2>();
    for (var first = 0u; first < count; first += 4u) {
      var quad: array<vec4f, D>;
      for (var c = 0u; c < D; c++) { // unroll
        quad[c] = row_quads[(start + first) / 4u * D + c];
      }
      let lowest_bit = 1u << first;
      for (var i = 0u; i < 4u; i++) { // unroll
        for (var half = 0u; half < 2u; half++) { // unroll
          var value = quad[0][i] * ray[half][0];
          for (var c = 1u; c < D; c++) { // unroll
            value += quad[c][i] * ray[half][c];
          }
          positive[half] |= select(vec4u(), vec4u(lowest_bit << i), value > error[half]);
          negative[half] |= select(vec4u(), vec4u(lowest_bit << i), value < -error[half]);
        }
      }
    }
    let present = vec4u(0xffffffffu >> (32u - count));
    for (var half = 0u; half < 2u; half++) { // unroll
      if !EARLIER_ROWS_ONLY {
        signs[above_at(start / 32u) / 4u + 2u * thread + half] = positive[half] & present;
      }
      signs[ties_at(start / 32u) / 4u + 2u * thread + half] = ~(positive[half] | negative[half]) & present;
    }
  }
}
