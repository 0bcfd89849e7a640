// Restricts one hyperplane to one plane, and colours it. With lines.wgsl, the twin of
// src/arrangement/orbits/wasm/restrict.as.ts.
// include orbits/planes shared/finish

// This many products of two residues, and one residue more, add up to under 2^32.
const PRODUCTS_PER_SUM = 16u;

fn run(thread: u32, chunk: u32) {
  let plane = thread / HYPERPLANES;
  let hyperplane = thread % HYPERPLANES;
  var line = vec3u();
  for (var c = 0u; c < D; c++) { // unroll
    let basis = vec3u(planes[plane].basis[0][c], planes[plane].basis[1][c], planes[plane].basis[2][c]);
    line += tables[ROWS_AT + c * HYPERPLANES + hyperplane] * basis;
    if (c + 1u) % PRODUCTS_PER_SUM == 0u || c + 1u == D {
      line %= vec3u(PRIME);
    }
  }
  let lead = select(select(line.z, line.y, line.y != 0u), line.x, line.x != 0u);
  traces[thread].line = pack(line * tables[INVERSES_AT + lead] % PRIME);

  // No colour is read in a plane with more hyperplanes.
  var colour = tables[OWN_COLOURS_AT + hyperplane];
  for (var place = 0u; place < min(size_of(plane), MOST_COLOURED); place++) {
    colour += pair_colour(member_of(plane, place), hyperplane);
  }
  traces[thread].colour = colour;

  atomicStore(&traces[thread].first, NONE);
  atomicStore(&traces[thread].added, 0u);
  atomicStore(&traces[thread].slots[0], NONE);
  atomicStore(&traces[thread].slots[1], NONE);
}
