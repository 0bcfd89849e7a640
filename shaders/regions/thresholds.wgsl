// One round of top-K selection: counts the items above seven probes inside each threshold's bracket.
// include regions/screen shared/finish

@group(0) @binding(6) var<storage> round: u32;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let quad = id.x;
  if quad >= params.quads {
    return;
  }
  let chunk = chunks[id.y];
  let slopes = slopes_of(quad);
  var points: array<array<vec4f, 7>, 3>;
  for (var kind = 0u; kind < 3u; kind++) { // unroll
    let low = bracket(chunk, kind, round, quad);
    for (var probe = 0u; probe < 7u; probe++) { // unroll
      points[kind][probe] = grid_point(low + i32(probe + 1u) * grid_step(round));
    }
  }

  var counts = array<array<vec4u, 7>, 3>();
  for (var index = chunk.start; index < chunk.end; index++) {
    let item = item_at(index);
    let scores = scores_of(item, slopes);
    let amount = vec4u(u32(item[R + 1u]));
    for (var kind = 0u; kind < 3u; kind++) { // unroll
      for (var probe = 0u; probe < 7u; probe++) { // unroll
        counts[kind][probe] += select(vec4u(), amount, scores[kind] > points[kind][probe]);
      }
    }
  }

  let totals = counts;
  for (var kind = 0u; kind < 3u; kind++) {
    for (var probe = 0u; probe < 7u; probe++) {
      for (var lane = 0u; lane < 4u; lane++) { // unroll
        atomicAdd(&probes[probe_at(chunk.group, round, kind, probe, quad) + lane], totals[kind][probe][lane]);
      }
    }
  }
  finish(quad);
}
