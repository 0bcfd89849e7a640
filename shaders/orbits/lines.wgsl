// Joins the hyperplanes that cut the same line out of a plane, and lists each plane's lines, in no order.
// include orbits/planes shared/finish

const SLOTS = 2u * HYPERPLANES;

// The first hyperplane with this line to claim a slot of the plane's hash table. It may be the caller's own.
fn leader_of(first_trace: u32, hyperplane: u32, line: u32) -> u32 {
  var slot = (((line * 0x9e3779b1u) >> 16u) * SLOTS) >> 16u;
  var leader = NONE;
  while leader == NONE {
    let claim = atomicCompareExchangeWeak(&traces[first_trace + slot / 2u].slots[slot % 2u], NONE, hyperplane);
    // A weak exchange may fail though the slot is empty, and the same slot is then tried again.
    if claim.exchanged {
      leader = hyperplane;
    } else if claim.old_value != NONE {
      leader = select(NONE, claim.old_value, traces[first_trace + claim.old_value].line == line);
      slot = (slot + 1u) % SLOTS;
    }
  }
  return leader;
}

fn threads() -> u32 {
  return params.planes * HYPERPLANES;
}

fn run(thread: u32, chunk: u32) {
  let line = traces[thread].line;
  if line == 0u {
    return;
  }
  let hyperplane = thread % HYPERPLANES;
  let first_trace = thread - hyperplane;
  let leader = leader_of(first_trace, hyperplane, line);
  traces[thread].next = atomicExchange(&traces[first_trace + leader].first, hyperplane);
  atomicAdd(&traces[first_trace + leader].added, 1u);
  if leader == hyperplane {
    let place = atomicAdd(&results.planes[thread / HYPERPLANES].lines, 1u);
    lines[first_trace + place] = vec2u(line, leader);
  }
}
