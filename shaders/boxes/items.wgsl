// What the kernels that bound cells share: how they read the items, and how they deal cells out to invocations.

// Each item is QUADS vectors: a number for each of the R sides, and then whatever else its kernel needs.
@group(0) @binding(3) var<storage> items: array<vec4f>;
// This is the same buffer, for reading single numbers.
@group(0) @binding(4) var<storage> entries: array<f32>;
@group(0) @binding(5) var<storage, read_write> sums: array<vec4i>;

// An invocation takes BOXES parents, this far apart, so that it uses each item that it loads several times.
fn threads() -> u32 {
  return (params.count + BOXES - 1u) / BOXES;
}

fn item_at(i: u32) -> array<vec4f, QUADS> {
  var item: array<vec4f, QUADS>;
  for (var q = 0u; q < QUADS; q++) { // unroll
    item[q] = items[i * QUADS + q];
  }
  return item;
}

// An item's numbers for the four sides that are halved.
fn entries_at(i: u32, sides: vec4u) -> vec4f {
  let at = 4u * QUADS * i + sides;
  return vec4f(entries[at.x], entries[at.y], entries[at.z], entries[at.w]);
}
