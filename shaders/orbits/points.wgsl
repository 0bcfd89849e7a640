// Finds the points of one chosen line, and adds its weight and theirs to its plane's totals. The twin of
// src/arrangement/orbits/wasm/plane.as.ts.
// include orbits/planes shared/finish

// A line's buckets are a hash table of its points. A bucket's high half is a point, and its low half counts the
// hyperplanes that the other lines add there.
struct Table {
  start: u32,
  size: u32,
}

fn add_to_bucket(table: Table, crossing: u32, added: u32) {
  // With a bucket for each residue and one for infinity, no two points collide.
  var slot = select((((crossing * 0x9e3779b1u) >> 16u) * table.size) >> 16u, crossing, table.size > PRIME);
  var bucket = buckets[table.start + slot];
  while bucket != 0u && (bucket >> 16u) != crossing {
    slot = select(slot + 1u, 0u, slot + 1u == table.size);
    bucket = buckets[table.start + slot];
  }
  buckets[table.start + slot] = (bucket | (crossing << 16u)) + added;
}

fn fill_buckets(table: Table, plane: u32, line_count: u32, own: u32) {
  for (var slot = 0u; slot < table.size; slot++) {
    buckets[table.start + slot] = 0u;
  }
  // These two linear forms are 0 on the line itself, so their ratio on another line says where that one crosses it.
  let line = unpack(lines[own].x);
  var above = vec3u(PRIME - line.y, 1u, 0u);
  var below = vec3u(PRIME - line.z, 0u, 1u);
  if line.x == 0u {
    above = vec3u(1u, 0u, 0u);
    below = vec3u(0u, PRIME - line.z, line.y);
  }
  let first = plane * HYPERPLANES;
  for (var at = first; at < first + line_count; at++) {
    if at != own {
      let other = lines[at];
      let coordinates = unpack(other.x);
      let divisor = tables[INVERSES_AT + dot(below, coordinates) % PRIME];
      let ratio = (dot(above, coordinates) % PRIME) * divisor % PRIME;
      add_to_bucket(table, select(ratio, PRIME, divisor == 0u), other.y);
    }
  }
}

// The residues of 1 / x for two of the moduli, in the halves of a word.
fn reciprocals(x: u32, pair: u32) -> vec2u {
  let word = tables[RECIPROCALS_AT + x * MODULUS_PAIRS + pair];
  return vec2u(word & 0xffffu, word >> 16u);
}

fn threads() -> u32 {
  return params.chosen;
}

fn run(thread: u32, chunk: u32) {
  if thread >= atomicLoad(&results.chosen) || atomicLoad(&results.blocks) > params.blocks {
    return;
  }
  let line = chosen[thread];
  let plane = line.line / HYPERPLANES;
  let line_count = atomicLoad(&results.planes[plane].lines);
  let table = Table(line.block * BLOCK, bucket_count(line_count));
  fill_buckets(table, plane, line_count, line.line);

  // A point Z gets the share (|Z| − |X|) / |Z|. The numerators add up to under 2^15, so 32 bits hold the sums.
  let size = size_of(plane) + lines[line.line].y;
  var handed_on = array<vec2u, MODULUS_PAIRS>();
  for (var slot = 0u; slot < table.size; slot++) {
    let added = buckets[table.start + slot] & 0xffffu;
    if added != 0u {
      for (var pair = 0u; pair < MODULUS_PAIRS; pair++) { // unroll
        handed_on[pair] += added * reciprocals(size + added, pair);
      }
    }
  }

  let start = record_of(plane);
  for (var k = 0u; k < MODULI; k++) { // unroll
    let modulus = tables[MODULI_AT + k];
    let share = (line.share & 0xffffu) * reciprocals(line.share >> 16u, k / 2u)[k % 2u] % modulus;
    let weight = planes[start + 1u + k] * share % modulus;
    atomicAdd(&results.planes[plane].line_weights[k], weight);
    atomicAdd(&results.planes[plane].point_weights[k], (handed_on[k / 2u][k % 2u] % modulus) * weight % modulus);
  }
}
