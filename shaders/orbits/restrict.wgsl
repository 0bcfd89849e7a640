// Restricts one hyperplane to one plane, and colours it. With lines.wgsl, the twin of
// src/arrangement/orbits/wasm/restrict.as.ts.
// include orbits/planes shared/finish

// This many products of two residues, and one residue more, add up to under 2^32.
const PRODUCTS_PER_SUM = 16u;

fn threads() -> u32 {
  return params.planes * HYPERPLANES;
}

fn run(thread: u32, chunk: u32) {
  let plane = thread / HYPERPLANES;
  let hyperplane = thread % HYPERPLANES;
  var line = vec3u();
  for (var c = 0u; c < D; c++) { // unroll
    line += tables[ROWS_AT + c * HYPERPLANES + hyperplane] * basis_of(plane, c);
    if (c + 1u) % PRODUCTS_PER_SUM == 0u || c + 1u == D {
      line %= vec3u(PRIME);
    }
  }
  let lead = select(select(line.z, line.y, line.y != 0u), line.x, line.x != 0u);
  traces[thread].line = pack(line * tables[INVERSES_AT + lead] % PRIME);

  // The colours of a plane with more than MOST_COLOURED hyperplanes are never read.
  var colour = tables[OWN_COLOURS_AT + hyperplane];
  let members = members_of(plane);
  for (var at = members.x; at < min(members.y, members.x + MOST_COLOURED); at++) {
    colour += pair_colour(planes[at], hyperplane);
  }
  traces[thread].colour = colour;

  atomicStore(&traces[thread].first, NONE);
  atomicStore(&traces[thread].added, 0u);
  atomicStore(&traces[thread].slots[0], NONE);
  atomicStore(&traces[thread].slots[1], NONE);
}
