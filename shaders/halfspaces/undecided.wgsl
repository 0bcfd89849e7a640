// The weight of the rows that may be positive somewhere in a cell, over one chunk of the rows, for the 16 children of each
// of BOXES cells. The twin of src/methods/halfspaces/undecided-cpu.ts.
// include boxes/stage boxes/items shared/finish

// An item is a row: its R coordinates, of which the largest has a size from 1/4 to 1, and then its weight, a whole number.

// A row's highest value in a child is a sum of 2 R + 4 products, whose sizes add up to under 3 times its coordinates'.
// Each passes through fewer than 2 R + 8 roundings, its conversion to f32 included, so a radius this much larger covers all.
// It also covers flushed subnormals, which are far smaller than its product with the largest coordinate.
const WIDER = 3.0 * f32(2u * R + 8u) * 0x1p-23f;

fn run(thread: u32, chunk: u32) {
  var centres: array<array<f32, R>, BOXES>;
  var radii: array<f32, R>;
  for (var b = 0u; b < BOXES; b++) { // unroll
    let corner = corner_of(min(thread + b * threads(), params.count - 1u));
    for (var j = 0u; j < R; j++) { // unroll
      centres[b][j] = position(corner[j / 2u], j) + params.sides[j].x;
      radii[j] = params.sides[j].z + WIDER;
    }
  }

  var totals = array<array<vec4i, 4>, BOXES>();
  let sides = params.split_sides;
  let steps = params.steps;
  let end = min(params.items, (chunk + 1u) * CHUNK);
  for (var i = chunk * CHUNK; i < end; i++) {
    let item = item_at(i);
    let moves = steps * entries_at(i, sides);
    var reach = 0.0;
    for (var j = 0u; j < R; j++) { // unroll
      reach += abs(item[j / 4u][j % 4u]) * radii[j];
    }
    let first = reach + moves.x * vec4f(-1.0, 1.0, -1.0, 1.0) + moves.y * vec4f(-1.0, -1.0, 1.0, 1.0);
    let needed = moves.z * vec4f(1.0, -1.0, 1.0, -1.0) + moves.w * vec4f(1.0, 1.0, -1.0, -1.0);
    let weight = vec4i(i32(item[R / 4u][R % 4u]));
    for (var b = 0u; b < BOXES; b++) { // unroll
      var value = 0.0;
      for (var j = 0u; j < R; j++) { // unroll
        value += item[j / 4u][j % 4u] * centres[b][j];
      }
      let highest = value + first;
      for (var part = 0u; part < 4u; part++) { // unroll
        totals[b][part] += select(vec4i(), weight, highest > vec4f(needed[part]));
      }
    }
  }

  for (var b = 0u; b < BOXES; b++) { // unroll
    let parent = thread + b * threads();
    if parent < params.count {
      for (var part = 0u; part < 4u; part++) { // unroll
        sums[sums_at(chunk, part, parent)] = totals[b][part];
      }
    }
  }
}
