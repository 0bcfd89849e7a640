// Finds the points of one chosen line, and adds its weight and theirs to its plane's totals. The twin of
// src/arrangement/orbits/wasm/plane.as.ts.
// include orbits/planes shared/finish

// With a bucket for each residue and one for infinity, a crossing is its own bucket. With fewer they are a hash table.
const IS_DIRECT = BUCKETS > PRIME;

// A bucket's low half counts the hyperplanes that the other lines add at a point. In a hash table its high half is the point.
var<private> buckets: array<u32, BUCKETS>;

fn add_to_bucket(crossing: u32, added: u32) {
  if IS_DIRECT {
    buckets[crossing] += added;
    return;
  }
  var slot = (((crossing * 0x9e3779b1u) >> 16u) * BUCKETS) >> 16u;
  while buckets[slot] != 0u && (buckets[slot] >> 16u) != crossing {
    slot = (slot + 1u) % BUCKETS;
  }
  buckets[slot] = (buckets[slot] | (crossing << 16u)) + added;
}

fn fill_buckets(plane: u32, own: u32) {
  // These two linear forms are 0 on the line itself, so their ratio on another line says where that one crosses it.
  let line = unpack(lines[own].x);
  var above = vec3u(PRIME - line.y, 1u, 0u);
  var below = vec3u(PRIME - line.z, 0u, 1u);
  if line.x == 0u {
    above = vec3u(1u, 0u, 0u);
    below = vec3u(0u, PRIME - line.z, line.y);
  }
  let first = plane * HYPERPLANES;
  let end = first + atomicLoad(&results.planes[plane].lines);
  for (var at = first; at < end; at++) {
    if at != own {
      let other = lines[at];
      let coordinates = unpack(other.x);
      let divisor = tables[INVERSES_AT + dot(below, coordinates) % PRIME];
      let ratio = (dot(above, coordinates) % PRIME) * divisor % PRIME;
      add_to_bucket(select(ratio, PRIME, divisor == 0u), other.y);
    }
  }
}

// The residues of 1 / x for two of the moduli, in the halves of a word.
fn reciprocals(x: u32, pair: u32) -> vec2u {
  let word = tables[RECIPROCALS_AT + x * MODULUS_PAIRS + pair];
  return vec2u(word & 0xffffu, word >> 16u);
}

fn run(thread: u32, chunk: u32) {
  if thread >= atomicLoad(&results.chosen) {
    return;
  }
  let line = chosen[thread];
  let plane = line.line / HYPERPLANES;
  fill_buckets(plane, line.line);

  // A point Z gets the share (|Z| − |X|) / |Z|. The numerators add up to under 2^15, so 32 bits hold the sums.
  let size = size_of(plane) + lines[line.line].y;
  var passed_on = array<vec2u, MODULUS_PAIRS>();
  for (var slot = 0u; slot < BUCKETS; slot++) {
    let added = buckets[slot] & 0xffffu;
    if added != 0u {
      for (var pair = 0u; pair < MODULUS_PAIRS; pair++) { // unroll
        passed_on[pair] += added * reciprocals(size + added, pair);
      }
    }
  }

  let start = planes[plane].start;
  for (var k = 0u; k < MODULI; k++) { // unroll
    let modulus = tables[MODULI_AT + k];
    let share = (line.share & 0xffffu) * reciprocals(line.share >> 16u, k / 2u)[k % 2u] % modulus;
    let weight = records[start + 1u + k] * share % modulus;
    atomicAdd(&results.planes[plane].line_weights[k], weight);
    atomicAdd(&results.planes[plane].point_weights[k], (passed_on[k / 2u][k % 2u] % modulus) * weight % modulus);
  }
}
