// The side of every row at every ray, as two packed vectors: surely above, and tied as far as f32 can tell.
// An invocation takes four rays, so one load of a row, the same across the workgroup, serves four tests.
// include shared/batch shared/finish

// Padded with zero rows to a multiple of four.
@group(0) @binding(4) var<storage> normals: array<f32>;
@group(0) @binding(5) var<storage> rays: array<vec4f>;
@group(0) @binding(6) var<storage> bases: array<vec4u>;
@group(0) @binding(7) var<storage, read_write> signs: array<vec4u>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let quad = id.x;
  if 4u * quad >= params.slots {
    return;
  }
  let stride = params.stride / 4u;
  var ray: array<vec4f, D>;
  for (var c = 0u; c < D; c++) { // unroll
    ray[c] = rays[c * stride + quad];
  }
  let error = rays[D * stride + quad];

  var rows = select(params.rows, params.input_rows, INPUT_ROWS);
  if EARLIER_ROWS_ONLY {
    // canonical.wgsl looks no further than a basis's second largest row.
    let limits = bases[(D - 2u) * stride + quad];
    rows = min(rows, max(max(limits.x, limits.y), max(limits.z, limits.w)));
  }
  let end = min(rows, (id.y + 1u) * ROWS_PER_CHUNK);
  for (var start = id.y * ROWS_PER_CHUNK; start < end; start += 32u) {
    let count = min(32u, end - start);
    var positive = vec4u();
    var negative = vec4u();
    for (var first = 0u; first < count; first += 4u) {
      for (var i = 0u; i < 4u; i++) { // unroll
        var value = vec4f();
        for (var c = 0u; c < D; c++) { // unroll
          value += normals[(start + first + i) * D + c] * ray[c];
        }
        let bit = vec4u(1u << (first + i));
        positive |= select(vec4u(), bit, value > error);
        negative |= select(vec4u(), bit, value < -error);
      }
    }
    let present = vec4u(0xffffffffu >> (32u - count));
    signs[above_at(start / 32u) / 4u + quad] = positive & present;
    signs[ties_at(start / 32u) / 4u + quad] = ~(positive | negative) & present;
  }
  finish(quad);
}
