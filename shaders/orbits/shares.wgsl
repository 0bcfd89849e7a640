// Works out one line's share of its plane's weight, and lists the line if it has any. The twin of
// src/arrangement/orbits/wasm/shares.as.ts, which gives the rule.
// include orbits/planes shared/finish

fn colour_in_line(first_trace: u32, first_added: u32, hyperplane: u32) -> u32 {
  var colour = traces[first_trace + hyperplane].colour;
  for (var added = first_added; added != NONE; added = traces[first_trace + added].next) {
    colour += pair_colour(hyperplane, added);
  }
  return colour;
}

// Of the line's hyperplanes with the least colour: how many the plane lacks, and how many there are.
fn share_by_colour(plane: u32, first_added: u32) -> vec2u {
  let first_trace = plane * HYPERPLANES;
  var least = NONE;
  var lacking = 0u;
  for (var added = first_added; added != NONE; added = traces[first_trace + added].next) {
    let colour = colour_in_line(first_trace, first_added, added);
    lacking = select(lacking, 0u, colour < least);
    least = min(least, colour);
    lacking += u32(colour == least);
  }
  var share = vec2u(lacking);
  for (var place = 0u; place < size_of(plane); place++) {
    let colour = colour_in_line(first_trace, first_added, member_of(plane, place));
    if colour < least {
      return vec2u();
    }
    share.y += u32(colour == least);
  }
  return share;
}

fn run(thread: u32, chunk: u32) {
  let plane = thread / HYPERPLANES;
  let line_count = atomicLoad(&results.planes[plane].lines);
  if thread % HYPERPLANES >= line_count {
    return;
  }
  let leader = plane * HYPERPLANES + lines[thread].y;
  let added = atomicLoad(&traces[leader].added);
  lines[thread].y = added;
  var share = vec2u(added, size_of(plane) + added);
  if share.y <= MOST_COLOURED {
    share = share_by_colour(plane, atomicLoad(&traces[leader].first));
  }
  if share.x > 0u {
    chosen[atomicAdd(&results.chosen, 1u)] = Chosen(thread, share.x | (share.y << 16u));
    atomicAdd(&results.work, (line_count + 32u) / 64u);
  }
}
