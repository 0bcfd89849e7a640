// Works out one line's share of its plane's weight, and lists the line if it has any. The twin of
// src/arrangement/orbits/wasm/shares.as.ts, which gives the rule.
// include orbits/planes shared/finish

// Of the line's hyperplanes with the least colour: how many the plane lacks, and how many there are.
fn share_by_colour(plane: u32, leader: u32, added_count: u32) -> vec2u {
  let first_trace = plane * HYPERPLANES;
  var added: array<u32, MOST_COLOURED>;
  var next = atomicLoad(&traces[leader].first);
  for (var i = 0u; i < added_count; i++) {
    added[i] = next;
    next = traces[first_trace + next].next;
  }

  // The added hyperplanes come first, so that the first of the plane's with a lower colour ends the loop.
  let members = members_of(plane);
  var least = NONE;
  var share = vec2u();
  for (var i = 0u; i < added_count + members.y - members.x; i++) {
    let is_added = i < added_count;
    let hyperplane = select(planes[members.x + max(i, added_count) - added_count], added[i], is_added);
    var colour = traces[first_trace + hyperplane].colour;
    // A colour only grows from the plane to the line, so the sum can stop once it is over the least.
    for (var j = 0u; j < added_count && colour <= least; j++) {
      colour += pair_colour(hyperplane, added[j]);
    }
    if colour < least {
      if !is_added {
        return vec2u();
      }
      least = colour;
      share = vec2u();
    }
    share += select(vec2u(), vec2u(u32(is_added), 1u), colour == least);
  }
  return share;
}

fn threads() -> u32 {
  return params.planes * HYPERPLANES;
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
    share = share_by_colour(plane, leader, added);
  }
  if share.x > 0u {
    let block = atomicAdd(&results.blocks, block_count(line_count));
    chosen[atomicAdd(&results.chosen, 1u)] = Chosen(thread, share.x | (share.y << 16u), block);
    atomicAdd(&results.planes[plane].chosen, 1u);
  }
}
